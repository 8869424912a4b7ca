// Where a frame's colour lies and how far it is smeared: the shift and blur that make luma's slopes most like chroma's.
import { kernels } from '#kernels/chroma';
import type { Clip, Job } from '../../../engine/clip.ts';
import { fieldOf, type Plane } from '../../../engine/frame.ts';
import { floatsAt, type Measurement, measurement } from '../../../engine/measurement.ts';
import { keptFor } from '../../../engine/node.ts';
import { type FieldOrder, withProps } from '../../../engine/props.ts';
import { bilinear } from '../../resize/index.ts';
import { retag } from '../../std/tags/retag.ts';
import { tapePixel } from '../slide.ts';
import { FloatWork } from './float-work.ts';

/** In pixels of the whole frame. */
export interface Misfit {
  readonly right: number;
  readonly down: number;
  /** The standard deviation of the blur across the picture. */
  readonly smear: number;
  /** How many times better the colour fits when it is moved back. */
  readonly gain: number;
}

// From here on, lengths are in samples of the small picture that is measured.
const BLOCK = 8;
const MOST_BLOCKS = 192;
const FEWEST_BLOCKS = 4;
const REACH = { x: 12, y: 5 };
const SMEARS = [0, 0.8, 1.5, 2.4, 3.6, 5.2, 7.5];
/** Keeps noise and rainbows out. */
const SOFTENING = 0.5;
/** In 8-bit levels: the chroma slope that a block must have, that which gives it half a say, and a faint one of luma. */
const SLOPES = { least: 0.15, telling: 6, faint: 2 };
/** The share of its score that a shift loses for each sample. Along a straight edge any fits, and the least is meant. */
const COST = 0.0015;
const MOST_STEPS = 8;
/** How much better a smeared guide must fit than a sharp one. */
const CLEARLY = 1.1;

interface Place {
  readonly x: number;
  readonly y: number;
  /** In `SMEARS`. */
  readonly level: number;
}

type Scored = Place & { readonly score: number };

function grid({ x, y, level }: Place, columns: number, rows: number, step = 1): Place[] {
  return Array.from({ length: columns * rows }, (_, index) => ({
    x: x + step * ((index % columns) - (columns >> 1)),
    y: y + Math.floor(index / columns) - (rows >> 1),
    level,
  }));
}

function intsAt(job: Job, values: readonly number[]): number {
  const address = job.scratch(4 * values.length);
  new Int32Array(job.heap.memory.buffer, address, values.length).set(values);
  return address;
}

/** A block's sum of squared slopes, if each is this many 8-bit levels. */
const rateAt = (slope: number): number => (BLOCK * (slope / 255)) ** 2;

/** The places and rates of the blocks with the most colour edges. */
async function colourfulBlocks(job: Job, u: Plane, v: Plane) {
  const { stride, width, height } = u;
  const all: number[] = [];
  for (let y = REACH.y + 1; y + BLOCK + REACH.y + 2 <= height; y += BLOCK) {
    for (let x = REACH.x + 1; x + BLOCK + REACH.x + 2 <= width; x += BLOCK) all.push(y * stride + 4 * x);
  }
  if (all.length === 0) return [];
  const rates = job.scratch(4 * all.length);
  await job.run(kernels.rateBlocks(rates, u.address, v.address, stride, intsAt(job, all), all.length));
  return Array.from(floatsAt(job, rates, all.length), (rate, index) => ({ rate, offset: all[index] }))
    .filter(({ rate }) => rate > rateAt(SLOPES.least))
    .sort((a, b) => b.rate - a.rate)
    .slice(0, MOST_BLOCKS);
}

/** Gives a function that scores places of one level. Undefined if the picture has too little colour. */
async function scorerFor(job: Job, [luma, ...chroma]: readonly Plane[]) {
  const work = new FloatWork(job, luma);
  const [u, v] = chroma.map((plane) => work.blurred(plane, SOFTENING, SOFTENING));
  await work.run();
  const chosen = await colourfulBlocks(job, u, v);
  if (chosen.length < FEWEST_BLOCKS) return undefined;
  const [offsets, rates] = [
    intsAt(
      job,
      chosen.map(({ offset }) => offset),
    ),
    job.scratch(4 * chosen.length),
  ];
  floatsAt(job, rates, chosen.length).set(chosen.map(({ rate }) => rate));
  const blocks = [offsets, rates, chosen.length, rateAt(SLOPES.faint), rateAt(SLOPES.telling)] as const;
  const guides = new Map<string, Plane>();

  /** `down` smears the luma that way too, by this share of the level's smear. */
  return async (places: readonly Place[], down = 0): Promise<Scored[]> => {
    const smear = SMEARS[places[0].level];
    const key = `${smear} ${down}`;
    const guide =
      guides.get(key) ?? work.blurred(luma, Math.hypot(SOFTENING, smear), Math.hypot(SOFTENING, down * smear));
    guides.set(key, guide);
    const scores = job.scratch(4 * places.length);
    const tries = intsAt(
      job,
      places.map(({ x, y }) => -y * u.stride - 4 * x),
    );
    work.add(
      kernels.scoreShifts(scores, tries, places.length, guide.address, u.address, v.address, u.stride, ...blocks),
    );
    await work.run();
    const found = floatsAt(job, scores, places.length);
    return places.map((place, index) => ({
      ...place,
      score: found[index] * (1 - COST * Math.hypot(place.x, place.y)),
    }));
  };
}

const best = (places: readonly Scored[]): Scored => places.reduce((a, b) => (b.score > a.score ? b : a));

/** The top of a quadratic through a grid of 3 by 3 scores, if that is within it. */
function summit(nine: readonly Scored[]): Scored {
  const s = nine.map(({ score }) => Math.log(score + 1e-6));
  const [slopeX, slopeY] = [(s[5] - s[3]) / 2, (s[7] - s[1]) / 2];
  const [xx, yy, xy] = [2 * s[4] - s[3] - s[5], 2 * s[4] - s[1] - s[7], (s[2] + s[6] - s[0] - s[8]) / 4];
  const determinant = xx * yy - xy * xy;
  const [x, y] = [(yy * slopeX - xy * slopeY) / determinant, (xx * slopeY - xy * slopeX) / determinant];
  if (!(xx > 0 && determinant > 0 && Math.max(Math.abs(x), Math.abs(y)) <= 1)) return best(nine);
  const { level, score } = nine[4];
  return { x: nine[4].x + x, y: nine[4].y + y, level, score: score * Math.exp((slopeX * x + slopeY * y) / 2) };
}

/** The smear between those of the levels on either side of the best. */
function smearOf(tops: readonly Scored[], { level, score }: Scored): number {
  const [less, more] = [level - 1, level + 1].map((other) => tops.find((top) => top.level === other)?.score);
  if (less === undefined || more === undefined || less + more >= 2 * score) return SMEARS[level];
  const part = (more - less) / (2 * (2 * score - less - more));
  return SMEARS[level] + Math.abs(part) * (SMEARS[level + Math.sign(part)] - SMEARS[level]);
}

type Scorer = NonNullable<Awaited<ReturnType<typeof scorerFor>>>;

/** The nearest top to the best of `starts`, with no level above `mostLevel`. Undefined if that is out of reach. */
async function climb(score: Scorer, starts: readonly Place[], mostLevel: number) {
  let from: Place = best(await score(starts));
  for (let step = 0; step < MOST_STEPS; step++) {
    const tops: Scored[] = [];
    for (let level = Math.max(0, from.level - 1); level <= Math.min(from.level + 1, mostLevel); level++) {
      tops.push(summit(await score(grid({ ...from, level }, 3, 3))));
    }
    const top = best(tops);
    if (top.level === from.level && Math.max(Math.abs(top.x - from.x), Math.abs(top.y - from.y)) < 0.7) {
      return { ...top, nearest: from, smear: smearOf(tops, top) };
    }
    from = { x: Math.round(top.x), y: Math.round(top.y), level: top.level };
    if (Math.abs(from.x) > REACH.x || Math.abs(from.y) > REACH.y) break;
  }
  return undefined;
}

/** A tape smears colour along the rows, where a coarse codec blurs it both ways. */
async function isAlongRows(score: Scorer, place: Place): Promise<boolean> {
  const [[along], [bothWays]] = [await score([place]), await score([place], 0.7)];
  return along.score > bothWays.score;
}

async function search(job: Job, planes: readonly Plane[]) {
  const score = await scorerFor(job, planes);
  if (!score) return undefined;
  const sharp = await climb(score, grid({ x: 0, y: 0, level: 0 }, 9, 7, 2), 0);
  const soft = await climb(score, grid({ x: 0, y: 0, level: 3 }, 7, 5, 3), SMEARS.length - 1);
  // A sharp guide gives the truer shift.
  const top =
    soft && soft.score > CLEARLY * (sharp?.score ?? 0) && (await isAlongRows(score, soft.nearest)) ? soft : sharp;
  if (!top) return undefined;
  const [home] = await score([{ x: 0, y: 0, level: top.level }]);
  return { ...top, gain: top.score / home.score };
}

/** Undefined for a frame whose colour does not follow its luma. */
export const misfitsOf = (clip: Clip, order: FieldOrder): Measurement<Misfit | undefined> =>
  keptFor(clip, ['chroma misfits', order], () => {
    const pitch = 2 * Math.round(tapePixel(clip));
    const woven = order !== 'progressive';
    const [width, rows] = [clip.width, clip.height].map((side) => Math.max(2, Math.round(side / pitch)));
    const flagged = retag(clip, (props) => withProps(props, { fieldOrder: order }));
    const small = bilinear({ clip: flagged, width, height: woven ? 2 * rows : rows, format: 'YUV444PS' });
    return measurement({ inputs: [small], length: clip.numFrames }, async (n, job) => {
      const { planes } = await job.frame(small, n);
      const found = await search(job, woven ? planes.map((plane) => fieldOf(plane, 0)) : planes);
      if (!found) return undefined;
      const [across, down] = [clip.width / width, clip.height / rows];
      return { right: found.x * across, down: found.y * down, smear: found.smear * across, gain: found.gain };
    });
  });
