// What the edges of an 8-bit plane are like.
import { absDiff, laneSum } from './lib/lanes';

/**
 * The sum of each row and of each column, as u32. With a `limit` of 0 or more, the number of samples above it instead.
 * `columns` needs room for a whole group of four.
 */
export function lineSums(
  rows: usize,
  columns: usize,
  source: usize,
  stride: usize,
  width: usize,
  height: usize,
  limit: i32,
): void {
  memory.fill(columns, 0, 4 * width);
  for (let y: usize = 0; y < height; y++, source += stride) {
    let sum = i32x4.splat(0);
    for (let x: usize = 0; x < width; x += 4) {
      const inside = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(<i32>(width - x)));
      const wide = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(source + x)));
      const samples = v128.and(limit < 0 ? wide : i32x4.neg(i32x4.gt_s(wide, i32x4.splat(limit))), inside);
      sum = i32x4.add(sum, samples);
      v128.store(columns + 4 * x, i32x4.add(v128.load(columns + 4 * x), samples));
    }
    store<i32>(rows + 4 * y, <i32>laneSum(sum));
  }
}

/**
 * For each row, how much it differs on average from the row two above, at the best sideways shift within `reach`.
 * `width` is a multiple of 16, and the rows go on for `reach` beyond both ends. The results are f64.
 */
export function rowGaps(gaps: usize, source: usize, stride: usize, width: usize, height: usize, reach: i32): void {
  for (let y: usize = 0; y < height; y++, source += stride) {
    let least = Infinity;
    for (let shift = -reach; shift <= reach; shift++) {
      let sums = i32x4.splat(0);
      for (let x: usize = 0; x < width; x += 16) {
        const steps = absDiff<u8>(v128.load(source + x + shift), v128.load(source - 2 * stride + x));
        sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(steps)));
      }
      least = min(least, laneSum(sums));
    }
    store<f64>(gaps + 8 * y, least / <f64>width);
  }
}
