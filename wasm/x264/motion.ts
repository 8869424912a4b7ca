// Motion compensation, as H.264 defines it in clauses 8.4.2.2 and 8.4.2.3.
import { inRegister, weightPair, zipHigh16, zipLow16 } from '../lib/lanes';
import { BYTES, past, storeClipped, storeRow, wide } from './blocks';

// The fields of x264's record of an explicit weight.
const SHIFT = 32;
const SCALE = 36;
const OFFSET = 40;
const IS_WEIGHTED = 44;

/** How many samples a vector holds. */
const FULL = 16 / BYTES;

/** The largest piece, of up to eight samples, that `storeRow` can take from what is left of a row. */
@inline
function pieceOf(left: i32): i32 {
  return left >= 8 ? 8 : left >= 4 ? 4 : 2;
}


@inline
function meanOf(a: usize, b: usize, width: i32): v128 {
  if (BYTES === 2) return i16x8.avgr_u(v128.load(a), v128.load(b));
  return width === 16
    ? i8x16.avgr_u(v128.load(a), v128.load(b))
    : i8x16.avgr_u(v128.load64_zero(a), v128.load64_zero(b));
}


@inline
function averageRows(
  to: usize,
  toStride: i32,
  a: usize,
  aStride: i32,
  b: usize,
  bStride: i32,
  width: i32,
  height: i32,
): void {
  for (let y = 0; y < height; y++, to = past(to, toStride), a = past(a, aStride), b = past(b, bStride)) {
    storeRow(to, meanOf(a, b, width), width > FULL ? FULL : width);
    if (width > FULL) v128.store(to, meanOf(a + 16, b + 16, width), 16);
  }
}

/** Of any even width. */
@inline
function average(to: usize, toStride: i32, a: usize, b: usize, stride: i32, width: i32, height: i32): void {
  while (width > 0) {
    const piece = width >= 16 ? 16 : pieceOf(width);
    if (piece === 16) averageRows(to, toStride, a, stride, b, stride, 16, height);
    else if (piece === 8) averageRows(to, toStride, a, stride, b, stride, 8, height);
    else averageRows(to, toStride, a, stride, b, stride, piece, height);
    to = past(to, piece);
    a = past(a, piece);
    b = past(b, piece);
    width -= piece;
  }
}

/** (a * first + b * second) >> shift, rounded. 8-bit samples stay within 16 bits on the way. */
@inline
function weighted(a: v128, b: v128, first: i32, second: i32, shift: i32): v128 {
  const half: i32 = (1 << shift) >> 1;
  if (BYTES === 1) {
    const sum = i16x8.add(i16x8.mul(a, i16x8.splat(<i16>first)), i16x8.mul(b, i16x8.splat(<i16>second)));
    return i16x8.shr_s(i16x8.add(sum, i16x8.splat(<i16>half)), shift);
  }
  const low = i32x4.add(i32x4.dot_i16x8_s(zipLow16(a, b), weightPair(first, second)), i32x4.splat(half));
  const high = i32x4.add(i32x4.dot_i16x8_s(zipHigh16(a, b), weightPair(first, second)), i32x4.splat(half));
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
}

function weigh(
  to: usize,
  toStride: i32,
  a: usize,
  b: usize,
  stride: i32,
  weight: usize,
  width: i32,
  height: i32,
): void {
  const shift = load<i32>(weight, SHIFT);
  const scale = load<i32>(weight, SCALE);
  // The offset counts 8-bit levels.
  const offset = i16x8.shl(v128.load16_splat(weight, OFFSET), BYTES === 1 ? 0 : 2);
  for (let x = 0; x < width; x += pieceOf(width - x)) {
    for (let y = 0, at = x; y < height; y++, at += stride) {
      const row = weighted(i16x8.avgr_u(wide(a, at), wide(b, at)), i16x8.splat(0), scale, 0, shift);
      storeClipped(past(to, y * toStride + x), i16x8.add_sat_s(row, offset), pieceOf(width - x));
    }
  }
}

// A sample at a quarter position is the mean of two from `planes`, which hold the whole positions, those half a
// sample to the right, those half a sample down, and those half a sample both ways.

@inline
function firstOf(planes: usize, stride: i32, x: i32, y: i32): usize {
  const plane = i32((x & 3) !== 0) + 2 * i32((y & 3) === 2);
  return past(load<usize>(planes + 4 * plane), ((y + 1) >> 2) * stride + (x >> 2));
}


@inline
function secondOf(planes: usize, stride: i32, x: i32, y: i32): usize {
  const plane = i32((x & 3) === 2) + 2 * i32((y & 3) !== 0);
  return past(load<usize>(planes + 4 * plane), (y >> 2) * stride + ((x + 1) >> 2));
}

/** `x` and `y` count quarter samples. */
@inline
export function moveLuma(
  to: usize,
  toStride: i32,
  planes: usize,
  stride: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  weight: usize,
): void {
  const a = firstOf(planes, stride, x, y);
  const b = (x | y) & 1 ? secondOf(planes, stride, x, y) : a;
  if (load<usize>(weight, IS_WEIGHTED)) weigh(to, toStride, a, b, stride, weight, width, height);
  else average(to, toStride, a, b, stride, width, height);
}

/** Like `moveLuma`, but a block that needs no work stays where it is. Gives its address, and writes its stride. */
export function findLuma(
  to: usize,
  strideAt: usize,
  planes: usize,
  stride: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  weight: usize,
): usize {
  if ((x | y) & 1 || load<usize>(weight, IS_WEIGHTED)) {
    moveLuma(to, load<i32>(strideAt), planes, stride, x, y, width, height, weight);
    return to;
  }
  store<i32>(strideAt, stride);
  return firstOf(planes, stride, x, y);
}

/** Four pairs of samples, moved to the right by eighths, and eight times as large. */
@inline
function slide(at: usize, eighths: v128): v128 {
  const here = wide(at);
  return i16x8.add(i16x8.shl(here, 3), i16x8.mul(i16x8.sub(wide(at, 2), here), eighths));
}


@inline
function between(above: v128, below: v128, eighths: v128, half: v128): v128 {
  const sum = i16x8.add(i16x8.shl(above, 3), i16x8.mul(i16x8.sub(below, above), eighths));
  return i16x8.shr_u(i16x8.add(sum, half), 6);
}

/** From a plane in which U and V alternate. `x` and `y` count eighths of a sample. */
export function moveChroma(
  u: usize,
  v: usize,
  toStride: i32,
  from: usize,
  stride: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
): void {
  const right = i16x8.splat(<i16>(x & 7));
  const down = i16x8.splat(<i16>(y & 7));
  const half = inRegister(i16x8.splat(32), width);
  for (let column = 0; column < width; column += 4) {
    let at = past(from, (y >> 3) * stride + 2 * ((x >> 3) + column));
    let above = slide(at, right);
    for (let row = 0, to = column; row < height; row++, to += toStride) {
      const below = slide((at = past(at, stride)), right);
      storeApart(past(u, to), past(v, to), between(above, below, down, half), width);
      above = below;
    }
  }
}

/** Four pairs, or two if `width` is 2. */
@inline
function storeApart(u: usize, v: usize, pairs: v128, width: i32): void {
  const apart =
    BYTES === 1
      ? v128.shuffle<u8>(pairs, pairs, 0, 4, 8, 12, 0, 0, 0, 0, 2, 6, 10, 14, 0, 0, 0, 0)
      : v128.shuffle<u16>(pairs, pairs, 0, 2, 4, 6, 1, 3, 5, 7);
  const bytes = (width === 2 ? 2 : 4) * BYTES;
  if (bytes === 8) {
    v128.store64_lane(u, apart, 0);
    v128.store64_lane(v, apart, 1);
  } else if (bytes === 4) {
    v128.store32_lane(u, apart, 0);
    v128.store32_lane(v, apart, 2);
  } else {
    v128.store16_lane(u, apart, 0);
    v128.store16_lane(v, apart, 4);
  }
}

/** Takes `share` 64ths of `a`, and the rest of `b`. */
@inline
function mix(
  to: usize,
  toStride: i32,
  a: usize,
  aStride: i32,
  b: usize,
  bStride: i32,
  share: i32,
  width: i32,
  height: i32,
): void {
  if (share === 32) return averageRows(to, toStride, a, aStride, b, bStride, width, height);
  for (let y = 0; y < height; y++, to = past(to, toStride), a = past(a, aStride), b = past(b, bStride)) {
    storeClipped(to, weighted(wide(a), wide(b), share, 64 - share, 6), pieceOf(width));
    if (width === 16) storeClipped(past(to, 8), weighted(wide(a, 8), wide(b, 8), share, 64 - share, 6), 8);
  }
}

export function mix16x16(to: usize, stride: i32, a: usize, aStride: i32, b: usize, bStride: i32, share: i32): void {
  mix(to, stride, a, aStride, b, bStride, share, 16, 16);
}

export function mix16x8(to: usize, stride: i32, a: usize, aStride: i32, b: usize, bStride: i32, share: i32): void {
  mix(to, stride, a, aStride, b, bStride, share, 16, 8);
}

export function mix8x16(to: usize, stride: i32, a: usize, aStride: i32, b: usize, bStride: i32, share: i32): void {
  mix(to, stride, a, aStride, b, bStride, share, 8, 16);
}

export function mix8x8(to: usize, stride: i32, a: usize, aStride: i32, b: usize, bStride: i32, share: i32): void {
  mix(to, stride, a, aStride, b, bStride, share, 8, 8);
}

export function mix8x4(to: usize, stride: i32, a: usize, aStride: i32, b: usize, bStride: i32, share: i32): void {
  mix(to, stride, a, aStride, b, bStride, share, 8, 4);
}

export function mix4x8(to: usize, stride: i32, a: usize, aStride: i32, b: usize, bStride: i32, share: i32): void {
  mix(to, stride, a, aStride, b, bStride, share, 4, 8);
}

export function mix4x4(to: usize, stride: i32, a: usize, aStride: i32, b: usize, bStride: i32, share: i32): void {
  mix(to, stride, a, aStride, b, bStride, share, 4, 4);
}
