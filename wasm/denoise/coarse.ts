// Blotches are larger than a block, so they are taken out of a copy at a quarter of the size.
import { clamp } from '../lib/lanes';
import { mix } from '../motion/compensate';
import { PEAK } from '../motion/layout';


@inline
function changeAt(before: usize, after: usize, at: i32): v128 {
  return i16x8.sub(v128.load64_zero(after + at), v128.load64_zero(before + at));
}

/** Adds to `picture` the change from `before` to `after`, enlarged four times. Its margin is left as it was. */
export function addCoarseChange(
  picture: usize,
  stride: i32,
  width: i32,
  height: i32,
  before: usize,
  after: usize,
  coarseStride: i32,
): void {
  const across = i16x8(20480, 28672, 4096, 12288, 20480, 28672, 4096, 12288);
  const zero = i16x8.splat(0),
    peak = i16x8.splat(<i16>PEAK);
  for (let y = 0; y < height; y++, picture += stride) {
    const down = i16x8.splat(<i16>(4096 + 8192 * ((y - 2) & 3)));
    for (let x = 0, at = ((y - 2) >> 2) * coarseStride - 2; x < 2 * width; x += 16, at += 4) {
      const four = mix(changeAt(before, after, at), changeAt(before, after, at + coarseStride), down);
      const left = v128.shuffle<u16>(four, four, 0, 0, 1, 1, 1, 1, 2, 2),
        right = v128.shuffle<u16>(four, four, 1, 1, 2, 2, 2, 2, 3, 3);
      v128.store(picture + x, clamp<i16>(i16x8.add(v128.load(picture + x), mix(left, right, across)), zero, peak));
    }
  }
}
