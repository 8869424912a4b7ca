// Reads back a file that our writer made, and compares it with what the writer was given. Frames are stepped over.
import type { InputFile } from '../platform/files.ts';
import type { Inspection, Reading } from '../platform/read-back.ts';
import { readBlockHead } from './block.ts';
import { type Cursor, fileCursor, skimCursor } from './cursor.ts';
import { EbmlError, type Header, MAX_HEADER_BYTES, readHeader, readUnsigned } from './ebml/element.ts';
import { ID } from './ids.ts';
import type { Contents, Track } from './model.ts';
import { enterSegment } from './read-head.ts';
import { openMatroska } from './reader.ts';

/** Holds the headers of a block group, of its block and of that one's frames. */
const PEEK_BYTES = 3 * MAX_HEADER_BYTES;
const PROGRESS_STEPS = 200;

/** How much a track holds. */
export interface Extent {
  frames: number;
  /** Of its blocks, as they are stored. */
  bytes: number;
  /** When its latest block starts. */
  ticks: number;
}

export const emptyExtent = (): Extent => ({ frames: 0, bytes: 0, ticks: 0 });

export interface Written extends Pick<Contents, 'tracks' | 'editions' | 'attachments'> {
  /** By track number. */
  readonly extents: ReadonlyMap<number, Extent>;
  readonly cues: number;
}

export function mismatch(
  track: Track,
  found: number,
  meant: number,
  unit = track.type === 'video' ? 'frames' : 'packets',
): string {
  return `its ${track.type} track ${track.number} has ${found} ${unit} instead of ${meant}`;
}

function within(header: Header | undefined, room: number): Header {
  if (header && header.headerLength + header.size <= room) return header;
  throw new EbmlError('it has an element that does not fit');
}

async function measureCluster(cursor: Cursor, end: number, extents: ReadonlyMap<number, Extent>): Promise<void> {
  let clusterTicks = 0;
  while (cursor.position < end) {
    if (!cursor.has(PEEK_BYTES)) await cursor.fill(PEEK_BYTES);
    const bytes = cursor.ready;
    const { id, size, headerLength } = within(readHeader(bytes, 0), end - cursor.position);
    cursor.skip(headerLength + size);
    if (id === ID.Timestamp) {
      clusterTicks = readUnsigned(bytes, headerLength, Math.min(size, 8));
      continue;
    }
    // Our writer puts a group's block first.
    const inner = id === ID.BlockGroup ? within(readHeader(bytes, headerLength), size) : undefined;
    const head = readBlockHead(bytes, headerLength + (inner?.headerLength ?? 0));
    const extent = id === ID.SimpleBlock || inner?.id === ID.Block ? extents.get(head.track) : undefined;
    if (!extent) throw new EbmlError('it has an element that does not belong there');
    extent.frames += head.frames;
    extent.bytes += headerLength + size;
    extent.ticks = Math.max(extent.ticks, clusterTicks + head.relativeTicks);
  }
}

/** Fills in the extents as far as the file is sound. True if every element ends exactly where the next one starts. */
async function measure(file: InputFile, extents: ReadonlyMap<number, Extent>, reading: Reading): Promise<boolean> {
  const skimmed = await file.skim?.();
  const cursor = skimmed ? skimCursor(skimmed) : fileCursor(file, 0, { reuse: true });
  try {
    const segment = await enterSegment(cursor);
    for (let reported = 0; cursor.position < file.size;) {
      reading.signal?.throwIfAborted();
      const { id, size, headerLength } = within(await cursor.header(), file.size - cursor.position);
      cursor.skip(headerLength);
      if (id === ID.Cluster) await measureCluster(cursor, cursor.position + size, extents);
      else cursor.skip(size);
      if (cursor.position - reported < file.size / PROGRESS_STEPS) continue;
      reported = cursor.position;
      reading.onProgress?.(reported / file.size);
    }
    return segment.end === file.size;
  } catch (error) {
    if (error instanceof EbmlError) return false;
    throw error;
  } finally {
    skimmed?.close();
  }
}

const outline = ({ tracks, editions, attachments }: Pick<Written, 'tracks' | 'editions' | 'attachments'>): string =>
  JSON.stringify([
    tracks.map(({ number, codecId }) => [number, codecId]),
    editions.flatMap(({ chapters }) => chapters).length,
    attachments.map(({ size }) => size),
  ]);

export const inspectMatroska =
  (written: Written): Inspection =>
  async (file, reading) => {
    const stored = await openMatroska(file);
    if (stored.warnings.length > 0 || outline(stored) !== outline(written)) return 'its headers are damaged';
    const found = new Map(written.tracks.map(({ number }) => [number, emptyExtent()]));
    const sound = await measure(file, found, reading);
    for (const track of written.tracks) {
      const [is, meant] = [found, written.extents].map((extents) => extents.get(track.number) ?? emptyExtent());
      if (is.frames !== meant.frames) return mismatch(track, is.frames, meant.frames);
      if (is.bytes !== meant.bytes) return mismatch(track, is.bytes, meant.bytes, 'bytes');
      if (is.ticks !== meant.ticks) return `its ${track.type} track ${track.number} ends at the wrong time`;
    }
    if (!sound) return 'it is damaged';
    return (await stored.cues()).length === written.cues ? undefined : 'its index is damaged';
  };
