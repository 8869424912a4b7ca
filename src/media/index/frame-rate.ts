import { divide, multiply, rational, type Rational, toNumber } from '../../engine/rational.ts';

const NTSC = rational(1000, 1001);
const STANDARD_RATES = [
  ...[12, 15, 24, 30, 48, 60, 120, 240].map((rate) => multiply(rational(rate), NTSC)),
  ...[8, 10, 12, 15, 16, 18, 20, 24, 25, 30, 48, 50, 60, 72, 75, 90, 100, 120, 144, 240].map((rate) => rational(rate)),
];
/** Times that were rounded to milliseconds, perhaps twice, stray this far. */
const ROUNDING_SECONDS = 0.0015;
/** However coarse the clock, a frame that is further from its place than this share of a frame is not on the beat. */
const LARGEST_SHARE = 0.4;
const MILLISECOND = 0.001;

/** How far the times stray from an even beat, from the earliest to the latest. */
function spread(times: readonly number[], rate: Rational): number {
  let [least, most] = [Infinity, -Infinity];
  for (let n = 0; n < times.length; n++) {
    const error = times[n] - (n * rate.den) / rate.num;
    least = Math.min(least, error);
    most = Math.max(most, error);
  }
  return most - least;
}

const nearestFirst = (target: Rational) =>
  [...STANDARD_RATES].sort(
    (a, b) => Math.abs(toNumber(a) - toNumber(target)) - Math.abs(toNumber(b) - toNumber(target)),
  );

/** Containers store 60000/1001 as anything from 59.94 to 19001/317. */
export function standardRate(rate: Rational): Rational {
  const [nearest] = nearestFirst(rate);
  return Math.abs(toNumber(nearest) / toNumber(rate) - 1) < 1e-4 ? nearest : rate;
}

/** The constant rate that gives these times, if there is one. */
export function constantRate(times: readonly number[], secondsPerTick: Rational, declared: Rational): Rational | null {
  if (times.length === 1) return standardRate(declared);
  const tick = toNumber(secondsPerTick);
  const steps = times.length - 1;
  const average = divide(rational(steps, Math.max(1, Math.round((times[steps] - times[0]) / tick))), secondsPerTick);
  // A clock made for the video counts it exactly, whereas even steps of milliseconds may be luck.
  const isExact = (rate: Rational) => tick !== MILLISECOND && spread(times, rate) < tick / 100;
  const fits = (rate: Rational) =>
    spread(times, rate) <= Math.min(Math.max(1.01 * tick, ROUNDING_SECONDS), LARGEST_SHARE / toNumber(rate));
  const exact = [declared, average].find(isExact);
  return exact ?? [standardRate(declared), ...nearestFirst(average).slice(0, 2), declared, average].find(fits) ?? null;
}

/** The rate of the film that repeat flags stretch to `videoRate`, if they keep one pace throughout. */
export function filmRate(times: readonly number[], videoRate: Rational): Rational | null {
  const rates = [rational(4, 5), rational(2, 5)].map((share) => multiply(videoRate, share));
  // 3:2 pulldown strays by a fifth of a frame, and by as much again where an edit breaks its rhythm.
  const fits = (rate: Rational) => spread(times, rate) <= LARGEST_SHARE / toNumber(rate) + ROUNDING_SECONDS;
  return [...rates, rational(25), rational(24)].find(fits) ?? null;
}
