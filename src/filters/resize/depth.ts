import { kernels } from '#kernels/colour';
import type { Job } from '../../engine/clip.ts';
import { at, type Plane, windowOf } from '../../engine/frame.ts';
import { type KernelCall, table } from '../../engine/kernel.ts';
import { type Coding, FLOATS, isInteger, recoding, sameCoding } from './coding.ts';

/** One step in the making of a plane, on the CPU or the GPU. */
export type Stage<J = Job, P = Plane> = (job: J, source: P) => Promise<P>;

export async function runStages<J, P>(job: J, source: P, stages: readonly Stage<J, P>[]): Promise<P> {
  let plane = source;
  for (const stage of stages) plane = await stage(job, plane);
  return plane;
}

export const DITHERS = ['none', 'ordered', 'random', 'error_diffusion'] as const;
export type Dither = (typeof DITHERS)[number];

export const PATTERN_SIDE = 64;
const BAYER_BITS = 4;

/** A square of offsets between -0.5 and 0.5, from thresholds between 0 and 1. */
const pattern = (threshold: (x: number, y: number) => number) =>
  table(() =>
    Float32Array.from(
      { length: PATTERN_SIDE ** 2 },
      (_, i) => threshold(i % PATTERN_SIDE, Math.floor(i / PATTERN_SIDE)) - 0.5,
    ),
  );

export function bayer(x: number, y: number, bits = BAYER_BITS): number {
  let rank = 0;
  for (let bit = 0; bit < bits; bit++) rank = 4 * rank + 2 * (((x ^ y) >> bit) & 1) + ((y >> bit) & 1);
  return (rank + 0.5) / 4 ** bits;
}

/** Shuffles the 4,096 thresholds. Each step is one-to-one on 12 bits, so they stay evenly spread. */
function scrambled(x: number, y: number): number {
  let rank = y * PATTERN_SIDE + x;
  for (const odd of [2533, 1187, 3371]) {
    rank = (rank * odd + odd) % PATTERN_SIDE ** 2;
    rank ^= rank >> 6;
  }
  return (rank + 0.5) / PATTERN_SIDE ** 2;
}

export const PATTERNS = { ordered: pattern(bayer), random: pattern(scrambled) };

/** Recodes a band of a plane. `noise` is the address of a dither pattern. */
export function convertRows(
  target: Plane,
  to: Coding,
  source: Plane,
  from: Coding,
  noise = 0,
): (top: number, bottom: number) => KernelCall {
  const { gain, offset } = recoding(from, to);
  const how = [from.storage, to.storage, gain, offset, to.peak, noise] as const;
  return (top, bottom) => kernels.convert(...at(target), ...at(source), source.width, top, bottom, ...how);
}

/** The spare samples on each side of a row, and the rows taken at once, in the `diffuse` kernel. */
const MARGIN = 8;
const LANES = 4;

function diffusion(from: Coding, to: Coding): Stage {
  const exact = { ...FLOATS, zero: to.zero, scale: to.scale };
  return async (job, source) => {
    const { width, height } = source;
    const padded = job.plane({ width: width + 2 * MARGIN, height: height + LANES }, FLOATS.bytes);
    const errors = windowOf(padded, MARGIN, 0, { width, height: 1 });
    const values = windowOf(padded, MARGIN, 1, source);
    const target = job.plane(source, to.bytes);
    await job.run([
      convertRows(values, exact, source, from)(0, height),
      kernels.diffuse(...at(values), width, height, to.peak, errors.address),
      convertRows(target, to, values, exact)(0, height),
    ]);
    return target;
  };
}

/** Changes the depth and range of a plane. */
export function depthStages(from: Coding, to: Coding, dither: Dither): Stage[] {
  if (sameCoding(from, to)) return [];
  const lossless = isInteger(from) && Object.values(recoding(from, to)).every(Number.isInteger);
  const used = isInteger(to) && !lossless ? dither : 'none';
  if (used === 'error_diffusion') return [diffusion(from, to)];
  return [
    async (job, source) => {
      const target = job.plane(source, to.bytes);
      const noise = used === 'none' ? 0 : job.address(PATTERNS[used]);
      await job.rows(source.height, convertRows(target, to, source, from, noise));
      return target;
    },
  ];
}
