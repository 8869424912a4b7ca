// Moves eight samples at a time along the slope of a mask.
import { clamp, zipHigh16, zipLow16 } from '../lib/lanes';
import { sampleGently } from './gentle';
import { FRACTION_BITS, offsetFor, storeBytes, WHOLE } from './offsets';

/** No offset reaches this many pixels, so further edges need no limit. */
const FAR = 255;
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
  const inside = sizeof<T>() === 1 && zoom === 0 && y > 0 && y + 1 < height;
  // A moving sample stops just short of the last row, so that the row below it exists.
  const moves = height > 1 && depth !== 0;
  const below = moves ? stride : 0;
  const highest = i16x8.splat(<i16>(-min(y, FAR) << FRACTION_BITS));
  const lowest = i16x8.splat(<i16>((min(height - 1 - y, FAR) << FRACTION_BITS) - <i32>moves));
  for (let x = 0; x < width; x += 8) {
    if (inside && x > 0) x = sampleGently(out, row, stride, slopes, maskStride, x, width, depth);
    const at = <usize>x * size;
    let dx = offsetFor<T>(slopes + at - size, slopes + at + size, depth, bits);
    const dy = clamp<i16>(offsetFor<T>(maskUp + at, maskDown + at, depth, bits), highest, lowest);
    if (x === 0 || x + 8 >= width) dx = offsetAtEnd<T>(slopes + at, x, width, depth, bits, dx);
    const columns = i16x8.add(i16x8.splat(<i16>x), i16x8(0, 1, 2, 3, 4, 5, 6, 7));
    dx = clamp<i16>(dx, i16x8.neg(inOffsets(columns)), inOffsets(i16x8.sub(i16x8.splat(<i16>(width - 1)), columns)));
    sampleAnywhere<T>(out + at, row + (at << zoom), stride, below, dx, dy, zoom, scratch);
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
