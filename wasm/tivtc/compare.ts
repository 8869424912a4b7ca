// Weighs two candidate fields, A and B, against the field that they would be woven with.
import { absDiff } from '../lib/lanes';
import { clear } from './blocks';
import { above, firstBytes, laneSum, zigzag } from './wide';

// A pixel's level has one nibble for each threshold, so one sum over a neighbourhood counts both.
const SMALL_GAP = 3;
const LARGE_GAP = 19;
const SMALL = 0x01;
const LARGE = 0x10;

const ANY = 1;
const SOLID = 2;
const THIN = 4;

const FAINT_ERROR = 23;
const STRONG_ERROR = 42;


@inline
function bytes(value: i32): v128 {
  return i8x16.splat(<i8>value);
}


@inline
function levelOf<T>(a: usize, b: usize, shift: i32): v128 {
  const gap = absDiff<T>(v128.load(a), v128.load(b));
  const small = v128.and(above<T>(gap, v128.splat<T>(<T>(SMALL_GAP << shift))), v128.splat<T>(<T>SMALL));
  return v128.or(small, v128.and(above<T>(gap, v128.splat<T>(<T>(LARGE_GAP << shift))), v128.splat<T>(<T>LARGE)));
}

/** `levels` gets a row for each of the fields', between two rows of zeros. */
export function gradeGaps(
  levels: usize,
  stride: usize,
  a: usize,
  aStride: usize,
  b: usize,
  bStride: usize,
  width: i32,
  rows: i32,
  bits: i32,
): void {
  clear(levels, stride);
  clear(levels + (rows + 1) * stride, stride);
  for (let y = 0; y < rows; y++, a += aStride, b += bStride) {
    levels += stride;
    if (bits === 8) {
      for (let x = 0; x < width; x += 16) v128.store(levels + x, levelOf<u8>(a + x, b + x, 0));
      continue;
    }
    for (let x = 0; x < width; x += 16) {
      const low = levelOf<u16>(a + 2 * x, b + 2 * x, bits - 8);
      v128.store(levels + x, i8x16.narrow_i16x8_u(low, levelOf<u16>(a + 2 * x + 16, b + 2 * x + 16, bits - 8)));
    }
  }
}


@inline
function sumOfThree(at: usize): v128 {
  return i8x16.add(i8x16.add(v128.load(at - 1), v128.load(at)), v128.load(at + 1));
}


@inline
function anyOfThree(at: usize): v128 {
  return v128.or(v128.or(v128.load(at - 1), v128.load(at)), v128.load(at + 1));
}

/** Whether a row has a large gap within four columns. */
@inline
function occupied(at: usize): v128 {
  return i8x16.ge_s(v128.or(v128.or(anyOfThree(at - 3), anyOfThree(at)), anyOfThree(at + 3)), bytes(LARGE));
}


@inline
function flagsAt(at: usize, stride: usize): v128 {
  const own = v128.load(at);
  if (!v128.any_true(own)) return own;
  const around = i8x16.add(i8x16.add(sumOfThree(at - stride), sumOfThree(at)), sumOfThree(at + stride));
  const any = v128.and(v128.and(own, bytes(ANY)), i8x16.gt_s(v128.and(around, bytes(LARGE - 1)), bytes(1)));
  // These counts include the pixel itself.
  const crowded = v128.and(i8x16.ge_s(own, bytes(LARGE)), i8x16.ge_u(around, bytes(4 * LARGE)));
  if (!v128.any_true(crowded)) return any;
  const up = occupied(at - stride);
  const down = occupied(at + stride);
  let tall = v128.and(up, down);
  if (v128.any_true(v128.andnot(crowded, tall))) {
    tall = v128.or(tall, v128.or(v128.and(up, occupied(at - 2 * stride)), v128.and(down, occupied(at + 2 * stride))));
  }
  const thin = v128.and(i8x16.ge_u(around, bytes(6 * LARGE)), bytes(THIN));
  return v128.or(any, v128.and(crowded, v128.bitselect(bytes(SOLID), thin, tall)));
}

/** Says what kind of disagreement each pixel is part of. The outer rows, and `margin` columns at each side, have none. */
export function flagGaps(flags: usize, levels: usize, stride: usize, width: i32, rows: i32, margin: i32): void {
  clear(flags, stride);
  clear(flags + (rows - 1) * stride, stride);
  for (let y = 1; y < rows - 1; y++) {
    const row = y * stride;
    for (let x = margin; x < width - margin; x += 16) {
      v128.store(flags + row + x, v128.and(flagsAt(levels + stride + row + x, stride), firstBytes(width - margin - x)));
    }
  }
}

/** The errors above `floor` at the pixels that have `flag`, in 32-bit lanes. */
@inline
function counted<S>(low: v128, high: v128, flagsLow: v128, flagsHigh: v128, flag: i32, floor: v128): v128 {
  const bit = v128.splat<S>(<S>flag);
  const sum = v128.add<S>(
    v128.and(low, v128.and(v128.gt<S>(low, floor), v128.eq<S>(v128.and(flagsLow, bit), bit))),
    v128.and(high, v128.and(v128.gt<S>(high, floor), v128.eq<S>(v128.and(flagsHigh, bit), bit))),
  );
  return sizeof<S>() === 2 ? i32x4.extadd_pairwise_i16x8_u(sum) : sum;
}

/** `kept` is a row of the common field, and `other` the candidate's row above it. Strides go from row to row of a field. */
function weighRow<T, S>(
  totals: usize,
  flags: usize,
  flagStride: usize,
  kept: usize,
  keptStride: usize,
  other: usize,
  otherStride: usize,
  first: i32,
  end: i32,
  shift: i32,
): void {
  const faint = v128.splat<S>(<S>(FAINT_ERROR << shift));
  const strong = v128.splat<S>(<S>(STRONG_ERROR << shift));
  let any = i32x4.splat(0);
  let solid = any;
  let thin = any;
  for (let x = first; x < end; x += 16 / <i32>sizeof<T>()) {
    let found = v128.or(v128.load(flags + x), v128.load(flags + flagStride + x));
    if (sizeof<T>() === 2) found = i16x8.extend_low_i8x16_u(found);
    if (!v128.any_true(found)) continue;
    const at = x * sizeof<T>();
    const up2 = v128.load(kept + at - keptStride);
    const middle = v128.load(kept + at);
    const down2 = v128.load(kept + at + keptStride);
    const up = v128.load(other + at);
    const down = v128.load(other + at + otherStride);
    const low = zigzag<T, S>(up2, up, middle, down, down2, 0);
    const high = zigzag<T, S>(up2, up, middle, down, down2, 1);
    if (!v128.any_true(v128.gt<S>(v128.max<S>(low, high), faint))) continue;
    const foundLow = v128.extend_low<T>(found);
    const foundHigh = v128.extend_high<T>(found);
    any = i32x4.add(any, counted<S>(low, high, foundLow, foundHigh, ANY, faint));
    solid = i32x4.add(solid, counted<S>(low, high, foundLow, foundHigh, SOLID, strong));
    thin = i32x4.add(thin, counted<S>(low, high, foundLow, foundHigh, THIN, strong));
  }
  store<f64>(totals, load<f64>(totals) + laneSum(any));
  store<f64>(totals, load<f64>(totals, 8) + laneSum(solid), 8);
  store<f64>(totals, load<f64>(totals, 16) + laneSum(thin), 16);
}

/**
 * Adds how badly the candidate `other` fits `kept` to three 64-bit floats: over any, solid and thin pixels. Both are
 * fields, `kept` of the given parity. Frame rows from `skipFirst` to `skipLast`, rounded down to even, are left out.
 */
export function weighField(
  totals: usize,
  flags: usize,
  flagStride: usize,
  kept: usize,
  keptStride: usize,
  other: usize,
  otherStride: usize,
  width: i32,
  height: i32,
  bits: i32,
  parity: i32,
  margin: i32,
  skipFirst: i32,
  skipLast: i32,
): void {
  for (let y = 2 + parity; y < height - 2; y += 2) {
    if ((y & ~1) >= skipFirst && (y & ~1) <= skipLast) continue;
    const found = flags + ((y - 1) >> 1) * flagStride;
    const own = kept + (y >> 1) * keptStride;
    const beside = other + ((y - 1) >> 1) * otherStride;
    const end = width - margin;
    if (bits === 8) weighRow<u8, i16>(totals, found, flagStride, own, keptStride, beside, otherStride, margin, end, 0);
    else weighRow<u16, i32>(totals, found, flagStride, own, keptStride, beside, otherStride, margin, end, bits - 8);
  }
}
