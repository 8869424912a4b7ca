import { kernels } from '#kernels/tivtc';
import type { Clip, Job } from '../../../engine/clip.ts';
import { at, fieldOf } from '../../../engine/frame.ts';
import { readFloats } from '../../../engine/measurement.ts';
import type { Weave } from '../hints.ts';

export interface CompareOptions {
  readonly mChroma: boolean;
  readonly y0: number;
  readonly y1: number;
  readonly slow: keyof typeof METHODS;
}

/** A match's combing where the two disagree at all, over solid areas, and along thin lines. */
type Totals = readonly number[];
const TOTALS_BYTES = 3 * Float64Array.BYTES_PER_ELEMENT;
/** Both matches' totals, and a vector of partial sums for each. */
const WORKING_BYTES = 2 * (TOTALS_BYTES + 3 * 16);

/** The least that the larger solid total may be, and how many times the smaller it must then exceed. */
const CLEAR_LEADS = [
  [250, 4],
  [375, 3],
  [500, 2],
  [1000, 1.5],
  [2000, 1.25],
];

interface Method {
  /** The least solid total whose lead counts as clear. */
  readonly least: number;
  /** The rows beside the band from y0 to y1 that are left out too. */
  readonly bandMargin: number;
}

/** TFM's three, and VFM's. */
const METHODS = {
  0: { least: 500, bandMargin: 2 },
  1: { least: 375, bandMargin: 2 },
  2: { least: 250, bandMargin: 2 },
  vfm: { least: 500, bandMargin: 0 },
} satisfies Record<string, Method>;

const MUCH_MOTION = 500;
const FILTER_GAIN = 6;

const ordered = (pair: number[]) => [Math.max(...pair), Math.min(...pair)];

/** Clear motion decides where there is enough of it, and all differences where there is not. */
function secondWins(totals: readonly Totals[], bits: number, { least }: Method): boolean {
  const [any, solid, thin] = [0, 1, 2].map((kind) => totals.map((each) => each[kind] / 2 ** (bits - 8)));
  const [mostThin, leastThin] = ordered(thin);
  const useThin = Math.max(...solid) < MUCH_MOTION && mostThin >= MUCH_MOTION && mostThin > 3 * leastThin;
  const [overall, motion] = [any, useThin ? thin : solid].map((pair) =>
    pair.map((sum) => Math.round(sum / FILTER_GAIN)),
  );
  const [high, low] = ordered(motion);
  const [overallHigh, overallLow] = ordered(overall);
  const motionDecides =
    CLEAR_LEADS.some(([size, ratio]) => size >= least && high >= size && high > ratio * low) ||
    (high >= 4000 && high / Math.max(low, 1) > overallHigh / Math.max(overallLow, 1)) ||
    (high > 150 && high > 2 * low && high / Math.max(overallHigh, 1) > 0.005);
  const [first, second] = motionDecides ? motion : overall;
  return second < first;
}

/** Whether the second of two weaves of frame `n` fits better. They must share one field of that frame. */
export async function prefersSecond(
  job: Job,
  clip: Clip,
  n: number,
  weaves: readonly Weave[],
  { mChroma, y0, y1, slow }: CompareOptions,
): Promise<boolean> {
  const parity = weaves.every(([top]) => top === 0) ? 0 : 1;
  const offsets = [...weaves.map((weave) => weave[1 - parity]), 0];
  const frames = await Promise.all(offsets.map((offset) => job.frame(clip, n + offset)));
  const { bits, subW, subH } = clip.format;
  const { bandMargin } = METHODS[slow];
  const totals = job.scratch(WORKING_BYTES);
  const sums = totals + 2 * TOTALS_BYTES;
  const [levels, flags] = [0, 1].map(() => job.plane({ width: clip.width + 16, height: (clip.height >> 1) + 3 }, 1));
  const weighing = frames[2].planes.slice(0, mChroma ? undefined : 1).flatMap((plane, index) => {
    const [a, b] = frames.map((frame) => fieldOf(frame.planes[index], 1 - parity));
    const margin = index > 0 && subW > 0 ? 4 : 8;
    const shift = index > 0 ? subH : 0;
    const band = y0 === y1 ? ([0, -1] as const) : ([(y0 >> shift) - bandMargin, (y1 >> shift) + bandMargin] as const);
    const layout = [plane.width, plane.height, bits, parity, margin, ...band, slow === 2] as const;
    return [
      kernels.gradeGaps(...at(levels), ...at(a), ...at(b), a.width, a.height, bits),
      (slow === 0 ? kernels.flagLoneGaps : kernels.flagGaps)(flags.address, ...at(levels), a.width, a.height, margin),
      kernels.weighFields(totals, sums, ...at(flags), ...at(fieldOf(plane, parity)), ...at(a), ...at(b), ...layout),
    ];
  });
  await job.run([kernels.clear(totals, WORKING_BYTES), ...weighing]);
  return secondWins([readFloats(job, totals, 3), readFloats(job, totals + TOTALS_BYTES, 3)], bits, METHODS[slow]);
}
