/** Copies exactly `bytes` of each row, so the target may be a window on a larger plane. */
export function copyRows(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  bytes: usize,
  rows: i32,
): void {
  for (let y = 0; y < rows; y++, target += targetStride, source += sourceStride) {
    if (bytes < 16) {
      for (let x: usize = 0; x < bytes; x++) store<u8>(target + x, load<u8>(source + x));
      continue;
    }
    // memory.copy is far slower than this on shared memory.
    for (let x: usize = 0; x + 16 < bytes; x += 16) v128.store(target + x, v128.load(source + x));
    v128.store(target + bytes - 16, v128.load(source + bytes - 16));
  }
}
