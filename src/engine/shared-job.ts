// How frames are shared between those who ask for them, whether they lie in the heap or on the GPU.
import type { Cache } from './cache.ts';
import type { Clip } from './clip.ts';
import type { Counted } from './counted.ts';
import { cancelled, type Customer } from './pool.ts';

/** A frame, as far as its memory goes. */
export interface Stored {
  readonly planes: readonly { readonly block: Counted }[];
}

/** Someone who waits for a frame: the engine's caller, or the job of a clip further down. */
export interface Waiter<F> extends Customer {
  readonly interactive: boolean;
  readonly pass?: AbortSignal;
  /** Receives the frame while its memory is certain to be alive. */
  keep(frame: F): void;
}

/** The making of one frame of one clip, shared by all who wait for it. */
export abstract class SharedJob<F extends Stored> implements Waiter<Stored> {
  readonly interactive: boolean;
  readonly pass?: AbortSignal;
  readonly priority: number;
  readonly waiters: Waiter<F>[];
  protected readonly blocks: Counted[] = [];
  private readonly started: Promise<unknown>[] = [];
  private stopped = false;

  constructor(first: Waiter<F>) {
    this.interactive = first.interactive;
    this.pass = first.pass;
    this.priority = first.priority;
    this.waiters = [first];
  }

  /** Renders the frame, gives it to `deliver` and the waiters, and releases all that the clip took. */
  async make(clip: Clip, n: number, deliver: (frame?: F) => void): Promise<F> {
    let frame: F | undefined;
    try {
      // Starting on a fresh stack keeps a long chain of clips from overflowing it.
      await undefined;
      frame = await this.render(clip, n);
      for (const waiter of this.waiters) waiter.keep(frame);
      return frame;
    } finally {
      this.stopped = true;
      deliver(frame);
      // After a failure, kernels may still be writing to this job's memory.
      if (!frame) await Promise.allSettled(this.started);
      for (const block of this.blocks.splice(0)) block.release();
    }
  }

  isWanted(): boolean {
    // Once given up, a job stays so, since some of its work may have been dropped.
    this.stopped ||= !this.waiters.some((waiter) => waiter.isWanted());
    return !this.stopped;
  }

  keep(frame: Stored): void {
    if (this.stopped) return;
    for (const { block } of frame.planes) this.blocks.push(block.retain());
  }

  protected abstract render(clip: Clip, n: number): Promise<F>;

  /** Frame `n` of a clip, or the frame at the nearer end. */
  protected async fetch<G extends Stored>(store: FrameStore<G>, clip: Clip, n: number): Promise<G> {
    this.checkWanted();
    const frame = await this.track(store.request(clip, Math.max(0, Math.min(n, clip.numFrames - 1)), this));
    this.checkWanted();
    return frame;
  }

  protected checkWanted(): void {
    if (!this.isWanted()) throw cancelled();
  }

  protected track<T>(promise: Promise<T>): Promise<T> {
    this.started.push(promise.catch(() => undefined));
    return promise;
  }
}

/** Answers a request for a frame from the cache, from a job that is running, or from a new one. */
export class FrameStore<F extends Stored> {
  private readonly jobs = new WeakMap<Clip, Map<number, { job: SharedJob<F>; done: Promise<F> }>>();

  constructor(
    private readonly cache: Cache<F | Counted>,
    private readonly start: (first: Waiter<F>) => SharedJob<F>,
  ) {}

  request(clip: Clip, n: number, waiter: Waiter<F>): Promise<F> {
    const cached = this.cache.get(clip, n, waiter.pass) as F | undefined;
    if (cached) {
      waiter.keep(cached);
      return Promise.resolve(cached);
    }
    const jobs = this.jobs.get(clip) ?? new Map<number, { job: SharedJob<F>; done: Promise<F> }>();
    this.jobs.set(clip, jobs);
    const running = jobs.get(n);
    if (running?.job.isWanted()) {
      running.job.waiters.push(waiter);
      return running.done;
    }
    const job = this.start(waiter);
    const done = job.make(clip, n, (frame) => {
      if (jobs.get(n)?.job === job) jobs.delete(n);
      const blocks = frame?.planes.map(({ block }) => block) ?? [];
      if (frame) this.cache.put(clip, n, frame, blocks, { generous: job.interactive, pass: job.pass });
    });
    jobs.set(n, { job, done });
    return done;
  }
}
