// The warp family. Every `pitch` has room for a source row and 64 bytes more.
import { blurRows } from './warp/blur';
import { halveRow } from './warp/halve';
import { warpRow } from './warp/sample';
import { sobelRow } from './warp/sobel';

export function sobel(
  target: usize,
  targetStride: usize,
  source: usize,
  stride: usize,
  width: i32,
  height: i32,
  top: i32,
  bottom: i32,
  limit: i32,
  size: i32,
): void {
  for (let y = top; y < bottom; y++) {
    if (size === 1) sobelRow<u8>(target + y * targetStride, source, stride, width, height, y, limit);
    else sobelRow<u16>(target + y * targetStride, source, stride, width, height, y, limit);
  }
}

/** `scratch` has a row for each of the band's, and 13 more. */
export function blur(
  target: usize,
  targetStride: usize,
  source: usize,
  stride: usize,
  width: i32,
  height: i32,
  top: i32,
  bottom: i32,
  scratch: usize,
  pitch: usize,
  wide: bool,
  size: i32,
): void {
  if (size === 1) blurRows<u8>(target, targetStride, source, stride, width, height, top, bottom, scratch, pitch, wide);
  else blurRows<u16>(target, targetStride, source, stride, width, height, top, bottom, scratch, pitch, wide);
}

/** `width` and `height` are the source's. `scratch` has two rows. */
export function halve(
  target: usize,
  targetStride: usize,
  source: usize,
  stride: usize,
  width: i32,
  height: i32,
  top: i32,
  bottom: i32,
  scratch: usize,
  pitch: usize,
  across: bool,
  down: bool,
  cosited: bool,
  size: i32,
): void {
  for (let y = top; y < bottom; y++) {
    const first = source + (down ? 2 * y : y) * stride;
    const second = down && 2 * y + 1 < height ? first + stride : first;
    if (size === 1) halveRow<u8, i16>(target + y * targetStride, first, second, width, across, cosited, scratch, pitch);
    else halveRow<u16, i32>(target + y * targetStride, first, second, width, across, cosited, scratch, pitch);
  }
}

/** The source is 2^`zoom` times the size of the mask and the target. */
// prettier-ignore
export function warp(
  target: usize, targetStride: usize, source: usize, stride: usize, width: i32, height: i32, top: i32, bottom: i32,
  mask: usize, maskStride: usize, depth: i32, zoom: i32, bits: i32, scratch: usize,
): void {
  for (let y = top; y < bottom; y++) {
    const out = target + y * targetStride;
    const row = source + (y << zoom) * stride;
    const slopes = mask + y * maskStride;
    if (bits > 8) warpRow<u16>(out, row, stride, slopes, maskStride, width, height, y, depth, zoom, bits, scratch);
    else if (zoom > 0) warpRow<u8>(out, row, stride, slopes, maskStride, width, height, y, depth, zoom, 8, scratch);
    else warpRow<u8>(out, row, stride, slopes, maskStride, width, height, y, depth, 0, 8, scratch);
  }
}
