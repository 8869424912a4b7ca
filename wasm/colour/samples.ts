// Samples of any storage to and from float lanes. With a constant `storage`, the tests fold away.
import { BYTE, FLOAT, HALF, SIGNED_WORD, WORD } from '../lib/storage';

/** Adding 1.5 * 2^23 rounds a float, half to even, and leaves the integer in its low bits. */
const ROUNDER: f32 = 12582912;
/** A float has this many more mantissa bits than a half, and an exponent bias that is this much greater. */
const EXTRA_BITS = 13;
const EXTRA_BIAS = 112;
const HALF_INFINITY = 0x7c00;
const HALF_NAN = 0x7e00;
const HALF_SIGN = 0x8000;
const SMALLEST_NORMAL_HALF: f32 = 0.00006103515625;


@inline
function fromHalf(halves: v128): v128 {
  const magnitude = v128.andnot(halves, i32x4.splat(HALF_SIGN));
  const scaled = f32x4.mul(i32x4.shl(magnitude, EXTRA_BITS), i32x4.splat((127 + EXTRA_BIAS) << 23));
  const special = v128.and(i32x4.gt_s(magnitude, i32x4.splat(HALF_INFINITY - 1)), f32x4.splat(Infinity));
  return v128.or(v128.or(scaled, special), i32x4.shl(v128.xor(halves, magnitude), 16));
}


@inline
function toHalf(floats: v128): v128 {
  const magnitude = f32x4.abs(floats);
  const odd = v128.and(i32x4.shr_u(magnitude, EXTRA_BITS), i32x4.splat(1));
  const rebased = i32x4.add(i32x4.add(magnitude, odd), i32x4.splat(0xfff - (EXTRA_BIAS << 23)));
  const normal = i32x4.min_s(i32x4.shr_s(rebased, EXTRA_BITS), i32x4.splat(HALF_INFINITY));
  // Beside 0.5, a float's last bit is worth as much as a subnormal half's.
  const tiny = i32x4.sub(f32x4.add(magnitude, f32x4.splat(0.5)), f32x4.splat(0.5));
  const number = v128.bitselect(tiny, normal, f32x4.lt(magnitude, f32x4.splat(SMALLEST_NORMAL_HALF)));
  const half = v128.bitselect(number, i32x4.splat(HALF_NAN), f32x4.eq(floats, floats));
  return v128.or(half, i32x4.shr_u(v128.xor(floats, magnitude), 16));
}


@inline
export function loadFour(storage: i32, row: usize, x: usize): v128 {
  if (storage === FLOAT) return v128.load(row + 4 * x);
  if (storage === HALF) return fromHalf(v128.load_ext<u16>(row + 2 * x));
  if (storage === BYTE) return f32x4.convert_i32x4_s(v128.extend_low<u16>(v128.load_ext<u8>(row + x)));
  return f32x4.convert_i32x4_s(storage === WORD ? v128.load_ext<u16>(row + 2 * x) : v128.load_ext<i16>(row + 2 * x));
}

/** Holds floats between two limits. NaN becomes `low`. */
@inline
export function clampFloats(values: v128, low: v128, high: v128): v128 {
  return f32x4.pmin(high, f32x4.pmax(low, values));
}


@inline
function rounded(values: v128, low: v128, high: v128): v128 {
  return i32x4.sub(f32x4.add(clampFloats(values, low, high), f32x4.splat(ROUNDER)), f32x4.splat(ROUNDER));
}

/** Integers are rounded, and held between 0 (or -peak, if they are signed) and `peak`. */
@inline
export function storeEight(storage: i32, row: usize, x: usize, left: v128, right: v128, peak: v128): void {
  if (storage === FLOAT) {
    v128.store(row + 4 * x, left);
    v128.store(row + 4 * x, right, 16);
  } else if (storage === HALF) {
    v128.store(row + 2 * x, i16x8.narrow_i32x4_u(toHalf(left), toHalf(right)));
  } else if (storage === SIGNED_WORD) {
    const low = f32x4.neg(peak);
    v128.store(row + 2 * x, i16x8.narrow_i32x4_s(rounded(left, low, peak), rounded(right, low, peak)));
  } else {
    const zero = f32x4.splat(0);
    const words = i16x8.narrow_i32x4_u(rounded(left, zero, peak), rounded(right, zero, peak));
    if (storage === WORD) v128.store(row + 2 * x, words);
    else v128.store64_lane(row + x, i8x16.narrow_i16x8_u(words, words), 0);
  }
}
