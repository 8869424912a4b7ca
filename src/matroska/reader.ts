import type { InputFile } from '../platform/files.ts';
import { type Cursor, fileCursor } from './cursor.ts';
import { childrenOf, EbmlError, type Header } from './ebml/element.ts';
import { decode } from './ebml/fields.ts';
import { chaptersElement } from './elements/chapters.ts';
import { cuePointElement, infoElement, type SeekEntry, seekHeadElement } from './elements/segment.ts';
import { tagsElement } from './elements/tags.ts';
import { tracksElement } from './elements/tracks.ts';
import { ID } from './ids.ts';
import { LIMITS } from './limits.ts';
import type { Contents, PacketOptions, PacketSource } from './model.ts';
import { readAttachments } from './read-attachments.ts';
import { findCluster, readClusters, type StoredPacket } from './read-clusters.ts';
import { enterSegment, headOf, naming, readContent, type SegmentBounds } from './read-head.ts';

export type { StoredPacket };

export interface Cue {
  time: number;
  track: number;
  /** The byte offset in the file of the cluster. */
  cluster: number;
}

export interface ReadOptions extends PacketOptions {
  /**
   * Where to start: at a cluster's byte offset, or at the cluster that holds the last keyframe at or before a time.
   * That keyframe is of the first wanted video track, else of the first wanted track. Earlier packets may come first.
   */
  from?: { cluster: number } | { time: number };
}

export interface MatroskaFile extends PacketSource {
  /** The sections that were left out because they are damaged, one sentence each. */
  readonly warnings: readonly string[];
  packets(options?: ReadOptions): AsyncIterable<StoredPacket>;
  /** Read on first use. Empty if the file has none. */
  cues(): Promise<readonly Cue[]>;
}

interface Layout extends Contents {
  segment: SegmentBounds;
  firstCluster: number;
  cuesAt?: number;
  /** The sections that seek heads point to. */
  listed: SeekEntry[];
  visited: Set<number>;
  warnings: string[];
}

/** A file plays without these, so damage to one is only a warning. */
const OPTIONAL_SECTIONS = new Map<number, string>([
  [ID.SeekHead, 'seek head'],
  [ID.Chapters, 'chapters'],
  [ID.Tags, 'tags'],
  [ID.Attachments, 'attachments'],
]);

async function readSection(file: InputFile, cursor: Cursor, header: Header, layout: Layout): Promise<void> {
  const start = cursor.position + header.headerLength;
  const content = () => readContent(cursor, header);
  if (header.id === ID.Info && !layout.info.timestampScale) layout.info = decode(infoElement, await content());
  if (header.id === ID.Tracks && layout.tracks.length === 0) layout.tracks = decode(tracksElement, await content());
  if (header.id === ID.Chapters && layout.editions.length === 0)
    layout.editions = decode(chaptersElement, await content());
  if (header.id === ID.Tags) layout.tags = layout.tags.concat(decode(tagsElement, await content()));
  if (header.id === ID.Attachments)
    layout.attachments.push(...(await readAttachments(file, start, start + header.size)));
  if (header.id === ID.Cues) layout.cuesAt ??= cursor.position;
  if (header.id === ID.SeekHead) {
    const entries = decode(seekHeadElement, await content()).filter(({ id }) => id !== ID.Cluster);
    layout.listed.push(...entries.slice(0, LIMITS.seekEntries - layout.listed.length));
  }
}

async function visit(file: InputFile, cursor: Cursor, header: Header, layout: Layout): Promise<void> {
  if (layout.visited.has(cursor.position)) return;
  const section = OPTIONAL_SECTIONS.get(header.id);
  if (section) layout.visited.add(cursor.position);
  try {
    await readSection(file, cursor, header, layout);
  } catch (error) {
    if (!section || !(error instanceof EbmlError)) throw error;
    layout.warnings.push(`The ${section} of ${file.name} could not be read: ${error.message}.`);
  }
}

async function readLayout(file: InputFile): Promise<Layout> {
  const cursor = fileCursor(file, 0);
  const segment = await enterSegment(cursor);
  const contents: Contents = { info: {}, tracks: [], editions: [], tags: [], attachments: [] };
  const layout: Layout = { ...contents, segment, firstCluster: 0, listed: [], visited: new Set(), warnings: [] };
  while (cursor.position < segment.end) {
    const header = await cursor.header();
    if (!header || header.id === ID.Cluster || header.size === Infinity) break;
    const end = cursor.position + header.headerLength + header.size;
    await visit(file, cursor, header, layout);
    cursor.skip(end - cursor.position);
  }
  layout.firstCluster = cursor.position;
  // The list grows as further seek heads are read.
  for (const { id, position } of layout.listed) {
    const target = fileCursor(file, segment.start + position);
    const header = await target.header();
    if (header?.id === id) await visit(file, target, header, layout);
  }
  if (!layout.info.timestampScale && layout.tracks.length === 0) throw new EbmlError('its headers are missing');
  return layout;
}

async function readCues(file: InputFile, { cuesAt, segment }: Layout, scale: number): Promise<Cue[]> {
  if (cuesAt === undefined) return [];
  const cursor = fileCursor(file, cuesAt);
  const header = await cursor.header();
  const cues: Cue[] = [];
  try {
    for (const { id, data } of header ? childrenOf(await readContent(cursor, header, LIMITS.cueBytes)) : []) {
      if (id !== ID.CuePoint) continue;
      const { ticks, places } = decode(cuePointElement, data);
      for (const { track, cluster } of places)
        cues.push({ time: ticks * scale, track, cluster: segment.start + cluster });
    }
  } catch (error) {
    // Cues only save time: without the rest of them, seeking scans.
    if (!(error instanceof EbmlError)) throw error;
  }
  return cues.filter(({ cluster }) => cluster < file.size).sort((a, b) => a.time - b.time);
}

export const isMatroska = (start: Uint8Array): boolean =>
  start[0] === 0x1a && start[1] === 0x45 && start[2] === 0xdf && start[3] === 0xa3;

/** Reads the headers of an MKV, MKA or WebM file. Packets, cues and attachments stay on disk until they are asked for. */
export async function openMatroska(file: InputFile): Promise<MatroskaFile> {
  const layout = await naming(file.name, () => readLayout(file));
  const { info, editions, tags, attachments, warnings, firstCluster } = layout;
  const head = await naming(file.name, async () => headOf(file.name, layout.segment, info, layout.tracks));
  const tracks = head.tracks.map(({ track }) => track);
  let loadedCues: Promise<Cue[]> | undefined;
  const cues = () => (loadedCues ??= readCues(file, layout, head.scale));

  /** Cues may be sparse or missing, so it scans on from the last one before the time. */
  async function clusterAt(time: number, { tracks: numbers, signal }: PacketOptions): Promise<number> {
    const wanted = tracks.filter(({ number }) => numbers?.includes(number) ?? true);
    const lead = wanted.find(({ type }) => type === 'video') ?? wanted.at(0);
    if (!lead) return firstCluster;
    const usable = (cue: Cue) => cue.track === lead.number || lead.type === 'audio';
    const before = (await cues()).filter((cue) => cue.time <= time && usable(cue));
    for (const start of [before.at(-1)?.cluster, before.at(-2)?.cluster, firstCluster]) {
      const cursor = start === undefined ? undefined : fileCursor(file, start);
      if (!cursor || !(await findCluster(cursor, signal))) continue;
      let found: number | undefined;
      for await (const packet of readClusters(cursor, head, { tracks: [lead.number], signal })) {
        if (packet.time > time) break;
        if (packet.key) found = packet.cluster;
      }
      if (found !== undefined) return found;
    }
    return firstCluster;
  }

  const packetsFrom = (cluster: number, options: PacketOptions) =>
    readClusters(fileCursor(file, cluster, { reuse: true }), head, options);

  async function* packetsFromTime(time: number, options: PacketOptions): AsyncGenerator<StoredPacket> {
    yield* packetsFrom(await clusterAt(time, options), options);
  }

  function packets({ from = { cluster: firstCluster }, ...options }: ReadOptions = {}): AsyncIterable<StoredPacket> {
    return 'time' in from ? packetsFromTime(from.time, options) : packetsFrom(from.cluster, options);
  }

  return { info, tracks, editions, tags, attachments, warnings, packets, cues };
}
