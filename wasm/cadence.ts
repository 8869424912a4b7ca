// Measures which of its neighbours in time a field belongs with.
import { above, absDiff, firstBytes, laneSum } from './lib/lanes';

/** Sixteen samples on the 8-bit scale. */
@inline
function eightBits(row: usize, x: i32, bits: i32): v128 {
  if (bits === 8) return v128.load(row + x);
  const at = row + 2 * x;
  return i8x16.narrow_i16x8_u(i16x8.shr_u(v128.load(at), bits - 8), i16x8.shr_u(v128.load(at, 16), bits - 8));
}

/** Averages pairs of columns, at 8 bits. That calms noise, and leaves the rows apart. `width` is the target's. */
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
      const low = i16x8.shr_u(i16x8.extadd_pairwise_i8x16_u(eightBits(source, 2 * x, bits)), 1);
      const high = i16x8.shr_u(i16x8.extadd_pairwise_i8x16_u(eightBits(source, 2 * x + 16, bits)), 1);
      v128.store(target + x, i8x16.narrow_i16x8_u(low, high));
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
 * `noise`, in a row and in the next of its field, it sums how much better each fits, and their difference, into three
 * 64-bit floats. All planes have one stride.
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
      forA = addBytes(forA, i8x16.sub_sat_u(errorB, errorA));
      forB = addBytes(forB, i8x16.sub_sat_u(errorA, errorB));
      change = addBytes(change, v128.and(gap, moves));
    }
  }
  store<f64>(totals, laneSum(forA));
  store<f64>(totals, laneSum(forB), 8);
  store<f64>(totals, laneSum(change), 16);
}
