/** Every bit of the input reaches every bit of the result. */
@inline
function scrambled(counter: v128): v128 {
  let bits = i32x4.mul(v128.xor(counter, i32x4.shr_u(counter, 16)), i32x4.splat(0x7feb352d));
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 15)), i32x4.splat(0x846ca68b));
  return v128.xor(bits, i32x4.shr_u(bits, 16));
}

/** The mean and the standard deviation of the sum of four random bytes. */
const MEAN: f32 = 510;
const DEVIATION: f32 = 147.8;

/** Floats of nearly normal noise with a deviation of 1. Each depends on its place and on `frame` alone. */
export function grain(target: usize, stride: usize, width: i32, top: i32, bottom: i32, frame: i32): void {
  for (let y = top; y < bottom; y++) {
    const key = scrambled(i32x4.add(scrambled(i32x4.splat(frame + 1)), i32x4.splat(y)));
    for (let x = 0; x < width; x += 4) {
      const bits = scrambled(v128.xor(key, i32x4.add(i32x4(0, 1, 2, 3), i32x4.splat(x))));
      const sums = f32x4.convert_i32x4_s(i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bits)));
      const noise = f32x4.mul(f32x4.sub(sums, f32x4.splat(MEAN)), f32x4.splat(1 / DEVIATION));
      v128.store(target + y * stride + 4 * x, noise);
    }
  }
}
