import { weightPair } from '../lib/lanes';
import { loadEight, MARGIN, pad, toWorking } from './layout';

/** Makes a working picture of a clip's plane. */
export function widen(
  target: usize,
  stride: i32,
  source: usize,
  sourceStride: i32,
  width: i32,
  height: i32,
  bits: i32,
): void {
  for (let y = 0; y < height; y++) {
    const from = source + y * sourceStride,
      to = target + y * stride;
    for (let x = 0; x < width; x += 8) v128.store(to + 2 * x, toWorking(loadEight(from, x, bits), bits));
  }
  pad(target, stride, width, height, 0, height, MARGIN);
}


@inline
function binomial(at: usize): v128 {
  const centre = v128.load(at);
  return i16x8.add(i16x8.add(v128.load(at - 2), v128.load(at + 2)), i16x8.add(centre, centre));
}

/** 1 2 1 in both directions, which takes out most of the noise and aliasing that mislead a match. */
export function blur(target: usize, source: usize, stride: i32, width: i32, height: i32): void {
  for (let y = 0; y < height; y++) {
    const from = source + y * stride,
      to = target + y * stride;
    for (let x = 0; x < 2 * width; x += 16) {
      const outer = i16x8.avgr_u(binomial(from + x - stride), binomial(from + x + stride));
      v128.store(to + x, i16x8.shr_u(i16x8.add(outer, binomial(from + x)), 3));
    }
  }
  pad(target, stride, width, height, 0, height, MARGIN);
}

/** 1 3 3 1 down four rows. */
@inline
function column(at: usize, stride: i32): v128 {
  const inner = i16x8.add(v128.load(at), v128.load(at + stride));
  const outer = i16x8.add(v128.load(at - stride), v128.load(at + 2 * stride));
  return i16x8.add(i16x8.add(outer, inner), i16x8.add(inner, inner));
}


@inline
function fourHalved(at: usize, stride: i32): v128 {
  const left = i32x4.dot_i16x8_s(column(at - 2, stride), weightPair(1, 3));
  return i32x4.shr_s(i32x4.add(left, i32x4.dot_i16x8_s(column(at + 2, stride), weightPair(3, 1))), 6);
}

/** The next level of a pyramid. The size is the target's. */
export function halve(target: usize, targetStride: i32, source: usize, stride: i32, width: i32, height: i32): void {
  for (let y = 0; y < height; y++) {
    const from = source + 2 * y * stride,
      to = target + y * targetStride;
    for (let x = 0; x < 2 * width; x += 16) {
      v128.store(to + x, i16x8.narrow_i32x4_s(fourHalved(from + 2 * x, stride), fourHalved(from + 2 * x + 16, stride)));
    }
  }
  pad(target, targetStride, width, height, 0, height, MARGIN);
}
