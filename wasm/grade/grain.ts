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

/** Draws noise out into streaks: each sample keeps a share of the one to its left, and then of the one above. */
export function streak(plane: usize, stride: usize, width: i32, height: i32, across: f32, down: f32): void {
  const zero = f32x4.splat(0);
  const twice = across * across;
  let fading = f32x4.replace_lane(f32x4.splat(across), 1, twice);
  fading = f32x4.replace_lane(f32x4.replace_lane(fading, 2, twice * across), 3, twice * twice);
  for (let y = 0; y < height; y++, plane += stride) {
    let left = v128.load32_splat(plane);
    for (let x = 0; x < 4 * width; x += 16) {
      // A running sum over the four lanes, in two doublings.
      let value = f32x4.mul(v128.load(plane + x), f32x4.splat(1 - across));
      value = f32x4.add(value, f32x4.mul(v128.shuffle<f32>(zero, value, 0, 4, 5, 6), f32x4.splat(across)));
      value = f32x4.add(value, f32x4.mul(v128.shuffle<f32>(zero, value, 0, 0, 4, 5), f32x4.splat(twice)));
      value = f32x4.add(value, f32x4.mul(left, fading));
      left = v128.shuffle<f32>(value, value, 3, 3, 3, 3);
      const above = y > 0 ? v128.load(plane + x - stride) : value;
      v128.store(plane + x, f32x4.add(value, f32x4.mul(f32x4.sub(above, value), f32x4.splat(down))));
    }
  }
}
