// Operations on unsigned lanes of type T (u8 or u16) that never leave that width.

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
