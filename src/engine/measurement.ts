// Nodes that give values rather than pictures or sound. A value is worked out once, and lives as long as its node.
import type { Job } from './clip.ts';
import type { Engine } from './engine.ts';
import type { GraphNode } from './node.ts';

/** What a pass over a clip or a sound runs on, and whom it answers to. */
export interface AnalysisContext {
  readonly engine: Engine;
  readonly signal?: AbortSignal;
  /** See `PassOptions`. */
  readonly passes?: number;
  onProgress?(fraction: number): void;
}

/** All that it takes to wait for a value. Jobs on the CPU and on the GPU both have it. */
export type ValueReader = Pick<Job, 'share'>;

/** A numbered series of values: one for each frame of a clip, say, or for each second of a sound. */
export interface Measurement<T> extends GraphNode {
  readonly length: number;
  /** For a `render`, or another measurement. Numbers past either end give the value at that end. */
  get(job: ValueReader, n: number): Promise<T>;
  /** Up to `count` values, all of them by default. Those made before a cancel are kept. */
  read(context: AnalysisContext, first?: number, count?: number): Promise<T[]>;
}

/** Like a frame, value `n` must depend on `n` alone, and must not point into the job's memory. */
export function measurement<T>(
  { inputs, length }: GraphNode & { readonly length: number },
  measure: (n: number, job: Job) => Promise<T>,
): Measurement<T> {
  const values = new Map<number, T>();
  const node: Measurement<T> = {
    inputs,
    length,
    async get(job, wanted) {
      const n = Math.max(0, Math.min(wanted, length - 1));
      if (!values.has(n)) await job.share(node, n, async (own) => void values.set(n, await measure(n, own)));
      return values.get(n) as T;
    },
    async read({ engine, signal, passes, onProgress }, first = 0, most = length) {
      if (!Number.isInteger(first) || first < 0) throw new RangeError(`The measurement has no value ${first}.`);
      const count = Math.max(0, Math.min(most, length - first));
      let done = 0;
      while (done < count && values.has(first + done)) done++;
      const rest = engine.values(node, { signal, passes, first: first + done, count: count - done });
      while (!(await rest.next()).done) onProgress?.(++done / count);
      return Array.from({ length: count }, (_, index) => values.get(first + index) as T);
    },
  };
  return node;
}

/** One value that takes a pass over its inputs: a clip's scene changes, or a sound's loudness. */
export interface WholeMeasurement<T> extends GraphNode {
  /** The value, once a pass has finished. */
  readonly known: T | undefined;
  /** Those who read at once share a pass, and each hears of its progress. It stops when the last of them cancels. */
  read(context: AnalysisContext): Promise<T>;
}

interface Pass<T> {
  readonly readers: Set<Pick<AnalysisContext, 'onProgress'>>;
  readonly stop: AbortController;
  readonly done: Promise<T>;
}

/** A pass that fails or is cancelled is not remembered, so the next reader starts another. */
export function wholeMeasurement<T>(
  inputs: readonly GraphNode[],
  measure: (context: AnalysisContext) => Promise<T>,
): WholeMeasurement<T> {
  let result: { value: T } | undefined;
  let running: Pass<T> | undefined;

  function start({ engine, passes }: AnalysisContext): Pass<T> {
    const readers: Pass<T>['readers'] = new Set();
    const stop = new AbortController();
    const onProgress = (fraction: number) => readers.forEach((reader) => reader.onProgress?.(fraction));
    // It begins a moment later, when its first reader is there to hear of it.
    const done = Promise.resolve().then(async () => {
      const value = await measure({ engine, passes, signal: stop.signal, onProgress });
      stop.signal.throwIfAborted();
      return (result = { value }).value;
    });
    return { readers, stop, done };
  }

  return {
    inputs,
    get known() {
      return result?.value;
    },
    async read(context) {
      const { signal, onProgress } = context;
      signal?.throwIfAborted();
      if (result) return result.value;
      const { readers, stop, done } = (running ??= start(context));
      const [reader, left] = [{ onProgress }, new AbortController()];
      readers.add(reader);
      try {
        return await new Promise<T>((resolve, reject) => {
          signal?.addEventListener('abort', () => reject(signal.reason), { signal: left.signal });
          done.then(resolve, reject);
        });
      } finally {
        left.abort();
        readers.delete(reader);
        if (readers.size === 0) {
          running = undefined;
          stop.abort();
          // The caller may close the engine or the file next, so the pass must have let go of them.
          await done.catch(() => undefined);
        }
      }
    },
  };
}

/** A copy of numbers that a kernel left in the shared memory. */
export const readFloats = (job: Job, address: number, count: number): number[] => [
  ...new Float64Array(job.heap.memory.buffer, address, count),
];

/** The same for 32-bit counts. */
export const readCounts = (job: Job, address: number, count: number): number[] => [
  ...new Uint32Array(job.heap.memory.buffer, address, count),
];

/** A view of 32-bit floats in the shared memory, which is good while the job holds them. */
export const floatsAt = (job: Job, address: number, count: number): Float32Array =>
  new Float32Array(job.heap.memory.buffer, address, count);
