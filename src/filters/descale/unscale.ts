// Enlarging is b = A x. The x that comes nearest to a given b solves A'A x = A'b: a pass of the resampler makes A'b, and
// A'A is a narrow band, whose factors are worked out once.
import { kernels as arranging } from '#kernels/arrange';
import { kernels } from '#kernels/descale';
import { at } from '../../engine/frame.ts';
import { table } from '../../engine/kernel.ts';
import { FLOATS } from '../resize/coding.ts';
import type { Stage } from '../resize/depth.ts';
import { planeStages } from '../resize/resample.ts';
import { type Line, passOfLines } from '../resize/taps.ts';

/** A sample that has less than this share of the strongest one's say in the picture cannot be told from it. */
const LEAST_PIVOT = 1e-9;

/** A', from the lines of A. */
function transposed(lines: readonly Line[], samples: number): Line[] {
  const columns = Array.from({ length: samples }, () => ({ first: 0, weights: [] as number[] }));
  lines.forEach(({ first, weights }, row) =>
    weights.forEach((weight, tap) => {
      const column = columns[first + tap];
      if (column.weights.length === 0) column.first = row;
      while (column.weights.length < row - column.first) column.weights.push(0);
      column.weights.push(weight);
    }),
  );
  return columns;
}

/** L and D of A'A = L D L', as the kernel reads them. */
function factorsOf(lines: readonly Line[], samples: number, band: number): Float32Array {
  const rows = Array.from({ length: samples }, () => new Float64Array(band + 1));
  for (const { first, weights } of lines) {
    weights.forEach((weight, tap) => {
      for (let back = 0; back <= tap; back++) rows[first + tap][back] += weight * weights[tap - back];
    });
  }
  const least = LEAST_PIVOT * rows.reduce((most, [diagonal]) => Math.max(most, diagonal), 0);
  rows.forEach((row, y) => {
    const reach = Math.min(band, y);
    for (let back = reach; back >= 0; back--) {
      const earlier = rows[y - back];
      for (let far = back + 1; far <= reach; far++) row[back] -= row[far] * earlier[far - back] * rows[y - far][0];
      if (back > 0) row[back] = earlier[0] > least ? row[back] / earlier[0] : 0;
    }
  });
  return Float32Array.from(rows.flatMap(([pivot, ...rest]) => [pivot > least ? 1 / pivot : 0, ...rest]));
}

/** Undoes an enlargement of `samples` rows by `lines`, on a plane of floats. */
export function unscaleDown(lines: readonly Line[], samples: number): Stage[] {
  const band = lines.reduce((most, { weights }) => Math.max(most, weights.length - 1), 0);
  const factors = table(() => factorsOf(lines, samples, band));
  const gather = passOfLines('vertical', transposed(lines, samples), lines.length);
  const solve: Stage = async (job, plane) => {
    await job.run(kernels.solveColumns(...at(plane), plane.width, plane.height, job.address(factors), band));
    return plane;
  };
  return [...planeStages([gather], FLOATS, FLOATS, 'none'), solve];
}

const turn: Stage = async (job, source) => {
  const target = job.plane({ width: source.height, height: source.width }, FLOATS.bytes);
  await job.run(arranging.transpose(...at(target), ...at(source), source.width, source.height, FLOATS.bytes));
  return target;
};

/** The same for columns. Each sample depends on the last, so only a turned plane lets a vector take several. */
export const unscaleAcross = (lines: readonly Line[], samples: number): Stage[] => [
  turn,
  ...unscaleDown(lines, samples),
  turn,
];
