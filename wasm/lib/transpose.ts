// Square tiles turned about their diagonal. Rows past `lastSource` and `lastTarget` (byte offsets) stand for those rows,
// so a tile may hang over the bottom of a plane.
import { zipHigh16, zipLow16 } from './lanes';


@inline
export function zipLow32(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(a, b, 0, 4, 1, 5);
}


@inline
export function zipHigh32(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(a, b, 2, 6, 3, 7);
}


@inline
export function zipLow64(a: v128, b: v128): v128 {
  return v128.shuffle<u64>(a, b, 0, 2);
}


@inline
export function zipHigh64(a: v128, b: v128): v128 {
  return v128.shuffle<u64>(a, b, 1, 3);
}

/** Eight samples in 16-bit lanes. */
@inline
function loadEight<T>(address: usize): v128 {
  return sizeof<T>() === 1 ? v128.load_ext<u8>(address) : v128.load(address);
}


@inline
function storeEight<T>(address: usize, samples: v128): void {
  if (sizeof<T>() === 1) v128.store64_lane(address, i8x16.narrow_i16x8_u(samples, samples), 0);
  else v128.store(address, samples);
}

/** Transposes 8x8 samples of one or two bytes. */
@inline
export function transposeEight<T>(
  target: usize,
  targetStride: usize,
  lastTarget: usize,
  source: usize,
  sourceStride: usize,
  lastSource: usize,
): void {
  const r0 = loadEight<T>(source);
  const r1 = loadEight<T>(source + min<usize>(sourceStride, lastSource));
  const r2 = loadEight<T>(source + min<usize>(2 * sourceStride, lastSource));
  const r3 = loadEight<T>(source + min<usize>(3 * sourceStride, lastSource));
  const upper01 = zipLow32(zipLow16(r0, r1), zipLow16(r2, r3));
  const upper23 = zipHigh32(zipLow16(r0, r1), zipLow16(r2, r3));
  const upper45 = zipLow32(zipHigh16(r0, r1), zipHigh16(r2, r3));
  const upper67 = zipHigh32(zipHigh16(r0, r1), zipHigh16(r2, r3));
  const r4 = loadEight<T>(source + min<usize>(4 * sourceStride, lastSource));
  const r5 = loadEight<T>(source + min<usize>(5 * sourceStride, lastSource));
  const r6 = loadEight<T>(source + min<usize>(6 * sourceStride, lastSource));
  const r7 = loadEight<T>(source + min<usize>(7 * sourceStride, lastSource));
  const lower01 = zipLow32(zipLow16(r4, r5), zipLow16(r6, r7));
  const lower23 = zipHigh32(zipLow16(r4, r5), zipLow16(r6, r7));
  const lower45 = zipLow32(zipHigh16(r4, r5), zipHigh16(r6, r7));
  const lower67 = zipHigh32(zipHigh16(r4, r5), zipHigh16(r6, r7));
  // From the bottom up, so that a true row overwrites those that fell on it.
  storeEight<T>(target + min<usize>(7 * targetStride, lastTarget), zipHigh64(upper67, lower67));
  storeEight<T>(target + min<usize>(6 * targetStride, lastTarget), zipLow64(upper67, lower67));
  storeEight<T>(target + min<usize>(5 * targetStride, lastTarget), zipHigh64(upper45, lower45));
  storeEight<T>(target + min<usize>(4 * targetStride, lastTarget), zipLow64(upper45, lower45));
  storeEight<T>(target + min<usize>(3 * targetStride, lastTarget), zipHigh64(upper23, lower23));
  storeEight<T>(target + min<usize>(2 * targetStride, lastTarget), zipLow64(upper23, lower23));
  storeEight<T>(target + min<usize>(targetStride, lastTarget), zipHigh64(upper01, lower01));
  storeEight<T>(target, zipLow64(upper01, lower01));
}

/** Transposes 4x4 samples of four bytes. */
@inline
function transposeFour(
  target: usize,
  targetStride: usize,
  lastTarget: usize,
  source: usize,
  sourceStride: usize,
  lastSource: usize,
): void {
  const r0 = v128.load(source);
  const r1 = v128.load(source + min<usize>(sourceStride, lastSource));
  const r2 = v128.load(source + min<usize>(2 * sourceStride, lastSource));
  const r3 = v128.load(source + min<usize>(3 * sourceStride, lastSource));
  v128.store(target + min<usize>(3 * targetStride, lastTarget), zipHigh64(zipHigh32(r0, r1), zipHigh32(r2, r3)));
  v128.store(target + min<usize>(2 * targetStride, lastTarget), zipLow64(zipHigh32(r0, r1), zipHigh32(r2, r3)));
  v128.store(target + min<usize>(targetStride, lastTarget), zipHigh64(zipLow32(r0, r1), zipLow32(r2, r3)));
  v128.store(target, zipLow64(zipLow32(r0, r1), zipLow32(r2, r3)));
}

/** Transposes a `width` by `height` source. Each target row is written up to a whole number of tiles. */
export function transposePlane<T>(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  width: i32,
  height: i32,
): void {
  const tile = sizeof<T>() === 4 ? 4 : 8;
  for (let y = 0; y < height; y += tile) {
    for (let x = 0; x < width; x += tile) {
      const to = target + <usize>x * targetStride + <usize>y * sizeof<T>();
      const from = source + <usize>y * sourceStride + <usize>x * sizeof<T>();
      const lastTarget = <usize>(width - 1 - x) * targetStride;
      const lastSource = <usize>(height - 1 - y) * sourceStride;
      if (sizeof<T>() === 4) transposeFour(to, targetStride, lastTarget, from, sourceStride, lastSource);
      else if (x + tile > width || y + tile > height) {
        transposeEight<T>(to, targetStride, lastTarget, from, sourceStride, lastSource);
      } else transposeEight<T>(to, targetStride, usize.MAX_VALUE, from, sourceStride, usize.MAX_VALUE);
    }
  }
}
