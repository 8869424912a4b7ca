// Offsets follow the slope of a mask. They are in 128ths of a pixel, in 16-bit lanes.

export const FRACTION_BITS = 7;
export const WHOLE: i16 = 128;


@inline
export function byteOffset(before: usize, after: usize, depth: v128): v128 {
  return i16x8.shr_s(i16x8.mul(i16x8.sub(v128.load8x8_u(before), v128.load8x8_u(after)), depth), 1);
}

/** The offset for the mask's slope from `before` to `after`. */
@inline
export function offsetFor<T>(before: usize, after: usize, depth: i32, bits: i32): v128 {
  if (sizeof<T>() === 1) return byteOffset(before, after, i16x8.splat(<i16>depth));
  // The whole difference, and its product with the depth, would each be one bit too wide for a lane.
  const halfSlope = v128.xor(i16x8.avgr_u(v128.load(before), v128.not(v128.load(after))), i16x8.splat(i16.MIN_VALUE));
  const slope = i16x8.shr_s(halfSlope, bits - 9);
  const oddPart = v128.and(i16x8.shr_s(slope, 1), i16x8.splat(<i16>-(depth & 1)));
  return i16x8.add(i16x8.mul(slope, i16x8.splat(<i16>(depth >> 1))), oddPart);
}


@inline
export function mix(a: v128, b: v128, fraction: v128, half: v128): v128 {
  return i16x8.add(a, i16x8.shr_s(i16x8.add(i16x8.mul(i16x8.sub(b, a), fraction), half), FRACTION_BITS));
}

/** Each lane of `upper` and `lower` holds two neighbouring bytes. */
@inline
export function storeBytes(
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
