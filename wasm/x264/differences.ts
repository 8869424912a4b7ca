// Sums of absolute (SAD) and squared (SSD) differences between blocks.
import { absDiff } from '../lib/lanes';
import { BYTES, past, SOURCE, total16, total32, twoRows, wide } from './blocks';

/** Adds the differences between sixteen samples of two blocks: one row, or two if they are 8 wide. */
@inline
function addGaps(sums: v128, a: usize, aStride: i32, b: usize, bStride: i32, width: i32): v128 {
  if (BYTES === 2) {
    const second = absDiff<u16>(wide(a, width === 16 ? 8 : aStride), wide(b, width === 16 ? 8 : bStride));
    return i16x8.add(sums, i16x8.add(absDiff<u16>(wide(a), wide(b)), second));
  }
  const gaps =
    width === 16 ? absDiff<u8>(v128.load(a), v128.load(b)) : absDiff<u8>(twoRows(a, aStride), twoRows(b, bStride));
  return i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(gaps));
}


@inline
function sad(a: usize, aStride: i32, b: usize, bStride: i32, width: i32, height: i32): i32 {
  const rows = 16 / width;
  let sums = i16x8.splat(0);
  for (let y = 0; y < height; y += rows, a = past(a, rows * aStride), b = past(b, rows * bStride)) {
    sums = addGaps(sums, a, aStride, b, bStride, width);
  }
  return total16(sums);
}

/** Scores three candidates, or four. */
@inline
function sads(
  source: usize,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  stride: i32,
  scores: usize,
  count: i32,
  width: i32,
  height: i32,
): void {
  const rows = 16 / width;
  let first = i16x8.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  for (let y = 0, at = 0; y < height; y += rows, at += rows * stride) {
    const wanted = past(source, y * SOURCE);
    first = addGaps(first, wanted, SOURCE, past(a, at), stride, width);
    second = addGaps(second, wanted, SOURCE, past(b, at), stride, width);
    third = addGaps(third, wanted, SOURCE, past(c, at), stride, width);
    if (count === 4) fourth = addGaps(fourth, wanted, SOURCE, past(d, at), stride, width);
  }
  store<i32>(scores, total16(first));
  store<i32>(scores, total16(second), 4);
  store<i32>(scores, total16(third), 8);
  if (count === 4) store<i32>(scores, total16(fourth), 12);
}


@inline
function ssd(a: usize, aStride: i32, b: usize, bStride: i32, width: i32, height: i32): i32 {
  let sums = i32x4.splat(0);
  for (let y = 0; y < height; y++, a = past(a, aStride), b = past(b, bStride)) {
    const left = i16x8.sub(wide(a), wide(b));
    sums = i32x4.add(sums, i32x4.dot_i16x8_s(left, left));
    if (width === 8) continue;
    const right = i16x8.sub(wide(a, 8), wide(b, 8));
    sums = i32x4.add(sums, i32x4.dot_i16x8_s(right, right));
  }
  return total32(sums);
}

export function sad16x16(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  return sad(a, aStride, b, bStride, 16, 16);
}

export function sad16x8(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  return sad(a, aStride, b, bStride, 16, 8);
}

export function sad8x16(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  return sad(a, aStride, b, bStride, 8, 16);
}

export function sad8x8(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  return sad(a, aStride, b, bStride, 8, 8);
}

export function threeSads16x16(source: usize, a: usize, b: usize, c: usize, stride: i32, scores: usize): void {
  sads(source, a, b, c, 0, stride, scores, 3, 16, 16);
}

export function threeSads16x8(source: usize, a: usize, b: usize, c: usize, stride: i32, scores: usize): void {
  sads(source, a, b, c, 0, stride, scores, 3, 16, 8);
}

export function threeSads8x16(source: usize, a: usize, b: usize, c: usize, stride: i32, scores: usize): void {
  sads(source, a, b, c, 0, stride, scores, 3, 8, 16);
}

export function threeSads8x8(source: usize, a: usize, b: usize, c: usize, stride: i32, scores: usize): void {
  sads(source, a, b, c, 0, stride, scores, 3, 8, 8);
}

export function fourSads16x16(source: usize, a: usize, b: usize, c: usize, d: usize, stride: i32, to: usize): void {
  sads(source, a, b, c, d, stride, to, 4, 16, 16);
}

export function fourSads16x8(source: usize, a: usize, b: usize, c: usize, d: usize, stride: i32, to: usize): void {
  sads(source, a, b, c, d, stride, to, 4, 16, 8);
}

export function fourSads8x16(source: usize, a: usize, b: usize, c: usize, d: usize, stride: i32, to: usize): void {
  sads(source, a, b, c, d, stride, to, 4, 8, 16);
}

export function fourSads8x8(source: usize, a: usize, b: usize, c: usize, d: usize, stride: i32, to: usize): void {
  sads(source, a, b, c, d, stride, to, 4, 8, 8);
}

export function ssd16x16(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  return ssd(a, aStride, b, bStride, 16, 16);
}

export function ssd16x8(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  return ssd(a, aStride, b, bStride, 16, 8);
}

export function ssd8x16(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  return ssd(a, aStride, b, bStride, 8, 16);
}

export function ssd8x8(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  return ssd(a, aStride, b, bStride, 8, 8);
}
