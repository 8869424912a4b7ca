// Weighs two candidate fields, A and B, against the field that they would be woven with.
import { absDiff, laneSum } from '../lib/lanes';
import { clear } from './blocks';
import { ownField, zigzag } from './wide';

// A pixel's level has one nibble for each threshold, so one sum over a neighbourhood counts both.
const SMALL_GAP = 3;
const LARGE_GAP = 19;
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
  const one = v128.splat<T>(1);
  const small = v128.min<T>(v128.sub_sat<T>(gap, v128.splat<T>(<T>(SMALL_GAP << shift))), one);
  const large = v128.min<T>(v128.sub_sat<T>(gap, v128.splat<T>(<T>(LARGE_GAP << shift))), one);
  return v128.or(small, i16x8.shl(large, 4));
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
      v128.store(flags + row + x, flagsAt(levels + stride + row + x, stride));
    }
    v128.store(flags + row + max(width - margin, 0), i32x4.splat(0));
  }
}

/** The quick way: a pixel goes by its own gap, whatever its neighbours have. */
export function flagLoneGaps(flags: usize, levels: usize, stride: usize, width: i32, rows: i32, margin: i32): void {
  for (let y = 0; y < rows; y++, flags += stride) {
    levels += stride;
    for (let x = margin; x < width - margin; x += 16) {
      const own = v128.load(levels + x);
      v128.store(flags + x, v128.or(v128.and(own, bytes(ANY)), v128.and(i8x16.ge_s(own, bytes(LARGE)), bytes(SOLID))));
    }
    v128.store(flags + max(width - margin, 0), i32x4.splat(0));
  }
}

/** The sum, in 32-bit lanes, of the errors above `floor` at the pixels that `chosen` marks. */
@inline
function counted<T, S>(low: v128, high: v128, chosen: v128, floor: v128): v128 {
  const chosenLow = sizeof<T>() === 1 ? v128.extend_low<i8>(chosen) : v128.extend_low<i16>(chosen);
  const chosenHigh = sizeof<T>() === 1 ? v128.extend_high<i8>(chosen) : v128.extend_high<i16>(chosen);
  const sum = v128.add<S>(
    v128.and(v128.and(low, chosenLow), v128.gt<S>(low, floor)),
    v128.and(v128.and(high, chosenHigh), v128.gt<S>(high, floor)),
  );
  return sizeof<S>() === 2 ? i32x4.dot_i16x8_s(sum, i16x8.splat(1)) : sum;
}


@inline
function having<T>(flags: v128, flag: i32): v128 {
  return v128.eq<T>(v128.and(flags, v128.splat<T>(<T>flag)), v128.splat<T>(<T>flag));
}


@inline
function addTo(sums: usize, values: v128): void {
  v128.store(sums, i32x4.add(v128.load(sums), values));
}

/** Adds one candidate's errors to its three vectors of sums. `other` is its row above the pixels. */
@inline
function weigh<T, S>(
  sums: usize,
  ownLow: v128,
  ownHigh: v128,
  other: usize,
  stride: usize,
  flags: v128,
  shift: i32,
): void {
  const up = v128.load(other);
  const down = v128.load(other + stride);
  const low = zigzag<T, S>(ownLow, up, down, 0);
  const high = zigzag<T, S>(ownHigh, up, down, 1);
  addTo(sums, counted<T, S>(low, high, having<T>(flags, ANY), v128.splat<S>(<S>(FAINT_ERROR << shift))));
  if (!v128.any_true(v128.sub_sat<T>(flags, v128.splat<T>(<T>ANY)))) return;
  const strong = v128.splat<S>(<S>(STRONG_ERROR << shift));
  addTo(sums + 16, counted<T, S>(low, high, having<T>(flags, SOLID), strong));
  addTo(sums + 32, counted<T, S>(low, high, having<T>(flags, THIN), strong));
}

/** `kept` is a row of the common field, and `a` and `b` the candidates' rows above it. */
@inline
function weighRow<T, S>(
  sums: usize,
  flags: usize,
  flagStride: usize,
  kept: usize,
  keptStride: usize,
  a: usize,
  aStride: usize,
  b: usize,
  bStride: usize,
  first: i32,
  end: i32,
  shift: i32,
): void {
  for (let x = first; x < end; x += 16 / <i32>sizeof<T>()) {
    let found = v128.or(v128.load(flags + x), v128.load(flags + flagStride + x));
    if (sizeof<T>() === 2) found = i16x8.extend_low_i8x16_u(found);
    if (!v128.any_true(found)) continue;
    const at = x * sizeof<T>();
    const up2 = v128.load(kept + at - keptStride);
    const middle = v128.load(kept + at);
    const down2 = v128.load(kept + at + keptStride);
    const low = ownField<T, S>(up2, middle, down2, 0);
    const high = ownField<T, S>(up2, middle, down2, 1);
    weigh<T, S>(sums, low, high, a + at, aStride, found, shift);
    weigh<T, S>(sums + 48, low, high, b + at, bStride, found, shift);
  }
}

/** The other way round: how badly a row of one candidate fits between `kept` and the row below that. */
// prettier-ignore
function weighCandidateRow<T, S>(
  sums: usize, flags: usize, row: usize, stride: usize, kept: usize, keptStride: usize, first: i32, end: i32, shift: i32,
): void {
  for (let x = first; x < end; x += 16 / <i32>sizeof<T>()) {
    const found = sizeof<T>() === 1 ? v128.load(flags + x) : v128.load8x8_u(flags + x);
    if (!v128.any_true(found)) continue;
    const at = x * sizeof<T>();
    const up2 = v128.load(row + at - stride);
    const middle = v128.load(row + at);
    const down2 = v128.load(row + at + stride);
    const low = ownField<T, S>(up2, middle, down2, 0);
    weigh<T, S>(sums, low, ownField<T, S>(up2, middle, down2, 1), kept + at, keptStride, found, shift);
  }
}

/**
 * Adds how badly the fields `a` and `b` fit the field `kept`, of the given parity, to six 64-bit floats: for each, over
 * any, solid and thin pixels. `sums` is six cleared vectors. Frame rows from `skipFirst` to `skipLast`, rounded down to
 * even, are left out. With `bothWays`, the candidates' rows are weighed too.
 */
export function weighFields(
  totals: usize,
  sums: usize,
  flags: usize,
  flagStride: usize,
  kept: usize,
  keptStride: usize,
  a: usize,
  aStride: usize,
  b: usize,
  bStride: usize,
  width: i32,
  height: i32,
  bits: i32,
  parity: i32,
  margin: i32,
  skipFirst: i32,
  skipLast: i32,
  bothWays: bool,
): void {
  const end = width - margin;
  for (let y = 2 + parity; y < height - 2; y += 2) {
    if ((y & ~1) >= skipFirst && (y & ~1) <= skipLast) continue;
    const row = (y - 1) >> 1;
    const found = flags + row * flagStride;
    const own = kept + (y >> 1) * keptStride;
    // prettier-ignore
    if (bits === 8) weighRow<u8, i16>(sums, found, flagStride, own, keptStride, a + row * aStride, aStride, b + row * bStride, bStride, margin, end, 0);
    else weighRow<u16, i32>(sums, found, flagStride, own, keptStride, a + row * aStride, aStride, b + row * bStride, bStride, margin, end, bits - 8);
    // The candidates' row that pairs with this one, if it has a row of its field on either side.
    const paired = y >> 1;
    for (let side = 0; bothWays && paired < (height >> 1) - 1 && side < 2; side++) {
      const stride = side ? bStride : aStride;
      const candidate = (side ? b : a) + paired * stride;
      const above = own - parity * keptStride;
      const marks = flags + paired * flagStride;
      // prettier-ignore
      if (bits === 8) weighCandidateRow<u8, i16>(sums + 48 * side, marks, candidate, stride, above, keptStride, margin, end, 0);
      else weighCandidateRow<u16, i32>(sums + 48 * side, marks, candidate, stride, above, keptStride, margin, end, bits - 8);
    }
    for (let kind = 0; kind < 6; kind++) {
      store<f64>(totals + 8 * kind, load<f64>(totals + 8 * kind) + laneSum(v128.load(sums + 16 * kind)));
      v128.store(sums + 16 * kind, i32x4.splat(0));
    }
  }
}
