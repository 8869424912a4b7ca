import { type Clip, createClip, type Job } from '../../engine/clip.ts';
import type { AnalysisContext } from '../../engine/define-filter.ts';
import { formatNamed } from '../../engine/format.ts';

/** A value for each frame of a clip, worked out from pixels once and then kept. */
export interface Measurement<T> {
  /** For a filter. */
  get(job: Pick<Job, 'frame'>, n: number): Promise<T>;
  /** The values of a run of frames, all of them by default. */
  read(context: AnalysisContext, first?: number, count?: number): Promise<T[]>;
}

const DOT = { format: formatNamed('GRAY8'), width: 1, height: 1 };

export function measurement<T>(clip: Clip, measure: (n: number, job: Job) => Promise<T>): Measurement<T> {
  const values = new Map<number, T>();
  // As the frames of a clip, measurements are shared between those who wait, cancelled, and let go of their inputs.
  const carrier = createClip({ ...clip, ...DOT }, async (n, job) => {
    if (!values.has(n)) values.set(n, await measure(n, job));
    return { planes: job.planes(DOT) };
  });
  return {
    async get(job, n) {
      if (!values.has(n)) await job.frame(carrier, n);
      return values.get(n) as T;
    },
    async read({ engine, signal, passes, onProgress }, first = 0, count = clip.numFrames - first) {
      let done = 0;
      while (done < count && values.has(first + done)) done++;
      const frames = engine.frames(carrier, { signal, passes, first: first + done, count: count - done });
      while (!(await frames.next()).done) onProgress?.(++done / count);
      return Array.from({ length: count }, (_, index) => values.get(first + index) as T);
    },
  };
}

const KEPT_PER_CLIP = 12;
const kept = new WeakMap<Clip, Map<string, unknown>>();

/** What `make` gave for this clip and these settings before, so that a changed step need not measure again. */
export function keptFor<T>(clip: Clip, settings: readonly unknown[], make: () => T): T {
  const entries = kept.get(clip) ?? new Map<string, unknown>();
  const key = JSON.stringify(settings);
  const value = (entries.get(key) ?? make()) as T;
  entries.delete(key);
  kept.set(clip, entries.set(key, value));
  if (entries.size > KEPT_PER_CLIP) entries.delete(entries.keys().next().value as string);
  return value;
}

/** A copy of numbers that a kernel left in the shared memory. */
export const readFloats = (job: Job, address: number, count: number): number[] => [
  ...new Float64Array(job.heap.memory.buffer, address, count),
];
