// Where a codec's blocks lie and how coarsely they were quantised, read from the pixels. A block that was coded on its
// own (an intra block) has coefficients that are zero or whole steps, while a natural one has all sizes. The frames
// that are predicted from an intra frame inherit its errors, and show only the edges of their blocks.
import { kernels } from '#kernels/denoise';
import type { Clip, Job } from '../../engine/clip.ts';
import type { Plane } from '../../engine/frame.ts';
import { type Measurement, measurement, readCounts } from '../../engine/measurement.ts';
import { keptFor } from '../../engine/node.ts';
import { medianBy, ramp, sum } from '../../engine/statistics.ts';
import { widened } from '../motion/pictures.ts';
import { cutsOf, valuesInScene } from '../repair/scenes.ts';
import { FREQUENCIES, LEVEL, type Place, placesAcross, SIDE, spectraAt } from './spectra.ts';

/** What one frame shows. */
export interface Blocks {
  /** Where the grid starts. A crop moves it. */
  readonly grid: Place;
  /** How far the jumps at the edges of the blocks exceed those inside them: in 8-bit levels, and as a share. */
  readonly jump: number;
  readonly prominence: number;
  /** The quantiser's step at the lowest frequencies, in 8-bit levels, if this is an intra frame. */
  readonly step?: number;
}

const MOST_BLOCKS = 400;
const MOST_STRIPS = 40;
/** Rounding to whole levels moves a coefficient by less than the first, and no step that matters is below the second. */
const ZERO = 1.3;
const LEAST_STEP = 3.2;
const MOST_STEP = 127;
/** An intra frame has this much greater a share of quantised blocks on its grid than off it, and this many times. */
const INTRA = { share: 0.12, times: 3 };
const LOWEST_FREQUENCIES = [1, SIDE, SIDE + 1];

async function edgesOf(job: Job, { address, stride, width, height }: Plane, interlaced: boolean): Promise<Blocks> {
  const sums = job.scratch(8 * SIDE);
  const skip = SIDE * (2 * Math.floor(height / SIDE / MOST_STRIPS / 2) + 1);
  const count = await job.run(kernels.edgeProfile(sums, address, stride, width, height, skip, interlaced ? 2 : 1));
  const [columns, rows] = [0, 1].map((axis) =>
    readCounts(job, sums + 4 * SIDE * axis, SIDE).map((total) => total / (2 * LEVEL * Math.max(count, 1))),
  );
  // An edge shows in the first row of each field.
  const profiles = [columns, interlaced ? rows.map((mean, y) => (mean + rows[(y + 1) % SIDE]) / 2) : rows];
  const [x, y] = profiles.map((means) => means.indexOf(Math.max(...means)));
  const inside = profiles.map((means) => medianBy(means, Number));
  const jumps = profiles.map((means, axis) => Math.max(...means) - inside[axis]);
  // Upright edges alone are stripes. Where fields were coded apart, the level ones are faint.
  const jump = Math.min(sum(jumps) / 2, interlaced ? Infinity : 2 * Math.min(...jumps));
  return { grid: [x, y], jump, prominence: jump / (sum(inside) / 2 + 0.05) };
}

/** Of each block: whether all its coefficients are zero or large. Undefined if it has too few to tell. */
function quantised(blocks: Float32Array): (boolean | undefined)[] {
  return Array.from({ length: blocks.length / FREQUENCIES }, (_, block) => {
    let large = 0;
    for (let at = FREQUENCIES * block + 1; at < FREQUENCIES * (block + 1); at++) {
      const size = Math.abs(blocks[at]);
      if (size >= LEAST_STEP * LEVEL) large++;
      else if (size >= ZERO * LEVEL) return false;
    }
    return large >= 2 || undefined;
  });
}

/** The blocks of a grid that look quantised, and their share of those that tell. */
async function lookOn(job: Job, luma: Plane, grid: Place, rowStep: number) {
  const places = placesAcross({ ...luma, height: luma.height - (rowStep - 1) * SIDE }, grid, MOST_BLOCKS);
  const blocks = await spectraAt(
    job,
    luma,
    places.map(([x, y], index) => [x, y + (index % rowStep)]),
    rowStep,
  );
  const verdicts = quantised(blocks);
  const found = [...verdicts.keys()].filter((block) => verdicts[block]);
  return {
    // The few blocks of a nearly blank picture prove nothing.
    share: found.length / (verdicts.filter((verdict) => verdict !== undefined).length + 25),
    sizes: found.flatMap((block) => LOWEST_FREQUENCIES.map((at) => Math.abs(blocks[FREQUENCIES * block + at]) / LEVEL)),
  };
}

/** One step is the smallest size that is common. */
function stepAmong(sizes: readonly number[]): number | undefined {
  const counts = new Array<number>(MOST_STEP + 2).fill(0);
  for (const size of sizes) if (size >= LEAST_STEP && size <= MOST_STEP) counts[Math.round(size)]++;
  const near = counts.map((count, size) => count + ((counts[size - 1] ?? 0) + (counts[size + 1] ?? 0)) / 2);
  const most = Math.max(...near);
  return most > 0 ? near.findIndex((count, size) => count >= most / 2 && count >= near[size + 1]) : undefined;
}

async function stepOn(job: Job, luma: Plane, [x, y]: Place): Promise<number | undefined> {
  // An encoder may transform the fields of any macroblock apart, even those of film.
  const lookAll = (grid: Place) => Promise.all([1, 2].map((rows) => lookOn(job, luma, grid, rows)));
  const shareOf = (looks: readonly { share: number }[]) => sum(looks.map(({ share }) => share));
  const on = await lookAll([x, y]);
  if (shareOf(on) < INTRA.share) return undefined;
  const off = shareOf(await lookAll([(x + 3) % SIDE, (y + 3) % SIDE]));
  return shareOf(on) < Math.max(off + INTRA.share, off * INTRA.times)
    ? undefined
    : stepAmong(on.flatMap(({ sizes }) => sizes));
}

export const blocksOf = (clip: Clip, interlaced: boolean): Measurement<Blocks> =>
  keptFor(clip, ['blocks', interlaced], () => {
    const pictures = widened(clip);
    return measurement({ inputs: [pictures], length: clip.numFrames }, async (n, job) => {
      const [luma] = (await job.frame(pictures, n)).planes;
      const edges = await edgesOf(job, luma, interlaced);
      // Fine steps leave edges so faint that the picture's own may mislead.
      for (const grid of edges.grid.some(Boolean) ? [edges.grid, [0, 0] as const] : [edges.grid]) {
        const step = await stepOn(job, luma, grid);
        if (step) return { ...edges, grid, step };
      }
      return edges;
    });
  });

/** How a frame was coded, as far as it and the frames around it show. */
export type Coding = Required<Pick<Blocks, 'grid' | 'step'>>;

/** A finer step than this does no harm that could be seen. */
export const FAINTEST_STEP = 2.5;

/** The variance of what a step gets wrong. Coarse ones zero more coefficients, whose errors are less than a step's. */
export const errorOf = (step: number): number => 0.17 * step ** 1.7;

/** A disc or a broadcast has an intra frame at least this near. */
const REACH = 12;
/** Where there is none, as after a second encoding, edges that are this prominent stand for a step. */
const FROM_EDGES = { faint: 0.2, plain: 0.6, stepsInAJump: 14 };

/** `own` is the frame's place among those of its scene. The step is 0 where there are no blocks. */
export function codingAmong(frames: readonly Blocks[], own: number): Coding {
  const intra = frames.flatMap(({ grid, step }, n) => (step ? [{ grid, step, n }] : []));
  const before = intra.findLast(({ n }) => n <= own) ?? intra.at(0);
  if (before) {
    // An encoder's rate control drifts from one intra frame's step to the next one's.
    const after = intra.find(({ n }) => n >= own) ?? before;
    const share = before === after ? 0 : (own - before.n) / (after.n - before.n);
    return { grid: before.grid, step: before.step ** (1 - share) * after.step ** share };
  }
  const { grid, jump, prominence } = medianBy(frames, (frame) => frame.prominence);
  const step = FROM_EDGES.stepsInAJump * jump * ramp(prominence, FROM_EDGES.faint, FROM_EDGES.plain);
  return { grid, step };
}

export function codingsOf(clip: Clip, interlaced: boolean): Measurement<Coding> {
  const [blocks, cuts] = [blocksOf(clip, interlaced), cutsOf(clip)];
  return measurement({ inputs: [blocks, cuts], length: clip.numFrames }, async (n, job) => {
    const { values, own } = await valuesInScene(job, blocks, cuts, n, REACH);
    return codingAmong(values, own);
  });
}
