// The vertical check: a pixel whose direction does not carry on in the rows around it is blended with a safer one.
// What it reads depends on each pixel's direction, so it works on single samples.
import { reflect } from '../lib/samples';
import { cubic, mean, putSample, sampleAt } from './rows';
import { Settings } from './settings';

/** The sample `u` steps from column `x`. */
@inline
function along<T>(row: usize, x: i32, u: i32, halves: i32): f32 {
  if (!(u & halves)) return sampleAt<T>(row, x + (u >> halves));
  return mean<T>(sampleAt<T>(row, x + (u >> 1)), sampleAt<T>(row, x + (u >> 1) + 1));
}


@inline
function combine<T>(a: f32, b: f32, vcheck: i32): f32 {
  return vcheck === 1 ? min(a, b) : vcheck === 2 ? mean<T>(a, b) : max(a, b);
}

/** How little the pixel at column `x` of `row` is to be trusted, from 0 to 1. */
@inline
function doubt<T>(row: usize, stride: usize, x: i32, u: i32, s: Settings): f32 {
  const halves = s.halves,
    up = row - stride,
    down = row + stride;
  const own = sampleAt<T>(row, x),
    above = sampleAt<T>(up, x),
    below = sampleAt<T>(down, x);
  const ahead = along<T>(row, x, u, halves),
    behind = along<T>(row, x, -u, halves);
  const top = along<T>(up - stride, x, u, halves),
    bottom = along<T>(down + stride, x, -u, halves);
  const upper = along<T>(up, x, u, halves),
    lower = along<T>(down, x, -u, halves);
  const position = combine<T>(abs(mean<T>(top, behind) - above), abs(mean<T>(ahead, bottom) - below), s.vcheck);
  const contrast = abs(own - above) + abs(own - below);
  const upperContrast = abs(top - upper) + abs(ahead - upper),
    lowerContrast = abs(bottom - lower) + abs(behind - lower);
  const change = combine<T>(abs(contrast - upperContrast), abs(contrast - lowerContrast), s.vcheck);
  const steepness = (s.vthresh2 - <f32>(abs(u) >> halves)) / s.vthresh2;
  return min<f32>(max(max(position / s.vthresh0, change / s.vthresh1), steepness), 1);
}

/** Revises the missing rows from the top down. `safe` is 0, or a plane to fall back on. `line` is room for a row. */
export function checkRows<T>(
  plane: usize,
  stride: usize,
  width: i32,
  height: i32,
  kept: i32,
  directions: usize,
  directionStride: usize,
  safe: usize,
  safeStride: usize,
  line: usize,
  s: Settings,
): void {
  for (let y = 3 - kept; y <= height - 3; y += 2) {
    const row = plane + y * stride,
      turns = directions + (y >> 1) * directionStride;
    const farUp = plane + reflect(y - 3, height) * stride,
      farDown = plane + reflect(y + 3, height) * stride;
    for (let x = 0; x < width; x++) {
      const u = <i32>load<i8>(turns + x);
      const up = <i32>load<i8>(turns - directionStride + x),
        down = <i32>load<i8>(turns + directionStride + x);
      let value = safe
        ? sampleAt<T>(safe + y * safeStride, x)
        : cubic<T>(
            sampleAt<T>(farUp, x),
            sampleAt<T>(row - stride, x),
            sampleAt<T>(row + stride, x),
            sampleAt<T>(farDown, x),
            s.peak,
          );
      if (u !== 0 && (up | down) !== 0 && max(u * up, u * down) >= 0) {
        const weight = doubt<T>(row, stride, x, u, s);
        value = (1 - weight) * sampleAt<T>(row, x) + weight * value;
      }
      putSample<T>(line, x, value);
    }
    memory.copy(row, line, width * sizeof<T>());
  }
}
