// Measures which of its neighbours in time a field belongs with.
import { sumOf } from './lib/floats';
import { above, absDiff, firstBytes, laneSum } from './lib/lanes';

/** Sixteen samples on the 8-bit scale. */
@inline
function eightBits(row: usize, x: i32, bits: i32): v128 {
  if (bits === 8) return v128.load(row + x);
  const at = row + 2 * x;
  return i8x16.narrow_i16x8_u(i16x8.shr_u(v128.load(at), bits - 8), i16x8.shr_u(v128.load(at, 16), bits - 8));
}

/** The sums of eight pairs of samples. */
@inline
function pairs(row: usize, x: i32, bits: i32): v128 {
  return i16x8.extadd_pairwise_i8x16_u(eightBits(row, 2 * x, bits));
}

/**
 * Averages pairs of columns, at 8 bits. That calms noise, and leaves the rows apart. Each run of 16 gets a mean of 128,
 * which takes out most flicker. `width` is the target's.
 */
export function narrow(
  target: usize,
  targetStride: usize,
  source: usize,
  stride: usize,
  width: i32,
  height: i32,
  bits: i32,
): void {
  for (let y = 0; y < height; y++, target += targetStride, source += stride) {
    for (let x = 0; x < width; x += 16) {
      const both = i8x16.narrow_i16x8_u(
        i16x8.shr_u(pairs(source, x, bits), 1),
        i16x8.shr_u(pairs(source, x + 8, bits), 1),
      );
      const sum = <i32>laneSum(addBytes(i32x4.splat(0), v128.and(both, firstBytes(width - x))));
      const mean = i8x16.splat(<i8>(sum / min(width - x, 16)));
      const lifted = i8x16.add_sat_u(i8x16.splat(-128), i8x16.sub_sat_u(both, mean));
      v128.store(target + x, i8x16.sub_sat_u(lifted, i8x16.sub_sat_u(mean, both)));
    }
  }
}


@inline
function addBytes(sums: v128, bytes: v128): v128 {
  return i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes)));
}

/** How far a row lies outside the span of the rows above and below it. */
@inline
function strays(row: v128, least: v128, most: v128): v128 {
  return v128.or(i8x16.sub_sat_u(row, most), i8x16.sub_sat_u(least, row));
}

/**
 * Tries the rows of `a` and of `b` between the rows of `kept` that have the given parity. Where they differ by more than
 * `noise`, in a row and in the next of its field, it sums how much better each fits, their difference, and the first
 * two again where `kept` itself is combed, into five 64-bit floats. All planes have one stride.
 */
export function tryPartners(
  totals: usize,
  kept: usize,
  a: usize,
  b: usize,
  stride: usize,
  width: i32,
  height: i32,
  parity: i32,
  noise: i32,
): void {
  const floor = i8x16.splat(<i8>noise);
  let forA = i32x4.splat(0);
  let forB = forA;
  let change = forA;
  let combedForA = forA;
  let combedForB = forA;
  for (let y = parity + 1; y + 2 < height; y += 2) {
    for (let x = 0; x < width; x += 16) {
      const at = y * stride + x;
      const rowA = v128.load(a + at);
      const rowB = v128.load(b + at);
      const gapBelow = absDiff<u8>(v128.load(a + at + 2 * stride), v128.load(b + at + 2 * stride));
      const gap = i8x16.min_u(absDiff<u8>(rowA, rowB), gapBelow);
      const moves = v128.and(above<u8>(gap, floor), firstBytes(width - x));
      if (!v128.any_true(moves)) continue;
      const least = i8x16.min_u(v128.load(kept + at - stride), v128.load(kept + at + stride));
      const most = i8x16.max_u(v128.load(kept + at - stride), v128.load(kept + at + stride));
      const errorA = v128.and(strays(rowA, least, most), moves);
      const errorB = v128.and(strays(rowB, least, most), moves);
      const betterA = i8x16.sub_sat_u(errorB, errorA);
      const betterB = i8x16.sub_sat_u(errorA, errorB);
      const combed = above<u8>(strays(v128.load(kept + at), least, most), i8x16.splat(1));
      forA = addBytes(forA, betterA);
      forB = addBytes(forB, betterB);
      combedForA = addBytes(combedForA, v128.and(betterA, combed));
      combedForB = addBytes(combedForB, v128.and(betterB, combed));
      change = addBytes(change, v128.and(gap, moves));
    }
  }
  store<f64>(totals, laneSum(forA));
  store<f64>(totals, laneSum(forB), 8);
  store<f64>(totals, laneSum(change), 16);
  store<f64>(totals, laneSum(combedForA), 24);
  store<f64>(totals, laneSum(combedForB), 32);
}

/** Counts the patches, eight pixels wide, in which five rows go up and down in turn by more than a level. */
export function countCombs(source: usize, stride: usize, width: i32, height: i32, bits: i32): i32 {
  const least = i16x8.splat(3);
  const whole = i32x4.splat(-1);
  let count = 0;
  for (let y = 0; y + 4 < height; y += 2, source += 2 * stride) {
    for (let x = 0; x + 8 <= width >> 1; x += 8) {
      const second = pairs(source + stride, x, bits);
      const third = pairs(source + 2 * stride, x, bits);
      const fourth = pairs(source + 3 * stride, x, bits);
      const a = i16x8.sub(second, pairs(source, x, bits));
      const b = i16x8.sub(second, third);
      const c = i16x8.sub(fourth, third);
      const d = i16x8.sub(fourth, pairs(source + 4 * stride, x, bits));
      const up = i16x8.gt_s(i16x8.min_s(i16x8.min_s(a, b), i16x8.min_s(c, d)), least);
      const down = i16x8.gt_s(i16x8.neg(i16x8.max_s(i16x8.max_s(a, b), i16x8.max_s(c, d))), least);
      count += popcnt(i64x2.bitmask(v128.or(i64x2.eq(up, whole), i64x2.eq(down, whole))));
    }
  }
  return count;
}

/** Eight columns of one field, from fifteen rows of the frame under a triangle. Each field's weights add up to 32. */
@inline
function underTriangle(top: usize, stride: usize, x: i32, parity: i32, bits: i32): v128 {
  let sum = i16x8.splat(0);
  for (let y = parity; y < 15; y += 2) {
    sum = i16x8.add(sum, i16x8.mul(pairs(top + y * stride, x, bits), i16x8.splat(<i16>(8 - abs(y - 7)))));
  }
  return sum;
}

/**
 * A row for every eight of a frame and a column for every two, from one field, in sixteenths of a level. Both fields give the same places.
 * Each run of 16 columns loses its mean, and with it most flicker. `width` is the target's, and a multiple of 16.
 */
export function sketch(
  target: usize,
  targetStride: usize,
  source: usize,
  stride: usize,
  width: i32,
  rows: i32,
  parity: i32,
  bits: i32,
): void {
  for (let y = 0; y < rows; y++, target += targetStride, source += 8 * stride) {
    for (let x = 0; x < width; x += 16) {
      const left = underTriangle(source, stride, x, parity, bits);
      const right = underTriangle(source, stride, x + 8, parity, bits);
      const mean = i16x8.splat(<i16>(laneSum(i32x4.extadd_pairwise_i16x8_u(i16x8.add(left, right))) / 16));
      v128.store(target + 2 * x, i16x8.shr_s(i16x8.sub(left, mean), 2));
      v128.store(target + 2 * x, i16x8.shr_s(i16x8.sub(right, mean), 2), 16);
    }
  }
}

/** Stores the sum of the squared differences between two sketches, as a 64-bit float. */
export function sketchDistance(total: usize, a: usize, b: usize, stride: usize, width: i32, rows: i32): void {
  let sum: f64 = 0;
  for (let y = 0; y < rows; y++, a += stride, b += stride) {
    let squares = f32x4.splat(0);
    for (let x = 0; x < 2 * width; x += 16) {
      const gaps = i16x8.sub(v128.load(a + x), v128.load(b + x));
      squares = f32x4.add(squares, f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(gaps, gaps)));
    }
    sum += sumOf(squares);
  }
  store<f64>(total, sum);
}
