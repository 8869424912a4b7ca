// The DCT of some of a picture's 8x8 blocks, from which noise and quantisers are measured.
import { kernels } from '#kernels/denoise';
import type { Job } from '../../engine/clip.ts';
import type { Size } from '../../engine/format.ts';
import type { Plane } from '../../engine/frame.ts';
import { sum } from '../../engine/statistics.ts';
import { WORKING_BITS } from '../motion/pictures.ts';

export const SIDE = 8;
/** Of a block. Horizontal frequency u and vertical frequency v are at `SIDE * u + v`. */
export const FREQUENCIES = SIDE * SIDE;
/** One 8-bit level in a working picture. */
export const LEVEL = 2 ** (WORKING_BITS - 8);

/** A variance for each frequency of a block, in 8-bit levels squared. White noise has its own variance at each. */
export type Spectrum = readonly number[];

export const deviationOf = (spectrum: Spectrum): number => Math.sqrt(sum(spectrum) / FREQUENCIES);

/** With `factor` times the deviation. */
export const scaled = (spectrum: Spectrum, factor: number): Spectrum =>
  spectrum.map((variance) => variance * factor ** 2);

export type Place = readonly [x: number, y: number];

/** The corners of up to `most` blocks of a grid that starts at (`left`, `top`), spread evenly over the picture. */
export function placesAcross({ width, height }: Size, [left, top]: Place, most: number): Place[] {
  const [columns, rows] = [width - left, height - top].map((side) => Math.max(0, Math.floor(side / SIDE)));
  const count = Math.min(most, columns * rows);
  return Array.from({ length: count }, (_, index) => {
    const cell = Math.floor((index * columns * rows) / count);
    return [left + SIDE * (cell % columns), top + SIDE * Math.floor(cell / columns)];
  });
}

/** The blocks of a working picture, one after another, in the job's memory. A block of a field takes every second row. */
export async function spectraAt(
  job: Job,
  picture: Plane,
  places: readonly Place[],
  rowStep = 1,
): Promise<Float32Array> {
  const { address, stride } = picture;
  const [list, target] = [4, 4 * FREQUENCIES].map((bytes) => job.scratch(bytes * (places.length + 1)));
  new Int32Array(job.heap.memory.buffer, list, places.length).set(places.map(([x, y]) => y * stride + 2 * x));
  await job.run(kernels.spectra(target, address, rowStep * stride, list, places.length, job.scratch(8 * FREQUENCIES)));
  return new Float32Array(job.heap.memory.buffer, target, FREQUENCIES * places.length);
}

/** A smaller picture has too few blocks to tell noise or a quantiser from what it shows. */
export const hasEnoughBlocks = ({ width, height }: Size): boolean => width * height >= 160 * FREQUENCIES;
