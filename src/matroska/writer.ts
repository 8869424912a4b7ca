import { UserError } from '../platform/errors.ts';
import type { OutputFile } from '../platform/files.ts';
import type { Inspection } from '../platform/read-back.ts';
import { type Block, BlockWriter } from './block-writer.ts';
import { BufferedOutput, copyAttachment } from './buffered-output.ts';
import { concat, totalLength } from './bytes.ts';
import { header, OPEN_SIZE_BYTES, openHeader, padded, vint } from './ebml/element.ts';
import { encode } from './ebml/fields.ts';
import { uint } from './ebml/values.ts';
import { chaptersElement } from './elements/chapters.ts';
import {
  attachmentDetails,
  cuePointElement,
  DEFAULT_TIMESTAMP_SCALE,
  fileHeader,
  infoElement,
  type SeekEntry,
  seekHeadElement,
} from './elements/segment.ts';
import { tagsElement } from './elements/tags.ts';
import { tracksElement } from './elements/tracks.ts';
import { ID } from './ids.ts';
import { emptyExtent, type Extent, inspectMatroska } from './inspect.ts';
import { LIMITS } from './limits.ts';
import type { Attachment, Contents, Edition, Packet, SegmentInfo, Tag } from './model.ts';
import { tagsForTracks, TrackStatistics, withStatistics } from './statistics.ts';
import { randomSegmentUid, randomUid } from './uid.ts';

/** Room for the seek head and for what Info gains at the end. What is left lets other tools edit in place. */
const HEAD_ROOM = 5120;

export interface WriterOptions {
  /** Writes no track statistics, and leaves those among the given tags alone. */
  statistics?: false;
  /** Leaves out the date of writing. */
  date?: false;
  /** Leaves out the index. */
  cues?: false;
  docType?: 'webm';
}

/** What may not be known until the last packet. */
export interface LateContents {
  /** For a file that was started with no chapters. */
  editions?: Edition[];
  tags?: Tag[];
  nextUid?: Uint8Array;
}

/** Writes one file as a stream. Committing or discarding the output is left to the caller. */
export class MatroskaWriter {
  private readonly output: BufferedOutput;
  private readonly blocks: BlockWriter;
  private readonly info: SegmentInfo;
  private readonly statistics: Map<number, TrackStatistics>;
  private readonly extents: Map<number, Extent>;
  private readonly hasVideo: boolean;
  private readonly sections: SeekEntry[] = [];
  private readonly cues: Parameters<typeof cuePointElement.write>[0][] = [];
  private segmentStart = 0;
  private cluster?: { start: number; contentStart: number; cued: Set<number> };

  /** Writes the headers and the attachments. Missing UIDs are made up, and the duration is measured. */
  static async create(file: OutputFile, contents: Contents, options: WriterOptions = {}): Promise<MatroskaWriter> {
    if (contents.tracks.length > LIMITS.tracks) {
      throw new UserError(
        `${file.name} would have ${contents.tracks.length} tracks, and the most is ${LIMITS.tracks}.`,
      );
    }
    const writer = new MatroskaWriter(file, contents, options);
    await writer.writeHead();
    return writer;
  }

  private constructor(
    file: OutputFile,
    private readonly contents: Contents,
    private readonly options: WriterOptions,
  ) {
    const { uid = randomSegmentUid(), date = new Date(), timestampScale = DEFAULT_TIMESTAMP_SCALE } = contents.info;
    const tracks = contents.tracks.map((track) => ({ ...track, uid: track.uid || randomUid() }));
    this.info = { ...contents.info, uid, date: options.date === false ? undefined : date, duration: undefined };
    this.output = new BufferedOutput(file);
    this.blocks = new BlockWriter(tracks, timestampScale);
    this.statistics = new Map(tracks.map((track) => [track.number, new TrackStatistics(track)]));
    this.extents = new Map(tracks.map(({ number }) => [number, emptyExtent()]));
    this.hasVideo = tracks.some(({ type }) => type === 'video');
  }

  /** The bytes written so far. */
  get size(): number {
    return this.output.position;
  }

  /** Takes packets in the order in which they are to be stored. Await each call before the next. */
  async add(packet: Packet): Promise<void> {
    this.statistics.get(packet.track)?.add(packet);
    const extent = this.extents.get(packet.track);
    if (extent) extent.frames++;
    for (const block of this.blocks.add(packet)) await this.writeBlock(block);
  }

  /** Returns the way to check the file when it is read back. */
  async finish(late: LateContents = {}): Promise<Inspection> {
    for (const block of this.blocks.flush()) await this.writeBlock(block);
    this.endCluster();
    const cues = this.cues.sort((a, b) => a.ticks - b.ticks).map((cue) => encode(ID.CuePoint, cuePointElement, cue));
    if (cues.length > 0) await this.writeSection(ID.Cues, concat(cues));
    await this.writeChapters(late.editions ?? []);
    const measured = [...this.statistics.values()];
    const given = tagsForTracks(late.tags ?? this.contents.tags, this.blocks.tracks);
    const tags = this.options.statistics === false ? given : withStatistics(given, measured, this.info.date);
    if (tags.length > 0) await this.writeSection(ID.Tags, tagsElement.write(tags));

    const start = Math.max(0, Math.min(...measured.map((track) => track.start)));
    const duration = Math.max(0, ...measured.map(({ end }) => end - start));
    this.output.patch(
      this.segmentStart,
      this.front({ ...this.info, duration, nextUid: late.nextUid ?? this.info.nextUid }),
    );
    this.fillSize(this.segmentStart);
    await this.output.flush();
    const { tracks, attachments } = this.contents;
    const editions = [...this.contents.editions, ...(late.editions ?? [])];
    return inspectMatroska({ tracks, editions, attachments, extents: this.extents, cues: cues.length });
  }

  /** The seek head and Info, which are written again at the end and so have a fixed length. */
  private front(info: SegmentInfo): Uint8Array {
    const seekRoom = HEAD_ROOM / 2;
    const seekHead = encode(ID.SeekHead, seekHeadElement, [{ id: ID.Info, position: seekRoom }, ...this.sections]);
    const length = HEAD_ROOM + infoElement.write(this.info).length;
    return padded(concat([padded(seekHead, seekRoom), encode(ID.Info, infoElement, info)]), length);
  }

  private async writeHead(): Promise<void> {
    await this.output.append([fileHeader(this.options.docType), openHeader(ID.Segment)]);
    this.segmentStart = this.size;
    await this.output.append([this.front(this.info)]);
    if (this.statistics.size > 0) await this.writeSection(ID.Tracks, tracksElement.write(this.blocks.tracks));
    await this.writeChapters(this.contents.editions);
    if (this.contents.attachments.length === 0) return;
    this.sections.push({ id: ID.Attachments, position: this.size - this.segmentStart });
    await this.output.append([openHeader(ID.Attachments)]);
    const start = this.size;
    for (const attachment of this.contents.attachments) await this.writeAttachment(attachment);
    this.fillSize(start);
  }

  private async writeSection(id: number, content: Uint8Array): Promise<void> {
    this.sections.push({ id, position: this.size - this.segmentStart });
    await this.output.append([header(id, content.length), content]);
  }

  private async writeChapters(editions: Edition[]): Promise<void> {
    const filled = editions
      .filter(({ chapters }) => chapters.length > 0)
      .map((edition) => ({ ...edition, uid: edition.uid ?? randomUid() }));
    if (filled.length > 0) await this.writeSection(ID.Chapters, chaptersElement.write(filled));
  }

  private async writeAttachment(attachment: Attachment): Promise<void> {
    const { size } = attachment;
    const details = [
      attachmentDetails.write({ ...attachment, uid: attachment.uid || randomUid() }),
      header(ID.FileData, size),
    ];
    await this.output.append([header(ID.AttachedFile, totalLength(details) + size), ...details]);
    await copyAttachment(attachment, this.output);
  }

  private async writeBlock(block: Block): Promise<void> {
    await this.output.append(this.place(block));
    for (const packet of block.packets) packet.release?.();
  }

  /** Starts a cluster if the block needs one, notes its cue, and returns the bytes to append. */
  private place({ track, key, ticks, durationTicks, clusterTicks, parts }: Block): readonly Uint8Array[] {
    const opening: Uint8Array[] = [];
    if (clusterTicks !== undefined || !this.cluster) {
      this.endCluster();
      opening.push(openHeader(ID.Cluster), encode(ID.Timestamp, uint, clusterTicks ?? 0));
      this.cluster = { start: this.size, contentStart: this.size + opening[0].length, cued: new Set() };
    }
    const extent = this.extents.get(track.number);
    if (extent) [extent.bytes, extent.ticks] = [extent.bytes + totalLength(parts), Math.max(extent.ticks, ticks)];
    const { start, contentStart, cued } = this.cluster;
    const indexed = track.type === 'audio' ? !this.hasVideo && !cued.has(track.number) : track.type !== 'other';
    if (key && indexed && this.options.cues !== false) {
      cued.add(track.number);
      const withinCluster = this.size + totalLength(opening) - contentStart;
      const duration = track.type === 'subtitles' ? durationTicks : undefined;
      this.cues.push({
        ticks,
        places: [{ track: track.number, cluster: start - this.segmentStart, withinCluster, duration }],
      });
    }
    return opening.length > 0 ? [...opening, ...parts] : parts;
  }

  private endCluster(): void {
    if (this.cluster) this.fillSize(this.cluster.contentStart);
  }

  /** Closes an element that was opened with an unknown size. */
  private fillSize(contentStart: number): void {
    this.output.patch(contentStart - OPEN_SIZE_BYTES, vint(this.size - contentStart, OPEN_SIZE_BYTES));
  }
}

/** Writes a whole file from one stream of packets, and returns the way to check it. */
export async function writeMatroska(
  file: OutputFile,
  contents: Contents,
  packets: AsyncIterable<Packet> | Iterable<Packet>,
): Promise<Inspection> {
  const writer = await MatroskaWriter.create(file, contents);
  for await (const packet of packets) await writer.add(packet);
  return writer.finish();
}
