// Tells flicker from what the exposure is meant to do: hold, fade, step or flash.
import { median, quantile, sum } from '../../../engine/statistics.ts';
import type { ExposureChange } from './exposure.ts';

/** Flicker is measured against the median of this many pictures each way. */
const AROUND = 7;
/** The deviation of normal values is this many times their median size. */
const PER_MEDIAN = 1.48;
/** How unlikely it is that a new stretch starts at a picture, and that a stretch is a fade, as logarithms. */
const COST = { stretch: 7, fade: 1.5 };
/** A usual fade changes by this many deviations of the flicker in each picture. */
const USUAL_SLOPE = 0.3;
/** No term is corrected by more than this many of its deviations. */
const MOST = 4;

/** The deviation of a series from its trend. A fade, a step and a single flash have none. */
function deviationOf(series: readonly number[]): number {
  const inner = series.slice(1, -1);
  const offMedian = inner.map((value, index) => {
    const reach = Math.min(AROUND, index + 1, inner.length - index);
    return Math.abs(value - (median(series.slice(index + 1 - reach, index + 2 + reach)) ?? 0));
  });
  // In a steep fade, each value is the median of those around.
  const bends = inner.map((value, index) => Math.abs(2 * value - series[index] - series[index + 2]) / Math.sqrt(6));
  // Repeated frames, and those that are their own median, make many of the first kind zero.
  const most = quantile(Float64Array.from(offMedian).sort(), 0.7);
  return Math.max(most, PER_MEDIAN * (median(bends) ?? 0));
}

/** The exposure through a scene: for each term, its value in each picture and how much it flickers. */
export interface Course {
  readonly series: readonly (readonly number[])[];
  readonly deviations: readonly number[];
  /** Of all terms together, as a share of the gain, and in 8-bit levels. */
  readonly flicker: number;
  readonly levels: number;
}

/** `changes` are of one scene. `weights` says how much each term shows. */
export function courseOf(changes: readonly ExposureChange[], weights: readonly number[]): Course {
  const series = weights.map((_, term) => {
    let value = 0;
    return changes.map(({ terms }, index) => (value += index > 0 && terms ? terms[term] : 0));
  });
  // Any three or four values would seem to flicker around a flash.
  const deviations = series.map((values) => (values.length < 5 ? 0 : deviationOf(values)));
  const flicker = Math.hypot(...deviations.map((deviation, term) => deviation * weights[term]));
  return { series, deviations, flicker, levels: 256 * flicker * (median(changes.map(({ level }) => level)) ?? 0) };
}

/** The run of `changes` around `own` that has no start of a scene within it, as its first and its end. */
export function sceneIn(changes: readonly ExposureChange[], own: number): [first: number, end: number] {
  const first = changes.findLastIndex(({ terms }, index) => index <= own && !terms);
  const end = changes.findIndex(({ terms }, index) => index > own && !terms);
  return [Math.max(first, 0), end < 0 ? changes.length : end];
}

const spreadOf = (length: number) => (length * (length * length - 1)) / 12;

/** The likelihood of each stretch as a level and as a straight fade, at `2 * (first * values.length + last)`. */
function stretchLikelihoods(values: readonly number[]): Float64Array {
  const count = values.length;
  const likelihoods = new Float64Array(2 * count * count);
  const costs = values.map((_, last) => [
    COST.stretch + Math.log(last + 1) / 2,
    COST.fade + Math.log(1 + spreadOf(last + 1) * USUAL_SLOPE ** 2) / 2,
  ]);
  for (let first = 0; first < count; first++) {
    let [total, moment, squares] = [0, 0, 0];
    for (let length = 1; first + length <= count; length++) {
      const value = values[first + length - 1] - values[first];
      total += value;
      moment += value * (length - 1);
      squares += value * value;
      const level = -(squares - (total * total) / length) / 2 - costs[length - 1][0];
      const sloping = (moment - (total * (length - 1)) / 2) ** 2 / spreadOf(length) / 2 - costs[length - 1][1];
      const at = 2 * (first * count + first + length - 1);
      likelihoods[at] = Math.exp(level);
      likelihoods[at + 1] = length > 1 ? Math.exp(level + sloping) : 0;
    }
  }
  return likelihoods;
}

/**
 * How much each value counts towards the trend at `own`. The trend is a run of level stretches and straight fades, and
 * every way to cut the series into those has a say, by how likely it is. `values` are in deviations of the flicker.
 */
function trendWeights(values: readonly number[], own: number): Float64Array {
  const count = values.length;
  const likelihoods = stretchLikelihoods(values);
  const either = (first: number, last: number) =>
    likelihoods[2 * (first * count + last)] + likelihoods[2 * (first * count + last) + 1];
  // How likely all before a picture is, and all from it on, if a stretch starts there.
  const [before, after] = [new Float64Array(count + 1), new Float64Array(count + 1)];
  before[0] = after[count] = 1;
  for (let end = 1; end <= count; end++) {
    for (let start = 0; start < end; start++) {
      before[end] += before[start] * either(start, end - 1);
      after[count - end] += either(count - end, count - start - 1) * after[count - start];
    }
  }
  const weights = new Float64Array(count);
  for (let first = 0; first <= own; first++) {
    for (let last = own; last < count; last++) {
      const others = (before[first] * after[last + 1]) / before[count];
      const chance = others * either(first, last);
      if (!(chance > 1e-6)) continue;
      const [length, middle] = [last - first + 1, (first + last) / 2];
      const slope =
        length > 1 ? (others * likelihoods[2 * (first * count + last) + 1] * (own - middle)) / spreadOf(length) : 0;
      for (let index = first; index <= last; index++) weights[index] += chance / length + slope * (index - middle);
    }
  }
  return weights;
}

/** What to add to each term of picture `own`, to bring it onto the trend. */
export function correctionAt({ series, deviations, flicker }: Course, own: number): number[] {
  const [gains] = series;
  const unit = Math.max(deviations[0], flicker / 2);
  // One bright picture is a flash, but one dark picture is a fault, which must not count as a stretch of its own.
  const floorAt = (index: number) => Math.min(gains[index - 1] ?? -Infinity, gains[index + 1] ?? -Infinity);
  const isDark = (index: number) => gains[index] < floorAt(index) - MOST * unit && gains[index] > floorAt(index) - 1;
  const lifted = gains.map((gain, index) => (isDark(index) ? floorAt(index) : gain));
  const weights = trendWeights(
    lifted.map((gain) => gain / unit),
    own,
  );
  return series.with(0, lifted).map((values, term) => {
    const wanted = sum(values.map((value, index) => weights[index] * (value - values[own])));
    const most = MOST * deviations[term];
    return Math.max(-most, Math.min(wanted, most)) + values[own] - series[term][own];
  });
}
