import { loadEight, storeEight } from '../motion/layout';

/** Repeated samples beside a row, which is further than any row is moved. */
const BESIDE = 48;
const FURTHEST: f32 = 40;
const PHASES = 64;

/** Copies a row as signed 16-bit samples, whatever its depth. */
function spread(row: usize, source: usize, width: i32, bits: i32): void {
  const half = i16x8.splat(-32768);
  for (let x = 0; x < width; x += 8)
    v128.store(row + 2 * x, v128.xor(i16x8.shl(loadEight(source, x, bits), 16 - bits), half));
  const end = row + 2 * width;
  const first = v128.load16_splat(row),
    last = v128.load16_splat(end - 2);
  for (let x = 0; x < 2 * BESIDE; x += 16) {
    v128.store(row - 16 - x, first);
    v128.store(end + x, last);
  }
  v128.store(end + 2 * BESIDE, last);
}

/** Every second one of eight filtered samples. */
@inline
function filtered(at: usize, a: v128, b: v128, c: v128, d: v128): v128 {
  const left = i32x4.add(i32x4.dot_i16x8_s(v128.load(at), a), i32x4.dot_i16x8_s(v128.load(at, 4), b));
  return i32x4.add(left, i32x4.add(i32x4.dot_i16x8_s(v128.load(at, 8), c), i32x4.dot_i16x8_s(v128.load(at, 12), d)));
}

/**
 * Moves each row left by its float in `shifts`. `taps` has eight 14-bit weights for each of 64 phases, and `scratch`
 * holds a row of words and 256 bytes.
 */
export function slide(
  target: usize,
  targetStride: i32,
  targetBits: i32,
  source: usize,
  sourceStride: i32,
  bits: i32,
  width: i32,
  height: i32,
  shifts: usize,
  taps: usize,
  scratch: usize,
): void {
  const row = scratch + 2 * BESIDE,
    drop = 30 - targetBits;
  const offset = i32x4.splat((1 << 29) + (1 << (drop - 1))),
    peak = i16x8.shr_u(i16x8.splat(-1), 16 - targetBits);
  for (let y = 0; y < height; y++, target += targetStride) {
    spread(row, source + y * sourceStride, width, bits);
    const steps = <i32>nearest(max(min(load<f32>(shifts + 4 * y), FURTHEST), -FURTHEST) * <f32>PHASES);
    const weights = taps + 16 * (steps & (PHASES - 1)),
      start = row + 2 * ((steps >> 6) - 3);
    const a = v128.load32_splat(weights),
      b = v128.load32_splat(weights, 4),
      c = v128.load32_splat(weights, 8),
      d = v128.load32_splat(weights, 12);
    for (let x = 0; x < width; x += 8) {
      const even = i32x4.shr_s(i32x4.add(filtered(start + 2 * x, a, b, c, d), offset), drop),
        odd = i32x4.shr_s(i32x4.add(filtered(start + 2 * x + 2, a, b, c, d), offset), drop);
      const both = i16x8.min_u(i16x8.narrow_i32x4_u(even, odd), peak);
      storeEight(target, x, targetBits, v128.shuffle<u16>(both, both, 0, 4, 1, 5, 2, 6, 3, 7));
    }
  }
}
