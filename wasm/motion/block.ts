// Reading and comparing blocks of a working picture.
import { sumOf } from '../lib/floats';
import { clamp, inRegister, zipHigh16, zipLow16 } from '../lib/lanes';
import { CELL, MARGIN, PEAK, within } from './layout';

/** The table of taps has six for each of 32 positions between two pixels, padded to eight. Each six add up to 2^14. */
const PHASE_BITS = 5;
const PHASES = 1 << PHASE_BITS;
const TAP_BITS = 14;
const TAPS = 6;
export const BLOCK_BYTES = 128;
/** How much of a difference in brightness a match overlooks, so that fades and flicker do not lead it astray. */
export const FORGIVEN: f32 = 0.9;


@inline
function dotThree(a: v128, b: v128, c: v128, first: v128, second: v128, third: v128): v128 {
  return i32x4.add(i32x4.add(i32x4.dot_i16x8_s(a, first), i32x4.dot_i16x8_s(b, second)), i32x4.dot_i16x8_s(c, third));
}

/** Eight samples filtered along their row. `from` is the first one's first tap. */
@inline
function alongRow(from: usize, first: v128, second: v128, third: v128, half: v128): v128 {
  const even = dotThree(v128.load(from), v128.load(from, 4), v128.load(from, 8), first, second, third);
  const odd = dotThree(v128.load(from, 2), v128.load(from, 6), v128.load(from, 10), first, second, third);
  const low = i32x4.shr_s(i32x4.add(even, half), TAP_BITS),
    high = i32x4.shl(i32x4.add(odd, half), 16 - TAP_BITS);
  return v128.shuffle<u16>(low, high, 0, 9, 2, 11, 4, 13, 6, 15);
}

/** A distance in 32nds of a pixel, which is all that `sampleBlock` sees of it. */
@inline
export function inPhases(pixels: f32): i32 {
  // Adding 1.5 * 2^23 rounds to a whole number and leaves it in the low bits, far sooner than a conversion.
  return reinterpret<i32>(pixels * <f32>PHASES + <f32>12582912) - 0x4b400000;
}

/** Writes the 8x8 block at (x + dx, y + dy) to `target`, row after row. It needs four blocks of room there. */
export function sampleBlock(
  target: usize,
  picture: usize,
  stride: i32,
  width: i32,
  height: i32,
  x: i32,
  y: i32,
  dx: f32,
  dy: f32,
  taps: usize,
): void {
  const mask = PHASES - 1;
  const fineX = inPhases(dx),
    fineY = inPhases(dy);
  const left = within(x + (fineX >> PHASE_BITS), TAPS - MARGIN, width + MARGIN - CELL - TAPS);
  const top = within(y + (fineY >> PHASE_BITS), TAPS - MARGIN, height + MARGIN - CELL - TAPS);
  let from = picture + top * stride + 2 * left;
  if (((fineX | fineY) & mask) === 0) {
    for (let row = 0; row < BLOCK_BYTES; row += 16, from += stride) v128.store(target + row, v128.load(from));
    return;
  }
  const zero = inRegister(i16x8.splat(0), width);
  const half = v128.or(zero, i32x4.splat(1 << (TAP_BITS - 1))),
    peak = v128.or(zero, i16x8.splat(<i16>PEAK));
  let weights = taps + 16 * (fineX & mask);
  let first = v128.load32_splat(weights),
    second = v128.load32_splat(weights, 4),
    third = v128.load32_splat(weights, 8);
  if ((fineY & mask) === 0) {
    for (let row = 0; row < BLOCK_BYTES; row += 16, from += stride)
      v128.store(target + row, clamp<i16>(alongRow(from - 4, first, second, third, half), zero, peak));
    return;
  }
  from -= 2 * stride + 4;
  let above = alongRow(from, first, second, third, half);
  // Each row is stored zipped with the one above, ready for the vertical taps.
  for (let to = target, end = to + 32 * (CELL + TAPS - 2); to < end; to += 64) {
    const upper = alongRow((from += stride), first, second, third, half);
    v128.store(to, zipLow16(above, upper));
    v128.store(to, zipHigh16(above, upper), 16);
    above = alongRow((from += stride), first, second, third, half);
    v128.store(to, zipLow16(upper, above), 32);
    v128.store(to, zipHigh16(upper, above), 48);
  }
  weights = taps + 16 * (fineY & mask);
  first = v128.load32_splat(weights);
  second = v128.load32_splat(weights, 4);
  third = v128.load32_splat(weights, 8);
  for (let to = target, at = target; to < target + BLOCK_BYTES; to += 16, at += 32) {
    const low = dotThree(v128.load(at), v128.load(at, 64), v128.load(at, 128), first, second, third);
    const high = dotThree(v128.load(at, 16), v128.load(at, 80), v128.load(at, 144), first, second, third);
    // The last bit is shifted out by an average, which rounds.
    const doubled = i16x8.narrow_i32x4_u(i32x4.shr_s(low, TAP_BITS - 1), i32x4.shr_s(high, TAP_BITS - 1));
    v128.store(to, i16x8.min_u(i16x8.avgr_u(doubled, zero), peak));
  }
}

/** The sum of four 32-bit lanes, which may overflow as an integer. */
@inline
export function total(lanes: v128): f32 {
  return sumOf(f32x4.convert_i32x4_s(lanes));
}

/** The root mean square difference of two 8x8 blocks. */
export function mismatch(a: usize, aStride: i32, b: usize, bStride: i32): f32 {
  let squares = i32x4.splat(0),
    sums = squares,
    pairs = CELL / 2;
  do {
    const first = i16x8.sub(v128.load(a), v128.load(b));
    const second = i16x8.sub(v128.load(a + aStride), v128.load(b + bStride));
    squares = i32x4.add(squares, i32x4.add(i32x4.dot_i16x8_s(first, first), i32x4.dot_i16x8_s(second, second)));
    sums = i16x8.add(sums, i16x8.add(first, second));
    a += 2 * aStride;
    b += 2 * bStride;
  } while (--pairs);
  const mean = total(i32x4.extadd_pairwise_i16x8_s(sums)) / 64;
  return sqrt(abs(total(squares) / 64 - FORGIVEN * mean * mean));
}
