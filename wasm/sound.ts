// The plain loops over samples. Counts are rounded up to a multiple of four.
export { addInverse, correlate, forward, powersOf } from './sound/fft';
export { addEnergies, raisePeaks, ramps } from './sound/levels';
export { addGrain, alignGrains, resample } from './sound/time';

export function scale(target: usize, source: usize, count: i32, factor: f32): void {
  const factors = f32x4.splat(factor);
  for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
    v128.store(target + at, f32x4.mul(v128.load(source + at), factors));
  }
}

/** Each of `shares` goes from 0, for exactly `from`, to 1, for exactly `to`. */
export function crossFade(target: usize, from: usize, to: usize, shares: usize, count: i32): void {
  for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
    const share = v128.load(shares + at);
    const rest = f32x4.mul(v128.load(from + at), f32x4.sub(f32x4.splat(1), share));
    v128.store(target + at, f32x4.add(rest, f32x4.mul(v128.load(to + at), share)));
  }
}

/**
 * A second-order recursive filter over two channels at once, from rest. It works in doubles, which low corner
 * frequencies need. A target may be its source, and both channels may be the same one.
 */
export function biquad(
  targetA: usize,
  targetB: usize,
  sourceA: usize,
  sourceB: usize,
  count: i32,
  b0: f64,
  b1: f64,
  b2: f64,
  a1: f64,
  a2: f64,
): void {
  let first = f64x2.splat(0);
  let second = first;
  for (let at: usize = 0; at < (<usize>count) << 2; at += 4) {
    const x = f64x2.promote_low_f32x4(v128.load32_lane(sourceB + at, v128.load32_zero(sourceA + at), 1));
    const y = f64x2.add(f64x2.mul(x, f64x2.splat(b0)), first);
    first = f64x2.sub(f64x2.add(f64x2.mul(x, f64x2.splat(b1)), second), f64x2.mul(y, f64x2.splat(a1)));
    second = f64x2.sub(f64x2.mul(x, f64x2.splat(b2)), f64x2.mul(y, f64x2.splat(a2)));
    const floats = f32x4.demote_f64x2_zero(y);
    v128.store32_lane(targetA + at, floats, 0);
    v128.store32_lane(targetB + at, floats, 1);
  }
}

/** Adds `source`, multiplied by `factor`, to `target`. */
export function addScaled(target: usize, source: usize, count: i32, factor: f32): void {
  const factors = f32x4.splat(factor);
  for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
    v128.store(target + at, f32x4.add(v128.load(target + at), f32x4.mul(v128.load(source + at), factors)));
  }
}

/** Multiplies each sample by its own place in `gains`. */
export function multiply(target: usize, source: usize, gains: usize, count: i32): void {
  for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
    v128.store(target + at, f32x4.mul(v128.load(source + at), v128.load(gains + at)));
  }
}

/** Turns exactly `count` samples round, in place. */
export function reverse(samples: usize, count: i32): void {
  let low = samples;
  let high = samples + ((<usize>count) << 2);
  for (; low + 32 <= high; low += 16, high -= 16) {
    const first = v128.load(low);
    const last = v128.load(high - 16);
    v128.store(low, v128.shuffle<f32>(last, last, 3, 2, 1, 0));
    v128.store(high - 16, v128.shuffle<f32>(first, first, 3, 2, 1, 0));
  }
  for (; low + 8 <= high; low += 4, high -= 4) {
    const first = load<f32>(low);
    store<f32>(low, load<f32>(high - 4));
    store<f32>(high - 4, first);
  }
}
