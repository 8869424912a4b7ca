// Repairs measure scene by scene, and stop at cuts. They look only a few frames each way, so that an export streams.
import type { Clip } from '../../engine/clip.ts';
import type { Measurement, ValueReader } from '../../engine/measurement.ts';
import { sceneStartsOf } from '../scene-changes.ts';

const origins = new WeakMap<Clip, Clip>();

/** The clip before the run of repairs that led to this one. */
export const unrepaired = (clip: Clip): Clip => origins.get(clip) ?? clip;

export function markAsRepaired(result: Clip, input: Clip): Clip {
  if (result !== input) origins.set(result, unrepaired(input));
  return result;
}

/** Whether each frame starts a scene. Repairs move no cut, so a run of them shares one measurement. List it in `reads`. */
export const cutsOf = (clip: Clip): Measurement<boolean> => sceneStartsOf(unrepaired(clip));

/** The first and last frame of frame `n`'s scene that lie within `reach` of it. */
export async function sceneWithin(
  job: ValueReader,
  cuts: Measurement<boolean>,
  n: number,
  reach: number,
): Promise<[first: number, last: number]> {
  const [from, to] = [Math.max(0, n - reach), Math.min(cuts.length - 1, n + reach)];
  const starts = await Promise.all(Array.from({ length: to - from }, (_, index) => cuts.get(job, from + 1 + index)));
  const next = starts.indexOf(true, n - from);
  return [from + 1 + starts.slice(0, n - from).lastIndexOf(true), next < 0 ? to : from + next];
}

/** The values of those frames, in order, and the place of frame `n`'s among them. */
export async function valuesInScene<T>(
  job: ValueReader,
  values: Measurement<T>,
  cuts: Measurement<boolean>,
  n: number,
  reach: number,
): Promise<{ values: T[]; own: number }> {
  const [first, last] = await sceneWithin(job, cuts, n, reach);
  const asked = Array.from({ length: last - first + 1 }, (_, index) => values.get(job, first + index));
  return { values: await Promise.all(asked), own: n - first };
}
