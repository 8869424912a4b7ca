import { clamp } from '../lib/lanes';

/**
 * Passes a float plane through a function, in place. `table` holds the function at `points` positive floats, whose bit
 * patterns start at `lowest` and lie 2^`spacing` apart, and then at their negatives. The points crowd towards zero,
 * where transfer curves bend most, so straight lines between them are enough.
 */
export function curve(
  plane: usize,
  stride: usize,
  width: i32,
  top: i32,
  bottom: i32,
  table: usize,
  points: i32,
  lowest: i32,
  spacing: i32,
): void {
  const highest = i32x4.splat(((points - 1) << spacing) - 1);
  const fractionBits = i32x4.splat(((<i32>1) << spacing) - 1);
  const fractionUnit = f32x4.splat(<f32>1 / <f32>((<i32>1) << spacing));
  for (let y = top; y < bottom; y++) {
    const row = plane + <usize>y * stride;
    for (let at = row; at < row + 4 * width; at += 16) {
      const values = v128.load(at);
      const place = clamp<i32>(i32x4.sub(f32x4.abs(values), i32x4.splat(lowest)), i32x4.splat(0), highest);
      const side = v128.and(i32x4.shr_s(values, 31), i32x4.splat(points));
      const entry = i32x4.add(i32x4.shl(i32x4.add(i32x4.shr_u(place, spacing), side), 2), i32x4.splat(<i32>table));
      const first = v128.load64_lane(i32x4.extract_lane(entry, 1), v128.load64_zero(i32x4.extract_lane(entry, 0)), 1);
      const second = v128.load64_lane(i32x4.extract_lane(entry, 3), v128.load64_zero(i32x4.extract_lane(entry, 2)), 1);
      const below = v128.shuffle<f32>(first, second, 0, 2, 4, 6);
      const above = v128.shuffle<f32>(first, second, 1, 3, 5, 7);
      const fraction = f32x4.mul(f32x4.convert_i32x4_s(v128.and(place, fractionBits)), fractionUnit);
      v128.store(at, f32x4.add(below, f32x4.mul(f32x4.sub(above, below), fraction)));
    }
  }
}
