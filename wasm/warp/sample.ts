// Moves eight samples at a time along the slope of a mask. Offsets are in 128ths of a pixel, in 16-bit lanes.
import { clamp, zipHigh16, zipLow16 } from '../lib/lanes';

const FRACTION_BITS = 7;
const WHOLE: i16 = 128;
/** No offset reaches this many pixels, so further edges need no limit. */
const FAR = 255;
/** The 16 bytes around eight samples hold every pair within this many pixels. */
const SWIZZLE_REACH: i16 = 4;

/** The offset for the mask's slope from `before` to `after`. */
@inline
function offsetFor<T>(before: usize, after: usize, depth: i32, bits: i32): v128 {
  if (sizeof<T>() === 1) {
    const slope = i16x8.sub(v128.load8x8_u(before), v128.load8x8_u(after));
    return i16x8.shr_s(i16x8.mul(slope, i16x8.splat(<i16>depth)), 1);
  }
  // The whole difference, and its product with the depth, would each be one bit too wide for a lane.
  const halfSlope = v128.xor(i16x8.avgr_u(v128.load(before), v128.not(v128.load(after))), i16x8.splat(i16.MIN_VALUE));
  const slope = i16x8.shr_s(halfSlope, bits - 9);
  const oddPart = v128.and(i16x8.shr_s(slope, 1), i16x8.splat(<i16>-(depth & 1)));
  return i16x8.add(i16x8.mul(slope, i16x8.splat(<i16>(depth >> 1))), oddPart);
}


@inline
function mix(a: v128, b: v128, fraction: v128): v128 {
  return i16x8.add(
    a,
    i16x8.shr_s(i16x8.add(i16x8.mul(i16x8.sub(b, a), fraction), i16x8.splat(WHOLE / 2)), FRACTION_BITS),
  );
}

/** Each lane of `upper` and `lower` holds two neighbouring bytes. */
@inline
function storeBytes(out: usize, upper: v128, lower: v128, fractionX: v128, fractionY: v128): void {
  const firstByte = i16x8.splat(0xff);
  const above = mix(v128.and(upper, firstByte), i16x8.shr_u(upper, 8), fractionX);
  const mixed = mix(above, mix(v128.and(lower, firstByte), i16x8.shr_u(lower, 8), fractionX), fractionY);
  v128.store64_lane(out, i8x16.narrow_i16x8_u(mixed, mixed), 0);
}

/** Mixes eight pairs of signed words, four in `low` and four in `high`. */
@inline
function mixPairs(low: v128, high: v128, fraction: v128): v128 {
  const rest = i16x8.sub(i16x8.splat(WHOLE), fraction);
  const half = i32x4.splat(WHOLE / 2);
  return i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(low, zipLow16(rest, fraction)), half), FRACTION_BITS),
    i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(high, zipHigh16(rest, fraction)), half), FRACTION_BITS),
  );
}


@inline
function gatherWordPairs(base: usize, offsets: usize): v128 {
  let pairs = v128.load32_zero(base + load<usize>(offsets));
  pairs = v128.load32_lane(base + load<usize>(offsets, 4), pairs, 1);
  pairs = v128.load32_lane(base + load<usize>(offsets, 8), pairs, 2);
  return v128.xor(v128.load32_lane(base + load<usize>(offsets, 12), pairs, 3), i16x8.splat(i16.MIN_VALUE));
}


@inline
function gatherBytePairs(base: usize, offsets: usize): v128 {
  let pairs = v128.load32_zero(base + load<usize>(offsets));
  pairs = v128.load16_lane(base + load<usize>(offsets, 4), pairs, 1);
  pairs = v128.load16_lane(base + load<usize>(offsets, 8), pairs, 2);
  pairs = v128.load16_lane(base + load<usize>(offsets, 12), pairs, 3);
  pairs = v128.load16_lane(base + load<usize>(offsets, 16), pairs, 4);
  pairs = v128.load16_lane(base + load<usize>(offsets, 20), pairs, 5);
  pairs = v128.load16_lane(base + load<usize>(offsets, 24), pairs, 6);
  return v128.load16_lane(base + load<usize>(offsets, 28), pairs, 7);
}

/** Samples at any offsets from `at`, by loading each pair into its lane. The source is 2^`zoom` times as large. */
@inline
function sampleAnywhere<T>(
  out: usize,
  at: usize,
  stride: usize,
  below: usize,
  dx: v128,
  dy: v128,
  zoom: i32,
  offsets: usize,
): void {
  const lanes = i16x8.shl(i16x8(0, 1, 2, 3, 4, 5, 6, 7), zoom);
  const columns = i16x8.shl(i16x8.add(lanes, i16x8.shr_s(dx, FRACTION_BITS - zoom)), <i32>sizeof<T>() - 1);
  const rows = i16x8.shr_s(dy, FRACTION_BITS - zoom);
  const pitch = i32x4.splat(<i32>stride);
  v128.store(offsets, i32x4.add(i32x4.mul(i32x4.extend_low_i16x8_s(rows), pitch), i32x4.extend_low_i16x8_s(columns)));
  v128.store(
    offsets,
    i32x4.add(i32x4.mul(i32x4.extend_high_i16x8_s(rows), pitch), i32x4.extend_high_i16x8_s(columns)),
    16,
  );
  const fractionX = v128.and(i16x8.shl(dx, zoom), i16x8.splat(WHOLE - 1));
  const fractionY = v128.and(i16x8.shl(dy, zoom), i16x8.splat(WHOLE - 1));
  if (sizeof<T>() === 1) {
    storeBytes(out, gatherBytePairs(at, offsets), gatherBytePairs(at + below, offsets), fractionX, fractionY);
    return;
  }
  const upper = mixPairs(gatherWordPairs(at, offsets), gatherWordPairs(at, offsets + 16), fractionX);
  const lower = mixPairs(gatherWordPairs(at + below, offsets), gatherWordPairs(at + below, offsets + 16), fractionX);
  const mixed = mixPairs(zipLow16(upper, lower), zipHigh16(upper, lower), fractionY);
  v128.store(out, v128.xor(mixed, i16x8.splat(i16.MIN_VALUE)));
}

/** Whether every offset stays within the swizzle's reach, and within a row of its own. */
@inline
function isNearby(dx: v128, dy: v128): bool {
  const across = i16x8.shr_u(i16x8.add(dx, i16x8.splat(SWIZZLE_REACH * WHOLE)), 2);
  return !v128.any_true(i16x8.shr_u(v128.or(across, i16x8.add(dy, i16x8.splat(WHOLE))), FRACTION_BITS + 1));
}

/** A blurred mask is so gentle that most samples come from three rows, where a swizzle picks all eight at once. */
@inline
function sampleNearby(out: usize, up: usize, row: usize, down: usize, dx: v128, dy: v128): void {
  const unmoved = i8x16(4, 5, 5, 6, 6, 7, 7, 8, 8, 9, 9, 10, 10, 11, 11, 12);
  const picks = i16x8.add(unmoved, i16x8.mul(i16x8.shr_s(dx, FRACTION_BITS), i16x8.splat(0x101)));
  const own = v128.swizzle(v128.load(row), picks);
  const rises = i16x8.shr_s(dy, 15);
  const other = v128.bitselect(v128.swizzle(v128.load(up), picks), v128.swizzle(v128.load(down), picks), rises);
  // Mixing from the own row towards the other by the offset's size rounds just as mixing downwards does.
  storeBytes(out, own, other, v128.and(dx, i16x8.splat(WHOLE - 1)), i16x8.abs(dy));
}


@inline
function inOffsets(pixels: v128): v128 {
  return i16x8.shl(i16x8.min_s(pixels, i16x8.splat(<i16>FAR)), FRACTION_BITS);
}

/** `row` and `slopes` are row `y` of the source and the mask. `scratch` has 32 bytes. */
@inline
export function warpRow<T>(
  out: usize,
  row: usize,
  stride: usize,
  slopes: usize,
  maskStride: usize,
  width: i32,
  height: i32,
  y: i32,
  depth: i32,
  zoom: i32,
  bits: i32,
  scratch: usize,
): void {
  const size = sizeof<T>();
  const maskUp = y > 0 ? slopes - maskStride : slopes;
  const maskDown = y + 1 < height ? slopes + maskStride : slopes;
  const up = (y > 0 ? row - stride : row) - SWIZZLE_REACH;
  const down = (y + 1 < height ? row + stride : row) - SWIZZLE_REACH;
  // A moving sample stops just short of the last row, so that the row below it exists.
  const moves = height > 1 && depth !== 0;
  const below = moves ? stride : 0;
  const highest = i16x8.splat(<i16>(-min(y, FAR) << FRACTION_BITS));
  const lowest = i16x8.splat(<i16>((min(height - 1 - y, FAR) << FRACTION_BITS) - <i32>moves));
  for (let x = 0; x < width; x += 8) {
    const at = <usize>x * size;
    let dx = offsetFor<T>(slopes + at - size, slopes + at + size, depth, bits);
    const dy = clamp<i16>(offsetFor<T>(maskUp + at, maskDown + at, depth, bits), highest, lowest);
    if (x === 0 || x + 8 >= width) dx = offsetAtEnd<T>(slopes + at, x, width, depth, bits, dx);
    if (sizeof<T>() === 1 && zoom === 0 && x >= 8 && x + 16 <= width && isNearby(dx, dy)) {
      sampleNearby(out + at, up + at, row - SWIZZLE_REACH + at, down + at, dx, dy);
    } else {
      const columns = i16x8.add(i16x8.splat(<i16>x), i16x8(0, 1, 2, 3, 4, 5, 6, 7));
      dx = clamp<i16>(dx, i16x8.neg(inOffsets(columns)), inOffsets(i16x8.sub(i16x8.splat(<i16>(width - 1)), columns)));
      sampleAnywhere<T>(out + at, row + (at << zoom), stride, below, dx, dy, zoom, scratch);
    }
  }
}

/** Corrects `dx` in the first and last column, where the mask is replicated. */
@inline
function offsetAtEnd<T>(slopes: usize, x: i32, width: i32, depth: i32, bits: i32, dx: v128): v128 {
  if (width === 1) return i32x4.splat(0);
  const columns = i16x8.add(i16x8.splat(<i16>x), i16x8(0, 1, 2, 3, 4, 5, 6, 7));
  const first = v128.bitselect(
    offsetFor<T>(slopes, slopes + sizeof<T>(), depth, bits),
    dx,
    i16x8.eq(columns, i16x8.splat(0)),
  );
  const isLast = i16x8.eq(columns, i16x8.splat(<i16>(width - 1)));
  return v128.bitselect(offsetFor<T>(slopes - sizeof<T>(), slopes, depth, bits), first, isLast);
}
