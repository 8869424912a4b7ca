// Rebuilds clipped peaks by linear prediction, fitting the predictor again to each better guess.
import { factorise, fit, placeOf, setPlace, slopeAt, solve, weigh } from './predict';

// As in src/filters/sound/repair/ceilings.ts: 128 levels to an octave, from 2^-12 to 4.
const LEVELS = 1792;
const LOWEST_LEVEL = (127 - 12) << 7;
/** The factor's doubles. Where much is clipped, the order falls to fit, which bounds the time too. */
const FACTOR_ROOM = 131072;
const MOST_CORRECTIONS = 12;

/** Counts the samples on one side of zero by level. Two more floats follow: the peak, and how many samples stay on it. */
export function countLevels(counts: usize, samples: usize, count: i32, side: f32): void {
  for (let at: usize = 0; at < (<usize>LEVELS) << 2; at += 16) v128.store(counts + at, f32x4.splat(0));
  const end = samples + ((<usize>count) << 2);
  const sides = f32x4.splat(side);
  let peaks = f32x4.splat(0);
  for (let at = samples; at < end; at += 16) peaks = f32x4.pmax(peaks, f32x4.mul(v128.load(at), sides));
  peaks = f32x4.pmax(peaks, v128.shuffle<f32>(peaks, peaks, 2, 3, 0, 1));
  const peak = max(f32x4.extract_lane(peaks, 0), f32x4.extract_lane(peaks, 1));
  // Only the top five octaves of the block can matter.
  const least = f32x4.splat(max<f32>(peak / 32, 1.0 / 4096));
  let onPeak: f32 = 0;
  for (let at = samples; at < end; at += 16) {
    for (let high = i32x4.bitmask(f32x4.ge(f32x4.mul(v128.load(at), sides), least)); high; high &= high - 1) {
      const sample = load<f32>(at + (ctz(high) << 2)) * side;
      const level = counts + (min((reinterpret<i32>(sample) >> 16) - LOWEST_LEVEL, LEVELS - 1) << 2);
      store<f32>(level, load<f32>(level) + 1);
      if (sample >= peak * 0.9998) onPeak++;
    }
  }
  store<f32>(counts + (LEVELS << 2), peak);
  store<f32>(counts + (LEVELS << 2), onPeak, 4);
}

function findClipped(unknowns: usize, source: usize, from: i32, to: i32, low: f32, high: f32): i32 {
  let count = 0;
  for (let n = from; n < to; n += 4) {
    const four = v128.load(source + (n << 2));
    let clipped = i32x4.bitmask(v128.or(f32x4.ge(four, f32x4.splat(high)), f32x4.le(four, f32x4.splat(low))));
    for (; clipped; clipped &= clipped - 1) setPlace(unknowns, count++, n + ctz(clipped));
  }
  return count;
}

/** A clipped sample was beyond its ceiling. Each round lifts the one that is furthest short, and the others with it. */
function liftDips(values: usize, unknowns: usize, count: i32, source: usize, low: f32, high: f32, shape: usize): void {
  for (let round = 0; round < MOST_CORRECTIONS; round++) {
    let worst = -1;
    let lift: f64 = 0;
    for (let index = 0; index < count; index++) {
      const isHigh = load<f32>(source + (placeOf(unknowns, index) << 2)) >= high;
      const short = <f64>(isHigh ? high : low) - load<f64>(values + (index << 3));
      store<f64>(shape + (index << 3), 0);
      if ((isHigh ? short : -short) <= max(abs(lift), <f64>abs(isHigh ? high : low) * 0.01)) continue;
      worst = index;
      lift = short;
    }
    if (worst < 0) return;
    store<f64>(shape + (worst << 3), 1);
    solve(shape, unknowns, count, worst);
    const scale = f64x2.splat(lift / load<f64>(shape + (worst << 3)));
    for (let at: usize = 0; at < (<usize>count) << 3; at += 16) {
      v128.store(values + at, f64x2.add(v128.load(values + at), f64x2.mul(scale, v128.load(shape + at))));
    }
  }
}

/**
 * One round over the samples from `from` to `to`, which lie in the middle of the `size` that the predictor is fitted
 * to. `guess` starts as a copy of `source`. `work` is room for `FACTOR_ROOM` + 5 * `size` + 8 * `order` + 64 doubles.
 */
export function declip(
  guess: usize,
  source: usize,
  from: i32,
  to: i32,
  low: f32,
  high: f32,
  window: usize,
  size: i32,
  order: i32,
  floor: f64,
  work: usize,
): void {
  const unknowns = work;
  const values = unknowns + size * 16;
  const filter = values + size * 8;
  const weights = filter + (order + 4) * 8;
  const spare = weights + (2 * order + 4) * 8;
  const count = findClipped(unknowns, source, from, to, low, high);
  // With so little left of the wave, any guess would be wild.
  if (count === 0 || count * 4 > (to - from) * 3) return;
  order = min(order, (FACTOR_ROOM / count - 1) & ~3);
  fit(filter, guess + (((from + to - size) >> 1) << 2), window, size, order, floor, spare);
  weigh(weights, filter, order);
  factorise(spare + size * 8, unknowns, count, weights, order, 0);
  for (let index = 0; index < count; index++) {
    store<f64>(values + (index << 3), -slopeAt(guess + (placeOf(unknowns, index) << 2), weights, order));
  }
  solve(values, unknowns, count, 0);
  for (let index = 0; index < count; index++) {
    const value = values + (index << 3);
    store<f64>(value, load<f64>(value) + load<f32>(guess + (placeOf(unknowns, index) << 2)));
  }
  liftDips(values, unknowns, count, source, low, high, spare);
  for (let index = 0; index < count; index++) {
    const at = placeOf(unknowns, index) << 2;
    const value = <f32>load<f64>(values + (index << 3));
    store<f32>(guess + at, load<f32>(source + at) >= high ? max(value, high) : min(value, low));
  }
}
