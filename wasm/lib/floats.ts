// Functions of four floats at once.

/** Elliott's sigmoid, z / (1 + |z|). */
@inline
export function elliott(z: v128): v128 {
  return f32x4.div(z, f32x4.add(f32x4.abs(z), f32x4.splat(1)));
}

/** 2^x for |x| < 126, with a relative error below 4e-6. */
@inline
export function exp2(x: v128): v128 {
  // Adding 1.5 * 2^23 rounds to a whole number and leaves it in the low bits, ready to be an exponent.
  const rounder = f32x4.splat(12582912);
  const shifted = f32x4.add(x, rounder);
  const fraction = f32x4.sub(x, f32x4.sub(shifted, rounder));
  let power = f32x4.add(f32x4.mul(fraction, f32x4.splat(0.00958285)), f32x4.splat(0.05590642));
  power = f32x4.add(f32x4.mul(power, fraction), f32x4.splat(0.24024099));
  power = f32x4.add(f32x4.mul(power, fraction), f32x4.splat(0.69312419));
  power = f32x4.add(f32x4.mul(power, fraction), f32x4.splat(1));
  return i32x4.add(power, i32x4.shl(shifted, 23));
}

/** The sum of the four lanes, in every lane. */
@inline
export function sumLanes(v: v128): v128 {
  const pairs = f32x4.add(v, v128.shuffle<f32>(v, v, 2, 3, 0, 1));
  return f32x4.add(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2));
}

/** The sum of four floats. */
@inline
export function sumOf(floats: v128): f32 {
  return f32x4.extract_lane(sumLanes(floats), 0);
}


@inline
export function distance(a: v128, b: v128): v128 {
  return f32x4.abs(f32x4.sub(a, b));
}

/** The sums of four vectors, a lane for each. */
@inline
export function sumsOf(a: v128, b: v128, c: v128, d: v128): v128 {
  const first = f32x4.add(v128.shuffle<u64>(a, b, 0, 2), v128.shuffle<u64>(a, b, 1, 3));
  const second = f32x4.add(v128.shuffle<u64>(c, d, 0, 2), v128.shuffle<u64>(c, d, 1, 3));
  return f32x4.add(v128.shuffle<f32>(first, second, 0, 2, 4, 6), v128.shuffle<f32>(first, second, 1, 3, 5, 7));
}
