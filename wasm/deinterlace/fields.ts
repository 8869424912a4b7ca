// From a field to a working picture, and back.
import { BITS, loadEight, MARGIN, pad, PEAK, storeEight, toWorking, within } from '../motion/layout';

/** A working picture of the rows of parity `kept`, with the others interpolated by 1 -5 20 20 -5 1. */
export function bob(
  target: usize,
  stride: i32,
  source: usize,
  sourceStride: i32,
  width: i32,
  height: i32,
  bits: i32,
  kept: i32,
): void {
  for (let y = kept; y < height; y += 2) {
    const from = source + y * sourceStride,
      to = target + y * stride;
    for (let x = 0; x < width; x += 8) v128.store(to + 2 * x, toWorking(loadEight(from, x, bits), bits));
  }
  const last = height - 1 - ((height - 1 - kept) & 1);
  const zero = i16x8.splat(0),
    peak = i16x8.splat(<i16>PEAK);
  for (let y = 1 - kept; y < height; y += 2) {
    const to = target + y * stride;
    const up1 = target + within(y - 1, kept, last) * stride,
      down1 = target + within(y + 1, kept, last) * stride;
    const up3 = target + within(y - 3, kept, last) * stride,
      down3 = target + within(y + 3, kept, last) * stride;
    const up5 = target + within(y - 5, kept, last) * stride,
      down5 = target + within(y + 5, kept, last) * stride;
    for (let x = 0; x < 2 * width; x += 16) {
      const near = i16x8.add(v128.load(up1 + x), v128.load(down1 + x));
      const middle = i16x8.add(v128.load(up3 + x), v128.load(down3 + x));
      const far = i16x8.add(v128.load(up5 + x), v128.load(down5 + x));
      const bend = i16x8.add(i16x8.shr_s(i16x8.sub(far, middle), 2), i16x8.sub(near, middle));
      const value = i16x8.avgr_u(i16x8.max_s(i16x8.add(i16x8.shr_s(bend, 2), near), zero), zero);
      v128.store(to + x, i16x8.min_s(value, peak));
    }
  }
  pad(target, stride, width, height, 0, height, MARGIN);
}

/** The source's rows of parity `kept`, and the others from a working picture. */
export function weave(
  target: usize,
  targetStride: i32,
  source: usize,
  sourceStride: i32,
  rebuilt: usize,
  stride: i32,
  width: i32,
  height: i32,
  bits: i32,
  kept: i32,
): void {
  const peak = i16x8.shr_u(i16x8.splat(-1), 16 - bits);
  const half = i16x8.shr_u(i16x8.splat(2048), min(bits, BITS));
  for (let y = 0; y < height; y++) {
    const to = target + y * targetStride,
      from = rebuilt + y * stride;
    if ((y & 1) === kept) {
      const own = source + y * sourceStride;
      for (let x = 0; x < (bits > 8 ? 2 * width : width); x += 16) v128.store(to + x, v128.load(own + x));
    } else if (bits <= BITS) {
      for (let x = 0; x < width; x += 8) {
        storeEight(to, x, bits, i16x8.min_u(i16x8.shr_u(i16x8.add(v128.load(from + 2 * x), half), BITS - bits), peak));
      }
    } else {
      // The bits that a working picture has no room for are the mean of those above and below.
      const above = source + (y > 0 ? y - 1 : 1) * sourceStride,
        below = source + (y + 1 < height ? y + 1 : y - 1) * sourceStride;
      const low = i16x8.shr_u(peak, BITS);
      for (let x = 0; x < 2 * width; x += 16) {
        const rest = i16x8.avgr_u(v128.and(v128.load(above + x), low), v128.and(v128.load(below + x), low));
        v128.store(to + x, v128.or(i16x8.shl(v128.load(from + x), bits - BITS), rest));
      }
    }
  }
}
