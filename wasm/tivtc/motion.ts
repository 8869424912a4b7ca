// Byte masks of the pixels that move, which are the only ones that adaptive deinterlacing touches.
import { above, absDiff, firstBytes } from '../lib/lanes';
import { anyNeighbour, footprintRows, footprintTop } from './wide';

/** Marks where two planes differ by more than `threshold`, on the 8-bit scale. Below zero, that is everywhere. */
export function markChanged(
  mask: usize,
  maskStride: usize,
  a: usize,
  aStride: usize,
  b: usize,
  bStride: usize,
  width: i32,
  height: i32,
  bits: i32,
  threshold: i32,
): void {
  const always = i32x4.splat(threshold < 0 ? -1 : 0);
  const limit = bits === 8 ? i8x16.splat(<i8>threshold) : i16x8.splat(<i16>(threshold << (bits - 8)));
  for (let y = 0; y < height; y++, mask += maskStride, a += aStride, b += bStride) {
    for (let x = 0; x < width; x += 16) {
      const changed =
        bits === 8
          ? above<u8>(absDiff<u8>(v128.load(a + x), v128.load(b + x)), limit)
          : i8x16.narrow_i16x8_s(
              above<u16>(absDiff<u16>(v128.load(a + 2 * x), v128.load(b + 2 * x)), limit),
              above<u16>(absDiff<u16>(v128.load(a + 2 * x, 16), v128.load(b + 2 * x, 16)), limit),
            );
      v128.store(mask + x, v128.or(changed, always));
    }
  }
}


@inline
function beside(at: usize, stride: usize): v128 {
  return v128.or(v128.load(at - stride), v128.load(at + stride));
}

/** Change against `first` that change against `second` confirms. */
@inline
function confirmed(first: usize, second: usize, stride: usize): v128 {
  const around = beside(second, stride);
  const here = v128.and(v128.load(first), v128.or(around, v128.load(second)));
  return v128.or(here, v128.and(v128.and(v128.load(first - stride), v128.load(first + stride)), around));
}

/** Joins the changes against two frames, or one given twice, and drops lone pixels. Rows need four spare bytes. */
export function markMoving(mask: usize, first: usize, second: usize, stride: usize, width: i32, height: i32): void {
  for (let y = 0; y < height; y++) {
    for (let at = y * stride; at < y * stride + width; at += 16) {
      let moves = i32x4.splat(-1);
      if (y > 0 && y < height - 1) {
        moves =
          first === second
            ? v128.or(v128.load(first + at), beside(first + at, stride))
            : v128.or(confirmed(first + at, second + at, stride), confirmed(second + at, first + at, stride));
      }
      v128.store(mask + at, moves);
    }
    // The last chroma pixel of an odd width covers these columns too.
    store<i32>(mask + y * stride + width, -1);
  }
  for (let y = 1; y < height - 1; y++) {
    for (let x = 1; x < width - 1; x += 16) {
      const at = mask + y * stride + x;
      v128.store(at, v128.and(v128.load(at), v128.or(anyNeighbour(at, stride), v128.not(firstBytes(width - 1 - x)))));
    }
  }
}

/** Whether all `rows` rows are marked, for sixteen columns. */
@inline
function wholeColumns(at: usize, stride: usize, rows: i32): v128 {
  let all = v128.load(at);
  for (let row = 1; row < rows; row++) all = v128.and(all, v128.load(at + row * stride));
  return all;
}


@inline
function wholePairs(low: v128, high: v128): v128 {
  return i8x16.narrow_i16x8_s(i16x8.eq(low, i32x4.splat(-1)), i16x8.eq(high, i32x4.splat(-1)));
}


@inline
function wholeDoubleColumns(at: usize, stride: usize, rows: i32): v128 {
  return wholePairs(wholeColumns(at, stride, rows), wholeColumns(at + 16, stride, rows));
}

/** Marks the chroma whose luma all moves. The size is the chroma's. */
export function markOverLuma(
  chroma: usize,
  stride: usize,
  luma: usize,
  lumaStride: usize,
  width: i32,
  height: i32,
  subW: i32,
  subH: i32,
): void {
  const rows = footprintRows(subH);
  for (let y = 1; y < height - 1; y++) {
    for (let x = 0; x < width; x += 16) {
      const at = luma + footprintTop(y, subH) * lumaStride + (x << subW);
      let whole = subW === 0 ? wholeColumns(at, lumaStride, rows) : wholeDoubleColumns(at, lumaStride, rows);
      if (subW === 2) whole = wholePairs(whole, wholeDoubleColumns(at + 32, lumaStride, rows));
      v128.store(chroma + y * stride + x, v128.or(v128.load(chroma + y * stride + x), whole));
    }
  }
}

/** Takes `moving` where the mask is set, and `still` elsewhere. */
export function mergeMoving(
  target: usize,
  targetStride: usize,
  still: usize,
  stillStride: usize,
  moving: usize,
  movingStride: usize,
  mask: usize,
  maskStride: usize,
  width: i32,
  height: i32,
  bits: i32,
): void {
  const bytes = bits === 8 ? width : 2 * width;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < bytes; x += 16) {
      const moves = bits === 8 ? v128.load(mask + x) : v128.load_ext<i8>(mask + (x >> 1));
      v128.store(target + x, v128.bitselect(v128.load(moving + x), v128.load(still + x), moves));
    }
    target += targetStride;
    still += stillStride;
    moving += movingStride;
    mask += maskStride;
  }
}

/** Stretches the span from `least` to `most`, two planes of one stride, to take in `source`. */
export function widenSpan(
  least: usize,
  most: usize,
  stride: usize,
  source: usize,
  sourceStride: usize,
  width: i32,
  height: i32,
  bits: i32,
): void {
  const bytes = bits === 8 ? width : 2 * width;
  for (let y = 0; y < height; y++, least += stride, most += stride, source += sourceStride) {
    for (let x = 0; x < bytes; x += 16) {
      const samples = v128.load(source + x);
      const low = v128.load(least + x);
      const high = v128.load(most + x);
      v128.store(least + x, bits === 8 ? i8x16.min_u(low, samples) : i16x8.min_u(low, samples));
      v128.store(most + x, bits === 8 ? i8x16.max_u(high, samples) : i16x8.max_u(high, samples));
    }
  }
}
