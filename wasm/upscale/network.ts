// Runs a network of src/filters/upscale/networks.ts down a plane. Of each level only the last few rows are kept, so
// they stay in the caches. The levels reach beyond the plane's edges, where the input is repeated.
import { convolveRow, GROUP, storePair } from '../network/layer';
import { BITS, loadEight, storeEight, toWorking, within } from '../motion/layout';

/** Pixels before each row's first. */
const MARGIN = 16;
/** Rows that are kept of the input, and of the other levels. */
const INPUT_ROWS = 16;
const HIDDEN_ROWS = 4;
/** How far above and below the first layer reads. */
const WINDOW_REACH = 3;
const INPUT_PAIRS = 4;
const MOST_PAIRS = 16;
const LIST_BYTES = 1024;

/** In the table each is followed by its terms, a start for each output, and its weights. */
@unmanaged
class Layer {
  terms: i32;
  outputs: i32;
  /** From here to the next layer. */
  bytes: usize;
}

/** Where pixel 0 of a level's first pair is in row `y`. Its other pairs follow at steps of `stride`. */
@inline
function rowOf(rows: usize, stride: i32, level: i32, y: i32): usize {
  const before =
    level === 0
      ? (y & (INPUT_ROWS - 1)) * INPUT_PAIRS
      : INPUT_ROWS * INPUT_PAIRS + ((level - 1) * HIDDEN_ROWS + (y & (HIDDEN_ROWS - 1))) * MOST_PAIRS;
  return rows + before * stride + 4 * MARGIN;
}

function repeatEnds(row: usize, width: i32, first: u32, last: u32): void {
  for (let x = 0; x < 4 * MARGIN; x += 16) {
    v128.store(row - 16 - x, i32x4.splat(first));
    v128.store(row + 4 * width + x, i32x4.splat(last));
  }
}

/** Pairs each sample with the one to its right. */
function loadPixels(row: usize, source: usize, width: i32, bits: i32): void {
  let own = toWorking(loadEight(source, 0, bits), bits);
  for (let x = 0; x < width; x += GROUP) {
    const next = x + GROUP < width ? toWorking(loadEight(source, x + GROUP, bits), bits) : own;
    storePair(row + 4 * x, own, v128.shuffle<u16>(own, next, 1, 2, 3, 4, 5, 6, 7, 8));
    own = next;
  }
  const end = row + 4 * (width - 1);
  store<u16>(end, load<u16>(end), 2);
  repeatEnds(row, width, <u32>load<u16>(row) * 0x10001, load<u32>(end));
}

function loadHints(row: usize, source: usize, width: i32): void {
  for (let x = 0; x < 4 * width; x += 16) v128.store(row + x, v128.load(source + x));
  repeatEnds(row, width, load<u32>(row), load<u32>(row + 4 * (width - 1)));
}

/** Makes row `y` of `level`, from `beyond` pixels before the plane to as many after it. */
function runLayer(layer: Layer, rows: usize, stride: i32, level: i32, y: i32, width: i32, beyond: i32): void {
  const list = rows - LIST_BYTES,
    terms = changetype<usize>(layer) + offsetof<Layer>();
  for (let index = 0; index < layer.terms; index++) {
    const term = terms + 4 * index;
    const row = rowOf(rows, stride, load<i8>(term), y + load<i8>(term, 3));
    store<usize>(list + 4 * index, row + <i32>load<i8>(term, 1) * stride + 4 * (<i32>load<i8>(term, 2) - beyond));
  }
  const starts = terms + 4 * layer.terms,
    weights = starts + 4 * layer.outputs;
  const target = rowOf(rows, stride, level, y) - 4 * beyond;
  const end = list + 4 * layer.terms;
  convolveRow(target, stride, layer.outputs, list, end, weights, starts, beyond > 0, width + 2 * beyond);
}

/** Adds the corrections to samples of the plane's own depth. */
@inline
function corrected(samples: v128, corrections: v128, bits: i32): v128 {
  const zero = i16x8.splat(0),
    peak = i16x8.splat(<i16>(((<i32>1) << bits) - 1));
  if (bits <= BITS) {
    const scaled =
      bits < BITS ? i16x8.q15mulr_sat_s(corrections, i16x8.splat(<i16>((<i32>1) << (15 - BITS + bits)))) : corrections;
    return i16x8.min_s(i16x8.max_s(i16x8.add_sat_s(i16x8.min_u(samples, peak), scaled), zero), peak);
  }
  const low = i32x4.shl(i32x4.extend_low_i16x8_s(corrections), bits - BITS),
    high = i32x4.shl(i32x4.extend_high_i16x8_s(corrections), bits - BITS);
  const sums = i16x8.narrow_i32x4_u(
    i32x4.add(low, i32x4.extend_low_i16x8_u(samples)),
    i32x4.add(high, i32x4.extend_high_i16x8_u(samples)),
  );
  return i16x8.min_u(sums, peak);
}

/** A pair of corrections is for two pixels side by side, so its row is a row of the result. */
function writeRow(target: usize, source: usize, corrections: usize, width: i32, bits: i32): void {
  for (let x = 0; x < width; x += 4) {
    const four = bits === 8 ? i16x8.extend_low_i8x16_u(v128.load32_zero(source + x)) : v128.load64_zero(source + 2 * x);
    const twice = v128.shuffle<u16>(four, four, 0, 0, 1, 1, 2, 2, 3, 3);
    storeEight(target, 2 * x, bits, corrected(twice, v128.load(corrections + 4 * x), bits));
  }
}

/**
 * Doubles rows `top` to `bottom` of `source`. The planes of hints are 0 for a network that takes none.
 * src/filters/upscale/double.ts works out the size of `scratch`.
 */
export function enlarge(
  target: usize,
  targetStride: i32,
  source: usize,
  sourceStride: i32,
  plain: usize,
  inStep: usize,
  outOfStep: usize,
  hintStride: i32,
  width: i32,
  height: i32,
  bits: i32,
  top: i32,
  bottom: i32,
  network: usize,
  layers: i32,
  scratch: usize,
  stride: i32,
): void {
  const rows = scratch + LIST_BYTES;
  // Each layer works a row behind the one before it, and `y` is the row of the first.
  const lag = layers - 1;
  for (let y = top - lag - 2 * WINDOW_REACH; y < bottom + lag; y++) {
    const input = rowOf(rows, stride, 0, y + WINDOW_REACH),
      from = within(y + WINDOW_REACH, 0, height - 1);
    loadPixels(input, source + from * sourceStride, width, bits);
    if (plain) {
      loadHints(input + stride, plain + from * hintStride, width);
      loadHints(input + 2 * stride, inStep + from * hintStride, width);
      loadHints(input + 3 * stride, outOfStep + from * hintStride, width);
    }
    for (let index = 0, at = network; index < layers && y - index >= top - (lag - index); index++) {
      const layer = changetype<Layer>(at);
      runLayer(layer, rows, stride, index + 1, y - index, width, lag - index);
      at += layer.bytes;
    }
    const done = y - lag;
    for (let half = 0; half < 2 && done >= top; half++) {
      const corrections = rowOf(rows, stride, layers, done) + half * stride;
      writeRow(target + (2 * done + half) * targetStride, source + done * sourceStride, corrections, width, bits);
    }
  }
}
