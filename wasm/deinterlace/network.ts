// The network turns a pixel's taps into a few filtered values. From their sizes and the cues it works out a gain
// for each, and the pixel is corrected by the sum. With no taps there is no correction, so flat areas stay flat.
import { MARGIN, pad, PEAK } from '../motion/layout';
import { CUES, describe, measureRow, ONE, Scene, storePair, VALUE_BYTES } from './describe';

/** A weight of 1 is 2^12. */
const WEIGHT_BITS = 12;
/** Room for a layer's values. */
const LAYER_BYTES = 128 * VALUE_BYTES;


@inline
function addProduct(sum: v128, values: v128, weights: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(values, weights));
}


@inline
function activated(low: v128, high: v128, floor: v128): v128 {
  return i16x8.max_s(i16x8.narrow_i32x4_s(i32x4.shr_s(low, WEIGHT_BITS), i32x4.shr_s(high, WEIGHT_BITS)), floor);
}

/** For each four outputs, the weights hold a pair for each of them for each pair of inputs. Gives the weights' end. */
function layer(target: usize, outputs: i32, source: usize, inputs: i32, weights: usize, rectified: bool): usize {
  const end = source + VALUE_BYTES * inputs;
  const least = rectified ? <i16>0 : -i16.MAX_VALUE;
  do {
    let low0 = i32x4.splat(1 << (WEIGHT_BITS - 1));
    let high0 = low0,
      low1 = low0,
      high1 = low0,
      low2 = low0,
      high2 = low0,
      low3 = low0,
      high3 = low0;
    let from = source;
    do {
      const low = v128.load(from),
        high = v128.load(from, 16);
      let pair = v128.load32_splat(weights);
      low0 = addProduct(low0, low, pair);
      high0 = addProduct(high0, high, pair);
      pair = v128.load32_splat(weights, 4);
      low1 = addProduct(low1, low, pair);
      high1 = addProduct(high1, high, pair);
      pair = v128.load32_splat(weights, 8);
      low2 = addProduct(low2, low, pair);
      high2 = addProduct(high2, high, pair);
      pair = v128.load32_splat(weights, 12);
      low3 = addProduct(low3, low, pair);
      high3 = addProduct(high3, high, pair);
      weights += 16;
    } while ((from += 32) < end);
    const floor = i16x8.splat(least);
    storePair(target, activated(low0, high0, floor), activated(low1, high1, floor));
    storePair(target + 32, activated(low2, high2, floor), activated(low3, high3, floor));
    target += 64;
  } while ((outputs -= 4));
  return weights;
}


@inline
function unscaled(sums: v128, factors: v128): v128 {
  const scale = f32x4.mul(f32x4.convert_i32x4_s(factors), f32x4.splat(<f32>ONE));
  // Adding 1.5 * 2^23 rounds to a whole number and leaves it in the low bits.
  const rounder = f32x4.splat(12582912);
  return i32x4.sub(f32x4.add(f32x4.div(f32x4.convert_i32x4_s(sums), scale), rounder), rounder);
}

/** Writes rows `top` to `bottom` of a better picture. `scene` is from `describeScene`, and `values` has room for four layers. */
export function rebuild(
  target: usize,
  sceneAddress: usize,
  kept: i32,
  top: i32,
  bottom: i32,
  weights: usize,
  filters: i32,
  neurons: i32,
  depth: i32,
  values: usize,
): void {
  const scene = changetype<Scene>(sceneAddress);
  const cues = values + VALUE_BYTES * scene.taps,
    sizes = cues + VALUE_BYTES * CUES;
  const filtered = values + LAYER_BYTES,
    filterBytes = VALUE_BYTES * filters;
  for (let y = top; y < bottom; y++) {
    const from = scene.own + y * scene.stride,
      to = target + y * scene.stride;
    if ((y & 1) === kept) {
      for (let x = 0; x < 2 * scene.width; x += 16) v128.store(to + x, v128.load(from + x));
      continue;
    }
    measureRow(scene, y);
    for (let x = 0; x < scene.width; x += 8) {
      const factors = describe(values, scene, x, y);
      let next = layer(filtered, filters, values, scene.taps, weights, false);
      for (let at = 0; at < filterBytes; at += 16) v128.store(sizes + at, i16x8.abs(v128.load(filtered + at)));
      let hidden = filtered + LAYER_BYTES,
        gains = hidden + LAYER_BYTES;
      next = layer(hidden, neurons, cues, CUES + filters, next, true);
      for (let level = 1; level < depth; level++) {
        next = layer(gains, neurons, hidden, neurons, next, true);
        const spare = hidden;
        hidden = gains;
        gains = spare;
      }
      layer(gains, filters, hidden, neurons, next, false);
      let low = i32x4.splat(0),
        high = low;
      for (let at = 0; at < filterBytes; at += 32) {
        low = addProduct(low, v128.load(filtered + at), v128.load(gains + at));
        high = addProduct(high, v128.load(filtered + at, 16), v128.load(gains + at, 16));
      }
      const correction = i16x8.narrow_i32x4_s(
        unscaled(low, i32x4.extend_low_i16x8_u(factors)),
        unscaled(high, i32x4.extend_high_i16x8_u(factors)),
      );
      const value = i16x8.add_sat_s(v128.load(from + 2 * x), correction);
      v128.store(to + 2 * x, i16x8.min_s(i16x8.max_s(value, i16x8.splat(0)), i16x8.splat(<i16>PEAK)));
    }
  }
  pad(target, scene.stride, scene.width, scene.height, top, bottom, MARGIN);
}
