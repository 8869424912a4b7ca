// Reading and writing single samples of a plane whose type is T, as floats.

@inline
export function sampleAt<T>(row: usize, x: i32): f32 {
  return <f32>load<T>(row + x * sizeof<T>());
}

/** Stores a value that is in range. Integers are cut, not rounded. */
@inline
export function putSample<T>(row: usize, x: i32, value: f32): void {
  if (isFloat<T>()) store<f32>(row + x * sizeof<T>(), value);
  else store<T>(row + x * sizeof<T>(), <i32>value);
}

/** The mean, which integers round up. */
@inline
export function mean<T>(a: f32, b: f32): f32 {
  return isFloat<T>() ? (a + b) * 0.5 : floor<f32>((a + b + 1) * 0.5);
}


@inline
export function means<T>(a: v128, b: v128): v128 {
  const exact = f32x4.mul(f32x4.add(a, b), f32x4.splat(0.5));
  return isFloat<T>() ? exact : f32x4.ceil(exact);
}

/** The value between b and c, from four in a line. */
@inline
export function cubic<T>(a: f32, b: f32, c: f32, d: f32, peak: f32): f32 {
  const exact: f32 = ((b + c) * 9 - (a + d)) * 0.0625;
  if (isFloat<T>()) return exact;
  const rounded = floor<f32>(exact + 0.5);
  return rounded < 0 ? 0 : rounded > peak ? peak : rounded;
}
