import type { Clip } from '../../engine/clip.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Frame } from '../../engine/frame.ts';
import type { WorkFolder } from '../../platform/files.ts';
import type { EncodePlan } from '../model.ts';
import type { ProgressMeter } from '../progress.ts';
import { encodeVideo } from '../video/encode.ts';
import { isIntraOnly } from '../video/encoding.ts';
import type { Budget } from './budget.ts';
import { SizeFit } from './fit.ts';
import { pictureDigest } from './key.ts';
import { segmentCount, segmentStart } from './layout.ts';
import { framesIn, isReusable, readSegment, type Segment, writeSegment } from './store.ts';
import { encoderCount } from './workers.ts';

export interface SegmentJob {
  readonly video: EncodePlan;
  /** The frames that must be keyframes. */
  readonly keyframes: readonly number[];
  readonly source?: Clip;
  readonly engine: Engine;
  readonly folder: WorkFolder;
  /** What an earlier run left in the folder. */
  readonly stored: readonly Segment[];
  readonly meter: ProgressMeter;
  /** For a file with a size to meet. */
  readonly budget?: Budget;
  /** Called before a failed segment is tried again. */
  beforeRetry(error: unknown): Promise<void>;
}

/** Puts every segment of a clip in the work folder, several at once and the earliest first. */
export class SegmentEncoder implements AsyncDisposable {
  /** Each settles when that segment is in the folder. The first failure fails all that are left. */
  readonly segments: readonly Promise<Segment>[];
  private readonly stop = new AbortController();
  private readonly signal: AbortSignal;
  private readonly workers: number;
  private readonly starts = new Map<number, Promise<number>>();
  private searching: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly job: SegmentJob,
    signal: AbortSignal,
  ) {
    const { video, engine, stored, meter } = job;
    const count = segmentCount(video.clip.numFrames);
    this.signal = AbortSignal.any([signal, this.stop.signal]);
    this.workers = encoderCount(video.clip, video.encoding, engine.threads);
    meter.skip(framesIn(stored));
    for (const { index, first, end } of stored) {
      this.starts.set(index, Promise.resolve(first)).set(index + 1, Promise.resolve(end));
    }

    const indices = Array.from({ length: count }, (_, index) => index);
    const fitted = job.budget && this.fit(indices, job.budget);
    this.segments = fitted
      ? indices.map(async (index) => (await fitted)[index])
      : this.inTurns(indices, (index) => this.provide(index));
    for (const segment of this.segments) segment.catch(() => undefined);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.stop.abort();
    await Promise.allSettled([...this.segments, this.searching]);
  }

  private inTurns<T>(indices: readonly number[], work: (index: number) => Promise<T>): Promise<T>[] {
    const turns: (() => void)[] = [];
    return indices.map(async (index, place) => {
      // The first wait a moment too, so that the rest are in line by the time that one of them fails.
      await new Promise<void>((resolve) => (place < this.workers ? resolve() : turns.push(resolve)));
      try {
        this.signal.throwIfAborted();
        return await work(index);
      } catch (error) {
        this.stop.abort(error);
        throw this.signal.reason;
      } finally {
        turns.shift()?.();
      }
    });
  }

  /** No segment is final until all of them together have the right size. */
  private async fit(indices: readonly number[], budget: Budget): Promise<Segment[]> {
    const { folder, stored, meter } = this.job;
    const fit = new SizeFit(indices.length, budget, this.workers);
    const segments: Segment[] = [];
    const record = async (segment: Segment) => {
      const encoded = await readSegment(folder, segment, this.signal);
      fit.record(segment.index, encoded.step, await budget.weigh(encoded, segment.first));
      segments[segment.index] = segment;
    };
    const all = async (some: readonly number[], work: (segment: Segment) => Promise<void>) => {
      await Promise.allSettled(this.inTurns(some, async (index) => work(await this.segmentAt(index))));
      this.signal.throwIfAborted();
    };
    await all(
      indices.filter((index) => stored.some((each) => each.index === index)),
      async (segment) => ((await this.reuse(segment)) ? record(segment) : undefined),
    );
    for (let round = fit.next(); round; round = fit.next()) {
      const { step } = round;
      meter.redo(framesIn(round.indices.flatMap((index) => segments[index] ?? [])));
      await all(round.indices, (segment) => this.encodeOrRetry(segment, step).then(() => record(segment)));
    }
    budget.judge(fit.bytes);
    return segments;
  }

  /** Searches take turns, so that no more decoders run than there are encoders. */
  private startOf(index: number): Promise<number> {
    const known = this.starts.get(index);
    if (known) return known;
    const { keyframes, video, engine } = this.job;
    const source = isIntraOnly(video.encoding) ? undefined : this.job.source;
    const context = { engine, signal: this.signal, passes: this.workers };
    const search = () => segmentStart(index, { clip: video.clip, chapters: keyframes, source }, context);
    const start = this.searching.then(search).catch(search);
    this.searching = start.catch(() => undefined);
    this.starts.set(index, start);
    return start;
  }

  private async segmentAt(index: number): Promise<Segment> {
    const [first, end] = await Promise.all([this.startOf(index), this.startOf(index + 1)]);
    return { index, first, end };
  }

  private async provide(index: number): Promise<Segment> {
    const segment = await this.segmentAt(index);
    if (!(await this.reuse(segment))) await this.encodeOrRetry(segment);
    return segment;
  }

  private async encodeOrRetry(segment: Segment, step?: number): Promise<void> {
    try {
      await this.encode(segment, step);
    } catch (error) {
      // A crashed worker has been replaced by now, and any other fault will show again.
      this.signal.throwIfAborted();
      await this.job.beforeRetry(error);
      await this.encode(segment, step);
    }
  }

  private async reuse(segment: Segment): Promise<boolean> {
    const { folder, stored, meter } = this.job;
    if (!stored.some(({ index }) => index === segment.index)) return false;
    for await (const frame of this.framesOf(segment.first, 1, this.signal)) {
      if (await isReusable(folder, segment, await pictureDigest(frame), this.signal)) return true;
    }
    meter.skip(-framesIn([segment]));
    return false;
  }

  private framesOf(first: number, count: number, signal: AbortSignal): AsyncGenerator<Frame> {
    return this.job.engine.frames(this.job.video.clip, { first, count, signal, passes: this.workers });
  }

  private async encode(segment: Segment, step?: number): Promise<void> {
    const { video, engine, folder, meter, budget } = this.job;
    const encoding = budget && step !== undefined ? budget.encodingAt(step) : video.encoding;
    const { first, end } = segment;
    const finished = new AbortController();
    const signal = AbortSignal.any([this.signal, finished.signal]);
    const pictures = this.framesOf(first, end - first, signal);
    let [digest, done] = ['', 0];
    async function* frames(): AsyncGenerator<Frame> {
      for await (const frame of pictures) {
        digest ||= await pictureDigest(frame);
        yield frame;
      }
    }
    try {
      const keyframes = this.job.keyframes.filter((n) => n > first && n < end).map((n) => n - first);
      const encoded = await encodeVideo({
        ...video,
        encoding,
        frames: frames(),
        first,
        keyframes,
        threads: engine.threads,
        signal,
      });
      const counted = meter.counting(encoded.frames, () => done++);
      await writeSegment(folder, segment, { ...encoded, frames: counted }, () => digest, step);
    } catch (error) {
      meter.add(-done);
      throw error;
    } finally {
      finished.abort();
    }
  }
}
