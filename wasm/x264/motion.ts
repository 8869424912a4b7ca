// Motion compensation, as H.264 defines it in clauses 8.4.2.2 and 8.4.2.3.
import { storeRow, wide } from './blocks';

// The fields of x264's record of an explicit weight.
const SHIFT = 32;
const SCALE = 36;
const OFFSET = 40;
const IS_WEIGHTED = 44;

/** The largest piece that `storeRow` can take from what is left of a row. */
@inline
function pieceOf(left: i32): i32 {
  return left >= 16 ? 16 : left >= 8 ? 8 : left >= 4 ? 4 : 2;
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
  for (let y = 0; y < height; y++, to += toStride, a += aStride, b += bStride) {
    const first = width == 16 ? v128.load(a) : v128.load64_zero(a);
    storeRow(to, i8x16.avgr_u(first, width == 16 ? v128.load(b) : v128.load64_zero(b)), width);
  }
}

/** Of any even width. */
@inline
function average(to: usize, toStride: i32, a: usize, b: usize, stride: i32, width: i32, height: i32): void {
  for (let x = 0; x < width; x += pieceOf(width - x)) {
    if (width - x >= 16) averageRows(to + x, toStride, a + x, stride, b + x, stride, 16, height);
    else if (width - x >= 8) averageRows(to + x, toStride, a + x, stride, b + x, stride, 8, height);
    else averageRows(to + x, toStride, a + x, stride, b + x, stride, pieceOf(width - x), height);
  }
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
  const scale = v128.load16_splat(weight, SCALE);
  const offset = v128.load16_splat(weight, OFFSET);
  const half = i16x8.splat(<i16>(((<i32>1) << shift) >> 1));
  for (let x = 0, piece = 0; x < width; x += piece) {
    piece = min(pieceOf(width - x), 8);
    for (let y = 0, at = x; y < height; y++, at += stride) {
      const scaled = i16x8.add(i16x8.mul(i16x8.avgr_u(wide(a + at), wide(b + at)), scale), half);
      const row = i16x8.add_sat_s(i16x8.shr_s(scaled, shift), offset);
      storeRow(to + y * toStride + x, i8x16.narrow_i16x8_u(row, row), piece);
    }
  }
}

// A sample at a quarter position is the mean of two from `planes`, which hold the whole positions, those half a
// sample to the right, those half a sample down, and those half a sample both ways.

@inline
function firstOf(planes: usize, stride: i32, x: i32, y: i32): usize {
  const plane = i32((x & 3) != 0) + 2 * i32((y & 3) == 2);
  return load<usize>(planes + 4 * plane) + ((y + 1) >> 2) * stride + (x >> 2);
}


@inline
function secondOf(planes: usize, stride: i32, x: i32, y: i32): usize {
  const plane = i32((x & 3) == 2) + 2 * i32((y & 3) != 0);
  return load<usize>(planes + 4 * plane) + (y >> 2) * stride + ((x + 1) >> 2);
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
  return i16x8.add(i16x8.shl(here, 3), i16x8.mul(i16x8.sub(wide(at + 2), here), eighths));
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
  const half = i16x8.splat(<i16>(32 + (width >> 31)));
  from += (y >> 3) * stride + (x >> 3) * 2;
  for (let column = 0; column < width; column += 4) {
    let at = from + 2 * column;
    let above = slide(at, right);
    for (let row = 0, to = column; row < height; row++, to += toStride) {
      const below = slide((at += stride), right);
      const pairs = between(above, below, down, half);
      const apart = v128.shuffle<u8>(pairs, pairs, 0, 4, 8, 12, 0, 0, 0, 0, 2, 6, 10, 14, 0, 0, 0, 0);
      above = below;
      if (width == 2) {
        v128.store16_lane(u + to, apart, 0);
        v128.store16_lane(v + to, apart, 4);
      } else {
        v128.store32_lane(u + to, apart, 0);
        v128.store32_lane(v + to, apart, 2);
      }
    }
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
  if (share == 32) return averageRows(to, toStride, a, aStride, b, bStride, width, height);
  const first = i16x8.splat(<i16>share);
  const second = i16x8.splat(<i16>(64 - share));
  const half = i16x8.shr_s(i16x8.add(first, second), 1);
  for (let y = 0; y < height; y++, to += toStride, a += aStride, b += bStride) {
    const left = mixed(a, b, first, second, half);
    storeRow(to, i8x16.narrow_i16x8_u(left, width == 16 ? mixed(a + 8, b + 8, first, second, half) : left), width);
  }
}


@inline
function mixed(a: usize, b: usize, first: v128, second: v128, half: v128): v128 {
  return i16x8.shr_s(i16x8.add(i16x8.add(i16x8.mul(wide(a), first), i16x8.mul(wide(b), second)), half), 6);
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
