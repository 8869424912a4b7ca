// How the exposure changes from each picture to the next. Miniatures are compared along their motion, so a pan into the
// light, or a bright thing that comes into view, is no change.
import { kernels } from '#kernels/flicker';
import { type Clip, createClip, type Job } from '../../../engine/clip.ts';
import { formatNamed, replaceFormat } from '../../../engine/format.ts';
import { at, type Plane, rowSamples } from '../../../engine/frame.ts';
import type { KernelCall } from '../../../engine/kernel.ts';
import { type Measurement, measurement, readFloats } from '../../../engine/measurement.ts';
import { keptFor } from '../../../engine/node.ts';
import type { FieldOrder } from '../../../engine/props.ts';
import { median, solve } from '../../../engine/statistics.ts';
import { resampleTimeline } from '../../../engine/timeline.ts';
import { compensate, gridOf, motionOf, stillVectors, vectorsAt } from '../../motion/motion.ts';
import { CELL, widened, WORKING_BITS, workingPlane } from '../../motion/pictures.ts';
import { fieldClip } from '../../repair/by-field.ts';
import { cutsOf } from '../../repair/scenes.ts';
import { bilinear } from '../../resize/index.ts';
import { isChroma, isFullRange } from '../../std/pixel/sample-range.ts';

/**
 * An exposure is a sum of these terms for each plane. `level` counts from black or from grey, with 1 for the whole scale,
 * and x and y go from -1 to 1. The terms hardly overlap, so each can be steadied alone. `usual` is about how much of one
 * flicker may have, and `weight` how much it shows.
 */
const TERMS: readonly { of(level: number, x: number, y: number): number; usual: number; weight: number }[] = [
  { of: (level) => level, usual: 0.3, weight: 1 },
  { of: (level) => 1 - 2 * level, usual: 0.02, weight: 0.8 },
  { of: (level, x) => level * x, usual: 0.05, weight: 0.6 },
  { of: (level, _, y) => level * y, usual: 0.05, weight: 0.6 },
  { of: (level, x) => level * (x * x - 1 / 3), usual: 0.03, weight: 0.3 },
  { of: (level, x, y) => level * x * y, usual: 0.03, weight: 0.3 },
  { of: (level, _, y) => level * (y * y - 1 / 3), usual: 0.03, weight: 0.3 },
  { of: (level) => level * (level - 0.6), usual: 0.02, weight: 0.2 },
];
/** Colour has only the first two: saturation and tint. */
const COLOUR_WEIGHTS = [0.1, 1];

const MINIATURE = { width: 160, height: 112 };
const [COLUMNS, ROWS] = [MINIATURE.width / CELL, MINIATURE.height / CELL];
/** The error of a cell that matches perfectly. */
const LEAST_ERROR = 1 / 256;
/** A cell that is brighter than this may have lost its highlights. */
const CLIPPED = 0.95;
const ROUNDS = 5;
/** Most cells differ by more than this at a cut, apart from their brightness. */
const MISFIT_AT_CUT = 4 / 256;

/** The `weight` of each term of each plane. */
export const weightsOf = (clip: Clip): number[][] =>
  Array.from({ length: clip.format.numPlanes }, (_, plane) =>
    isChroma(clip.format, plane) ? COLOUR_WEIGHTS : TERMS.map(({ weight }) => weight),
  );

const originOf = (clip: Clip, plane: number) => (isChroma(clip.format, plane) ? 1 / 2 : isFullRange(clip) ? 0 : 1 / 16);

/** Writes a plane of the clip to `target`, with these terms added. */
export function expose(
  job: Job,
  clip: Clip,
  plane: number,
  [target, source]: readonly Plane[],
  terms: readonly number[],
): KernelCall {
  const [overall = 0, lift = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0, bend = 0] = terms;
  const [scale, gain] = [2 ** clip.format.bits, Math.exp(overall)];
  const gains = [1 - 2 * lift - (xx + yy) / 3 - 0.6 * bend, x, y, xx, xy, yy, bend / scale];
  // The `Exposure` of wasm/flicker.ts.
  const exposure = [originOf(clip, plane) * scale, lift * scale, ...gains.map((term) => gain * term)];
  const settings = job.scratch(4 * exposure.length);
  new Float32Array(job.heap.memory.buffer, settings, exposure.length).set(exposure);
  return kernels.expose(...at(target), ...at(source), source.width, source.height, clip.format.bits, settings);
}

/** The terms that best explain the cells of a plane, with little regard for those in which something else happened. */
function fitTerms(cells: readonly number[], origin: number, count: number): number[] {
  const scale = 2 ** WORKING_BITS;
  const bases = new Float64Array(COLUMNS * ROWS * count);
  const changes = Array.from({ length: COLUMNS * ROWS }, (_, cell) => {
    const level = (cells[3 * cell] + cells[3 * cell + 1] / 2) / scale - origin;
    const [x, y] = [(2 * (cell % COLUMNS) + 1) / COLUMNS - 1, (2 * Math.floor(cell / COLUMNS) + 1) / ROWS - 1];
    for (let term = 0; term < count; term++) bases[cell * count + term] = TERMS[term].of(level, x, y);
    return -cells[3 * cell + 1] / scale;
  });
  let terms = Array<number>(count).fill(0);
  for (let round = 0; round < ROUNDS; round++) {
    const errors = changes.map((change, cell) => {
      for (let term = 0; term < count; term++) change -= terms[term] * bases[cell * count + term];
      return Math.abs(change);
    });
    const tolerance = 2 * (median(errors) ?? 0) + LEAST_ERROR / 4;
    const matrix = terms.map((_, row) => terms.map((_, column) => (row === column ? TERMS[row].usual ** -2 : 0)));
    const sums = terms.map(() => 0);
    for (let cell = 0; cell < changes.length; cell++) {
      if (Math.max(cells[3 * cell], cells[3 * cell] + cells[3 * cell + 1]) > CLIPPED * scale) continue;
      const off = round === 0 ? 0 : errors[cell] / tolerance;
      const weight = 1 / ((LEAST_ERROR ** 2 + (cells[3 * cell + 2] / scale) ** 2) * (1 + off * off) ** 2);
      for (let row = 0; row < count; row++) {
        const share = weight * bases[cell * count + row];
        sums[row] += share * changes[cell];
        for (let column = 0; column < count; column++) matrix[row][column] += share * bases[cell * count + column];
      }
    }
    // The gain goes first, as the other terms could bend to take in something that moves.
    terms = round < 2 ? terms.with(0, sums[0] / matrix[0][0]) : solve(matrix, sums);
  }
  // As a logarithm, changes of gain add up.
  return terms.with(0, 2 * Math.atanh(Math.max(-0.9, Math.min(terms[0] / 2, 0.9))));
}

/** A miniature of each frame, or of each field in turn. */
function miniaturesOf(clip: Clip, order: FieldOrder): Clip {
  const format = replaceFormat(clip.format, { bits: 16, subW: 0, subH: 0 }).name;
  const whole = createClip(
    { ...clip, props: { ...clip.props, fieldOrder: 'progressive' }, reads: [clip] },
    async (n, job) => ({
      planes: (await job.frame(clip, n)).planes,
    }),
  );
  const parities = order === 'tff' ? [0, 1] : [1, 0];
  const pictures = order === 'progressive' ? [whole] : parities.map((parity) => fieldClip(clip, parity));
  const small = pictures.map((each) => bilinear({ clip: each, ...MINIATURE, format }));
  const timeline = resampleTimeline(clip.timeline, 1, small.length, small.length * clip.numFrames);
  return createClip({ ...small[0], timeline, reads: small }, (n, job) =>
    job.frame(small[n % small.length], Math.floor(n / small.length)),
  );
}

/** The mean level of each miniature, and the miniatures at one level, so that flicker does not mislead the motion search. */
function levelled(small: Clip): { levels: Measurement<number>; evened: Clip } {
  const levels = measurement({ inputs: [small], length: small.numFrames }, async (n, job) => {
    const [plane] = (await job.frame(small, n)).planes;
    let total = 0;
    for (let y = 0; y < plane.height; y += 2) {
      const row = rowSamples(plane, small.format, y);
      for (let x = 0; x < row.length; x += 2) total += row[x];
    }
    return (4 * total) / (plane.width * plane.height * 2 ** small.format.bits) - originOf(small, 0);
  });
  const evened = createClip({ ...small, format: formatNamed('GRAY16'), reads: [small, levels] }, async (n, job) => {
    const [{ planes }, level] = await Promise.all([job.frame(small, n), levels.get(job, n)]);
    const target = job.plane(small, 2);
    await job.run(expose(job, small, 0, [target, planes[0]], [Math.log(0.3 / Math.max(level, 0.1))]));
    return { planes: [target] };
  });
  return { levels, evened };
}

export interface ExposureChange {
  /** Those of all planes, one after another. None at the start of a scene. */
  readonly terms?: Float32Array;
  /** The picture's mean level. */
  readonly level: number;
}

/** For each frame, or for each field of an interlaced clip. */
export const exposureChangesOf = (clip: Clip, order: FieldOrder): Measurement<ExposureChange> =>
  keptFor(clip, ['exposure changes', order], () => {
    const small = miniaturesOf(clip, order);
    const { levels, evened } = levelled(small);
    const [pictures, motion, cuts] = [widened(small), motionOf(evened, -1), cutsOf(clip)];
    const perFrame = small.numFrames / clip.numFrames;
    return measurement(
      { inputs: [pictures, levels, motion.vectors, cuts], length: small.numFrames },
      async (n, job) => {
        const [level, own, other, found, isCut] = await Promise.all([
          levels.get(job, n),
          job.frame(pictures, n),
          job.frame(pictures, n - 1),
          vectorsAt(job, motion, n),
          n % perFrame === 0 && cuts.get(job, n / perFrame),
        ]);
        const vectors = found ?? stillVectors(job, small);
        const cells = await Promise.all(
          own.planes.map(async (plane, index) => {
            const [moved, summary] = [workingPlane(job, plane), job.scratch(24 * COLUMNS * ROWS)];
            await job.run([
              compensate(job, moved, { own: plane, other: other.planes[index], vectors, grid: gridOf(small, index) }),
              kernels.summariseCells(summary, plane.address, moved.address, plane.stride, plane.width, plane.height),
            ]);
            return readFloats(job, summary, 3 * COLUMNS * ROWS);
          }),
        );
        // A great leap of the flicker looks like a cut too, but leaves the detail in place.
        const misfit = (median(cells[0].filter((_, index) => index % 3 === 2)) ?? 0) / 2 ** WORKING_BITS;
        if (n === 0 || ((!found || isCut) && misfit > MISFIT_AT_CUT)) return { level };
        const terms = weightsOf(clip).flatMap(({ length }, plane) =>
          fitTerms(cells[plane], originOf(clip, plane), length),
        );
        return { level, terms: Float32Array.from(terms) };
      },
    );
  });
