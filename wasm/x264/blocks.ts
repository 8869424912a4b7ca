// How x264 lays out blocks, and loads and sums that every routine needs.

/** The strides of its copies of the macroblock that is being coded: as it came, and as it will be decoded. */
export const SOURCE = 16;
export const DECODED = 32;

/** Eight samples in 16-bit lanes. */
@inline
export function wide(at: usize): v128 {
  return v128.load8x8_u(at);
}

/** Eight samples from each of two rows. */
@inline
export function twoRows(at: usize, stride: i32): v128 {
  return v128.load64_lane(at + stride, v128.load64_zero(at), 1);
}

/** Four samples from each of two rows, in 16-bit lanes. */
@inline
export function twoQuads(at: usize, step: i32): v128 {
  return i16x8.extend_low_i8x16_u(v128.load32_lane(at + step, v128.load32_zero(at), 1));
}


@inline
export function total32(sums: v128): i32 {
  sums = i32x4.add(sums, v128.shuffle<i32>(sums, sums, 2, 3, 0, 1));
  return i32x4.extract_lane(i32x4.add(sums, v128.shuffle<i32>(sums, sums, 1, 0, 3, 2)), 0);
}

/** Of lanes below 2^15. */
@inline
export function total16(sums: v128): i32 {
  return total32(i32x4.extadd_pairwise_i16x8_s(sums));
}

/** Stores the first `width` bytes, which is 2, 4, 8 or 16. */
@inline
export function storeRow(at: usize, row: v128, width: i32): void {
  if (width == 16) v128.store(at, row);
  else if (width == 8) v128.store64_lane(at, row, 0);
  else if (width == 4) v128.store32_lane(at, row, 0);
  else v128.store16_lane(at, row, 0);
}
