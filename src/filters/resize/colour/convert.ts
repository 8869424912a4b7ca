import { kernels } from '#kernels/colour';
import type { Job } from '../../../engine/clip.ts';
import { at, type Plane } from '../../../engine/frame.ts';
import { type KernelCall, type Table, table } from '../../../engine/kernel.ts';
import { FLOATS } from '../coding.ts';
import type { Step } from './matrices.ts';
import { IDENTITY, type Matrix, product } from './matrix3.ts';
import { type Codings, mixer, type Planes } from './mixer.ts';
import type { Curve } from './transfers.ts';

// A curve is sampled at 256 points an octave, from 2^-48 to 2^8.
const SPACING = 15;
const LOWEST_BITS = (127 - 48) << 23;
const POINTS = (56 << (23 - SPACING)) + 1;

export const CURVE_GRID = { points: POINTS, lowestBits: LOWEST_BITS, spacing: SPACING };

const curveTables = new WeakMap<Curve['encode'], Table>();

export function curveTable({ encode }: Curve): Table {
  const build = () => {
    const bits = Int32Array.from({ length: POINTS }, (_, index) =>
      index === 0 ? 0 : LOWEST_BITS + (index << SPACING),
    );
    const points = new Float32Array(bits.buffer);
    return Float32Array.from({ length: 2 * POINTS }, (_, i) => encode(i < POINTS ? points[i] : -points[i - POINTS]));
  };
  const found = curveTables.get(encode) ?? table(build);
  curveTables.set(encode, found);
  return found;
}

/** Passes a band of a float plane through a `curveTable`, in place. */
export const bendRows = (job: Job, plane: Plane, top: number, bottom: number, points: Table): KernelCall =>
  kernels.curve(...at(plane), plane.width, top, bottom, job.address(points), POINTS, LOWEST_BITS, SPACING);

/** The steps as matrices with curves between them. Neighbouring matrices are merged. */
export function colourChain(steps: readonly Step[]): { matrices: Matrix[]; curves: (Table | undefined)[][] } {
  const matrices = [IDENTITY];
  const curves: (Table | undefined)[][] = [];
  for (const step of steps) {
    if ('matrix' in step) matrices.push(product(step.matrix, matrices.pop() as Matrix));
    else {
      curves.push(step.curves.map((curve) => curve && curveTable(curve)));
      matrices.push(IDENTITY);
    }
  }
  return { matrices, curves };
}

/** Converts three planes of one size. The first and last matrix change the coding too. */
export function colourStage(
  steps: readonly Step[],
  from: Codings,
  to: Codings,
): (job: Job, planes: Planes) => Promise<Planes> {
  const { matrices, curves } = colourChain(steps);
  const last = curves.length;
  const mixers = matrices.map((matrix, index) =>
    mixer(matrix, index === 0 ? from : [FLOATS, FLOATS], index === last ? to : [FLOATS, FLOATS]),
  );

  return async (job, source) => {
    const target = source.map((plane, index) => job.plane(plane, to[Math.min(index, 1)].bytes));
    const floats = last === 0 ? [] : source.map((plane) => job.plane(plane, FLOATS.bytes));
    await job.rows(source[0].height, (top, bottom) =>
      mixers.flatMap((mix, index) => [
        mix(job, index === last ? target : floats, index === 0 ? source : floats, top, bottom),
        ...(curves[index] ?? []).flatMap((points, plane) =>
          points ? [bendRows(job, floats[plane], top, bottom, points)] : [],
        ),
      ]),
    );
    return target;
  };
}
