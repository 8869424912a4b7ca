// Where the edges of a codec's blocks lie.
import { laneSum } from '../lib/lanes';
import { SIDE } from './transform';

/** A jump counts up to this size, in working levels, so that the picture's own edges have little say. */
const MOST_JUMP: i16 = 192;

/** Twice the amount by which the step from the sample before to this one stands out from the steps on either side. */
@inline
function jump(at: usize, apart: i32, most: v128): v128 {
  const inner = i16x8.sub(v128.load(at), v128.load(at - apart));
  const outer = i16x8.sub(v128.load(at + apart), v128.load(at - 2 * apart));
  return i16x8.min_u(i16x8.abs(i16x8.sub(i16x8.add(inner, i16x8.add(inner, inner)), outer)), most);
}

/**
 * Writes the sums of those jumps, as 32-bit integers: for each column mod 8, and then for each row mod 8, and gives how
 * many are in each. It looks at eight rows in every `skip`. Rows are compared with those `rowStep` away.
 */
export function edgeProfile(
  target: usize,
  picture: usize,
  stride: i32,
  width: i32,
  height: i32,
  skip: i32,
  rowStep: i32,
): i32 {
  const most = i16x8.splat(MOST_JUMP);
  let count = 0;
  for (let at = 0; at < 8 * SIDE; at += 16) v128.store(target + at, i32x4.splat(0));
  for (let y = SIDE; y + 2 * SIDE <= height; y += skip) {
    for (let row = 0; row < SIDE; row++) {
      let left = i32x4.splat(0),
        right = left,
        down = left;
      for (let x = SIDE; x + 2 * SIDE <= width; x += SIDE, count++) {
        const at = picture + (y + row) * stride + 2 * x;
        const across = jump(at, 2, most);
        left = i32x4.add(left, i32x4.extend_low_i16x8_u(across));
        right = i32x4.add(right, i32x4.extend_high_i16x8_u(across));
        down = i32x4.add(down, i32x4.extadd_pairwise_i16x8_u(jump(at, rowStep * stride, most)));
      }
      v128.store(target, i32x4.add(v128.load(target), left));
      v128.store(target, i32x4.add(v128.load(target, 16), right), 16);
      const sum = target + 4 * (SIDE + row);
      store<i32>(sum, load<i32>(sum) + <i32>laneSum(down));
    }
  }
  return count;
}
