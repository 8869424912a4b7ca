// Whether video is film that was brought to another rate, and how.
import type { Clip } from '../../../engine/clip.ts';
import { type AnalysisContext, wholeMeasurement, type WholeMeasurement } from '../../../engine/measurement.ts';
import { keptFor } from '../../../engine/node.ts';
import type { FieldOrder } from '../../../engine/props.ts';
import { type Rational, toNumber } from '../../../engine/rational.ts';
import { sum } from '../../../engine/statistics.ts';
import { distancesFrom, type Series, seriesOf } from '../diagnosis/distances.ts';
import type { DiagnosisOptions } from '../diagnosis/options.ts';
import { chooseRuns, defaultSampleSize, type Run, runsAcross } from '../diagnosis/sample.ts';
import { scanOf } from '../measured-order.ts';
import {
  type Cadence,
  type Conversion,
  conversionsTo,
  type RateName,
  samplesPerFrame,
  twinsOf,
  usualRates,
} from './conversions.ts';
import { checkCadence, HELD_SHARE, MOVING, repeatsIn } from './repeats.ts';
import { bestPath, CLOSELY, ROUGHLY, segmentsOf, stepTo, trackerOf, type Windows, windowsOf } from './track.ts';

export interface Recognised {
  /** Absent where frames are repeated in no pattern. */
  readonly conversion?: Conversion;
  readonly sure: boolean;
  /** A frame that is a blend or a repeat, where much moves. */
  readonly evidence: number;
}

/** Some frames of a clip, as samples. */
interface Sample {
  readonly fps: Rational;
  readonly order: FieldOrder;
  readonly runs: readonly (Windows & Pick<Run, 'first'>)[];
}

interface Ranked {
  readonly conversion: Conversion;
  /** In log likelihood, over video that was not converted: in all, and for each sample in which something moves. */
  readonly gain: number;
  readonly meanGain: number;
}

/** Smooth motion is a little like blending, more so from frame to frame than from field to field. */
const LEAST_GAIN = { frames: 0.035, fields: 0.015, inAll: 1.5 };
/** A blend is sure with this many times as much, and so many times or so much ahead of any other rate. */
const SURE = { times: 1.3, lead: 1.25, margin: 4 };
/** What a rate or a method must gain to be preferred to the usual one. */
const UNUSUAL = 0.15;
/** Long enough to show PAL's pulldown several times. */
const LONG_RUN = 90;
/** Animation on twos or threes has fewer pictures a second than the first, and film has the second. */
const IRREGULAR_RATE = { least: 20, sure: 22.5 };

async function readSample(
  clip: Clip,
  runs: readonly Run[],
  order: FieldOrder,
  context: AnalysisContext,
): Promise<Sample> {
  const read = [];
  for (const { first, count } of runs) {
    const distances = await distancesFrom(clip, first).read({ ...context, onProgress: undefined }, first, count);
    read.push({ first, ...windowsOf(seriesOf(distances, order), ROUGHLY) });
  }
  return { fps: clip.timeline.fps as Rational, order, runs: read };
}

function costsOf(runs: readonly Windows[], cadence: Cadence): number[] {
  const tracker = trackerOf(cadence);
  return runs.map((run) => bestPath(run, tracker).cost);
}

const stepsOf = (series: Series, first = 0, count = series.length) =>
  Array.from({ length: count - 1 }, (_, offset) => stepTo(series, first + 1 + offset));

/** The likeliest first. */
function rank({ fps, order, runs }: Sample, rates: readonly RateName[]): Ranked[] {
  // Unconverted fields are each a picture of their own, or come in pairs.
  const plain = [...new Set([1, 1 / samplesPerFrame(order)])].map((step) =>
    costsOf(runs, { order, method: 'repeat', step }),
  );
  const unconverted = sum(runs.map((_, index) => Math.min(...plain.map((costs) => costs[index]))));
  const moving = runs.flatMap(({ series, windows, size }) =>
    windows.filter(({ first, products }) => products && Math.max(...stepsOf(series, first, size)) >= MOVING),
  );
  return conversionsTo(fps, order, rates)
    .map((conversion) => {
      const gain = unconverted - sum(costsOf(runs, conversion)) - (conversion.method === 'repeat' ? 0 : UNUSUAL);
      return { conversion, gain, meanGain: gain / (ROUGHLY.stride * moving.length || Infinity) };
    })
    .sort((a, b) => b.gain - a.gain);
}

const leastGain = (order: FieldOrder) => LEAST_GAIN[order === 'progressive' ? 'frames' : 'fields'];

/** What a conversion makes of a sample: how well its cadence holds, and where that shows best. */
function follow({ order, runs }: Sample, conversion: Conversion) {
  const [tracker, gap] = [trackerOf(conversion), samplesPerFrame(order)];
  const total = { confirmed: 0, missed: 0, due: 0, held: 0, breaks: 0 };
  let blends = 0;
  const shown: { frame: number; strength: number }[] = [];
  for (const run of runs) {
    const segments = segmentsOf(run, tracker, 0);
    const checked = checkCadence(run.series, segments, gap);
    for (const key of ['confirmed', 'missed', 'due', 'held'] as const) total[key] += checked[key];
    total.breaks += segments.filter(({ first }) => first > 0 && !run.cuts.includes(first)).length;
    for (const { first, places } of segments) {
      places.forEach((place, k) => {
        blends += Number(Math.abs(place - Math.round(place)) > 0.15);
        // Whole frames show a repeat, and fields a frame that is split between two pictures.
        const isOdd = gap === 1 ? place === places[k - 1] : (first + k) % 2 === 1 && place > places[k - 1];
        const weight = conversion.method === 'repeat' ? Number(isOdd) : Math.abs(place - Math.round(place));
        const motion = Math.min(
          ...[-1, 1].map((side) => sum([1, 2].map((far) => stepTo(run.series, first + k + side * far)))),
        );
        shown.push({ frame: run.first + Math.floor((first + k) / gap), strength: weight * motion });
      });
    }
  }
  return {
    ...total,
    blends: blends / shown.length,
    evidence: shown.reduce((best, each) => (each.strength > best.strength ? each : best)).frame,
  };
}

function asBlended(sample: Sample, ranked: readonly Ranked[]): Recognised | undefined {
  const [{ conversion, gain, meanGain }] = ranked;
  const ahead = Math.min(meanGain / leastGain(sample.order), gain / LEAST_GAIN.inAll);
  if (conversion.method === 'repeat' || ahead < 1) return undefined;
  const { due, held, blends, evidence } = follow(sample, conversion);
  // At half the rate, a way of blending has phases at which it only repeats.
  if (blends < 0.05) return undefined;
  // Held drawings fit many cadences in part. Fields lie close enough to tell all the same.
  if (held > due / 8 && (sample.order === 'progressive' || conversion.rate === '18')) return undefined;
  const rival = ranked.find((each) => each.conversion.rate !== conversion.rate)?.gain ?? 0;
  return {
    conversion,
    evidence,
    sure: ahead >= SURE.times && (gain >= SURE.lead * rival || gain >= rival + SURE.margin),
  };
}

function asRepeated(sample: Sample, ranked: readonly Ranked[]): Recognised | undefined {
  for (const { conversion, gain } of ranked) {
    if (conversion.method !== 'repeat' || gain < LEAST_GAIN.inAll) continue;
    const { missed, breaks, evidence, due, held, ...counts } = follow(sample, conversion);
    // Nobody draws 50 pictures a second, so at such a rate held drawings count too.
    const isFast = toNumber(sample.fps) > 47 && conversion.rate !== '18';
    const confirmed = Math.max(counts.confirmed, isFast && missed === 0 ? (due - held) / 3 : 0);
    const doubts = missed + breaks;
    if (confirmed >= 2 && doubts <= confirmed / 4) return { conversion, evidence, sure: confirmed >= 3 + 2 * doubts };
  }
  return undefined;
}

function asIrregular({ fps, order, runs }: Sample): Recognised | undefined {
  if (order !== 'progressive') return undefined;
  const frames = runs.flatMap(({ first, series }) =>
    repeatsIn(series).map((repeats, k) => {
      const motion = Math.max(stepTo(series, k - 1), stepTo(series, k), stepTo(series, k + 1));
      // The second largest, since the largest may be a cut.
      const around = Array.from({ length: 9 }, (_, offset) => stepTo(series, k + offset - 4)).sort((a, b) => b - a)[1];
      return { n: first + k, repeats, motion, around, isNew: !repeats && stepTo(series, k) >= HELD_SHARE * around };
    }),
  );
  const repeats = frames.filter((frame) => frame.repeats && frame.motion >= MOVING).sort((a, b) => a.motion - b.motion);
  const moving = frames.filter(({ around }) => around >= MOVING);
  const share = repeats.length / moving.length;
  const rate = (toNumber(fps) * moving.filter(({ isNew }) => isNew).length) / (moving.length || 1);
  if (repeats.length < 3 || share < 0.03 || rate < IRREGULAR_RATE.least) return undefined;
  const sure = repeats.length >= 5 && share >= 0.06 && rate >= IRREGULAR_RATE.sure;
  return { evidence: repeats[repeats.length >> 1].n, sure };
}

/** Settles what the first look was too rough for: 23.976 or 24, and one blend or its near likeness. */
function refined({ fps, order, runs }: Sample, rough: Conversion, rates: readonly RateName[]): Conversion {
  const isAlike = ({ method }: Cadence) =>
    method === rough.method ||
    [method, rough.method].every((each) => ['linear', 'nearlyLinear', 'shutter'].includes(each));
  const candidates = conversionsTo(fps, order, rates).filter(isAlike);
  if (candidates.length === 1) return rough;
  // Blended fields come from a standards converter, which was fed NTSC's film rate.
  const usual = order !== 'progressive' && rough.method !== 'repeat' && rough.rate === '24' ? '23.976' : rough.rate;
  const closely = runs.map(({ series }) => windowsOf(series, CLOSELY));
  const costs = candidates.map((each) => sum(costsOf(closely, each)) + (each.rate === usual ? 0 : UNUSUAL));
  return candidates[costs.indexOf(Math.min(...costs))];
}

function longRuns(clip: Clip, size: number, keyframes: readonly number[]): Run[] {
  if (clip.numFrames <= size) return [{ first: 0, count: clip.numFrames }];
  const parts = Math.max(1, Math.round(size / LONG_RUN));
  return runsAcross(clip.numFrames, parts, Math.floor(size / parts), keyframes);
}

/** For an integer clip at a constant rate. Undefined if it shows no sign of a conversion. `keyframes` only make it quicker. */
export function conversionOf(
  clip: Clip,
  options: DiagnosisOptions = {},
  keyframes: readonly { readonly frame: number }[] = [],
): WholeMeasurement<Recognised | undefined> {
  const [size, starts] = [options.sample ?? defaultSampleSize(clip), keyframes.map(({ frame }) => frame)];
  const scan = scanOf(clip, options, keyframes);
  async function recognise(context: AnalysisContext): Promise<Recognised | undefined> {
    const { fps } = clip.timeline;
    const { verdict, fieldOrder, moving } = await scan.read(context);
    if (!fps || moving === 0 || verdict === 'soft') return undefined;
    const [order, rates] = [fieldOrder ?? 'progressive', usualRates(fps)] as const;
    // The diagnosis has read these runs. They are too short to decide by, but spare most video a second look.
    let sample = await readSample(clip, chooseRuns(clip.numFrames, size, starts), order, context);
    let ranked = rank(sample, rates);
    if (clip.numFrames > size) {
      const [best] = ranked;
      const isPulldown =
        verdict === 'telecined' && best?.conversion.method === 'repeat' && best.conversion.rate === rates[1];
      const hinted = verdict === 'shifted' || best?.meanGain >= leastGain(order) || asIrregular(sample);
      if (isPulldown || !hinted) return undefined;
      sample = await readSample(clip, longRuns(clip, size, starts), order, context);
      ranked = rank(sample, rates);
    }
    const found =
      (ranked.length > 0 && (asBlended(sample, ranked) ?? asRepeated(sample, ranked))) || asIrregular(sample);
    if (!found?.conversion) return found;
    return { ...found, conversion: refined(sample, found.conversion, twinsOf(found.conversion.rate, fps)) };
  }
  return keptFor(clip, ['conversion', size, options.threshold, options.parity], () =>
    wholeMeasurement([scan, clip], recognise),
  );
}

/** The likeliest of some conversions from a rate that the user has named, however little speaks for it. */
export async function likeliestConversion(
  clip: Clip,
  order: FieldOrder,
  rate: RateName,
  blended: boolean,
  context: AnalysisContext,
): Promise<Conversion | undefined> {
  const sample = await readSample(clip, longRuns(clip, defaultSampleSize(clip), []), order, context);
  const best = rank(sample, [rate]).find(({ conversion }) => (conversion.method !== 'repeat') === blended);
  return best && refined(sample, best.conversion, [rate]);
}
