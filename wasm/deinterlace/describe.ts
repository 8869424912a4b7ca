// What the network is told about each missing pixel: "taps", which are signed differences that it may add to the
// pixel, and "cues", which say how far each neighbouring field can be trusted there.
// Eight pixels are described at once, as pairs of values zipped for `i32x4.dot_i16x8_s`. 1 is 2^11.
import { inRegister, zipHigh16, zipLow16 } from '../lib/lanes';
import { LOG_OF_ONE, ONE, Scene, SUM_LINES, TAP_LIST } from './scene';

/** Cues that differ from pixel to pixel. The others are the same for a cell: a constant, `edgeCue` and `motionCues`. */
export const PIXEL_CUES = 14;
/** For each value of eight pixels. */
export const VALUE_BYTES = 16;
/** Taps are scaled so that the largest, plus this, is nearly 4. */
const QUIET = 24;
/** Of four pairs of words, each side's as a float's bits. */
@inline
function floatPairs(firsts: v128, seconds: v128): v128 {
  const low = i32x4.shr_u(f32x4.convert_i32x4_s(firsts), 14),
    high = i32x4.shl(f32x4.convert_i32x4_s(seconds), 2);
  return v128.shuffle<u16>(low, high, 0, 9, 2, 11, 4, 13, 6, 15);
}

/** Stores a pair of cues, each a quarter of log2(value / 256). */
@inline
function storeLogarithms(to: usize, first: v128, second: v128, bias: v128): void {
  v128.store(to, i16x8.sub(floatPairs(i32x4.extend_low_i16x8_u(first), i32x4.extend_low_i16x8_u(second)), bias));
  v128.store(to, i16x8.sub(floatPairs(i32x4.extend_high_i16x8_u(first), i32x4.extend_high_i16x8_u(second)), bias), 16);
}


@inline
function narrowSum(at: usize, quiet: v128): v128 {
  return i16x8.add_sat_u(i16x8.add_sat_u(v128.load(at), quiet), i16x8.add_sat_u(v128.load(at - 2), v128.load(at, 2)));
}


@inline
function wideSum(at: usize, quiet: v128): v128 {
  const near = i16x8.add_sat_u(v128.load(at - 4), v128.load(at, 4));
  const far = i16x8.add_sat_u(v128.load(at - 8), v128.load(at, 8));
  return i16x8.add_sat_u(narrowSum(at, quiet), i16x8.add_sat_u(near, far));
}


@inline
export function storePair(to: usize, first: v128, second: v128): void {
  v128.store(to, zipLow16(first, second));
  v128.store(to, zipHigh16(first, second), 16);
}

/** Writes the taps and own cues of the eight pixels from (x, y), and gives the factors by which their taps were scaled. */
export function describe(values: usize, scene: Scene, x: i32, y: i32): v128 {
  const stride = scene.stride,
    at = y * stride + 2 * x;
  const own = v128.load(scene.own + at);
  const cues = values + VALUE_BYTES * scene.taps;
  let largest = i16x8.splat(0);
  for (let to = values, entry = changetype<usize>(scene) + TAP_LIST; to < cues; to += 32, entry += 16) {
    let first = v128.load(load<u32>(entry) + at),
      second = v128.load(load<u32>(entry, 8) + at);
    if (load<bool>(entry, 4)) {
      first = i16x8.sub(first, own);
      second = i16x8.sub(second, own);
    }
    largest = i16x8.max_s(largest, i16x8.max_s(i16x8.abs(first), i16x8.abs(second)));
    storePair(to, first, second);
  }
  const quiet = inRegister(i16x8.splat(<i16>QUIET), x);
  largest = i16x8.add(largest, quiet);
  // Adding 2^23 leaves a whole number in the low bits.
  const full = f32x4.splat(<f32>ONE * 4),
    rounder = f32x4.splat(8388608);
  const low = f32x4.add(f32x4.div(full, f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(largest))), rounder);
  const high = f32x4.add(f32x4.div(full, f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(largest))), rounder);
  const factors = i16x8.narrow_i32x4_s(i32x4.sub(low, rounder), i32x4.sub(high, rounder));
  const lowFactors = zipLow16(factors, factors),
    highFactors = zipHigh16(factors, factors);
  for (let to = values; to < cues; to += 32) {
    v128.store(to, i16x8.mul(v128.load(to), lowFactors));
    v128.store(to, i16x8.mul(v128.load(to, 16), highFactors), 16);
  }
  const sums = changetype<usize>(scene) + SUM_LINES + 2 * x;
  const bias = inRegister(i16x8.splat(<i16>(LOG_OF_ONE + (8 << 9))), x);
  storeLogarithms(cues, largest, wideSum(sums + 11 * stride, quiet), bias);
  storeLogarithms(cues + 32, narrowSum(sums + 10 * stride, quiet), wideSum(sums + 10 * stride, quiet), bias);
  for (let side = 0; side < 3; side++) {
    const lines = sums + 4 * side * stride;
    storeLogarithms(cues + 64 + 32 * side, narrowSum(lines, quiet), wideSum(lines + stride, quiet), bias);
  }
  for (let side = 0; side < 2; side++) {
    const lines = sums + 4 * side * stride;
    storeLogarithms(
      cues + 160 + 32 * side,
      wideSum(lines + 2 * stride, quiet),
      narrowSum(lines + 3 * stride, quiet),
      bias,
    );
  }
  return factors;
}
