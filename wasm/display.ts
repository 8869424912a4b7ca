// What the viewer needs from 8-bit planes: pixels for a canvas, and counts for its instruments.
import { zipHigh16, zipLow16 } from './lib/lanes';


@inline
function zipLow8(a: v128, b: v128): v128 {
  return v128.shuffle<u8>(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}


@inline
function zipHigh8(a: v128, b: v128): v128 {
  return v128.shuffle<u8>(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** Three planes as opaque RGBA. Fills whole groups of 16 pixels, which a new plane's stride allows. */
export function interleave(
  target: usize,
  targetStride: usize,
  red: usize,
  redStride: usize,
  green: usize,
  greenStride: usize,
  blue: usize,
  blueStride: usize,
  width: usize,
  top: usize,
  bottom: usize,
): void {
  const opaque = i8x16.splat(-1);
  for (let y = top; y < bottom; y++) {
    for (let x: usize = 0; x < width; x += 16) {
      const r = v128.load(red + y * redStride + x);
      const g = v128.load(green + y * greenStride + x);
      const b = v128.load(blue + y * blueStride + x);
      const out = target + y * targetStride + 4 * x;
      v128.store(out, zipLow16(zipLow8(r, g), zipLow8(b, opaque)));
      v128.store(out, zipHigh16(zipLow8(r, g), zipLow8(b, opaque)), 16);
      v128.store(out, zipLow16(zipHigh8(r, g), zipHigh8(b, opaque)), 32);
      v128.store(out, zipHigh16(zipHigh8(r, g), zipHigh8(b, opaque)), 48);
    }
  }
}

/** Mid grey plus `gain` times (a - b). The gain is at most 127. */
export function difference(
  target: usize,
  targetStride: usize,
  a: usize,
  aStride: usize,
  b: usize,
  bStride: usize,
  width: usize,
  height: usize,
  gain: i32,
): void {
  const factor = i16x8.splat(<i16>gain);
  for (let y: usize = 0; y < height; y++) {
    for (let x: usize = 0; x < width; x += 16) {
      const first = v128.load(a + y * aStride + x);
      const second = v128.load(b + y * bStride + x);
      const low = i16x8.sub(i16x8.extend_low_i8x16_u(first), i16x8.extend_low_i8x16_u(second));
      const high = i16x8.sub(i16x8.extend_high_i8x16_u(first), i16x8.extend_high_i8x16_u(second));
      const signed = i8x16.narrow_i16x8_s(i16x8.mul(low, factor), i16x8.mul(high, factor));
      v128.store(target + y * targetStride + x, v128.xor(signed, i8x16.splat(-128)));
    }
  }
}

/** Counts each of the 256 values, as u32. Scattered writes have no vector form. */
export function histogram(counts: usize, source: usize, stride: usize, width: usize, height: usize): void {
  memory.fill(counts, 0, 4 * 256);
  for (let y: usize = 0; y < height; y++, source += stride) {
    for (let x: usize = 0; x < width; x++) {
      const bin = counts + 4 * <usize>load<u8>(source + x);
      store<u32>(bin, load<u32>(bin) + 1);
    }
  }
}

/**
 * A waveform: counts luma in a grid of 256 by 256 u32, with white at the top. A pixel's column in it is
 * `start + x * perColumn + y * perRow`, in 65536ths.
 */
export function waveform(
  counts: usize,
  luma: usize,
  stride: usize,
  width: i32,
  height: i32,
  start: i32,
  perColumn: i32,
  perRow: i32,
): void {
  memory.fill(counts, 0, 4 * 256 * 256);
  for (let y = 0; y < height; y++, luma += stride) {
    for (let x = 0; x < width; x++) {
      const bin = counts + 4 * (256 * (255 - <i32>load<u8>(luma + x)) + ((start + x * perColumn + y * perRow) >> 16));
      store<u32>(bin, load<u32>(bin) + 1);
    }
  }
}

/** A vectorscope: counts colours in such a grid, with U to the right and V upwards. */
export function vectorscope(
  counts: usize,
  u: usize,
  uStride: usize,
  v: usize,
  vStride: usize,
  width: usize,
  height: usize,
): void {
  memory.fill(counts, 0, 4 * 256 * 256);
  for (let y: usize = 0; y < height; y++, u += uStride, v += vStride) {
    for (let x: usize = 0; x < width; x++) {
      const bin = counts + 4 * (256 * (255 - <i32>load<u8>(v + x)) + <i32>load<u8>(u + x));
      store<u32>(bin, load<u32>(bin) + 1);
    }
  }
}
