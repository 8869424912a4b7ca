// Paints the coverage masks that libass makes.

/** Lays a colour (0xRRGGBBTT, where T is transparency) over RGBA pixels with straight alpha, as far as the mask covers. */
export function paintMask(
  target: usize,
  targetStride: usize,
  mask: usize,
  maskStride: usize,
  width: usize,
  height: usize,
  colour: u32,
): void {
  const paint = f32x4(<f32>(colour >> 24), <f32>((colour >> 16) & 255), <f32>((colour >> 8) & 255), 0);
  const opacity = <f32>(~colour & 255) / (255.0 * 255.0);
  if (opacity === 0) return;
  for (let y: usize = 0; y < height; y++, target += targetStride, mask += maskStride) {
    for (let x: usize = 0; x < width; x++) {
      const coverage = load<u8>(mask + x);
      if (coverage === 0) continue;
      const bytes = v128.load32_zero(target + 4 * x);
      const below = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(bytes)));
      const upper = opacity * <f32>coverage;
      const alpha = upper + (f32x4.extract_lane(below, 3) / 255) * (1 - upper);
      const mixed = f32x4.add(below, f32x4.mul(f32x4.sub(paint, below), f32x4.splat(upper / alpha)));
      const whole = i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.replace_lane(mixed, 3, 255 * alpha)));
      const halves = i16x8.narrow_i32x4_s(whole, whole);
      v128.store32_lane(target + 4 * x, i8x16.narrow_i16x8_u(halves, halves), 0);
    }
  }
}
