// Decides where a split falls. As in mkvmerge, it is always before a keyframe, of the video if there is any.
import { everyChapter } from '../matroska/editions.ts';
import type { Contents, Edition, Packet, Track } from '../matroska/model.ts';
import { TrackStatistics } from '../matroska/statistics.ts';
import { formatBytes } from '../platform/bytes.ts';
import { UserError } from '../platform/errors.ts';
import { bytesOf } from '../project/sizes.ts';
import type { Split } from '../project/schema/files.ts';

/** A range to keep. With `joined`, it goes in the same file as the range before it. */
export interface Part {
  start?: number;
  end?: number;
  joined?: boolean;
}

/**
 * Times are in nanoseconds. Frames and chapters count from 1, and no chapters at all means every chapter. A file ends
 * after it has reached a `size`, and before it would pass a `limit`.
 */
export type StreamSplit = { maxFiles?: number } & (
  | { by: 'size' | 'limit' | 'duration'; every: number }
  | { by: 'timestamps' | 'frames' | 'chapters'; at: number[] }
  | { by: 'parts' | 'parts-frames'; parts: Part[] }
);

const nanoseconds = (seconds: number): number => Math.round(seconds * 1e9);
const rising = (values: readonly number[]): number[] => values.toSorted((a, b) => a - b);

/** A recipe's split in the units that packets have. */
export function streamSplitOf(split: Split | undefined): StreamSplit | 'ranges' | undefined {
  if (typeof split !== 'object') return split === 'chapters' ? { by: split, at: [] } : split && 'ranges';
  const { maxFiles } = split;
  if ('size' in split) return { by: 'limit', every: bytesOf(split.size), maxFiles };
  if ('afterSize' in split) return { by: 'size', every: bytesOf(split.afterSize), maxFiles };
  if ('duration' in split) return { by: 'duration', every: nanoseconds(split.duration), maxFiles };
  if ('times' in split) return { by: 'timestamps', at: rising(split.times).map(nanoseconds), maxFiles };
  if ('frames' in split) return { by: 'frames', at: rising(split.frames), maxFiles };
  if ('chapters' in split) return { by: 'chapters', at: rising(split.chapters), maxFiles };
  if ('frameParts' in split) return { by: 'parts-frames', parts: split.frameParts, maxFiles };
  const parts = split.parts.map(({ start, end, joined }) => ({
    start: start && nanoseconds(start),
    end: end && nanoseconds(end),
    joined,
  }));
  return { by: 'parts', parts, maxFiles };
}

/** The times of the chapters with these numbers, from 1, or of all of them. */
export function chapterStarts(editions: readonly Edition[], numbers: readonly number[]): number[] {
  const chapters = editions.flatMap((edition) => edition.chapters);
  if (chapters.length === 0) throw new UserError('There are no chapters to split at.');
  const missing = numbers.find((number) => number > chapters.length);
  if (missing) throw new UserError(`Cannot split before chapter ${missing}: there are only ${chapters.length}.`);
  const starts = chapters.filter((_, i) => numbers.length === 0 || numbers.includes(i + 1)).map(({ start }) => start);
  return rising([...new Set(starts)].filter((start) => start > 0));
}

/** From here on: write to a new file, go on in the same file after a gap, drop packets, or read no more. */
export type Action = 'file' | 'join' | 'drop' | 'stop';

export interface SplitPoint {
  readonly action: Action;
  /** The first moment that the packets from here on show. In an open GOP that is before the keyframe. */
  readonly time: number;
}

interface Point {
  readonly at: number;
  readonly action: Action;
}

/** Rounding to the timestamp scale makes a frame seem to end this much before the next one starts. */
const ROUNDING = 2e6;

function partPoints(parts: readonly Part[]): Point[] {
  const points: Point[] = [];
  let previous = 0;
  for (const { start = previous, end = Infinity, joined } of parts) {
    if (points.length > 0 && start > previous) points.push({ at: previous, action: 'drop' });
    points.push({ at: start, action: joined && points.length > 0 ? 'join' : 'file' });
    previous = end;
  }
  return [...points, { at: previous, action: 'stop' }];
}

export class Splitter {
  /** Whether the packets before the first cut are dropped. */
  readonly startsDropping: boolean = false;
  private readonly points: Point[] = [];
  private readonly countsFrames: boolean;
  private readonly video?: TrackStatistics;
  private frames = 0;
  private files = 1;
  private fileStart?: number;

  /** Chapters must have been turned into timestamps. */
  constructor(
    private readonly split: StreamSplit,
    tracks: readonly Track[],
  ) {
    const video = tracks.find(({ type }) => type === 'video');
    this.video = video && new TrackStatistics(video);
    this.countsFrames = split.by === 'frames' || split.by === 'parts-frames';
    if ('at' in split) this.points = split.at.map((at) => ({ at, action: 'file' }));
    if ('parts' in split) {
      this.points = partPoints(split.parts);
      this.startsDropping = this.points[0].at > (this.countsFrames ? 1 : 0);
      if (this.startsDropping) this.files = 0;
      else this.points.shift();
    }
  }

  /** Sees every packet in order, with the size of the file so far. Returns the cut that falls before it, if any. */
  before(packet: Packet, fileSize: number): SplitPoint | undefined {
    const { video } = this;
    const leads = !video || packet.track === video.track.number;
    const started = this.fileStart !== undefined;
    this.fileStart ??= packet.time;
    if (!leads) return undefined;
    this.frames++;
    const action = packet.key && (started || this.startsDropping) ? this.due(packet.time, fileSize) : undefined;
    const shownUntil = video?.frames ? video.end : Infinity;
    video?.add(packet);
    if (!action) return undefined;
    if (action === 'file') [this.fileStart, this.files] = [packet.time, this.files + 1];
    return { action, time: packet.time - shownUntil > ROUNDING ? shownUntil : packet.time };
  }

  private due(time: number, fileSize: number): Action | undefined {
    const { split } = this;
    if (this.files >= (split.maxFiles ?? Infinity)) return undefined;
    if ('every' in split)
      return (split.by === 'duration' ? time - (this.fileStart ?? 0) : fileSize) >= split.every ? 'file' : undefined;
    const reached = this.points.length > 0 && (this.countsFrames ? this.frames : time) >= this.points[0].at;
    return reached ? this.points.shift()?.action : undefined;
  }
}

/** More than either container takes: for a packet's header and index entry, a chapter, a track, and the file itself. */
const OVERHEAD = { packet: 24, keyframe: 64, chapter: 400, track: 1500, file: 7000 };
/** A group of pictures that is larger than this is let through in pieces. */
const MAX_HELD_BYTES = 256 * 2 ** 20;

/** Holds each group of pictures back until its size is known, so that a file can end before it would be too large. */
export class SizeLimit {
  /** How large the file will be at most, with the group that is being let through. */
  sizeWithGroup = 0;
  private group = 0;
  private readonly fixed: number;
  private readonly leader?: number;

  constructor(
    private readonly limit: number,
    { tracks, editions, attachments, tags }: Omit<Contents, 'info'>,
    private readonly warn: (message: string) => void,
    reserved = 0,
  ) {
    const sum = (sizes: readonly number[]) => sizes.reduce((total, size) => total + size, 0);
    const text = (value: unknown) =>
      JSON.stringify(value, (_, inner: unknown) => (typeof inner === 'bigint' ? 0 : inner)).length;
    this.leader = tracks.find(({ type }) => type === 'video')?.number;
    this.fixed = this.sizeWithGroup = sum([
      OVERHEAD.file + reserved + text(tags),
      ...tracks.map(({ codecPrivate }) => OVERHEAD.track + (codecPrivate?.length ?? 0)),
      ...editions.flatMap(({ chapters }) => everyChapter(chapters)).map(({ names }) => OVERHEAD.chapter + text(names)),
      ...attachments.map(({ size }) => OVERHEAD.track + size),
    ]);
  }

  /** The group that is being let through goes into a new file. */
  startFile(): void {
    this.sizeWithGroup = this.fixed + this.group;
  }

  async *watch(packets: AsyncIterable<Packet>): AsyncGenerator<Packet> {
    let [held, bytes] = [[] as Packet[], 0];
    for await (const packet of packets) {
      const startsGroup = packet.key && packet.track === (this.leader ?? packet.track);
      if (startsGroup || bytes > MAX_HELD_BYTES) {
        yield* this.release(held, bytes);
        [held, bytes] = [[], 0];
      }
      held.push(packet);
      bytes += packet.data.length + OVERHEAD.packet + (startsGroup ? OVERHEAD.keyframe : 0);
    }
    yield* this.release(held, bytes);
  }

  private release(held: readonly Packet[], bytes: number): readonly Packet[] {
    this.group = bytes;
    this.sizeWithGroup += bytes;
    if (this.fixed + bytes > this.limit)
      this.warn(
        `A file can only end at a keyframe, and some are too far apart for ${formatBytes(this.limit)}, so some files are larger.`,
      );
    return held;
  }
}
