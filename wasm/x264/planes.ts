// What x264 works out for each whole picture.
import { inRegister, weightPair, zipHigh16, zipLow16 } from '../lib/lanes';
import { wide } from './blocks';

/** H.264's filter for half positions, (1, -5, 20, 20, -5, 1), over eight samples that lie `step` apart. */
@inline
function sixTaps(at: usize, step: i32): v128 {
  const outer = i16x8.add(wide(at - 2 * step), wide(at + 3 * step));
  const middle = i16x8.add(wide(at - step), wide(at + 2 * step));
  const fifth = i16x8.sub(i16x8.shl(i16x8.add(wide(at), wide(at + step)), 2), middle);
  return i16x8.add(outer, i16x8.add(fifth, i16x8.shl(fifth, 2)));
}


@inline
function storeRounded(to: usize, sums: v128, half: v128): void {
  const row = i16x8.shr_s(i16x8.add(sums, half), 5);
  v128.store64_lane(to, i8x16.narrow_i16x8_u(row, row), 0);
}


@inline
function secondPass(near: v128, far: v128, weights: v128, rounding: v128): v128 {
  return i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(near, weights), i32x4.dot_i16x8_s(far, rounding)), 10);
}

/** The planes that lie half a sample to the right, down, and both. `width` is a multiple of 8, and `sums` holds a row. */
export function halfPlanes(
  right: usize,
  down: usize,
  both: usize,
  from: usize,
  stride: i32,
  width: i32,
  height: i32,
  sums: usize,
): void {
  const half = inRegister(i16x8.splat(16), width);
  const one = inRegister(i16x8.splat(1), width);
  const weights = inRegister(weightPair(20, -5), width);
  const rounding = inRegister(weightPair(1, 512), width);
  for (let y = 0, row = 0; y < height; y++, row += stride) {
    // The second pass needs two columns more on the left and three on the right.
    for (let next = -2; next < width + 3; next += 8) {
      const x = min(next, width - 5);
      const column = sixTaps(from + row + x, stride);
      storeRounded(down + row + x, column, half);
      v128.store(sums + 2 * (x + 2), column);
    }
    for (let x = 0; x < width; x += 8) {
      storeRounded(right + row + x, sixTaps(from + row + x, 1), half);
      const at = sums + 2 * x;
      const outer = i16x8.add(v128.load(at), v128.load(at, 10));
      const middle = i16x8.add(v128.load(at, 2), v128.load(at, 8));
      const inner = i16x8.add(v128.load(at, 4), v128.load(at, 6));
      const centre = i16x8.narrow_i32x4_s(
        secondPass(zipLow16(inner, middle), zipLow16(outer, one), weights, rounding),
        secondPass(zipHigh16(inner, middle), zipHigh16(outer, one), weights, rounding),
      );
      v128.store64_lane(both + row + x, i8x16.narrow_i16x8_u(centre, centre), 0);
    }
  }
}

/** Halves sixteen samples of two rows, vertically first. */
@inline
function storeHalved(to: usize, from: usize, stride: i32, lowBytes: v128): void {
  const columns = i8x16.avgr_u(v128.load(from), v128.load(from + stride));
  const means = i16x8.avgr_u(v128.and(columns, lowBytes), i16x8.shr_u(columns, 8));
  v128.store64_lane(to, i8x16.narrow_i16x8_u(means, means), 0);
}

/** The look-ahead's picture of half the size, at the same four positions. `width` is a multiple of 8. */
export function smallPlanes(
  from: usize,
  whole: usize,
  right: usize,
  down: usize,
  both: usize,
  stride: i32,
  toStride: i32,
  width: i32,
  height: i32,
): void {
  const lowBytes = inRegister(i16x8.splat(255), width);
  for (let y = 0; y < height; y++, from += 2 * stride) {
    for (let x = 0, to = y * toStride; x < width; x += 8, to += 8) {
      const at = from + 2 * x;
      storeHalved(whole + to, at, stride, lowBytes);
      storeHalved(right + to, at + 1, stride, lowBytes);
      storeHalved(down + to, at + stride, stride, lowBytes);
      storeHalved(both + to, at + stride + 1, stride, lowBytes);
    }
  }
}
