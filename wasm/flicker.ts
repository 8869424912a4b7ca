// Measuring a change of exposure, and undoing it.
import { loadFour, roundToInteger, storeFour } from './lib/samples';
import { total } from './motion/block';
import { CELL } from './motion/layout';

/** For each cell of two working pictures, three doubles: the mean of `own`, and the mean and deviation of `difference`. */
export function summariseCells(
  target: usize,
  own: usize,
  difference: usize,
  stride: i32,
  width: i32,
  height: i32,
): void {
  for (let top = 0; top < height; top += CELL) {
    for (let left = 0; left < width; left += CELL, target += 24) {
      let levels = i16x8.splat(0),
        changes = levels,
        squares = levels;
      for (let row = 0, at = top * stride + 2 * left; row < CELL; row++, at += stride) {
        const change = v128.load(difference + at);
        levels = i16x8.add(levels, v128.load(own + at));
        changes = i16x8.add(changes, change);
        squares = i32x4.add(squares, i32x4.dot_i16x8_s(change, change));
      }
      const mean = total(i32x4.extadd_pairwise_i16x8_s(changes)) / 64;
      store<f64>(target, total(i32x4.extadd_pairwise_i16x8_s(levels)) / 64);
      store<f64>(target, mean, 8);
      store<f64>(target, sqrt(abs(total(squares) / 64 - mean * mean)), 16);
    }
  }
}

/** The arguments of `expose`, as floats. x and y go from -1 to 1 over the plane, and levels count from `black`. */
@unmanaged
class Exposure {
  black: f32;
  offset: f32;
  /** The gain: so much, plus so much times x, y, x², xy, y² and the level. */
  gain: f32;
  x: f32;
  y: f32;
  xx: f32;
  xy: f32;
  yy: f32;
  level: f32;
}

function exposeRow<T>(target: usize, source: usize, width: i32, y: f32, exposure: Exposure, peak: i32): void {
  const constant = f32x4.splat(exposure.gain + y * (exposure.y + y * exposure.yy)),
    linear = f32x4.splat(exposure.x + y * exposure.xy),
    square = f32x4.splat(exposure.xx);
  const black = f32x4.splat(exposure.black),
    base = f32x4.splat(exposure.black + exposure.offset),
    bend = f32x4.splat(exposure.level),
    highest = i32x4.splat(peak);
  const pitch = f32x4.splat(2 / <f32>width),
    step = f32x4.splat(8 / <f32>width);
  let x = f32x4.sub(f32x4.mul(f32x4(0.5, 1.5, 2.5, 3.5), pitch), f32x4.splat(1));
  for (let at: usize = 0; at < <usize>width * sizeof<T>(); at += 4 * sizeof<T>(), x = f32x4.add(x, step)) {
    const level = f32x4.sub(f32x4.convert_i32x4_s(loadFour<T>(source + at)), black);
    const gain = f32x4.add(
      f32x4.add(constant, f32x4.mul(bend, level)),
      f32x4.mul(x, f32x4.add(linear, f32x4.mul(x, square))),
    );
    storeFour<T>(target + at, i32x4.min_s(roundToInteger(f32x4.add(base, f32x4.mul(level, gain))), highest));
  }
}

export function expose(
  target: usize,
  targetStride: i32,
  source: usize,
  stride: i32,
  width: i32,
  height: i32,
  bits: i32,
  settings: usize,
): void {
  const exposure = changetype<Exposure>(settings);
  for (let row = 0; row < height; row++, target += targetStride, source += stride) {
    const y = <f32>(row + row + 1) / <f32>height - 1;
    if (bits === 8) exposeRow<u8>(target, source, width, y, exposure, 255);
    else exposeRow<u16>(target, source, width, y, exposure, (1 << bits) - 1);
  }
}
