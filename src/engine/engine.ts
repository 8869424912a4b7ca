import { host } from '#host';
import { Cache } from './cache.ts';
import type { Clip, Job, Rendered } from './clip.ts';
import type { Counted } from './counted.ts';
import { FrameJob, type JobResources } from './frame-job.ts';
import { type Frame, type HeldFrame, hold } from './frame.ts';
import { type Block, Heap } from './heap.ts';
import type { Table } from './kernel.ts';
import type { Measurement } from './measurement.ts';
import { KernelPool } from './pool.ts';
import { FrameStore, type Waiter } from './shared-job.ts';

export interface EngineOptions {
  /** One for each core by default. */
  readonly threads?: number;
  readonly cacheBytes?: number;
  /** For tests: see `Heap`. */
  readonly checked?: boolean;
  /** For tests: hears of each node that another asks for a frame or a value. */
  readonly onRead?: JobResources['onRead'];
}

/** What a script asks of the engine. */
export type EngineLimits = Pick<EngineOptions, 'threads' | 'cacheBytes'>;

export interface RequestOptions {
  readonly signal?: AbortSignal;
  /** For a preview: goes first, uses every thread on the one frame, and keeps more in the cache. */
  readonly interactive?: boolean;
  /** See `Job.pass`. */
  readonly pass?: AbortSignal;
}

export interface PassOptions {
  readonly signal?: AbortSignal;
  readonly first?: number;
  readonly count?: number;
  /** How many passes run at once. They share the frames made ahead, and each gets decoders of its own. */
  readonly passes?: number;
}

/** The GPU back end, as the engine sees it. */
export interface Accelerator extends Disposable {
  /** Makes a frame of a clip that has a GPU path, by whichever path suits. */
  render(clip: Clip, n: number, job: FrameJob): Promise<Rendered>;
  /** The device in use, or a UserError that says why there is none. */
  device(): Promise<GPUDevice>;
  /** Whether heavy work goes to the GPU, by the user's choice and the adapter. */
  isInUse(): Promise<boolean>;
  clearCache(): void;
}

const DEFAULT_CACHE_BYTES = 384 * 2 ** 20;
/** For each thread. Small frames are made further ahead, so that their kernels can be sent in long batches. */
const PIXELS_AHEAD = 4e6;
const MOST_AHEAD_A_THREAD = 12;
const MOST_AHEAD = 48;
/** More requests than an engine ever gets, so that every preview sorts before every other request. */
const PREVIEW_HEAD_START = 2 ** 40;

/** Computes the frames of clips and the values of measurements. It owns the shared memory, the frame cache and the kernel workers. */
export class Engine implements Disposable {
  readonly heap: Heap;
  readonly threads: number;
  /** The cache's budget, unless `limit` has set another. */
  readonly cacheBytes: number;
  readonly store: FrameStore<Frame, FrameJob>;
  /** Set by `attachGpu`. Without it, everything runs on the CPU. */
  gpu?: Accelerator;
  private readonly resources: JobResources;
  private readonly cache: Cache<Frame | Counted>;
  private requests = 0;

  constructor({ threads = host.cores, cacheBytes = DEFAULT_CACHE_BYTES, checked = false, onRead }: EngineOptions = {}) {
    this.heap = new Heap(checked);
    this.threads = threads;
    this.cacheBytes = cacheBytes;
    this.cache = new Cache(cacheBytes);
    this.store = new FrameStore<Frame, FrameJob>(this.cache, (first) => new FrameJob(this.resources, first));
    this.resources = {
      heap: this.heap,
      devices: this,
      threads,
      pool: new KernelPool(threads, this.heap.memory),
      store: this.store,
      onRead,
      render: (clip, n, job) => (clip.gpu && this.gpu ? this.gpu.render(clip, n, job) : clip.render(n, job)),
      upload: (table) => this.upload(table),
    };
  }

  async frame(clip: Clip, n: number, options: RequestOptions = {}): Promise<HeldFrame> {
    if (!Number.isInteger(n) || n < 0 || n >= clip.numFrames) throw new RangeError(`The clip has no frame ${n}.`);
    options.signal?.throwIfAborted();
    let held: HeldFrame | undefined;
    try {
      await this.store.request(
        clip,
        n,
        this.waiter(options, (frame) => (held = hold(frame))),
      );
      options.signal?.throwIfAborted();
      return held as HeldFrame;
    } catch (error) {
      held?.[Symbol.dispose]();
      throw error;
    }
  }

  /** A clip's frames in order, several made at once. Each is valid until the next is asked for. */
  frames(clip: Clip, options: PassOptions = {}): AsyncGenerator<Frame> {
    const perThread = Math.min(Math.max(Math.round(PIXELS_AHEAD / (clip.width * clip.height)), 3), MOST_AHEAD_A_THREAD);
    const request = (n: number, each: RequestOptions) => this.frame(clip, n, each);
    return this.inOrder(clip.numFrames, perThread, options, request, (frame) => frame[Symbol.dispose]());
  }

  /** A measurement's values in order, several made at once. */
  values<T>(measurement: Measurement<T>, options: PassOptions = {}): AsyncGenerator<T> {
    const request = (n: number, each: RequestOptions) => this.withJob(each, (job) => measurement.get(job, n));
    return this.inOrder(measurement.length, MOST_AHEAD_A_THREAD, options, request);
  }

  /** Lends `work` a job, with its frames, memory and kernels, to make something that is not kept, such as a thumbnail. */
  async withJob<T>(options: RequestOptions, work: (job: Job) => Promise<T>): Promise<T> {
    options.signal?.throwIfAborted();
    const job = new FrameJob(this.resources, this.waiter(options));
    const result = await job.make(() => work(job));
    options.signal?.throwIfAborted();
    return result;
  }

  /** Holds until it is called again. What is left out goes back to the engine's own setting. */
  limit({ threads = this.threads, cacheBytes = this.cacheBytes }: EngineLimits): void {
    this.resources.pool.width = threads;
    this.cache.budget = cacheBytes;
  }

  get threadsInUse(): number {
    return Math.min(this.threads, this.resources.pool.width);
  }

  clearCache(): void {
    this.cache.shrink(0);
    this.gpu?.clearCache();
  }

  [Symbol.dispose](): void {
    this.resources.pool.close();
    this.gpu?.[Symbol.dispose]();
    this.clearCache();
  }

  private waiter(
    { signal, interactive = false, pass }: RequestOptions,
    keep: Waiter<Frame>['keep'] = () => undefined,
  ): Waiter<Frame> {
    const priority = this.requests++ - (interactive ? PREVIEW_HEAD_START : 0);
    return { interactive, pass, priority, isWanted: () => !signal?.aborted, keep };
  }

  private async *inOrder<T>(
    length: number,
    perThread: number,
    { signal, first = 0, count = length - first, passes = 1 }: PassOptions,
    request: (n: number, options: RequestOptions) => Promise<T>,
    release?: (result: T) => void,
  ): AsyncGenerator<T> {
    const stop = new AbortController();
    const options = {
      signal: signal ? AbortSignal.any([signal, stop.signal]) : stop.signal,
      pass: passes > 1 ? stop.signal : undefined,
    };
    const inAll = this.threads === 1 ? 2 : Math.min(perThread * this.threads, Math.max(MOST_AHEAD, 2 * this.threads));
    const depth = Math.max(Math.ceil(inAll / passes), 2);
    const ahead: Promise<T>[] = [];
    try {
      for (let next = first; next < first + count || ahead.length > 0;) {
        while (next < first + count && ahead.length < depth) {
          ahead.push(request(next++, options));
          ahead[ahead.length - 1].catch(() => undefined);
        }
        const result = await (ahead.shift() as Promise<T>);
        try {
          yield result;
        } finally {
          release?.(result);
        }
      }
    } finally {
      stop.abort();
      for (const result of await Promise.allSettled(ahead)) {
        if (result.status === 'fulfilled') release?.(result.value);
      }
    }
  }

  private upload(table: Table): Block {
    const cached = this.cache.get(table, 0) as Block | undefined;
    if (cached) return cached.retain();
    const { buffer, byteOffset, byteLength } = table.data();
    const block = this.heap.allocate(byteLength);
    this.heap.bytes(block.address, byteLength).set(new Uint8Array(buffer, byteOffset, byteLength));
    this.cache.put(table, 0, block, [block], { generous: true });
    return block;
  }
}
