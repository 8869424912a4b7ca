// How frames and values are shared between those who ask for them, whether they lie in the heap or on the GPU.
import type { Cache } from './cache.ts';
import type { Clip } from './clip.ts';
import type { Counted } from './counted.ts';
import type { GraphNode } from './node.ts';
import { cancelled, type Requester } from './pool.ts';

/** A frame, as far as its memory goes. */
export interface Stored {
  readonly planes: readonly { readonly block: Counted }[];
}

/** Someone who waits for a frame: the engine's caller, or the job of a clip further down. */
export interface Waiter<F> extends Requester {
  readonly interactive: boolean;
  readonly pass?: AbortSignal;
  /** Receives the frame while its memory is certain to be alive. */
  keep(frame: F): void;
}

/** The making of one frame of a clip, or one value of a measurement, shared by all who wait for it. */
export abstract class SharedJob<F extends Stored> implements Waiter<Stored> {
  readonly interactive: boolean;
  readonly pass?: AbortSignal;
  readonly priority: number;
  readonly waiters: Waiter<F>[];
  /** What it works for, unless it was lent by `Engine.withJob`. */
  node?: GraphNode;
  protected readonly blocks: Counted[] = [];
  private readonly started: Promise<unknown>[] = [];
  private stopped = false;

  constructor(first: Waiter<F>) {
    this.interactive = first.interactive;
    this.pass = first.pass;
    this.priority = first.priority;
    this.waiters = [first];
  }

  /** Does the work, calls `finish` while its memory is alive, and releases all that it took. */
  async make<T>(work: () => Promise<T>, finish?: (made?: { result: T }) => void): Promise<T> {
    let made: { result: T } | undefined;
    try {
      // Starting on a fresh stack keeps a long chain of clips from overflowing it.
      await undefined;
      made = { result: await work() };
      return made.result;
    } finally {
      this.stopped = true;
      finish?.(made);
      // After a failure, kernels may still be writing to this job's memory.
      if (!made) await Promise.allSettled(this.started);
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

  abstract render(clip: Clip, n: number): Promise<F>;

  /** Frame `n` of a clip, or the frame at the nearer end. */
  protected fetch<G extends Stored>(store: Pick<FrameStore<G>, 'request'>, clip: Clip, n: number): Promise<G> {
    return this.waitFor(() => store.request(clip, Math.max(0, Math.min(n, clip.numFrames - 1)), this));
  }

  /** Asks for another job's result, unless this one has been given up. */
  protected async waitFor<T>(ask: () => Promise<T>): Promise<T> {
    this.checkWanted();
    const result = await this.track(ask());
    this.checkWanted();
    return result;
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
export class FrameStore<F extends Stored, J extends SharedJob<F> = SharedJob<F>> {
  private readonly jobs = new WeakMap<GraphNode, Map<number, { job: J; done: Promise<unknown> }>>();

  constructor(
    private readonly cache: Cache<F | Counted>,
    private readonly start: (first: Waiter<F>) => J,
  ) {}

  request(clip: Clip, n: number, waiter: Waiter<F>): Promise<F> {
    const cached = this.cache.get(clip, n, waiter.pass) as F | undefined;
    if (cached) {
      waiter.keep(cached);
      return Promise.resolve(cached);
    }
    const deliver = (frame: F, job: J) => {
      for (const each of job.waiters) each.keep(frame);
      const blocks = frame.planes.map(({ block }) => block);
      this.cache.put(clip, n, frame, blocks, { generous: job.interactive, pass: job.pass });
    };
    return this.share(clip, n, waiter, (job) => job.render(clip, n), deliver);
  }

  /** Waits for the job that is making part `n` of a node, or starts one with `work`. */
  share<T>(
    node: GraphNode,
    n: number,
    waiter: Waiter<F>,
    work: (job: J) => Promise<T>,
    deliver?: (result: T, job: J) => void,
  ): Promise<T> {
    const jobs = this.jobs.get(node) ?? new Map<number, { job: J; done: Promise<unknown> }>();
    this.jobs.set(node, jobs);
    const running = jobs.get(n);
    if (running?.job.isWanted()) {
      running.job.waiters.push(waiter);
      return running.done as Promise<T>;
    }
    const job = this.start(waiter);
    job.node = node;
    const done = job.make(
      () => work(job),
      (made) => {
        if (jobs.get(n)?.job === job) jobs.delete(n);
        if (made) deliver?.(made.result, job);
      },
    );
    jobs.set(n, { job, done });
    return done;
  }
}
