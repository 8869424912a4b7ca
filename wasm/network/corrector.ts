// The network turns a pixel's taps into a few filtered values. From their sizes and the cues it works out a gain
// for each, and the pixel is corrected by the sum. With no taps there is no correction, so flat areas stay flat.
// Its scratch, `values`, has room for five layers.
import { weightPair } from '../lib/lanes';
import { PEAK } from '../motion/layout';
import { ONE, PIXEL_CUES, VALUE_BYTES } from './inputs';
import { accumulate, denseLayer, HALF } from './layer';

/** Room for a layer's values. */
export const LAYER_BYTES = 128 * VALUE_BYTES;
const MOST_OUTPUTS = 64;
/** The pairs of cues that are the same for a whole cell. */
const CELL_PAIRS = 5;

/** Readies the scratch. */
export function prepareLayers(values: usize): void {
  for (let at = 0; at < 4 * MOST_OUTPUTS; at += 16) v128.store(values + 4 * LAYER_BYTES + at, i32x4.splat(HALF));
}

/** Writes a word for each neuron of the first hidden layer: the sum from a constant, the cue `first` and eight at `rest`. */
export function startNeurons(
  starts: usize,
  first: i32,
  rest: usize,
  weights: usize,
  taps: i32,
  filters: i32,
  neurons: i32,
): void {
  const constants = weightPair(ONE, first);
  for (let from = weights + 2 * taps * filters; neurons; neurons -= 4, from += 16 * CELL_PAIRS, starts += 16) {
    let sums = accumulate<i16>(i32x4.splat(HALF), constants, v128.load(from));
    for (let pair = 1; pair < CELL_PAIRS; pair++)
      sums = accumulate<i16>(sums, v128.load32_splat(rest + 4 * pair - 4), v128.load(from + 16 * pair));
    v128.store(starts, sums);
  }
}


@inline
function unscaled(sums: v128, factors: v128): v128 {
  const scale = f32x4.mul(f32x4.convert_i32x4_s(factors), f32x4.splat(<f32>ONE));
  // Adding 1.5 * 2^23 rounds to a whole number and leaves it in the low bits.
  const rounder = f32x4.splat(12582912);
  return i32x4.sub(f32x4.add(f32x4.div(f32x4.convert_i32x4_s(sums), scale), rounder), rounder);
}

/** Eight working samples, corrected. Their taps, scaled by `factors`, and their cues are at `values`. */
@inline
export function corrected(
  samples: v128,
  factors: v128,
  values: usize,
  starts: usize,
  weights: usize,
  taps: i32,
  filters: i32,
  neurons: i32,
  depth: i32,
): v128 {
  const cues = values + VALUE_BYTES * taps,
    sizes = cues + VALUE_BYTES * PIXEL_CUES;
  const filtered = values + LAYER_BYTES,
    filterBytes = VALUE_BYTES * filters,
    halves = values + 4 * LAYER_BYTES;
  let next = denseLayer(filtered, filters, values, taps, weights, halves, false) + 4 * CELL_PAIRS * neurons;
  for (let at = 0; at < filterBytes; at += 16) v128.store(sizes + at, i16x8.abs(v128.load(filtered + at)));
  let hidden = filtered + LAYER_BYTES,
    gains = hidden + LAYER_BYTES;
  next = denseLayer(hidden, neurons, cues, PIXEL_CUES + filters, next, starts, true);
  for (let level = 1; level < depth; level++) {
    next = denseLayer(gains, neurons, hidden, neurons, next, halves, true);
    const spare = hidden;
    hidden = gains;
    gains = spare;
  }
  denseLayer(gains, filters, hidden, neurons, next, halves, false);
  let low = i32x4.splat(0),
    high = low;
  for (let at = 0; at < filterBytes; at += 32) {
    low = accumulate<i16>(low, v128.load(filtered + at), v128.load(gains + at));
    high = accumulate<i16>(high, v128.load(filtered + at, 16), v128.load(gains + at, 16));
  }
  const correction = i16x8.narrow_i32x4_s(
    unscaled(low, i32x4.extend_low_i16x8_u(factors)),
    unscaled(high, i32x4.extend_high_i16x8_u(factors)),
  );
  return i16x8.min_s(i16x8.max_s(i16x8.add_sat_s(samples, correction), i16x8.splat(0)), i16x8.splat(<i16>PEAK));
}
