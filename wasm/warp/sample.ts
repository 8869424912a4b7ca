// Moves eight samples at a time along the slope of a mask. Offsets are in 128ths of a pixel, in 16-bit lanes.
import { clamp, inRegister, zipHigh16, zipLow16 } from '../lib/lanes';

const FRACTION_BITS = 7;
const WHOLE: i16 = 128;
/** No offset reaches this many pixels, so further edges need no limit. */
const FAR = 255;
/** The 16 bytes around eight samples hold every pair within this many pixels. */
const SWIZZLE_REACH: i16 = 4;


@inline
function byteOffset(before: usize, after: usize, depth: v128): v128 {
  return i16x8.shr_s(i16x8.mul(i16x8.sub(v128.load8x8_u(before), v128.load8x8_u(after)), depth), 1);
}

/** The offset for the mask's slope from `before` to `after`. */
@inline
function offsetFor<T>(before: usize, after: usize, depth: i32, bits: i32): v128 {
  if (sizeof<T>() === 1) return byteOffset(before, after, i16x8.splat(<i16>depth));
  // The whole difference, and its product with the depth, would each be one bit too wide for a lane.
  const halfSlope = v128.xor(i16x8.avgr_u(v128.load(before), v128.not(v128.load(after))), i16x8.splat(i16.MIN_VALUE));
  const slope = i16x8.shr_s(halfSlope, bits - 9);
  const oddPart = v128.and(i16x8.shr_s(slope, 1), i16x8.splat(<i16>-(depth & 1)));
  return i16x8.add(i16x8.mul(slope, i16x8.splat(<i16>(depth >> 1))), oddPart);
}


@inline
function mix(a: v128, b: v128, fraction: v128, half: v128): v128 {
  return i16x8.add(a, i16x8.shr_s(i16x8.add(i16x8.mul(i16x8.sub(b, a), fraction), half), FRACTION_BITS));
}

/** Each lane of `upper` and `lower` holds two neighbouring bytes. */
@inline
function storeBytes(
  out: usize,
  upper: v128,
  lower: v128,
  fractionX: v128,
  fractionY: v128,
  firstByte: v128 = i16x8.splat(0xff),
  half: v128 = i16x8.splat(WHOLE / 2),
): void {
  const above = mix(v128.and(upper, firstByte), i16x8.shr_u(upper, 8), fractionX, half);
  const below = mix(v128.and(lower, firstByte), i16x8.shr_u(lower, 8), fractionX, half);
  const mixed = mix(above, below, fractionY, half);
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

/** Mixes half of sixteen bytes with their neighbours to one side, on their own row and another. */
// prettier-ignore
@inline
function mixHalf(
  own: v128, side: v128, other: v128, corner: v128, across: v128, down: v128, gain: v128, half: v128, high: bool,
): v128 {
  const fractionX = i16x8.mul(widened(across, high), gain);
  const near = mix(widened(own, high), widened(side, high), fractionX, half);
  const far = mix(widened(other, high), widened(corner, high), fractionX, half);
  return mix(near, far, i16x8.mul(widened(down, high), gain), half);
}


@inline
function widened(bytes: v128, high: bool): v128 {
  return high ? i16x8.extend_high_i8x16_u(bytes) : i16x8.extend_low_i8x16_u(bytes);
}

/**
 * A blurred mask is so gentle that most bytes move by less than a pixel, and sixteen at once are mixed with their
 * neighbours. Mixing towards a neighbour by the offset's size rounds just as mixing from the top left does.
 * Works from column `x` for as long as that holds, and gives the column where it stopped. `depth` is even.
 */
// prettier-ignore
function sampleAdjacent(
  out: usize, row: usize, stride: usize, slopes: usize, maskStride: usize, x: i32, end: i32, depth: i32,
): i32 {
  const size = abs(depth) >> 1;
  const gain = i16x8.splat(<i16>size), steepest = i8x16.splat(<i8>((WHOLE - 1) / size));
  const zero = inRegister(i16x8.splat(0), x), half = inRegister(i16x8.splat(WHOLE / 2), x);
  // Samples move away from the mask's higher side, or with a negative depth towards it.
  const step: usize = depth > 0 ? 1 : -1;
  const left = slopes - step, right = slopes + step, above = slopes - step * maskStride, below = slopes + step * maskStride;
  const own = row - 1, up = own - stride, down = own + stride;
  for (; x < end; x += 16) {
    const l = v128.load(left + x), r = v128.load(right + x), a = v128.load(above + x), b = v128.load(below + x);
    const rightwards = i8x16.sub_sat_u(l, r), downwards = i8x16.sub_sat_u(a, b);
    const slopeX = v128.or(rightwards, i8x16.sub_sat_u(r, l)), slopeY = v128.or(downwards, i8x16.sub_sat_u(b, a));
    if (v128.any_true(i8x16.sub_sat_u(i8x16.max_u(slopeX, slopeY), steepest))) break;
    const isLeft = i8x16.eq(rightwards, zero), isUp = i8x16.eq(downwards, zero);
    const centre = v128.load(own + x, 1);
    const side = v128.bitselect(v128.load(own + x), v128.load(own + x, 2), isLeft);
    const other = v128.bitselect(v128.load(up + x, 1), v128.load(down + x, 1), isUp);
    const corner = v128.bitselect(
      v128.bitselect(v128.load(up + x), v128.load(up + x, 2), isLeft),
      v128.bitselect(v128.load(down + x), v128.load(down + x, 2), isLeft),
      isUp,
    );
    v128.store(out + x, i8x16.narrow_i16x8_u(
      mixHalf(centre, side, other, corner, slopeX, slopeY, gain, half, false),
      mixHalf(centre, side, other, corner, slopeX, slopeY, gain, half, true),
    ));
  }
  return x;
}

/** The same for eight bytes that move further sideways, where a swizzle picks them from three rows. */
// prettier-ignore
function sampleNearby(
  out: usize, row: usize, stride: usize, slopes: usize, maskStride: usize, x: i32, end: i32, depth: i32,
): i32 {
  const unmoved = inRegister(i8x16(4, 5, 5, 6, 6, 7, 7, 8, 8, 9, 9, 10, 10, 11, 11, 12), x);
  const bothBytes = inRegister(i16x8.splat(0x101), x);
  const firstByte = inRegister(i16x8.splat(0xff), x);
  const fraction = i16x8.shr_u(firstByte, 1);
  const half = inRegister(i16x8.splat(WHOLE / 2), x);
  const gain = i16x8.splat(<i16>depth);
  const near = row - SWIZZLE_REACH, up = near - stride, down = near + stride;
  const maskUp = slopes - maskStride, maskDown = slopes + maskStride;
  for (; x < end; x += 8) {
    const dx = byteOffset(slopes + x - 1, slopes + x + 1, gain);
    const dy = byteOffset(maskUp + x, maskDown + x, gain);
    const fractionY = i16x8.abs(dy);
    if (v128.any_true(v128.andnot(v128.or(i16x8.shr_u(i16x8.abs(dx), 2), fractionY), fraction))) break;
    const picks = i16x8.add(unmoved, i16x8.mul(i16x8.shr_s(dx, FRACTION_BITS), bothBytes));
    const own = v128.swizzle(v128.load(near + x), picks);
    const above = v128.swizzle(v128.load(up + x), picks);
    const other = v128.bitselect(above, v128.swizzle(v128.load(down + x), picks), i16x8.shr_s(dy, 15));
    storeBytes(out + x, own, other, v128.and(dx, fraction), fractionY, firstByte, half);
  }
  return x;
}

/** Takes each stretch by the quickest way that serves, and stops where neither does. */
// prettier-ignore
@inline
function sampleGently(
  out: usize, row: usize, stride: usize, slopes: usize, maskStride: usize, x: i32, width: i32, depth: i32,
): i32 {
  let stop = width - 15;
  do {
    if (depth !== 0 && (depth & 1) === 0) {
      x = sampleAdjacent(out, row, stride, slopes, maskStride, x, width - 16, depth);
      stop = min(x + 16, width - 15);
    }
    x = sampleNearby(out, row, stride, slopes, maskStride, x, stop, depth);
  } while (x >= stop && x < width - 15);
  return x;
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
