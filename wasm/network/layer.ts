// The layer of which all our networks are made: NNEDI3's, the upscaler's and the corrector's.
// It works on eight pixels at once. Each has a 32-bit lane in one of two vectors, and such a pair of vectors is a "term".
// Values of type S are i16 or f32, so a lane holds two values or one.
// Weights come in blocks of four neurons, with a lane for each of the four for each term.
import { zipHigh16, zipLow16 } from '../lib/lanes';

export const GROUP = 8;
export const TERM: usize = 32;
/** In a layer of whole numbers, a weight of 1 is 2^12. */
export const WEIGHT_BITS = 12;
/** What such a layer's sum starts from, so that it is rounded. */
export const HALF = 1 << (WEIGHT_BITS - 1);

/** Adds the products of the values in each lane to `sum`. */
@inline
export function accumulate<S>(sum: v128, a: v128, b: v128): v128 {
  return isFloat<S>() ? f32x4.add(sum, f32x4.mul(a, b)) : i32x4.add(sum, i32x4.dot_i16x8_s(a, b));
}


@inline
export function toFloats<S>(sums: v128): v128 {
  return isFloat<S>() ? sums : f32x4.convert_i32x4_s(sums);
}

/** Makes a term of two 16-bit values for each pixel. */
@inline
export function storePair(to: usize, first: v128, second: v128): void {
  v128.store(to, zipLow16(first, second));
  v128.store(to, zipHigh16(first, second), 16);
}


@inline
function activated(low: v128, high: v128, floor: v128): v128 {
  return i16x8.max_s(i16x8.narrow_i32x4_s(i32x4.shr_s(low, WEIGHT_BITS), i32x4.shr_s(high, WEIGHT_BITS)), floor);
}


@inline
function storeScaled<S>(to: usize, low: v128, high: v128, gains: usize, trailer: usize): void {
  const scale = v128.load32_splat(trailer),
    bias = v128.load32_splat(trailer, 16);
  v128.store(to, f32x4.add(f32x4.mul(f32x4.mul(toFloats<S>(low), scale), v128.load(gains)), bias));
  v128.store(to, f32x4.add(f32x4.mul(f32x4.mul(toFloats<S>(high), scale), v128.load(gains, 16)), bias), 16);
}

/** The functions below differ in `isListed` and `isWhole`, which are settled when this is inlined. */
@inline
function layer<S>(
  target: usize,
  targetStep: usize,
  neurons: i32,
  terms: usize,
  end: usize,
  isListed: bool,
  shift: usize,
  weights: usize,
  isWhole: bool,
  startsOrGains: usize,
  rectified: bool,
): usize {
  const floor = i16x8.splat(rectified ? <i16>0 : -i16.MAX_VALUE);
  do {
    let low0 = isWhole ? v128.load32_splat(startsOrGains) : i32x4.splat(0),
      low1 = isWhole ? v128.load32_splat(startsOrGains, 4) : low0,
      low2 = isWhole ? v128.load32_splat(startsOrGains, 8) : low0,
      low3 = isWhole ? v128.load32_splat(startsOrGains, 12) : low0;
    let high0 = low0,
      high1 = low1,
      high2 = low2,
      high3 = low3;
    let at = terms;
    do {
      const term = isListed ? load<usize>(at) + shift : at;
      const low = v128.load(term),
        high = v128.load(term, 16);
      let weight = v128.load32_splat(weights);
      low0 = accumulate<S>(low0, low, weight);
      high0 = accumulate<S>(high0, high, weight);
      weight = v128.load32_splat(weights, 4);
      low1 = accumulate<S>(low1, low, weight);
      high1 = accumulate<S>(high1, high, weight);
      weight = v128.load32_splat(weights, 8);
      low2 = accumulate<S>(low2, low, weight);
      high2 = accumulate<S>(high2, high, weight);
      weight = v128.load32_splat(weights, 12);
      low3 = accumulate<S>(low3, low, weight);
      high3 = accumulate<S>(high3, high, weight);
      weights += 16;
    } while ((at += isListed ? sizeof<usize>() : TERM) < end);
    if (isWhole) {
      storePair(target, activated(low0, high0, floor), activated(low1, high1, floor));
      storePair(target + targetStep, activated(low2, high2, floor), activated(low3, high3, floor));
      target += 2 * targetStep;
      startsOrGains += 16;
    } else {
      storeScaled<S>(target, low0, high0, startsOrGains, weights);
      storeScaled<S>(target + targetStep, low1, high1, startsOrGains, weights + 4);
      storeScaled<S>(target + 2 * targetStep, low2, high2, startsOrGains, weights + 8);
      storeScaled<S>(target + 3 * targetStep, low3, high3, startsOrGains, weights + 12);
      target += 4 * targetStep;
      weights += 32;
    }
  } while ((neurons -= 4));
  return weights;
}

/**
 * Writes a term of floats for each neuron: its dot product, times its scale and the pixel's gain, plus its bias.
 * Each block of weights ends in four scales and four biases. Gives the weights' end.
 */
export function scaledLayer<S>(
  sums: usize,
  terms: usize,
  end: usize,
  gains: usize,
  weights: usize,
  neurons: i32,
): usize {
  return layer<S>(sums, TERM, neurons, terms, end, false, 0, weights, false, gains, false);
}

/** Writes a term of whole numbers for each two neurons, whose sums begin with their words of `starts`. Gives the weights' end. */
export function denseLayer(
  target: usize,
  neurons: i32,
  terms: usize,
  inputs: i32,
  weights: usize,
  starts: usize,
  rectified: bool,
): usize {
  return layer<i16>(
    target,
    TERM,
    neurons,
    terms,
    terms + (TERM / 2) * inputs,
    false,
    0,
    weights,
    true,
    starts,
    rectified,
  );
}

/**
 * The same along a row of `width` pixels, which makes it a convolution. The terms are rows too, and their addresses are
 * listed from `list` to `end`. The rows that it writes are `stride` apart.
 */
export function convolveRow(
  target: usize,
  stride: usize,
  neurons: i32,
  list: usize,
  end: usize,
  weights: usize,
  starts: usize,
  rectified: bool,
  width: i32,
): void {
  for (let x: usize = 0; x < <usize>width * 4; x += TERM)
    layer<i16>(target + x, stride, neurons, list, end, true, x, weights, true, starts, rectified);
}
