import { toNanoseconds } from '../engine/rational.ts';
import type { Packet } from '../matroska/model.ts';
import type { FilePlan, Plan } from './model.ts';

export interface Progress {
  /** How much has been written, from 0 to 1. */
  readonly fraction: number;
  /** Both are 0 in a plain remux, which does not count frames. */
  readonly frames: number;
  readonly totalFrames: number;
  /** How many of `frames` an earlier run encoded. */
  readonly resumedFrames?: number;
  /** Frames a second, lately. Undefined at first. */
  readonly speed?: number;
  readonly secondsLeft?: number;
  /** Set while a sound step measures its track, before anything is written: how much of that it has done. */
  readonly measured?: number;
  /** Likewise, while the subtitles that are to be burnt in are read. */
  readonly subtitlesRead?: number;
  /** Some frames are being encoded again, to meet a size. */
  readonly isRefitting?: boolean;
  /** Set once the file is written: how much of it has been read back. */
  readonly checked?: number;
}

const REPORT_MS = 200;
/** The speed is taken over this many reports, as encoders deliver in bursts. */
const WINDOW = 150;

/** Counts an export's frames, and reports on them a few times a second. */
export class ProgressMeter {
  resumedFrames = 0;
  private made = 0;
  private redone = 0;
  private fraction = 0;
  private reportedAt = -Infinity;
  private readonly marks: { made: number; time: number }[] = [];

  constructor(
    private readonly totalFrames: number,
    private readonly signal: AbortSignal,
    private readonly report?: (progress: Progress) => void,
  ) {}

  /** Counts frames that took no time. */
  skip(frames: number): void {
    this.resumedFrames += frames;
    if (frames !== 0) this.report?.(this.counts);
  }

  add(frames: number): void {
    this.made += frames;
    const left = this.totalFrames - this.counts.frames;
    if (!this.isDue() && left > 0) return;
    const { made, marks, reportedAt: time } = this;
    const since = marks.length < WINDOW ? marks.at(0) : marks.shift();
    const speed =
      since && made > since.made && time > since.time ? ((made - since.made) * 1000) / (time - since.time) : undefined;
    marks.push({ made, time });
    this.report?.({ ...this.counts, speed, secondsLeft: speed && left / speed });
  }

  /** Takes back frames that must be made again. */
  redo(frames: number): void {
    this.redone += frames;
  }

  /** For a file whose pictures, if it has any, are not counted as they are made. */
  reach(fraction: number): void {
    this.fraction = fraction;
    if (this.totalFrames > 0) this.add(Math.round(fraction * this.totalFrames) - this.made);
    else if (this.isDue()) this.report?.(this.counts);
  }

  measuring(fraction: number): void {
    if (this.isDue()) this.report?.({ ...this.counts, measured: fraction });
  }

  readingSubtitles(fraction: number): void {
    if (this.isDue()) this.report?.({ ...this.counts, subtitlesRead: fraction });
  }

  checking(fraction: number): void {
    if (this.isDue()) this.report?.({ ...this.counts, checked: fraction });
  }

  /** Passes frames through, and counts each. */
  async *counting<T>(items: AsyncIterable<T>, onEach?: () => void): AsyncGenerator<T> {
    for await (const item of items) {
      this.signal.throwIfAborted();
      yield item;
      onEach?.();
      this.add(1);
    }
  }

  private get counts(): Progress {
    const { made, redone, resumedFrames, totalFrames } = this;
    const frames = Math.min(made - redone + resumedFrames, totalFrames);
    return {
      fraction: totalFrames > 0 ? frames / totalFrames : this.fraction,
      frames,
      totalFrames,
      resumedFrames,
      ...(redone > 0 && { isRefitting: true }),
    };
  }

  private isDue(): boolean {
    const isDue = performance.now() - this.reportedAt >= REPORT_MS;
    if (isDue) this.reportedAt = performance.now();
    return isDue;
  }
}

const STEP = 0.002;

/** Reports how far packets have got, by time or by bytes: a file may lack a duration, or have most of its bytes dropped. */
export function fractionMeter(
  total: { duration?: number; size: number },
  report: (fraction: number) => void,
): (packet: Packet) => void {
  let bytes = 0;
  let reported = 0;
  return ({ time, data }) => {
    bytes += data.length;
    const fraction = Math.min(Math.max(bytes / total.size, time / (total.duration || Infinity)), 1);
    if (fraction >= reported + STEP) report((reported = fraction));
  };
}

export function packetMeter(
  { project: { sequences } }: Plan,
  { cut }: FilePlan,
  meter: ProgressMeter,
): (packet: Packet) => void {
  const lengths = sequences
    .filter(([{ media }]) => media.tracks.length > 0)
    .map((sequence) => sequence.reduce((sum, { media }) => sum + (media.info.duration ?? Infinity), 0));
  const isKnown = cut && !cut.spans.some(({ openEnded }) => openEnded);
  const duration = isKnown ? toNanoseconds(cut.duration) : Math.max(...lengths);
  const size = sequences.flat().reduce((sum, { media }) => sum + media.file.size, 0);
  return fractionMeter({ duration, size }, (fraction) => meter.reach(fraction));
}
