// The matrix from YUV to 8-bit RGB, which every previewed frame goes through, in integers.
import { weightPair, zipHigh16, zipLow16 } from '../lib/lanes';

/** The fractional bits of the weights. */
const PRECISION = 20;

/** Eight samples of one colour, as words. */
@inline
function colour(lumaLow: v128, lumaHigh: v128, chromaLow: v128, chromaHigh: v128, weights: v128): v128 {
  return i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.add(lumaLow, i32x4.dot_i16x8_s(chromaLow, weights)), PRECISION),
    i32x4.shr_s(i32x4.add(lumaHigh, i32x4.dot_i16x8_s(chromaHigh, weights)), PRECISION),
  );
}

function convertRow<T>(
  red: usize,
  green: usize,
  blue: usize,
  luma: usize,
  u: usize,
  v: usize,
  width: usize,
  weights: usize,
): void {
  const gain = i16x8.splat(<i16>load<i32>(weights));
  const offset = i16x8.splat(<i16>load<i32>(weights, 4));
  const lumaWeight = weightPair(load<i32>(weights, 8), 0);
  const bias = v128.load32_splat(weights, 12);
  const toRed = weightPair(load<i32>(weights, 16), load<i32>(weights, 20));
  const toGreen = weightPair(load<i32>(weights, 24), load<i32>(weights, 28));
  const toBlue = weightPair(load<i32>(weights, 32), load<i32>(weights, 36));
  for (let x: usize = 0; x < width; x += 8) {
    const words = i16x8.add(
      i16x8.mul(sizeof<T>() === 1 ? v128.load8x8_u(luma + x) : v128.load(luma + 2 * x), gain),
      offset,
    );
    const lumaLow = i32x4.add(i32x4.dot_i16x8_s(zipLow16(words, words), lumaWeight), bias);
    const lumaHigh = i32x4.add(i32x4.dot_i16x8_s(zipHigh16(words, words), lumaWeight), bias);
    const first = v128.load(u + 2 * x);
    const second = v128.load(v + 2 * x);
    const low = zipLow16(first, second);
    const high = zipHigh16(first, second);
    const both = i8x16.narrow_i16x8_u(
      colour(lumaLow, lumaHigh, low, high, toRed),
      colour(lumaLow, lumaHigh, low, high, toGreen),
    );
    const blues = colour(lumaLow, lumaHigh, low, high, toBlue);
    v128.store64_lane(red + x, both, 0);
    v128.store64_lane(green + x, both, 1);
    v128.store64_lane(blue + x, i8x16.narrow_i16x8_u(blues, blues), 0);
  }
}

/**
 * Chroma is in signed words. `weights` holds ten integers: the gain and offset that make luma such words too, its weight,
 * a bias, and the weights of U and V in red, green and blue. The three targets have one stride, as have U and V.
 */
export function toRgb24(
  red: usize,
  green: usize,
  blue: usize,
  targetStride: usize,
  luma: usize,
  lumaStride: usize,
  u: usize,
  v: usize,
  chromaStride: usize,
  width: i32,
  top: i32,
  bottom: i32,
  weights: usize,
  lumaBytes: i32,
): void {
  for (let y = <usize>top; y < <usize>bottom; y++) {
    const out = y * targetStride;
    const chroma = y * chromaStride;
    if (lumaBytes === 1)
      convertRow<u8>(red + out, green + out, blue + out, luma + y * lumaStride, u + chroma, v + chroma, width, weights);
    else
      convertRow<u16>(
        red + out,
        green + out,
        blue + out,
        luma + y * lumaStride,
        u + chroma,
        v + chroma,
        width,
        weights,
      );
  }
}
