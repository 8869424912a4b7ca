// H.264's 8x8 transform, which is close to the DCT but takes only sums and shifts, so it fits 16-bit lanes.
// The blocks of one strip of eight rows share its vertical transform, which is kept column by column. So a block takes
// only a horizontal one, at any x, and with no shuffles.
import { inRegister } from '../lib/lanes';
import { transposeEight } from '../lib/transpose';

export const SIDE = 8;
/** Eight words: the vertical frequencies of a strip's column, or of one horizontal frequency of a block. */
export const COLUMN = 16;
export const BLOCK = SIDE * COLUMN;

/** A squared coefficient, times this for each of its two frequencies, is on the scale of an orthonormal transform. */
export function normAt(frequency: i32): f32 {
  return frequency & 1 ? 512 / <f32>578 : frequency & 2 ? 1.6 : 1;
}


@inline
function plusShifted(a: v128, b: v128, bits: i32): v128 {
  return i16x8.add(a, i16x8.shr_s(b, bits));
}


@inline
function put(to: usize, place: i32, value: v128, divides: bool, half: v128): void {
  v128.store(to + place * COLUMN, divides ? i16x8.shr_s(i16x8.add(value, half), 3) : value);
}

/** Transforms eight vectors that are `apart`. If it `divides`, it does so by eight, and `half` holds fours. */
@inline
function transform(to: usize, from: usize, apart: i32, divides: bool, half: v128): void {
  const x0 = v128.load(from),
    x7 = v128.load(from + 7 * apart);
  const x1 = v128.load(from + apart),
    x6 = v128.load(from + 6 * apart);
  const x2 = v128.load(from + 2 * apart),
    x5 = v128.load(from + 5 * apart);
  const x3 = v128.load(from + 3 * apart),
    x4 = v128.load(from + 4 * apart);
  const s0 = i16x8.add(x0, x7),
    s1 = i16x8.add(x1, x6),
    s2 = i16x8.add(x2, x5),
    s3 = i16x8.add(x3, x4);
  const d0 = i16x8.sub(x0, x7),
    d1 = i16x8.sub(x1, x6),
    d2 = i16x8.sub(x2, x5),
    d3 = i16x8.sub(x3, x4);
  const outer = i16x8.add(s0, s3),
    inner = i16x8.add(s1, s2),
    wide = i16x8.sub(s0, s3),
    narrow = i16x8.sub(s1, s2);
  put(to, 0, i16x8.add(outer, inner), divides, half);
  put(to, 4, i16x8.sub(outer, inner), divides, half);
  put(to, 2, plusShifted(wide, narrow, 1), divides, half);
  put(to, 6, i16x8.sub(i16x8.shr_s(wide, 1), narrow), divides, half);
  const a = i16x8.add(i16x8.add(d1, d2), plusShifted(d0, d0, 1)),
    b = i16x8.sub(i16x8.sub(d0, d3), plusShifted(d2, d2, 1)),
    c = i16x8.sub(i16x8.add(d0, d3), plusShifted(d1, d1, 1)),
    d = i16x8.add(i16x8.sub(d1, d2), plusShifted(d3, d3, 1));
  put(to, 1, plusShifted(a, d, 2), divides, half);
  put(to, 3, plusShifted(b, c, 2), divides, half);
  put(to, 5, i16x8.sub(c, i16x8.shr_s(b, 2)), divides, half);
  put(to, 7, i16x8.sub(i16x8.shr_s(a, 2), d), divides, half);
}

/** Transforms the block that starts at a strip's column. */
@inline
export function forward(to: usize, from: usize): void {
  transform(to, from, COLUMN, false, i16x8.splat(0));
}


@inline
function putEnds(to: usize, place: i32, even: v128, odd: v128): void {
  v128.store(to + place * COLUMN, i16x8.add(even, odd));
  v128.store(to + (7 - place) * COLUMN, i16x8.sub(even, odd));
}

/** Done both ways to coefficients that were multiplied by their norms, it gives eight times the samples. */
@inline
export function inverse(to: usize, from: usize): void {
  const y0 = v128.load(from),
    y4 = v128.load(from, 4 * COLUMN),
    y2 = v128.load(from, 2 * COLUMN),
    y6 = v128.load(from, 6 * COLUMN);
  const outer = i16x8.add(y0, y4),
    inner = i16x8.sub(y0, y4),
    wide = plusShifted(y2, y6, 1),
    narrow = i16x8.sub(i16x8.shr_s(y2, 1), y6);
  const y1 = v128.load(from, COLUMN),
    y3 = v128.load(from, 3 * COLUMN),
    y5 = v128.load(from, 5 * COLUMN),
    y7 = v128.load(from, 7 * COLUMN);
  const a = i16x8.add(i16x8.add(y3, y5), plusShifted(y1, y1, 1)),
    b = i16x8.sub(i16x8.sub(y1, y7), plusShifted(y5, y5, 1)),
    c = i16x8.sub(i16x8.add(y1, y7), plusShifted(y3, y3, 1)),
    d = i16x8.add(i16x8.sub(y3, y5), plusShifted(y7, y7, 1));
  putEnds(to, 0, i16x8.add(outer, wide), plusShifted(a, d, 2));
  putEnds(to, 1, i16x8.add(inner, narrow), plusShifted(b, c, 2));
  putEnds(to, 2, i16x8.sub(inner, narrow), i16x8.sub(c, i16x8.shr_s(b, 2)));
  putEnds(to, 3, i16x8.sub(outer, wide), i16x8.sub(i16x8.shr_s(a, 2), d));
}


@inline
export function transpose(to: usize, from: usize): void {
  transposeEight<u16>(to, COLUMN, usize.MAX_VALUE, from, COLUMN, usize.MAX_VALUE);
}

/** The vertical transform of `count` columns from the sample at `from`, divided by eight to leave room for the other. */
export function readStrip(strip: usize, from: usize, stride: i32, count: i32, spare: usize): void {
  const half = inRegister(i16x8.splat(4), count);
  for (const end = from + 2 * count; from < end; from += 16, strip += BLOCK) {
    transform(spare, from, stride, true, half);
    transpose(strip, spare);
  }
}
