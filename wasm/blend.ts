// Weighted sums of planes, for taking blended pictures apart.
import { loadFour, roundToInteger, storeFour } from './lib/samples';

/** A tap is three 32-bit numbers: a plane's address, its stride, and its weight as a float. */
const TAP_BYTES = 12;

function sumPlanes<T>(target: usize, stride: usize, taps: usize, count: i32, width: i32, height: i32, peak: f32): void {
  const most = f32x4.splat(peak);
  const four = 4 * sizeof<T>();
  for (let y: usize = 0; y < <usize>height; y++, target += stride) {
    for (let x: usize = 0; x < <usize>width * sizeof<T>(); x += 2 * four) {
      let left = f32x4.splat(0);
      let right = left;
      for (let tap = taps, end = taps + count * TAP_BYTES; tap < end; tap += TAP_BYTES) {
        const at = load<u32>(tap) + y * load<u32>(tap, 4) + x;
        const weight = v128.load32_splat(tap, 8);
        left = f32x4.add(left, f32x4.mul(weight, f32x4.convert_i32x4_s(loadFour<T>(at))));
        right = f32x4.add(right, f32x4.mul(weight, f32x4.convert_i32x4_s(loadFour<T>(at + four))));
      }
      storeFour<T>(target + x, roundToInteger(f32x4.pmin(left, most)));
      storeFour<T>(target + x + four, roundToInteger(f32x4.pmin(right, most)));
    }
  }
}

export function weightedSum(
  target: usize,
  stride: usize,
  taps: usize,
  count: i32,
  width: i32,
  height: i32,
  bits: i32,
): void {
  const peak = <f32>((1 << bits) - 1);
  if (bits === 8) sumPlanes<u8>(target, stride, taps, count, width, height, peak);
  else sumPlanes<u16>(target, stride, taps, count, width, height, peak);
}
