// How x264 lays out blocks, and loads and sums that every routine needs.

/** The strides of its copies of the macroblock that is being coded: as it came, and as it will be decoded. */
export const SOURCE = 16;
export const DECODED = 32;

/** Of one sample. The build defines TEN_BITS for the second module. Strides, as in x264, count samples. */
export const BYTES = isDefined(TEN_BITS) ? 2 : 1;


@inline
export function past(at: usize, samples: i32): usize {
  return at + samples * BYTES;
}

/** Eight samples in 16-bit lanes. */
@inline
export function wide(at: usize, skipped: i32 = 0): v128 {
  return BYTES === 1 ? v128.load8x8_u(at + skipped) : v128.load(past(at, skipped));
}

/** Eight bytes from each of two rows. */
@inline
export function twoRows(at: usize, stride: i32): v128 {
  return v128.load64_lane(past(at, stride), v128.load64_zero(at), 1);
}

/** Four samples from each of two rows, in 16-bit lanes. */
@inline
export function twoQuads(at: usize, step: i32): v128 {
  if (BYTES === 2) return twoRows(at, step);
  return i16x8.extend_low_i8x16_u(v128.load32_lane(at + step, v128.load32_zero(at), 1));
}


@inline
export function total32(sums: v128): i32 {
  sums = i32x4.add(sums, v128.shuffle<i32>(sums, sums, 2, 3, 0, 1));
  return i32x4.extract_lane(i32x4.add(sums, v128.shuffle<i32>(sums, sums, 1, 0, 3, 2)), 0);
}


@inline
export function widened(sums: v128): v128 {
  return BYTES === 1 ? i32x4.extadd_pairwise_i16x8_s(sums) : i32x4.extadd_pairwise_i16x8_u(sums);
}

/** Of lanes that are not negative. With 8-bit samples they must be below 2^15, which is quicker. */
@inline
export function total16(sums: v128): i32 {
  return total32(widened(sums));
}

/** Stores the first `width` samples, which take 2, 4, 8 or 16 bytes. */
@inline
export function storeRow(at: usize, row: v128, width: i32): void {
  if (width * BYTES === 16) v128.store(at, row);
  else if (width * BYTES === 8) v128.store64_lane(at, row, 0);
  else if (width * BYTES === 4) v128.store32_lane(at, row, 0);
  else v128.store16_lane(at, row, 0);
}

/** Stores the first `width` of eight signed lanes, held to the range of a sample. */
@inline
export function storeClipped(at: usize, lanes: v128, width: i32): void {
  if (BYTES === 1) storeRow(at, i8x16.narrow_i16x8_u(lanes, lanes), width);
  else storeRow(at, i16x8.min_s(i16x8.max_s(lanes, i16x8.splat(0)), i16x8.splat(1023)), width);
}
