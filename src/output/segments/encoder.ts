import type { Clip } from '../../engine/clip.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Frame } from '../../engine/frame.ts';
import type { WorkFolder } from '../../platform/files.ts';
import type { EncodePlan } from '../model.ts';
import type { ProgressMeter } from '../progress.ts';
import { encodeVideo } from '../video/encode.ts';
import { isIntraOnly } from '../video/encoding.ts';
import { pictureDigest } from './key.ts';
import { segmentCount, segmentStart } from './layout.ts';
import { framesIn, isReusable, type Segment, writeSegment } from './store.ts';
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

    const turns: (() => void)[] = [];
    this.segments = Array.from({ length: count }, async (_, index) => {
      if (index >= this.workers) await new Promise<void>((resolve) => turns.push(resolve));
      try {
        return await this.provide(index);
      } catch (error) {
        this.stop.abort(error);
        throw this.signal.reason;
      } finally {
        turns.shift()?.();
      }
    });
    for (const segment of this.segments) segment.catch(() => undefined);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.stop.abort();
    await Promise.allSettled([...this.segments, this.searching]);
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

  private async provide(index: number): Promise<Segment> {
    this.signal.throwIfAborted();
    const [first, end] = await Promise.all([this.startOf(index), this.startOf(index + 1)]);
    const segment = { index, first, end };
    if (await this.reuse(segment)) return segment;
    try {
      await this.encode(segment);
    } catch (error) {
      // A crashed worker has been replaced by now, and any other fault will show again.
      this.signal.throwIfAborted();
      await this.job.beforeRetry(error);
      await this.encode(segment);
    }
    return segment;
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

  private async encode(segment: Segment): Promise<void> {
    const { video, engine, folder, meter } = this.job;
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
      const encoded = await encodeVideo({ ...video, frames: frames(), keyframes, threads: engine.threads, signal });
      const counted = meter.counting(encoded.frames, () => done++);
      await writeSegment(folder, segment, { ...encoded, frames: counted }, () => digest);
    } catch (error) {
      meter.add(-done);
      throw error;
    } finally {
      finished.abort();
    }
  }
}
