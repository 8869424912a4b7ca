// The quick part of jitter, from one picture alone: a row belongs between the rows above and below it.
import { kernels } from '#kernels/jitter';
import type { Job } from '../../../engine/clip.ts';
import { at } from '../../../engine/frame.ts';
import { floatsAt } from '../../../engine/measurement.ts';
import { median } from '../../../engine/statistics.ts';
import { WORKING_BITS } from '../../motion/pictures.ts';
import { BEND, SeriesFit, SLOPE } from '../least-squares.ts';
import { addTo, bandsOf, powerOf, type Rows } from './rows.ts';
import { type Samples, slide, SOFT, VERY_SOFT } from '../slide.ts';

/** The first look is from afar. Later ones expect most of the picture to be in place. */
const ROUNDS = [
  { taps: VERY_SOFT, doubt: 0.1, fit: fitted },
  { taps: SOFT, doubt: 0.1, fit: fitted },
  { taps: SOFT, doubt: 0.3, fit: agreed },
];
/** A variance of the rows' offsets, in pixels, that undamaged pictures reach. */
const LEAST_ROUGHNESS = 0.004;
/** A shift is expected to change by this many such variances from row to row, and this share of it to be gone by the next. */
const INNOVATION = 2.2;
const DECAY = 0.12;
/** No offset is known better than this variance. */
const LEAST_VARIANCE = 0.002;
/** The error of a band, as a share of the power of the difference between its halves. They share some errors too. */
const DISAGREEING = 0.5;
const LONGEST_STEP = 4;
/** The results of `compareRows` for half a row. */
const FLOATS = 4;

interface Offset {
  /** How far a row lies to the right of its neighbours. */
  readonly pixels: number;
  readonly variance: number;
}

function offsetOf(pull: number, slope: number, variance: number): Offset {
  if (!(slope > 0.1)) return { pixels: 0, variance: Infinity };
  const pixels = Math.max(-LONGEST_STEP, Math.min(pull / slope, LONGEST_STEP));
  return { pixels, variance: variance / slope ** 2 + LEAST_VARIANCE };
}

/** The variance of the offsets that the left and right halves share. Those of the picture's own outlines are not shared. */
function roughnessOf(results: Rows): number {
  const [sums, differences]: number[][] = [[], []];
  for (let i = 2 * FLOATS; i < results.length - 2 * FLOATS; i += 2 * FLOATS) {
    const left = offsetOf(results[i], results[i + 1], results[i + 2]);
    const right = offsetOf(results[i + FLOATS], results[i + FLOATS + 1], results[i + FLOATS + 2]);
    if (left.variance + right.variance > 1) continue;
    sums.push((left.pixels + right.pixels) ** 2);
    differences.push((left.pixels - right.pixels) ** 2);
  }
  if (sums.length < 16) return 0;
  // The median of a normal value's square is 0.455 variances. Chance makes some agree.
  const chance = 1 + 6 / Math.sqrt(sums.length);
  return Math.max(0, (median(sums) ?? 0) - chance * (median(differences) ?? 0)) / (4 * 0.455);
}

/** The likeliest shifts, given the offsets that are left after `shifts`. Either half can be left out with a 0. */
function fitted(results: Rows, shifts: Rows, roughness: number, left = 1, right = 1): Rows {
  const { length } = shifts;
  const fit = new SeriesFit(length);
  const stiffness = 1 / (INNOVATION * roughness);
  for (let y = 0; y < length; y++) {
    fit.ask(y, [1], 0, stiffness * DECAY ** 2);
    if (y > 0) fit.ask(y - 1, SLOPE, 0, stiffness);
    if (y === 0 || y === length - 1) continue;
    const i = 2 * FLOATS * y;
    const both = (k: number) => left * results[i + k] + right * results[i + FLOATS + k];
    const { pixels, variance } = offsetOf(both(0), both(1), both(2));
    fit.ask(y - 1, BEND, shifts[y - 1] - 2 * shifts[y] + shifts[y + 1] - 2 * pixels, 1 / (4 * variance));
  }
  return Float32Array.from(fit.solve());
}

/** The same, less the waves that the two halves disagree on: those are bends in the picture's own outlines. */
function agreed(results: Rows, shifts: Rows, roughness: number): Rows {
  const halves = addTo(fitted(results, shifts, roughness, 1, 0), fitted(results, shifts, roughness, 0, 1), -1);
  const disagreement = bandsOf(halves);
  const result = new Float32Array(shifts.length);
  bandsOf(fitted(results, shifts, roughness)).forEach((band, index) => {
    const error = DISAGREEING * powerOf(disagreement[index]);
    addTo(result, band, Math.max(0, 1 - error / (powerOf(band) + 1e-9)));
  });
  return result;
}

/** How far each row lies to the right. All are 0 if the picture is smooth already. */
export async function shiftsWithinFrame(job: Job, luma: Samples): Promise<Rows> {
  const { width, height } = luma.plane;
  const moved = { plane: job.plane(luma.plane, 2), bits: WORKING_BITS };
  const address = job.scratch(2 * FLOATS * 4 * height);
  let shifts: Rows = new Float32Array(height);
  let roughness: number | undefined;
  for (const { taps, doubt, fit } of ROUNDS) {
    await job.run([
      slide(job, moved, luma, shifts, taps),
      kernels.compareRows(address, ...at(moved.plane), width, height, doubt),
    ]);
    const results = floatsAt(job, address, 2 * FLOATS * height);
    roughness ??= roughnessOf(results);
    if (roughness < LEAST_ROUGHNESS) break;
    shifts = fit(results, shifts, roughness);
  }
  return shifts;
}
