// What a network is told about a pixel: "taps", which are signed differences that it may add to the pixel, and "cues",
// which only steer it. Eight pixels are described at once, as pairs of values zipped for `i32x4.dot_i16x8_s`.
import { zipHigh16, zipLow16 } from '../lib/lanes';

export const ONE = 2048;
/** The upper 18 bits of the float 1. Those bits of any float are nearly its logarithm. */
export const LOG_OF_ONE = 127 << 9;
export const LOG_OF_256 = <i16>(LOG_OF_ONE + (8 << 9));
/** Cues that differ from pixel to pixel. Ten more are the same for all eight. */
export const PIXEL_CUES = 14;
/** For each value of eight pixels. */
export const VALUE_BYTES = 16;

/** Of four pairs of words, each side's as a float's bits. */
@inline
function floatPairs(firsts: v128, seconds: v128): v128 {
  const low = i32x4.shr_u(f32x4.convert_i32x4_s(firsts), 14),
    high = i32x4.shl(f32x4.convert_i32x4_s(seconds), 2);
  return v128.shuffle<u16>(low, high, 0, 9, 2, 11, 4, 13, 6, 15);
}

/** Stores a pair of cues, each a quarter of log2(value / 256). */
@inline
export function storeLogarithms(to: usize, first: v128, second: v128, bias: v128): void {
  v128.store(to, i16x8.sub(floatPairs(i32x4.extend_low_i16x8_u(first), i32x4.extend_low_i16x8_u(second)), bias));
  v128.store(to, i16x8.sub(floatPairs(i32x4.extend_high_i16x8_u(first), i32x4.extend_high_i16x8_u(second)), bias), 16);
}


@inline
export function narrowSum(at: usize, quiet: v128): v128 {
  return i16x8.add_sat_u(i16x8.add_sat_u(v128.load(at), quiet), i16x8.add_sat_u(v128.load(at - 2), v128.load(at, 2)));
}


@inline
export function wideSum(at: usize, quiet: v128): v128 {
  const near = i16x8.add_sat_u(v128.load(at - 4), v128.load(at, 4));
  const far = i16x8.add_sat_u(v128.load(at - 8), v128.load(at, 8));
  return i16x8.add_sat_u(narrowSum(at, quiet), i16x8.add_sat_u(near, far));
}

/** Scales the taps from `values` to `end` so that `largest` becomes 4, and gives each pixel's factor. */
@inline
export function scaleTaps(values: usize, end: usize, largest: v128): v128 {
  // Adding 2^23 leaves a whole number in the low bits.
  const full = f32x4.splat(<f32>ONE * 4),
    rounder = f32x4.splat(8388608);
  const low = f32x4.add(f32x4.div(full, f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(largest))), rounder);
  const high = f32x4.add(f32x4.div(full, f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(largest))), rounder);
  const factors = i16x8.narrow_i32x4_s(i32x4.sub(low, rounder), i32x4.sub(high, rounder));
  const lowFactors = zipLow16(factors, factors),
    highFactors = zipHigh16(factors, factors);
  for (let to = values; to < end; to += 32) {
    v128.store(to, i16x8.mul(v128.load(to), lowFactors));
    v128.store(to, i16x8.mul(v128.load(to, 16), highFactors), 16);
  }
  return factors;
}

/** Writes each pixel's taps, cues and factor, and a gap, for a trainer. Gives the end. `first` and `rest` are as for `startNeurons`. */
export function writeExamples(target: usize, values: usize, taps: i32, factors: v128, first: i32, rest: usize): usize {
  const cues = values + VALUE_BYTES * taps,
    end = cues + VALUE_BYTES * PIXEL_CUES;
  v128.store(end, factors);
  for (let pixel = 0; pixel < 8; pixel++, target += 4) {
    for (let at = values + 4 * pixel; at < cues; at += 32, target += 4) store<u32>(target, load<u32>(at));
    store<u32>(target, ONE | (first << 16));
    target += 4;
    for (let at = cues + 4 * pixel; at < end; at += 32, target += 4) store<u32>(target, load<u32>(at));
    v128.store(target, v128.load(rest));
    target += 16;
    store<u32>(target, load<u16>(end + 2 * pixel));
  }
  return target;
}
