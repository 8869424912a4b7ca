// The film's own pictures, as sums of the frames that it was converted to. They are worked out a block at a time.
import type { Clip } from '../../../engine/clip.ts';
import { type Measurement, measurement } from '../../../engine/measurement.ts';
import { keptFor } from '../../../engine/node.ts';
import { median } from '../../../engine/statistics.ts';
import { distancesFrom, type Series, seriesOf } from '../diagnosis/distances.ts';
import { type Conversion, samplesPerFrame } from './conversions.ts';
import { FAINT, invert } from './likelihood.ts';
import { CLOSELY, type Segment, segmentsOf, stepTo, trackerOf, windowsOf } from './track.ts';

export interface Tap {
  readonly frame: number;
  readonly weight: number;
}

export interface Picture {
  /** In pictures from the clip's start. */
  readonly time: number;
  /** For all rows, or for the top field and the bottom one. */
  readonly taps: readonly (readonly Tap[])[];
  /** How well its samples show it, up to 1, and how much it differs from the picture before. */
  readonly clarity: number;
  readonly change: number;
}

/** Pictures in a block: a multiple of the usual cycles. The last block takes the rest too. */
const BLOCK = 120;
/** Frames beyond a block that are followed too, so that two blocks agree where they meet. */
const MARGIN = 20;
/** Pictures on either side that a blend is solved with. */
const REACH = 7;
const LEAST_WEIGHT = 1 / 400;
/** How firmly neighbouring pictures are held together, for each part of noise. That keeps noise from being amplified. */
const DAMPING = 0.5;
const [LEAST_DAMPING, MOST_DAMPING] = [0.0002, 0.01];

interface Shown {
  readonly frame: number;
  readonly place: number;
}

/** The weights that give `picture` from samples that show blends of it and its neighbours: damped least squares. */
function unblend(samples: readonly Shown[], picture: number, dampingAfter: (picture: number) => number): Tap[] {
  const size = 2 * REACH + 1;
  const near = samples.filter(({ place }) => Math.abs(place - picture) <= REACH);
  const parts = near.map(({ place }) => {
    const lower = Math.min(Math.floor(place - picture + REACH), size - 2);
    const share = place - picture + REACH - lower;
    return { lower, shares: [1 - share, share] };
  });
  const normal = new Float64Array(size * size);
  function add(lower: number, [a, b]: readonly number[], weight: number): void {
    const at = lower * size + lower;
    normal[at] += weight * a * a;
    normal[at + 1] += weight * a * b;
    normal[at + size] += weight * a * b;
    normal[at + size + 1] += weight * b * b;
  }
  for (const { lower, shares } of parts) add(lower, shares, 1);
  for (let lower = 0; lower < size - 1; lower++) add(lower, [1, -1], dampingAfter(picture - REACH + lower));
  invert(normal, size);
  const taps = parts
    .map(({ lower, shares: [a, b] }, index) => {
      const at = REACH * size + lower;
      return { frame: near[index].frame, weight: a * normal[at] + b * normal[at + 1] };
    })
    .filter(({ weight }) => Math.abs(weight) >= LEAST_WEIGHT);
  const total = taps.reduce((sum, { weight }) => sum + weight, 0);
  return taps.map(({ frame, weight }) => ({ frame, weight: weight / total }));
}

/** `origin` is the number of the series' first sample. */
function picturesIn(
  { first, places, moments, noises }: Segment,
  series: Series,
  origin: number,
  conversion: Conversion,
): Picture[] {
  const { order, method, step } = conversion;
  const gap = samplesPerFrame(order);
  const samples = places.map((place, k) => ({ k, place, frame: Math.floor((origin + first + k) / gap) }));
  const byField = Array.from({ length: gap }, (_, field) =>
    samples.filter(({ k }) => (origin + first + k) % gap === field),
  );
  if (order === 'bff') byField.reverse();
  const nearest = (among: typeof samples, picture: number) =>
    among.reduce((best, each) => (Math.abs(each.place - picture) <= Math.abs(best.place - picture) ? each : best));
  const [start, end] = [places[0], places[places.length - 1]].map(Math.round);
  const clearest = Array.from({ length: end - start + 1 }, (_, index) => nearest(samples, start + index).k);
  const changes = clearest.slice(1).map((k, index) => series.between(first + clearest[index], first + k));
  const changeAfter = (picture: number) => FAINT + (changes[picture - start] ?? 0);
  const pictures: Picture[] = [];
  if (byField.some((field) => field.length === 0)) return pictures;
  for (let picture = start; picture <= end; picture++) {
    const shown = byField.map((field) => nearest(field, picture));
    const clarity = Math.min(...shown.map(({ place }) => 1 - Math.abs(place - picture)));
    // An edit can leave one field of a picture, or a faint trace of it.
    const isInside = picture > places[0] && picture < places[places.length - 1];
    if (clarity < (isInside && method !== 'repeat' ? 0 : 1 / 2)) continue;
    const k = clearest[picture - start];
    const noise = median(noises.slice(Math.max(0, k - 12), k + 12).filter((each) => each !== undefined)) ?? 0;
    const usual = median(Array.from({ length: 2 * REACH }, (_, offset) => changeAfter(picture - REACH + offset))) ?? 0;
    // Across a cut or a jerk, nothing holds two pictures together.
    const damping = (from: number) =>
      Math.min(DAMPING * noise, MOST_DAMPING) * Math.min(1, usual / changeAfter(from)) + LEAST_DAMPING;
    pictures.push({
      time: (origin + first + k) * step + picture - moments[k],
      taps: byField.map((field, index) =>
        method === 'repeat' ? [{ frame: shown[index].frame, weight: 1 }] : unblend(field, picture, damping),
      ),
      clarity,
      change: stepTo(series, first + places.findIndex((place) => place >= picture - 1 / 2)),
    });
  }
  return pictures;
}

/** An edit that took out only a repeat, or put one in, leaves the same picture on both sides of it. */
function joined(segments: readonly Picture[][]): Picture[] {
  return segments.flatMap((pictures, index) => {
    const beside = [segments[index - 1]?.at(-1)?.change ?? 0, pictures[1]?.change ?? 0];
    return pictures[0]?.change < Math.min(...beside) / 10 ? pictures.slice(1) : pictures;
  });
}

/** Drops or doubles pictures where an edit left too many or too few, or else where least moves. */
function fitted(pictures: readonly Picture[], count: number): Picture[] {
  const all = [...pictures];
  const stillness = ({ change }: Picture) => 0.05 / (1 + change);
  const gapBefore = (index: number) => (index > 0 ? all[index].time - all[index - 1].time : 1);
  const best = (scores: number[]) => scores.indexOf(Math.max(...scores));
  while (all.length > count) {
    const index = best(all.map((picture, at) => stillness(picture) - gapBefore(at)));
    all.splice(all[index - 1]?.clarity < all[index].clarity ? index - 1 : index, 1);
  }
  while (all.length < count) {
    const index = Math.max(1, best(all.map((picture, at) => stillness(picture) + gapBefore(at))));
    all.splice(index, 0, { ...all[index - 1], time: all[index - 1].time + 1 });
  }
  return all;
}

export interface Film {
  readonly blocks: Measurement<readonly Picture[]>;
  /** Every block but the last has this many pictures. */
  readonly blockSize: number;
}

/** The sound stays in step to within a picture, since each block has as many as its time calls for. */
export function filmOf(clip: Clip, conversion: Conversion): Film {
  const { order, method, rate, step } = conversion;
  return keptFor(clip, ['film', order, method, rate], () => {
    const [gap, tracker, distances] = [samplesPerFrame(order), trackerOf(conversion), distancesFrom(clip, 0)];
    const expected = clip.numFrames * gap * step;
    const length = Math.max(1, Math.floor(expected / BLOCK));
    const frameOf = (picture: number) => Math.round(picture / step / gap);
    const found = measurement({ inputs: [distances], length }, async (block, job) => {
      const first = Math.max(0, frameOf(block * BLOCK) - MARGIN);
      const end =
        block === length - 1 ? clip.numFrames : Math.min(clip.numFrames, frameOf((block + 1) * BLOCK) + MARGIN);
      const frames = [];
      // A few at a time, so that a block's frames are never all in memory.
      for (let from = first; from < end; from += 8) {
        const numbers = Array.from({ length: Math.min(8, end - from) }, (_, offset) => from + offset);
        frames.push(...(await Promise.all(numbers.map((n) => distances.get(job, n)))));
      }
      const series = seriesOf(frames, order);
      const segments = segmentsOf(windowsOf(series, CLOSELY), tracker, first * gap);
      return joined(segments.map((segment) => picturesIn(segment, series, first * gap, conversion)));
    });
    const blocks = measurement({ inputs: [found], length }, async (block, job) => {
      const [opening, own] = [await found.get(job, 0), await found.get(job, block)];
      // Edges lie midway between the pictures of the opening cadence, so a small error moves no picture across one.
      const edge = (index: number) => index * BLOCK + (opening[0]?.time ?? 0) - 1 / 2;
      const isLast = block === length - 1;
      const inside = own.filter(({ time }) => time >= edge(block) && (isLast || time < edge(block + 1)));
      const rest = expected - block * BLOCK;
      // A converter holds the last picture, where its cadence would begin another.
      const [before, final] = inside.slice(-2);
      if (isLast && method !== 'repeat' && inside.length > rest && final?.change < before?.change / 10) inside.pop();
      const count = isLast ? Math.max(1, Math.floor(rest) - 1, Math.min(inside.length, Math.ceil(rest) + 1)) : BLOCK;
      const whole = { time: 0, taps: [[{ frame: frameOf(block * BLOCK), weight: 1 }]], clarity: 1, change: 0 };
      return fitted(inside.length > 0 ? inside : [whole], count);
    });
    return { blocks, blockSize: BLOCK };
  });
}
