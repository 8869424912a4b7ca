// Quick ways to warp bytes that move only a little.
import { inRegister } from '../lib/lanes';
import { byteOffset, FRACTION_BITS, mix, storeBytes, WHOLE } from './offsets';

/** The 16 bytes around eight samples hold every pair within this many pixels. */
const SWIZZLE_REACH: i16 = 4;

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
export function sampleGently(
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
