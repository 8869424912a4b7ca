import { kernels } from '#kernels/colour';
import type { Job } from '../../../engine/clip.ts';
import { at, type Plane } from '../../../engine/frame.ts';
import { type KernelCall, table } from '../../../engine/kernel.ts';
import { type Coding, isInteger, recoding, STORAGE, widened } from '../coding.ts';
import type { Matrix } from './matrix3.ts';

/** The codings of a picture's first plane and of its other two. */
export type Codings = readonly Coding[];

export type Planes = readonly Plane[];

/** Multiplies a band of three planes by a matrix. */
type Mixer = (job: Job, targets: Planes, sources: Planes, top: number, bottom: number) => KernelCall;

/** The scale of the weights in the `toRgb24` kernel, which must fit signed words. */
const UNIT = 2 ** 20;
const WORD_LIMIT = 2 ** 15;

/** A matrix on values, as one on samples: three weights and an offset in each row. */
export function onSamples(matrix: Matrix, from: Codings, to: Codings): number[][] {
  return matrix.map((row, plane) => {
    const { zero, scale } = to[Math.min(plane, 1)];
    const weights = row.map((weight, input) => (weight * scale) / from[Math.min(input, 1)].scale);
    return [...weights, zero - weights[0] * from[0].zero - (weights[1] + weights[2]) * from[1].zero];
  });
}

/** The faster way for resampled chroma and 8-bit results, if luma counts alike in all three, as it does in RGB. */
function rgb24Mixer(matrix: Matrix, from: Codings, to: Codings): Mixer | undefined {
  if (!isInteger(from[0]) || from[1].storage !== STORAGE.signedWord || to.some(({ bytes }) => bytes > 1))
    return undefined;
  const luma = widened(from[0]);
  const rows = onSamples(matrix, [luma, from[1]], to).map((row) => row.map((value) => Math.round(value * UNIT)));
  const [weight, , , bias] = rows[0];
  const fits = (row: number[]) =>
    row[0] === weight && row[3] === bias && row.slice(0, 3).every((each) => Math.abs(each) < WORD_LIMIT);
  if (!rows.every(fits)) return undefined;
  const { gain, offset } = recoding(from[0], luma);
  const weights = table(() =>
    Int32Array.of(gain, offset, weight, bias + UNIT / 2, ...rows.flatMap((row) => row.slice(1, 3))),
  );
  return (job, [red, green, blue], [y, u, v], top, bottom) =>
    kernels.toRgb24(
      red.address,
      green.address,
      ...at(blue),
      ...at(y),
      u.address,
      ...at(v),
      y.width,
      top,
      bottom,
      job.address(weights),
      y.bytesPerSample,
    );
}

function floatMixer(matrix: Matrix, from: Codings, to: Codings): Mixer {
  const weights = table(() => Float32Array.from(onSamples(matrix, from, to).flat()));
  const how = [from[0].storage, from[1].storage, to[0].storage, to[1].storage, to[0].peak, to[1].peak] as const;
  return (job, [x, y, z], [a, b, c], top, bottom) =>
    kernels.mix(
      ...at(x),
      ...at(y),
      ...at(z),
      ...at(a),
      ...at(b),
      ...at(c),
      a.width,
      top,
      bottom,
      job.address(weights),
      ...how,
    );
}

export const mixer = (matrix: Matrix, from: Codings, to: Codings): Mixer =>
  rgb24Mixer(matrix, from, to) ?? floatMixer(matrix, from, to);
