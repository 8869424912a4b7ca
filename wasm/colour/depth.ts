import { BYTE, FLOAT, WORD } from '../lib/storage';
import { clampFloats, loadFour, storeEight } from './samples';

/** The side of a dither pattern, which is a square of floats. */
const PATTERN = 64;


@inline
function convertRow(
  target: usize,
  source: usize,
  width: usize,
  from: i32,
  to: i32,
  gain: v128,
  offset: v128,
  peak: v128,
  noise: usize,
): void {
  for (let x: usize = 0; x < width; x += 8) {
    let left = f32x4.add(f32x4.mul(loadFour(from, source, x), gain), offset);
    let right = f32x4.add(f32x4.mul(loadFour(from, source, x + 4), gain), offset);
    if (noise) {
      left = f32x4.add(left, v128.load(noise + 4 * (x % PATTERN)));
      right = f32x4.add(right, v128.load(noise + 4 * (x % PATTERN), 16));
    }
    storeEight(to, target, x, left, right, peak);
  }
}

/** Stores source * gain + offset, plus the dither `pattern` unless that is 0. */
export function convert(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  width: i32,
  top: i32,
  bottom: i32,
  from: i32,
  to: i32,
  gain: f32,
  offset: f32,
  peak: f32,
  pattern: usize,
): void {
  const gains = f32x4.splat(gain);
  const offsets = f32x4.splat(offset);
  const peaks = f32x4.splat(peak);
  for (let y = top; y < bottom; y++) {
    const output = target + <usize>y * targetStride;
    const input = source + <usize>y * sourceStride;
    const noise = pattern ? pattern + 4 * PATTERN * (y % PATTERN) : 0;
    // The constants give the common cases loops of their own.
    if (from === BYTE && to === WORD) convertRow(output, input, width, BYTE, WORD, gains, offsets, peaks, noise);
    else if (from === WORD && to === BYTE) convertRow(output, input, width, WORD, BYTE, gains, offsets, peaks, noise);
    else if (to === FLOAT) convertRow(output, input, width, from, FLOAT, gains, offsets, peaks, 0);
    else convertRow(output, input, width, from, to, gains, offsets, peaks, noise);
  }
}

/**
 * Rounds a float plane in place by Floyd and Steinberg's error diffusion. Each lane takes a row, two samples behind
 * the lane above, whose errors it needs. The plane must have 8 spare samples on each side, and a height that is
 * a multiple of 4. `errors` is one more such row.
 */
export function diffuse(plane: usize, stride: usize, width: i32, height: i32, peak: f32, errors: usize): void {
  const zero = f32x4.splat(0);
  const peaks = f32x4.splat(peak);
  const skew = stride - 8;
  for (let x = 0; x < width + 8; x++) store<f32>(errors + 4 * x, 0);
  for (let y = 0; y < height; y += 4) {
    let columns = i32x4(0, -2, -4, -6);
    let left = zero;
    let aboveLeft = zero;
    let above = v128.load32_zero(errors);
    for (let x = 0, at = plane + <usize>y * stride; x < width + 6; x++, at += 4) {
      const aboveRight = v128.shuffle<f32>(v128.load32_zero(errors + 4 * x, 4), left, 0, 4, 5, 6);
      let values = v128.load32_lane(at + skew, v128.load32_zero(at), 1);
      values = v128.load32_lane(at + 3 * skew, v128.load32_lane(at + 2 * skew, values, 2), 3);
      const older = f32x4.add(f32x4.mul(aboveLeft, f32x4.splat(1.0 / 16)), f32x4.mul(above, f32x4.splat(5.0 / 16)));
      const newer = f32x4.add(f32x4.mul(aboveRight, f32x4.splat(3.0 / 16)), f32x4.mul(left, f32x4.splat(7.0 / 16)));
      const wanted = clampFloats(f32x4.add(f32x4.add(values, older), newer), zero, peaks);
      const whole = f32x4.nearest(wanted);
      v128.store32_lane(at, whole, 0);
      v128.store32_lane(at + skew, whole, 1);
      v128.store32_lane(at + 2 * skew, whole, 2);
      v128.store32_lane(at + 3 * skew, whole, 3);
      left = v128.and(f32x4.sub(wanted, whole), i32x4.lt_u(columns, i32x4.splat(width)));
      v128.store32_lane(errors + 4 * (x - 6), left, 3);
      aboveLeft = above;
      above = aboveRight;
      columns = i32x4.add(columns, i32x4.splat(1));
    }
  }
}
