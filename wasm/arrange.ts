// Kernels that move or repeat samples and never look at their values.
import { transposePlane } from './lib/transpose';

/** Fills exactly `bytes` of each row with a repeating 32-bit pattern, so the target may be a window. */
export function fillRows(target: usize, stride: usize, bytes: usize, rows: i32, pattern: u32): void {
  const patterns = i32x4.splat(pattern);
  for (let y = 0; y < rows; y++, target += stride) {
    let x: usize = 0;
    for (; x + 16 <= bytes; x += 16) v128.store(target + x, patterns);
    for (; x < bytes; x++) store<u8>(target + x, pattern >> (8 * (<u32>x % 4)));
  }
}


@inline
function reversed(samples: v128, sampleBytes: usize): v128 {
  if (sampleBytes === 4) return v128.shuffle<u32>(samples, samples, 3, 2, 1, 0);
  if (sampleBytes === 2) return v128.shuffle<u16>(samples, samples, 7, 6, 5, 4, 3, 2, 1, 0);
  return v128.shuffle<u8>(samples, samples, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
}

export function flip(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  width: i32,
  height: i32,
  sampleBytes: usize,
  horizontally: bool,
  vertically: bool,
): void {
  const bytes = <usize>width * sampleBytes;
  for (let y = 0; y < height; y++, target += targetStride) {
    const row = source + <usize>(vertically ? height - 1 - y : y) * sourceStride;
    for (let x: usize = 0; x < bytes; x += 16) {
      v128.store(
        target + x,
        horizontally ? reversed(v128.load(row + bytes - 16 - x), sampleBytes) : v128.load(row + x),
      );
    }
  }
}

/** `width` and `height` are the source's. */
export function transpose(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  width: i32,
  height: i32,
  sampleBytes: i32,
): void {
  if (sampleBytes === 1) transposePlane<u8>(target, targetStride, source, sourceStride, width, height);
  else if (sampleBytes === 2) transposePlane<u16>(target, targetStride, source, sourceStride, width, height);
  else transposePlane<f32>(target, targetStride, source, sourceStride, width, height);
}
