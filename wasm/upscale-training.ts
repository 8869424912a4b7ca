// The inner loop of the trainer in training/upscale. The product never loads it.

/**
 * Writes a row of floats for each of `count` pixels from `source` on, whose pairs are 4 bytes apart: the terms at
 * `offsets`, times `scale`. The first `own` terms have the pixel itself taken off, which leaves the first value free
 * to be `constant`. Terms are read in twos, and an odd number is followed by zeros.
 */
export function gather(
  target: usize,
  stride: i32,
  source: usize,
  count: i32,
  offsets: usize,
  terms: i32,
  own: i32,
  scale: f32,
  constant: f32,
): void {
  for (; count--; target += stride, source += 4) {
    const centre = v128.load16_splat(source);
    for (let term = 0; term < terms; term += 2) {
      const first = v128.load32_zero(source + load<i32>(offsets + 4 * term));
      let values = v128.load32_lane(source + load<i32>(offsets + 4 * term, 4), first, 1);
      if (term < own) values = i16x8.sub(values, centre);
      v128.store(
        target + 8 * term,
        f32x4.mul(f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(values)), f32x4.splat(scale)),
      );
    }
    store<f32>(target, constant);
    if (terms & 1) store<u64>(target + 8 * terms, 0);
  }
}
