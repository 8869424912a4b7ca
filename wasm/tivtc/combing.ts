// Marks the combed pixels of a weave, which is read in place from the two frames that it is made of.
import { above, firstBytes } from '../lib/lanes';
import { anyNeighbour, footprintRows, footprintTop, ownField, zigzag } from './wide';

/** Metric 0: the pixel stands out from both neighbours, and the rows beyond them alternate too. */
@inline
function alternates<T, S>(up2: usize, up: usize, at: usize, down: usize, down2: usize, threshold: i32): v128 {
  const middle = v128.load(at);
  const upper = v128.load(up);
  const lower = v128.load(down);
  const brighter = v128.sub_sat<T>(middle, v128.max<T>(upper, lower));
  const darker = v128.sub_sat<T>(v128.min<T>(upper, lower), middle);
  const standsOut = above<T>(v128.or(brighter, darker), v128.splat<T>(<T>threshold));
  if (!v128.any_true(standsOut)) return standsOut;
  const limit = v128.splat<S>(<S>(6 * threshold));
  const low = v128.gt<S>(
    zigzag<T, S>(ownField<T, S>(v128.load(up2), middle, v128.load(down2), 0), upper, lower, 0),
    limit,
  );
  const high = v128.gt<S>(
    zigzag<T, S>(ownField<T, S>(v128.load(up2), middle, v128.load(down2), 1), upper, lower, 1),
    limit,
  );
  return v128.and(standsOut, v128.narrow<S>(low, high));
}

/** Metric 1: the product of the differences from both neighbours. */
@inline
function opposes<T, S>(up: usize, at: usize, down: usize, threshold: i32): v128 {
  const middle = v128.load(at);
  const most = v128.max<T>(v128.load(up), v128.load(down));
  const least = v128.min<T>(v128.load(up), v128.load(down));
  // The nearer gap is zero unless both neighbours lie on one side, and then the other exceeds it by their distance.
  const nearer = v128.or(v128.sub_sat<T>(middle, most), v128.sub_sat<T>(least, middle));
  const further = v128.add<T>(nearer, v128.sub<T>(most, least));
  const limit = v128.splat<S>(<S>(threshold * threshold));
  const low = v128.extmul_low<T>(nearer, further);
  const high = v128.extmul_high<T>(nearer, further);
  if (sizeof<T>() === 1) return v128.narrow<S>(i16x8.gt_u(low, limit), i16x8.gt_u(high, limit));
  return v128.narrow<S>(i32x4.gt_u(low, limit), i32x4.gt_u(high, limit));
}


@inline
function marks<T, S>(up2: usize, up: usize, at: usize, down: usize, down2: usize, x: i32, metric: i32, t: i32): v128 {
  if (metric === 1) return opposes<T, S>(up + x, at + x, down + x, t);
  return alternates<T, S>(up2 + x, up + x, at + x, down + x, down2 + x, t);
}


@inline
function markRow(
  mask: usize,
  up2: usize,
  up: usize,
  at: usize,
  down: usize,
  down2: usize,
  width: i32,
  bits: i32,
  metric: i32,
  threshold: i32,
): void {
  if (bits === 8) {
    for (let x = 0; x < width; x += 16) {
      v128.store(mask + x, marks<u8, i16>(up2, up, at, down, down2, x, metric, threshold));
    }
    return;
  }
  for (let x = 0; x < width; x += 16) {
    const low = marks<u16, i32>(up2, up, at, down, down2, 2 * x, metric, threshold);
    const high = marks<u16, i32>(up2, up, at, down, down2, 2 * x + 16, metric, threshold);
    v128.store(mask + x, i8x16.narrow_i16x8_s(low, high));
  }
}

/** The weave has the even rows of `top` and the odd rows of `bottom`, and at least four in all. */
export function markCombed(
  mask: usize,
  maskStride: usize,
  top: usize,
  topStride: usize,
  bottom: usize,
  bottomStride: usize,
  width: i32,
  height: i32,
  bits: i32,
  metric: i32,
  threshold: i32,
): void {
  const scaled = threshold << (bits - 8);
  for (let y = 0; y < height; y++, mask += maskStride) {
    const ownStride = y & 1 ? bottomStride : topStride;
    const otherStride = y & 1 ? topStride : bottomStride;
    const own = (y & 1 ? bottom : top) + y * ownStride;
    const other = (y & 1 ? top : bottom) + y * otherStride;
    const up = y > 0 ? other - otherStride : other + otherStride;
    const down = y + 1 < height ? other + otherStride : other - otherStride;
    const up2 = y > 1 ? own - 2 * ownStride : own + 2 * ownStride;
    const down2 = y + 2 < height ? own + 2 * ownStride : own - 2 * ownStride;
    if (threshold < 0) for (let x = 0; x < width; x += 16) v128.store(mask + x, i32x4.splat(-1));
    else if (metric === 0) markRow(mask, up2, up, own, down, down2, width, bits, 0, scaled);
    else markRow(mask, up2, up, own, down, down2, width, bits, 1, scaled);
  }
}


@inline
function markFootprint(corner: usize, stride: usize, subW: i32, subH: i32): void {
  for (let row = 0; row < footprintRows(subH); row++) {
    for (let column = 0; column < 1 << subW; column++) store<u8>(corner + row * stride + column, 0xff);
  }
}

/** Marks the luma under each marked chroma pixel that has a marked neighbour. The size is the chroma's. */
export function markUnderChroma(
  luma: usize,
  lumaStride: usize,
  chroma: usize,
  stride: usize,
  width: i32,
  height: i32,
  subW: i32,
  subH: i32,
): void {
  for (let y = 1; y < height - 1; y++) {
    const first = luma + footprintTop(y, subH) * lumaStride;
    for (let x = 1; x < width - 1; x += 16) {
      const at = chroma + y * stride + x;
      const marked = v128.and(v128.and(v128.load(at), anyNeighbour(at, stride)), firstBytes(width - 1 - x));
      for (let left = i8x16.bitmask(marked); left !== 0; left &= left - 1) {
        const corner = first + ((x + ctz(left)) << subW);
        markFootprint(corner, lumaStride, subW, subH);
      }
    }
  }
}
