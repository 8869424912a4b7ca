// Operations on integer lanes. T is u8 or u16, and results keep its width.

@inline
export function absDiff<T>(a: v128, b: v128): v128 {
  return v128.or(v128.sub_sat<T>(a, b), v128.sub_sat<T>(b, a));
}

/** (a + b) >> 1. The instruction rounds up, so it is applied to the complements. */
@inline
export function averageDown<T>(a: v128, b: v128): v128 {
  return v128.not(v128.avgr<T>(v128.not(a), v128.not(b)));
}


@inline
export function clamp<T>(value: v128, low: v128, high: v128): v128 {
  return v128.min<T>(v128.max<T>(value, low), high);
}

/** Two 16-bit weights in every 32-bit lane, for `i32x4.dot_i16x8_s`. */
@inline
export function weightPair(first: i32, second: i32): v128 {
  return i32x4.splat((first & 0xffff) | (second << 16));
}


@inline
export function zipLow16(a: v128, b: v128): v128 {
  return v128.shuffle<u16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}


@inline
export function zipHigh16(a: v128, b: v128): v128 {
  return v128.shuffle<u16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** V8 builds a constant vector anew wherever it is used. Adding a zero that it cannot foresee keeps it in a register. */
@inline
export function inRegister(constant: v128, notNegative: i32): v128 {
  return i16x8.add(constant, i16x8.splat(<i16>(notNegative >> 31)));
}

/** All ones in the lanes where `a` is greater than `b`. */
@inline
export function above<T>(a: v128, b: v128): v128 {
  return v128.ne<T>(v128.sub_sat<T>(a, b), i32x4.splat(0));
}

/** All ones in the first `count` bytes. */
@inline
export function firstBytes(count: i32): v128 {
  return i8x16.lt_s(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), i8x16.splat(<i8>min(count, 16)));
}

/** The sum of four unsigned 32-bit lanes. */
@inline
export function laneSum(sums: v128): f64 {
  const pairs = i64x2.add(i64x2.extend_low_i32x4_u(sums), i64x2.extend_high_i32x4_u(sums));
  return <f64>(i64x2.extract_lane(pairs, 0) + i64x2.extract_lane(pairs, 1));
}
