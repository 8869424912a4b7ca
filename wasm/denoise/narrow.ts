import { BITS, loadEight, storeEight } from '../motion/layout';

/** Makes a clip's plane of a working picture. Bits that are finer than the picture's are taken from `source`. */
export function narrow(
  target: usize,
  targetStride: i32,
  source: usize,
  sourceStride: i32,
  picture: usize,
  stride: i32,
  width: i32,
  height: i32,
  bits: i32,
): void {
  const half = i16x8.splat(<i16>((i32(1) << max<i32>(BITS - bits, 0)) >> 1)),
    peak = i16x8.shr_u(i16x8.splat(-1), 16 - bits);
  const fine = i16x8.shr_u(peak, BITS);
  for (let y = 0; y < height; y++, target += targetStride, source += sourceStride, picture += stride) {
    for (let x = 0; x < width; x += 8) {
      const working = v128.load(picture + 2 * x);
      const samples =
        bits > BITS
          ? v128.or(i16x8.shl(working, bits - BITS), v128.and(loadEight(source, x, bits), fine))
          : i16x8.min_u(i16x8.shr_u(i16x8.add(working, half), BITS - bits), peak);
      storeEight(target, x, bits, samples);
    }
  }
}
