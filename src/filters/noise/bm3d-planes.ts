import { kernels } from '#kernels/bm3d';
import type { Job } from '../../engine/clip.ts';
import { formatNamed, type Size } from '../../engine/format.ts';
import { at, type Plane, windowOf } from '../../engine/frame.ts';
import { type Table, table } from '../../engine/kernel.ts';
import { fillPlane } from '../fill-plane.ts';
import { type Coding, FLOATS, STORAGE } from '../resize/coding.ts';
import { convertRows } from '../resize/depth.ts';

/** How blocks are grouped. `mse` is the most that a member may differ from the first, where white is 1. */
export interface Grouping {
  readonly size: number;
  readonly spacing: number;
  readonly capacity: number;
  readonly range: number;
  readonly step: number;
  readonly mse: number;
}

/** A plane to filter. Without an estimate, `noise` is the hard threshold; with one, the noise's variance. */
export interface Noisy {
  readonly source: Plane;
  readonly estimate?: Plane;
  readonly coding: Coding;
  readonly noise: number;
}

/** Blocks are matched on 12 bits, so that the sums of squares fit 32. */
export const GUIDE: Coding = { storage: STORAGE.word, bytes: 2, zero: 256, scale: 3504, peak: 4095 };

const GRAYS = formatNamed('GRAYS');
/** The kernels work in tiles, which may hang this far over a block's right and bottom edges. */
const OVERHANG = 4;

const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

/** The orthonormal DCT of `length` samples, in the corner of a square of zeros. */
function dct(length: number, side: number, transposed = false): Float32Array {
  return Float32Array.from({ length: side * side }, (_, index) => {
    const [row, column] = [Math.floor(index / side), index % side];
    const [frequency, sample] = transposed ? [column, row] : [row, column];
    if (row >= length || column >= length) return 0;
    return Math.sqrt((frequency === 0 ? 1 : 2) / length) * Math.cos((Math.PI * frequency * (sample + 0.5)) / length);
  });
}

/** The layout is described in wasm/bm3d/filter.ts. */
function cosineTable(size: number, side: number, capacity: number): Table {
  return table(() => {
    const depth = roundUp(capacity, 4);
    const cosines = new Float32Array(2 * side ** 2 + capacity * depth ** 2);
    cosines.set(dct(size, side));
    cosines.set(dct(size, side, true), side ** 2);
    for (let count = 1; count <= capacity; count++)
      cosines.set(dct(count, depth), 2 * side ** 2 + (count - 1) * depth ** 2);
    return cosines;
  });
}

/** Where blocks start along one side. The last one ends at the edge. */
const blockStarts = (length: number, size: number, spacing: number): number[] =>
  Array.from({ length: Math.ceil((length - size) / spacing) + 1 }, (_, index) =>
    Math.min(index * spacing, length - size),
  );

async function prepare(job: Job, { source, estimate, coding, noise }: Noisy) {
  const { width, height } = source;
  const floats = () => job.plane({ width: width + OVERHANG, height: height + OVERHANG }, FLOATS.bytes);
  const [sums, weights, values, expected] = [floats(), floats(), floats(), estimate && floats()];
  await job.run([
    fillPlane(sums, GRAYS, 0),
    fillPlane(weights, GRAYS, 0),
    convertRows(values, FLOATS, source, coding)(0, height),
    ...(estimate && expected ? [convertRows(expected, FLOATS, estimate, coding)(0, height)] : []),
  ]);
  const addresses = [sums.address, weights.address, values.address, expected?.address ?? 0, sums.stride] as const;
  async function finish(): Promise<Plane> {
    const target = job.plane(source, coding.bytes);
    await job.rows(height, (top, bottom) => [
      kernels.divide(sums.address, ...at(weights), top, bottom),
      convertRows(target, coding, windowOf(sums, 0, 0, source), FLOATS)(top, bottom),
    ]);
    return target;
  }
  return { addresses, noise, finish };
}

export type Denoiser = (job: Job, guide: Plane, planes: readonly Noisy[]) => Promise<Plane[]>;

/** Filters planes of one size with the groups found in a guide, which has the coding GUIDE. */
export function planeDenoiser({ width, height }: Size, grouping: Grouping): Denoiser {
  const { capacity, range, step } = grouping;
  const size = Math.min(grouping.size, width, height);
  const spacing = Math.min(grouping.spacing, size);
  const side = roundUp(size, 8);
  const cosines = cosineTable(size, side, capacity);
  const limit = grouping.mse * (size * GUIDE.scale) ** 2;
  const blocks = blockStarts(width, size, spacing).length;

  // Strips are so high that a group reaches no further than the next one. The even strips can then run together, and
  // the odd ones after them, and every sum is made in the same order whatever the number of threads.
  const strips: number[][] = [];
  for (const y of blockStarts(height, size, spacing)) (strips[Math.floor(y / (2 * range + size))] ??= []).push(y);

  return async (job, guide, planes) => {
    const prepared = await Promise.all(planes.map((plane) => prepare(job, plane)));
    const transform = [size, side, job.address(cosines)] as const;
    function runStrip(rows: readonly number[]): Promise<number> {
      const groups = [job.scratch(blocks * (capacity + 1) * 8), blocks, capacity] as const;
      const scratch = job.scratch(3 * roundUp(capacity, 4) * side ** 2 * FLOATS.bytes);
      return job.run(
        rows.flatMap((y) => [
          kernels.match(...groups, ...at(guide), width, height, y, size, spacing, range, step, limit),
          ...prepared.map(({ addresses, noise }) =>
            kernels.filter(...groups, ...addresses, ...transform, noise, scratch),
          ),
        ]),
      );
    }
    for (const parity of [0, 1]) await Promise.all(strips.filter((_, index) => index % 2 === parity).map(runStrip));
    return Promise.all(prepared.map(({ finish }) => finish()));
  };
}
