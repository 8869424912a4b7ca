// The ways in which film is brought to a higher rate: by repeating its pictures, or by blending them.
import type { FieldOrder } from '../../../engine/props.ts';
import { rational, type Rational, toNumber } from '../../../engine/rational.ts';

const nearest = (place: number) => Math.floor(place + 0.5 + 1e-6);

/** Blends over this much of the way from one picture to the next. */
const ramped = (place: number, width: number) =>
  Math.floor(place) + Math.max(0, Math.min((place - Math.floor(place) - 0.5) / width + 0.5, 1));

/** The place that a sample shows at a moment of the film, if samples are `step` pictures apart. 2.25 has a quarter of picture 3. */
export const METHODS = {
  repeat: nearest,
  linear: (moment) => moment,
  /** FFmpeg's `framerate` leaves out the faintest blends. */
  nearlyLinear: (moment) => (Math.abs(moment - nearest(moment)) < 15.5 / 256 ? nearest(moment) : moment),
  /** Each picture counts for as much of the sample's time as it is on show. */
  shutter: (moment, step) => ramped(moment, step),
  /** Pictures were repeated, and then each sample was averaged with the next. */
  pairs: (moment, step) => (nearest(moment - step / 2) + nearest(moment + step / 2)) / 2,
  /** Pictures were spread over fields, and then each frame's two fields were averaged. */
  halves: (moment, step) => (nearest(moment - step / 4) + nearest(moment + step / 4)) / 2,
} satisfies Record<string, (moment: number, step: number) => number>;

export type Method = keyof typeof METHODS;

/** How pictures lie in a run of samples. */
export interface Cadence {
  /** Progressive if the samples are whole frames. */
  readonly order: FieldOrder;
  readonly method: Method;
  /** Pictures for each sample: at most 1. */
  readonly step: number;
}

export interface Conversion extends Cadence {
  readonly rate: RateName;
}

export const RATES = {
  '18': rational(18),
  '23.976': rational(24000, 1001),
  '24': rational(24),
  '25': rational(25),
  '29.97': rational(30000, 1001),
  '30': rational(30),
};

export type RateName = keyof typeof RATES;

/** Rates that only a long run tells apart. The first is NTSC's. */
const TWINS: readonly (readonly RateName[])[] = [['18'], ['23.976', '24'], ['25'], ['29.97', '30']];

/** The one that goes with the video's rate comes first. */
export function twinsOf(rate: RateName, fps: Rational): RateName[] {
  const twins = TWINS.find((each) => each.includes(rate)) ?? [];
  return fps.den === 1 ? twins.toReversed() : [...twins];
}

export const usualRates = (fps: Rational): RateName[] => TWINS.map(([rate]) => twinsOf(rate, fps)[0]);

/** Above this, no repeat would come within a few seconds. */
const LARGEST_STEP = 0.98;

export const samplesPerFrame = (order: FieldOrder): number => (order === 'progressive' ? 1 : 2);

/** Every conversion from these rates that could have made video of this rate and order. */
export function conversionsTo(fps: Rational, order: FieldOrder, rates: readonly RateName[]): Conversion[] {
  return rates
    .map((rate) => ({ order, rate, step: toNumber(RATES[rate]) / toNumber(fps) / samplesPerFrame(order) }))
    .filter(({ step }) => step * samplesPerFrame(order) <= LARGEST_STEP)
    .flatMap((each) => (Object.keys(METHODS) as Method[]).map((method) => ({ ...each, method })));
}
