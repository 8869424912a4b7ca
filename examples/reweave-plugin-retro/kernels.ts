// prettier-ignore
export function keepBits(
  target: usize, targetStride: usize, source: usize, sourceStride: usize,
  width: usize, height: usize, sourceWidth: usize, sourceHeight: usize,
  plane: i32, n: i32, bits: i32,
): void {
  const mask = i8x16.splat(<i8>(0xff << (8 - bits)));
  for (let y: usize = 0; y < height; y++) {
    for (let x: usize = 0; x < width; x += 16) {
      v128.store(target + y * targetStride + x, v128.and(v128.load(source + y * sourceStride + x), mask));
    }
  }
}
