// Following a cadence through a run of samples: where in the film each one lies, and where an edit breaks the cadence.
import { type Series, WINDOW } from '../diagnosis/distances.ts';
import { type Cadence, METHODS } from './conversions.ts';
import { type Explanation, explanationBy, FAINT, stepProducts } from './likelihood.ts';

/** Phases for each picture, and samples from one window to the next. */
export interface Care {
  readonly phases: number;
  readonly stride: number;
}

export const ROUGHLY: Care = { phases: 60, stride: 4 };
export const CLOSELY: Care = { phases: 240, stride: 2 };

/** Like misfits, these are log likelihoods. A drift is by one picture in all. */
const COSTS = { drift: 12, break: 2, breakAtCut: 0.3 };
/** A cut's step is this many times any other within this reach. */
const CUT = { prominence: 5, reach: 4 };
/** One that may be a cut amid fast motion. */
const JUMP = { prominence: 2.5, reach: 1 };
const LEAST_CUT = 20;

/** A series in overlapping windows, ready to be tried against any cadence. */
export interface Windows {
  readonly series: Series;
  readonly care: Care;
  readonly size: number;
  /** Samples that start a shot. */
  readonly cuts: readonly number[];
  /** One with a cut in it has no products: a converter may treat a cut in any way. */
  readonly windows: readonly { readonly first: number; readonly products?: Float64Array }[];
}

export const stepTo = (series: Series, k: number): number =>
  k > 0 && k < series.length ? series.between(k - 1, k) : 0;

function isCut(series: Series, k: number, { prominence, reach } = CUT): boolean {
  const bar = stepTo(series, k) / prominence;
  for (let gap = 1; gap <= reach; gap++) {
    if (Math.max(stepTo(series, k - gap), stepTo(series, k + gap)) >= bar) return false;
  }
  return stepTo(series, k) >= LEAST_CUT;
}

export function windowsOf(series: Series, care: Care): Windows {
  const size = Math.min(WINDOW, series.length);
  const cuts = Array.from({ length: series.length }, (_, k) => k).filter((k) => isCut(series, k));
  const windows = Array.from({ length: Math.ceil((series.length - size) / care.stride) + 1 }, (_, index) => {
    const first = Math.min(index * care.stride, series.length - size);
    const isWhole = size > 1 && !cuts.some((cut) => cut > first && cut < first + size);
    return { first, products: isWhole ? stepProducts(series, first, size) : undefined };
  });
  return { series, care, size, cuts, windows };
}

/** A cadence, with what it expects of a window at each phase. Many phases may share one explanation. */
export interface Tracker extends Cadence {
  explanation(phase: number, size: number): Explanation;
}

export function trackerOf({ order, method, step }: Cadence): Tracker {
  const [byPhase, byPlaces] = [new Map<number, Explanation>(), new Map<string, Explanation>()];
  function explain(phase: number, size: number): Explanation {
    const places = Array.from({ length: size }, (_, k) => METHODS[method](phase + k * step, step));
    const key = places.map((place) => (place - Math.floor(places[0])).toFixed(4)).join();
    const explanation = byPlaces.get(key) ?? explanationBy(places, order);
    byPlaces.set(key, explanation);
    byPhase.set(size + phase, explanation);
    return explanation;
  }
  return { order, method, step, explanation: (phase, size) => byPhase.get(size + phase) ?? explain(phase, size) };
}

interface Path {
  readonly cost: number;
  /** For each window: the phase of its first sample, in parts of a picture, and whether the cadence broke before it. */
  readonly states: readonly { readonly phase: number; readonly breaks: boolean }[];
}

/** The phases that cost least in all (Viterbi's algorithm). `origin` is the number of the series' first sample. */
export function bestPath({ windows, size, care }: Windows, tracker: Tracker, origin = 0): Path {
  const { phases, stride } = care;
  // A state is the phase of sample 0, so it stays the same for as long as the cadence holds.
  const phaseOf = (state: number, index: number) =>
    (state + Math.round((origin + windows[index].first) * tracker.step * phases)) % phases;
  const explanations = Array.from({ length: phases }, (_, phase) => tracker.explanation(phase / phases, size));
  const distinct = [...new Set(explanations)];
  const shared = explanations.map((each) => distinct.indexOf(each));
  let totals = new Float64Array(phases);
  const origins = windows.map(({ products }, index) => {
    const misfits = distinct.map((each) => (products ? stride * each.misfit(products) : 0));
    const least = Math.min(...totals);
    const [before, from] = [totals, new Uint8Array(phases).fill(totals.indexOf(least))];
    totals = before.map((_, state) => {
      let cost = least + (products ? COSTS.break : COSTS.breakAtCut);
      for (const move of [-1, 1, 0]) {
        const other = (state + move + phases) % phases;
        const total = before[other] + (Math.abs(move) * COSTS.drift) / phases;
        if (total > cost) continue;
        cost = total;
        from[state] = other;
      }
      return cost + misfits[shared[phaseOf(state, index)]];
    });
    return from;
  });
  const cost = Math.min(...totals);
  // Blends give their phase only roughly, so a small jump is a correction and no edit.
  const slip = tracker.method === 'repeat' ? 1.5 / phases : 0.1;
  const states = [];
  for (let index = windows.length - 1, state = totals.indexOf(cost); index >= 0; state = origins[index--][state]) {
    const move = Math.abs(origins[index][state] - state) / phases;
    states.push({ phase: phaseOf(state, index) / phases, breaks: index > 0 && Math.min(move, 1 - move) > slip });
  }
  return { cost, states: states.reverse() };
}

/** Samples through which the cadence holds. */
export interface Segment {
  readonly first: number;
  /** For each sample: its moment in the film, and the place that it shows. */
  readonly moments: readonly number[];
  readonly places: readonly number[];
  /** The noise around it, against a step between pictures. Undefined near a cut. */
  readonly noises: readonly (number | undefined)[];
}

/** Some converters blend across a cut, and some repeat the nearer picture. */
function asShownAtCut(places: number[], cut: number, series: Series, first: number, { order }: Cadence): number[] {
  const before = Math.floor((places[cut - 1] + places[cut]) / 2);
  const parted = places.map((place, k) => (k < cut ? Math.min(place, before) : Math.max(place, before + 1)));
  const size = Math.min(WINDOW, places.length);
  const from = Math.max(0, Math.min(cut - (size >> 1), places.length - size));
  const products = stepProducts(series, first + from, size);
  const misfit = (all: number[]) => explanationBy(all.slice(from, from + size), order).misfit(products);
  return misfit(parted) < misfit(places) ? parted : places;
}

/** Where each sample of a series lies in the film. */
export function segmentsOf(all: Windows, tracker: Tracker, origin: number): Segment[] {
  const { series, windows, size } = all;
  const { method, step } = tracker;
  const { states } = bestPath(all, tracker, origin);
  const starts = states.map(({ phase }) => phase);
  states.forEach(({ breaks }, index) => {
    if (index === 0 || breaks) return;
    const expected = starts[index - 1] + step * (windows[index].first - windows[index - 1].first);
    starts[index] += Math.round(expected - starts[index]);
  });
  const momentBy = (index: number, k: number) => starts[index] + step * (k - windows[index].first);
  const placeBy = (index: number, k: number) => METHODS[method](momentBy(index, k), step);

  /** The first sample after a break: where the two cadences leave the least change unexplained. */
  function breakBefore(index: number): number {
    const samples = Array.from({ length: size + 1 }, (_, offset) => windows[index].first + offset - 1);
    const surprise = (by: number, k: number) =>
      (stepTo(series, k) + FAINT) / ((placeBy(by, k) - placeBy(by, k - 1)) ** 2 + 0.05);
    const costs = samples.map((at) =>
      samples.reduce((sum, k) => sum + (k === at ? 0 : surprise(k < at ? index - 1 : index, k)), 0),
    );
    return samples[costs.indexOf(Math.min(...costs))];
  }

  const edges = [{ index: 0, at: 0 }];
  states.forEach(({ breaks }, index) => {
    if (!breaks) return;
    const at = breakBefore(index);
    // Of two breaks at one place, only the second cadence has samples.
    if (at <= edges[edges.length - 1].at) edges[edges.length - 1].index = index;
    else if (at < series.length) edges.push({ index, at });
  });
  return edges.map(({ index: firstWindow, at: first }, edge) => {
    const broken = states.findIndex(({ breaks }, index) => breaks && index > firstWindow);
    const [lastWindow, end] = [(broken < 0 ? windows.length : broken) - 1, edges[edge + 1]?.at ?? series.length];
    const centredOn = Array.from({ length: end - first }, (_, offset) =>
      Math.max(firstWindow, Math.min(Math.round((first + offset - size / 2) / all.care.stride), lastWindow)),
    );
    let places = centredOn.map((index, offset) => placeBy(index, first + offset));
    for (let k = first + 1; k < end && method !== 'repeat'; k++) {
      if (isCut(series, k, JUMP)) places = asShownAtCut(places, k - first, series, first, tracker);
    }
    const noises = centredOn.map((index) => {
      const { products } = windows[index];
      return products && tracker.explanation(states[index].phase, size).noise(products);
    });
    return { first, places, noises, moments: centredOn.map((index, offset) => momentBy(index, first + offset)) };
  });
}
