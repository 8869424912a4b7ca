// Reading and comparing blocks of a working picture.
import { zipHigh16, zipLow16 } from '../lib/lanes';
import { sumOf } from './grid';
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
function dotThree(a: v128, b: v128, c: v128, first: v128, second: v128, third: v128, rounding: v128): v128 {
  return i32x4.add(
    i32x4.add(i32x4.dot_i16x8_s(a, first), i32x4.dot_i16x8_s(b, second)),
    i32x4.add(i32x4.dot_i16x8_s(c, third), rounding),
  );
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
  const steps = <f32>PHASES,
    mask = PHASES - 1;
  const fineX = <i32>nearest(dx * steps),
    fineY = <i32>nearest(dy * steps);
  const left = within(x + (fineX >> PHASE_BITS), TAPS - MARGIN, width + MARGIN - CELL - TAPS);
  const top = within(y + (fineY >> PHASE_BITS), TAPS - MARGIN, height + MARGIN - CELL - TAPS);
  let from = picture + top * stride + 2 * left;
  if (((fineX | fineY) & mask) === 0) {
    for (let row = 0; row < BLOCK_BYTES; row += 16, from += stride) v128.store(target + row, v128.load(from));
    return;
  }
  const rounding = i32x4.splat(1 << (TAP_BITS - 1));
  let weights = taps + 16 * (fineX & mask);
  let first = v128.load32_splat(weights),
    second = v128.load32_splat(weights, 4),
    third = v128.load32_splat(weights, 8);
  let above = rounding;
  from -= 2 * stride + 4;
  // Each row is stored zipped with the one above, ready for the vertical taps.
  for (let to = target, end = to + 32 * (CELL + TAPS - 1); to < end; to += 32, from += stride) {
    const even = dotThree(v128.load(from), v128.load(from, 4), v128.load(from, 8), first, second, third, rounding);
    const odd = dotThree(v128.load(from, 2), v128.load(from, 6), v128.load(from, 10), first, second, third, rounding);
    const row = v128.shuffle<u16>(
      i32x4.shr_s(even, TAP_BITS),
      i32x4.shl(odd, 16 - TAP_BITS),
      0,
      9,
      2,
      11,
      4,
      13,
      6,
      15,
    );
    v128.store(to, zipLow16(above, row));
    v128.store(to, zipHigh16(above, row), 16);
    above = row;
  }
  weights = taps + 16 * (fineY & mask);
  first = v128.load32_splat(weights);
  second = v128.load32_splat(weights, 4);
  third = v128.load32_splat(weights, 8);
  const peak = i16x8.splat(<i16>PEAK);
  for (let to = target, at = target; to < target + BLOCK_BYTES; to += 16, at += 32) {
    const low = dotThree(v128.load(at, 32), v128.load(at, 96), v128.load(at, 160), first, second, third, rounding);
    const high = dotThree(v128.load(at, 48), v128.load(at, 112), v128.load(at, 176), first, second, third, rounding);
    v128.store(to, i16x8.min_u(i16x8.narrow_i32x4_u(i32x4.shr_s(low, TAP_BITS), i32x4.shr_s(high, TAP_BITS)), peak));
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
