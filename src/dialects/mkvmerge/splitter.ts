// Decides where a split falls. As in mkvmerge, it is always before a keyframe, of the video if there is any.
import type { Packet, Track } from '../../matroska/model.ts';
import { TrackStatistics } from '../../matroska/statistics.ts';
import type { Part, Split } from './options/split-syntax.ts';

/** From here on: write to a new file, go on in the same file after a gap, drop packets, or read no more. */
export type Action = 'file' | 'join' | 'drop' | 'stop';

export interface Cut {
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
    private readonly split: Split,
    tracks: readonly Track[],
    private readonly maxFiles = Infinity,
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
  before(packet: Packet, fileSize: number): Cut | undefined {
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
    if (this.files >= this.maxFiles) return undefined;
    if ('every' in split)
      return (split.by === 'size' ? fileSize : time - (this.fileStart ?? 0)) >= split.every ? 'file' : undefined;
    const reached = this.points.length > 0 && (this.countsFrames ? this.frames : time) >= this.points[0].at;
    return reached ? this.points.shift()?.action : undefined;
  }
}
