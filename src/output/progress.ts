export interface Progress {
  readonly frames: number;
  readonly totalFrames: number;
  /** How many of `frames` an earlier run encoded. */
  readonly resumedFrames?: number;
  /** Frames a second, lately. Undefined at first. */
  readonly speed?: number;
  readonly secondsLeft?: number;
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
    const { made, resumedFrames, totalFrames } = this;
    return { frames: Math.min(made + resumedFrames, totalFrames), totalFrames, resumedFrames };
  }

  private isDue(): boolean {
    const isDue = performance.now() - this.reportedAt >= REPORT_MS;
    if (isDue) this.reportedAt = performance.now();
    return isDue;
  }
}
