// Collaborative filtering. A group is a stack of blocks, each held as a square of `side` floats (8 or 16) and padded
// with zeros. `cosines` holds the block's DCT matrix and its transpose in two such squares, and then the DCT matrix
// of each group size from 1, in squares whose side is the capacity rounded up to 4.
import { sumOf } from '../lib/floats';
import { multiply } from './multiply';


@inline
function offsetOf(members: usize, member: i32, stride: usize): usize {
  const position = load<u32>(members + 8 * member);
  return (position >> 16) * stride + 4 * (position & 0xffff);
}

/** Takes a group's blocks from a plane to its 3D spectrum in `target`. */
function analyse(
  target: usize,
  spare: usize,
  plane: usize,
  stride: usize,
  members: usize,
  count: i32,
  size: i32,
  side: i32,
  cosines: usize,
  deep: usize,
  deepRow: usize,
): void {
  const row = <usize>(4 * side);
  const square = row * side;
  for (let member = 0; member < count; member++) {
    multiply(target, plane + offsetOf(members, member, stride), stride, 4, cosines + square, size, size, row);
    multiply(spare + member * square, cosines, row, 4, target, side, size, row);
  }
  multiply(target, deep, deepRow, 4, spare, count, count, square);
}

/** Zeroes the coefficients up to `threshold`, and gives the number left. */
function keepStrong(spectrum: usize, bytes: usize, threshold: f32): f32 {
  let kept = i32x4.splat(0);
  for (let at = spectrum; at < spectrum + bytes; at += 16) {
    const strong = f32x4.gt(f32x4.abs(v128.load(at)), f32x4.splat(threshold));
    v128.store(at, v128.and(v128.load(at), strong));
    kept = i32x4.sub(kept, strong);
  }
  return sumOf(f32x4.convert_i32x4_s(kept));
}

/** Wiener's filter, with the signal's power taken from `estimate`. Gives the sum of the squared gains. */
function shrink(spectrum: usize, estimate: usize, bytes: usize, variance: f32): f32 {
  let squares = f32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const power = f32x4.mul(v128.load(estimate + at), v128.load(estimate + at));
    const gain = f32x4.div(power, f32x4.add(power, f32x4.splat(variance)));
    v128.store(spectrum + at, f32x4.mul(v128.load(spectrum + at), gain));
    squares = f32x4.add(squares, f32x4.mul(gain, gain));
  }
  return sumOf(squares);
}


@inline
function accumulate(
  sums: usize,
  weights: usize,
  stride: usize,
  block: usize,
  size: i32,
  side: i32,
  weight: v128,
): void {
  for (let x = 0; x < size; x += 4) {
    const inside = v128.and(weight, i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(size - x)));
    for (let y = 0, at = <usize>(4 * x); y < size; y++, at += stride) {
      v128.store(sums + at, f32x4.add(v128.load(sums + at), f32x4.mul(v128.load(block + 4 * (y * side + x)), inside)));
      v128.store(weights + at, f32x4.add(v128.load(weights + at), inside));
    }
  }
}

/**
 * Filters the groups that `match` found, and adds their blocks to `sums` and `weights`. With no `estimate` (0), `noise`
 * is the hard threshold; with one, it is the noise's variance. `scratch` has room for three full groups.
 */
export function filter(
  groups: usize,
  blocks: i32,
  capacity: i32,
  sums: usize,
  weights: usize,
  source: usize,
  estimate: usize,
  stride: usize,
  size: i32,
  side: i32,
  cosines: usize,
  noise: f32,
  scratch: usize,
): void {
  const row = <usize>(4 * side);
  const square = row * side;
  const depth = (capacity + 3) & ~3;
  const deepRow = <usize>(4 * depth);
  const spectrum = scratch;
  const spare = spectrum + depth * square;
  const expected = spare + depth * square;
  for (let block = 0; block < blocks; block++, groups += 8 * (capacity + 1)) {
    const count = load<i32>(groups);
    const members = groups + 8;
    const deep = cosines + 2 * square + (count - 1) * depth * deepRow;
    analyse(spectrum, spare, source, stride, members, count, size, side, cosines, deep, deepRow);
    if (estimate) analyse(expected, spare, estimate, stride, members, count, size, side, cosines, deep, deepRow);
    // The group's mean is never noise enough to remove, and shrinking it would darken shadows.
    const mean = load<f32>(spectrum);
    store<f32>(spectrum, 0);
    if (estimate) store<f32>(expected, 0);
    const left = estimate
      ? shrink(spectrum, expected, count * square, noise)
      : keepStrong(spectrum, count * square, noise);
    store<f32>(spectrum, mean);

    const weight = f32x4.splat(1 / (1 + left));
    multiply(spare, deep, 4, deepRow, spectrum, count, count, square);
    for (let member = 0; member < count; member++) {
      multiply(expected, cosines + square, row, 4, spare + member * square, size, size, row);
      multiply(spectrum, expected, row, 4, cosines, size, size, row);
      const offset = offsetOf(members, member, stride);
      accumulate(sums + offset, weights + offset, stride, spectrum, size, side, weight);
    }
  }
}

/** Turns weighted sums into averages. */
export function divide(sums: usize, weights: usize, stride: usize, top: i32, bottom: i32): void {
  for (let at = <usize>top * stride; at < <usize>bottom * stride; at += 16) {
    v128.store(sums + at, f32x4.div(v128.load(sums + at), v128.load(weights + at)));
  }
}
