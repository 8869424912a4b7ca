import { loadFour, storeEight } from './colour/samples';
import { BYTE, FLOAT, WORD } from './lib/storage';

/** Mixes the bits of each lane. The constants are those of Chris Wellons's lowbias32. */
@inline
function hash(keys: v128): v128 {
  const once = i32x4.mul(v128.xor(keys, i32x4.shr_u(keys, 16)), i32x4.splat(0x7feb352d));
  const twice = i32x4.mul(v128.xor(once, i32x4.shr_u(once, 15)), i32x4.splat(0x846ca68b));
  return v128.xor(twice, i32x4.shr_u(twice, 16));
}

/** What sets one use of the hash apart from all others. Its keys are this plus the column. */
@inline
function rowKey(seed: i32, y: i32, use: i32): v128 {
  return hash(i32x4.add(hash(i32x4.splat(seed)), i32x4.splat((y << 5) + use)));
}

/** From -0.5 to 0.5, and never quite either. */
@inline
function centredNoise(keys: v128): v128 {
  const odd = v128.or(i32x4.shr_s(hash(keys), 24), i32x4.splat(1));
  return f32x4.mul(f32x4.convert_i32x4_s(odd), f32x4.splat(1.0 / 256));
}

/**
 * Picks each sample's four neighbours, at (±dx, ±dy), and stores the byte offsets of two of them. A parabola stands in
 * for the quarter circle, so that all is in integers and a GPU picks the same. Near an edge the offsets shrink, since
 * only neighbours that lie evenly about a sample leave a slope alone. `reach` is in quarters of a sample.
 */
function pickNeighbours(
  offsets: usize,
  width: i32,
  rowsFree: i32,
  stride: i32,
  size: i32,
  reach: i32,
  key: v128,
): void {
  const zero = i32x4.splat(0);
  const whole = i32x4.splat(256);
  const square = i32x4.splat(65536);
  const half = i32x4.splat(1 << 17);
  let columns = i32x4(0, 1, 2, 3);
  for (let x = 0; x < width; x += 4, offsets += 32) {
    const bits = hash(i32x4.add(key, columns));
    const distance = i32x4.shr_u(i32x4.mul(i32x4.shr_u(bits, 16), i32x4.splat(reach)), 16);
    const turn = v128.and(bits, i32x4.splat(255));
    const rest = i32x4.sub(whole, turn);
    const across = i32x4.shr_u(i32x4.add(i32x4.mul(distance, i32x4.sub(square, i32x4.mul(turn, turn))), half), 18);
    const down = i32x4.shr_u(i32x4.add(i32x4.mul(distance, i32x4.sub(square, i32x4.mul(rest, rest))), half), 18);
    const columnsFree = i32x4.max_s(i32x4.min_s(columns, i32x4.sub(i32x4.splat(width - 1), columns)), zero);
    const dx = i32x4.mul(i32x4.min_s(across, columnsFree), i32x4.splat(size));
    const dy = i32x4.mul(i32x4.min_s(down, i32x4.splat(rowsFree)), i32x4.splat(stride));
    v128.store(offsets, i32x4.add(dy, dx));
    v128.store(offsets, i32x4.sub(dy, dx), 16);
    columns = i32x4.add(columns, i32x4.splat(4));
  }
}

/** The bits of the sum of one sample's four neighbours. */
@inline
function sumAround<T>(centre: usize, offsets: usize): i32 {
  const a = load<usize>(offsets);
  const b = load<usize>(offsets, 16);
  if (isFloat<T>()) {
    const first = load<f32>(centre + a) + load<f32>(centre - a);
    return reinterpret<i32>(first + (load<f32>(centre + b) + load<f32>(centre - b)));
  }
  return <i32>load<T>(centre + a) + <i32>load<T>(centre - a) + <i32>load<T>(centre + b) + <i32>load<T>(centre - b);
}

/** Replaces each of `values` that is within `threshold` / `round` of the mean of its neighbours. */
function smoothRow<T>(values: usize, row: usize, offsets: usize, width: i32, threshold: f32, round: i32): void {
  const rounds = f32x4.splat(<f32>round);
  const limit = f32x4.splat(threshold);
  const quarter = f32x4.splat(0.25);
  for (let x = 0; x < width; x += 4, values += 16, offsets += 32, row += 4 * sizeof<T>()) {
    const sums = i32x4(
      sumAround<T>(row, offsets),
      sumAround<T>(row + sizeof<T>(), offsets + 4),
      sumAround<T>(row + 2 * sizeof<T>(), offsets + 8),
      sumAround<T>(row + 3 * sizeof<T>(), offsets + 12),
    );
    const mean = f32x4.mul(isFloat<T>() ? sums : f32x4.convert_i32x4_s(sums), quarter);
    const own = v128.load(values);
    const step = f32x4.mul(f32x4.abs(f32x4.sub(own, mean)), rounds);
    v128.store(values, v128.bitselect(mean, own, f32x4.le(step, limit)));
  }
}

function addNoise(values: usize, width: i32, key: v128, amount: f32): void {
  const amounts = f32x4.splat(amount);
  let keys = i32x4.add(key, i32x4(0, 1, 2, 3));
  for (let at = values; at < values + 4 * width; at += 16, keys = i32x4.add(keys, i32x4.splat(4))) {
    v128.store(at, f32x4.add(v128.load(at), f32x4.mul(centredNoise(keys), amounts)));
  }
}

/** `thresholds` is a row of `side` floats from 0 to 1, which `phase` moves along, wrapping round. */
function addPattern(values: usize, width: i32, thresholds: usize, side: i32, phase: f32): void {
  const phases = f32x4.splat(phase);
  const half = f32x4.splat(0.5);
  // A little less than a whole step, so that a whole number is never rounded to its neighbour.
  const span = f32x4.splat(0.99);
  for (let x = 0; x < width; x += 4, values += 16) {
    const moved = f32x4.add(v128.load(thresholds + 4 * (x & (side - 1))), phases);
    const offset = f32x4.sub(f32x4.sub(moved, f32x4.floor(moved)), half);
    v128.store(values, f32x4.add(v128.load(values), f32x4.mul(offset, span)));
  }
}

/**
 * `threshold` and `grain` are in sample values. Dither is the square `pattern` unless that is 0, and white noise if
 * `ditherSeed` is not negative. `scratch` has 12 bytes for each column, rounded up to 8 columns.
 */
export function deband(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  width: i32,
  height: i32,
  top: i32,
  bottom: i32,
  scratch: usize,
  storage: i32,
  peak: f32,
  iterations: i32,
  threshold: f32,
  reach: i32,
  grain: f32,
  seed: i32,
  pattern: usize,
  side: i32,
  phase: f32,
  ditherSeed: i32,
): void {
  const values = scratch;
  const offsets = scratch + 4 * ((width + 7) & ~7);
  const size = storage === BYTE ? 1 : storage === WORD ? 2 : 4;
  const peaks = f32x4.splat(peak);
  for (let y = top; y < bottom; y++) {
    const row = source + <usize>y * sourceStride;
    for (let x: usize = 0; x < <usize>width; x += 4) v128.store(values + 4 * x, loadFour(storage, row, x));
    for (let round = 1; round <= iterations; round++) {
      const key = rowKey(seed, y, round);
      pickNeighbours(offsets, width, min(y, height - 1 - y), <i32>sourceStride, size, round * reach, key);
      if (storage === BYTE) smoothRow<u8>(values, row, offsets, width, threshold, round);
      else if (storage === FLOAT) smoothRow<f32>(values, row, offsets, width, threshold, round);
      else smoothRow<u16>(values, row, offsets, width, threshold, round);
    }
    if (grain > 0) addNoise(values, width, rowKey(seed, y, 0), grain);
    if (pattern) addPattern(values, width, pattern + 4 * side * (y & (side - 1)), side, phase);
    if (ditherSeed >= 0) addNoise(values, width, rowKey(ditherSeed, y, 31), 1);
    const output = target + <usize>y * targetStride;
    for (let x: usize = 0; x < <usize>width; x += 8) {
      storeEight(storage, output, x, v128.load(values + 4 * x), v128.load(values + 4 * x, 16), peaks);
    }
  }
}
