// Operations that mean the same on integer and float samples, and conversions between the two.

/** For floats, the pseudo-minimum: one instruction on x86, where the true one takes eight. */
@inline
export function lower<T>(a: v128, b: v128): v128 {
  if (isFloat<T>()) return f32x4.pmin(a, b);
  else return v128.min<T>(a, b);
}


@inline
export function higher<T>(a: v128, b: v128): v128 {
  if (isFloat<T>()) return f32x4.pmax(a, b);
  else return v128.max<T>(a, b);
}

/** Rounds half to even. Negative values and NaN give 0, and huge ones stay large enough for `narrow` to clip. */
@inline
export function roundToInteger(floats: v128): v128 {
  const rounder = f32x4.splat(8388608);
  return i32x4.sub(f32x4.add(f32x4.pmax(f32x4.splat(0), floats), rounder), rounder);
}

/** One vector of T (u8 or u16) from two of signed lanes twice as wide, clipped. */
@inline
export function narrow<T>(low: v128, high: v128): v128 {
  return sizeof<T>() === 1 ? i8x16.narrow_i16x8_u(low, high) : i16x8.narrow_i32x4_u(low, high);
}

/** Four samples in 32-bit lanes: integers as integers, floats as floats. */
@inline
export function loadFour<T>(address: usize): v128 {
  if (sizeof<T>() === 4) return v128.load(address);
  if (sizeof<T>() === 2) return v128.load16x4_u(address);
  return i32x4.extend_low_i16x8_u(v128.load8x8_u(address));
}


@inline
export function storeFour<T>(address: usize, samples: v128): void {
  const words = i16x8.narrow_i32x4_u(samples, samples);
  if (sizeof<T>() === 4) v128.store(address, samples);
  else if (sizeof<T>() === 2) v128.store64_lane(address, words, 0);
  else v128.store32_lane(address, i8x16.narrow_i16x8_u(words, words), 0);
}

/** Copies whole vectors, so up to 15 bytes more than asked. */
@inline
export function copyVectors(target: usize, source: usize, bytes: usize): void {
  for (let x: usize = 0; x < bytes; x += 16) v128.store(target + x, v128.load(source + x));
}

/** Reflects an index into 0 to size - 1, as often as it takes: -1 reads 1. */
@inline
export function reflect(index: i32, size: i32): i32 {
  if (<u32>index < <u32>size) return index;
  if (size === 1) return 0;
  const period = 2 * size - 2;
  const folded = abs(index) % period;
  return min(folded, period - folded);
}

/** Adds `radius` reflected samples before and after a row. */
@inline
export function reflectEnds<T>(row: usize, width: i32, radius: i32): void {
  for (let step = 1; step <= radius; step++) {
    const after = width - 1 + step;
    store<T>(row - step * sizeof<T>(), load<T>(row + reflect(-step, width) * sizeof<T>()));
    store<T>(row + after * sizeof<T>(), load<T>(row + reflect(after, width) * sizeof<T>()));
  }
}
