// Moves rows sideways, or a whole plane up, by any fraction of a sample.
import { zipHigh16, zipLow16 } from './lib/lanes';
import { loadEight, storeEight, within } from './motion/layout';

/** Repeated samples beside a row, which is further than any row is moved. */
const BESIDE = 56;
const FURTHEST: f32 = 40;
const PHASES = 64;

/** Eight samples as signed 16-bit ones, whatever their depth. */
@inline
function signedEight(row: usize, x: i32, bits: i32): v128 {
  return v128.xor(i16x8.shl(loadEight(row, x, bits), 16 - bits), i16x8.splat(-32768));
}

/** Back from two vectors of sums of signed samples times taps. */
@inline
function unsignedEight(first: v128, second: v128, bits: i32): v128 {
  const drop = 30 - bits,
    offset = i32x4.splat((1 << 29) + (1 << (drop - 1)));
  const both = i16x8.narrow_i32x4_u(
    i32x4.shr_s(i32x4.add(first, offset), drop),
    i32x4.shr_s(i32x4.add(second, offset), drop),
  );
  return i16x8.min_u(both, i16x8.shr_u(i16x8.splat(-1), 16 - bits));
}

function spread(row: usize, source: usize, width: i32, bits: i32): void {
  for (let x = 0; x < width; x += 8) v128.store(row + 2 * x, signedEight(source, x, bits));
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
 * Moves the first `kept` samples of each row left by its float in `shifts`. `taps` has eight 14-bit weights for each of 64 phases, and `scratch`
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
  kept: i32,
  shifts: usize,
  taps: usize,
  scratch: usize,
): void {
  const row = scratch + 2 * BESIDE;
  for (let y = 0; y < height; y++, target += targetStride) {
    spread(row, source + y * sourceStride, kept, bits);
    const steps = <i32>nearest(max(min(load<f32>(shifts + 4 * y), FURTHEST), -FURTHEST) * <f32>PHASES);
    const weights = taps + 16 * (steps & (PHASES - 1)),
      start = row + 2 * ((steps >> 6) - 3);
    const a = v128.load32_splat(weights),
      b = v128.load32_splat(weights, 4),
      c = v128.load32_splat(weights, 8),
      d = v128.load32_splat(weights, 12);
    for (let x = 0; x < width; x += 8) {
      const at = start + 2 * x;
      const both = unsignedEight(filtered(at, a, b, c, d), filtered(at + 2, a, b, c, d), targetBits);
      storeEight(target, x, targetBits, v128.shuffle<u16>(both, both, 0, 4, 1, 5, 2, 6, 3, 7));
    }
  }
}

/** Moves a plane up by `shift` rows. */
export function lift(
  target: usize,
  targetStride: i32,
  targetBits: i32,
  source: usize,
  sourceStride: i32,
  bits: i32,
  width: i32,
  height: i32,
  shift: f32,
  taps: usize,
): void {
  const steps = <i32>nearest(shift * <f32>PHASES);
  const weights = taps + 16 * (steps & (PHASES - 1));
  for (let y = 0; y < height; y++, target += targetStride) {
    const top = y + (steps >> 6) - 3;
    for (let x = 0; x < width; x += 8) {
      let low = i32x4.splat(0),
        high = low;
      for (let tap = 0; tap < 8; tap += 2) {
        const upper = signedEight(source + within(top + tap, 0, height - 1) * sourceStride, x, bits),
          lower = signedEight(source + within(top + tap + 1, 0, height - 1) * sourceStride, x, bits);
        const pair = v128.load32_splat(weights + 2 * tap);
        low = i32x4.add(low, i32x4.dot_i16x8_s(zipLow16(upper, lower), pair));
        high = i32x4.add(high, i32x4.dot_i16x8_s(zipHigh16(upper, lower), pair));
      }
      storeEight(target, x, targetBits, unsignedEight(low, high, targetBits));
    }
  }
}
