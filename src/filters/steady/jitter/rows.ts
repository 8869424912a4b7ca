// Series with a number for each row of a picture: keeping them, and splitting them by wavelength.
import { markAsCostly } from '../../../engine/cache.ts';
import { type Clip, createClip, type Job } from '../../../engine/clip.ts';
import { formatNamed } from '../../../engine/format.ts';
import { floatsAt } from '../../../engine/measurement.ts';
import type { GraphNode } from '../../../engine/node.ts';

export type Rows = Float32Array;

/** A few series for each frame of `like`. They are a clip, since a measurement's values would never leave memory. */
export function rowsClip(
  like: Clip,
  count: number,
  reads: readonly GraphNode[],
  measure: (n: number, job: Job) => Promise<readonly Rows[]>,
): Clip {
  const shape = { format: formatNamed('GRAYS'), width: like.height, height: count };
  const rows = createClip({ ...like, ...shape, reads }, async (n, job) => {
    const series = await measure(n, job);
    const plane = job.plane(shape, 4);
    series.forEach((each, index) => floatsAt(job, plane.address + index * plane.stride, plane.width).set(each));
    return { planes: [plane] };
  });
  return markAsCostly(rows);
}

export async function rowsAt(job: Job, clip: Clip, n: number): Promise<Rows[]> {
  const [{ address, stride, width, height }] = (await job.frame(clip, n)).planes;
  return Array.from({ length: height }, (_, index) => floatsAt(job, address + index * stride, width));
}

/** The value between two rows, or that of the nearest beyond the ends. */
export function between(rows: ArrayLike<number>, y: number): number {
  const last = rows.length - 1;
  if (!(y > 0)) return rows[0];
  if (y >= last) return rows[last];
  const above = y | 0;
  return rows[above] + (y - above) * (rows[above + 1] - rows[above]);
}

export function sampledAt(values: Rows, rows: Rows): Rows {
  const result = new Float32Array(rows.length);
  for (let y = 0; y < rows.length; y++) result[y] = between(values, rows[y]);
  return result;
}

/** One 1 2 1 blur, with taps that lie `gap` rows apart. */
function blurred(rows: Rows, gap: number): Rows {
  const { length } = rows;
  const result = new Float32Array(length);
  for (let y = 0; y < length; y++) {
    const above = rows[y >= gap ? y - gap : gap - y - 1];
    const below = rows[y + gap < length ? y + gap : 2 * length - 1 - y - gap];
    result[y] = 0.25 * (above + below) + 0.5 * rows[y];
  }
  return result;
}

export function smoothed(rows: Rows, widestGap: number): Rows {
  for (let gap = 1; gap <= Math.min(widestGap, rows.length); gap *= 2) rows = blurred(rows, gap);
  return rows;
}

/** Parts that add up to `rows`: waves of about 3 rows, of 6, of 12 and so on, then what is left of a tilt, then the mean. */
export function bandsOf(rows: Rows): Rows[] {
  const { length } = rows;
  const bands: Rows[] = [];
  let rest: Rows = rows.slice();
  for (let gap = 1; 5 * gap < length; gap *= 2) {
    const slower = blurred(rest, gap);
    for (let y = 0; y < length; y++) rest[y] -= slower[y];
    bands.push(rest);
    rest = slower;
  }
  let mean = 0;
  for (let y = 0; y < length; y++) mean += rest[y] / length;
  for (let y = 0; y < length; y++) rest[y] -= mean;
  return [...bands, rest, new Float32Array(length).fill(mean)];
}

/** Those of a series' bands that no move of the camera makes. */
export const waves = <T>(bands: readonly T[]): T[] => bands.slice(0, -2);

export function meanProduct(a: Rows, b: Rows, from = 0, to = a.length): number {
  let total = 0;
  for (let y = from; y < to; y++) total += a[y] * b[y];
  return total / (to - from);
}

export const powerOf = (rows: Rows): number => meanProduct(rows, rows);

/** Adds `factor` times `rows` to `target`, and gives `target`. */
export function addTo(target: Rows, rows: Rows, factor = 1): Rows {
  for (let y = 0; y < target.length; y++) target[y] += factor * rows[y];
  return target;
}
