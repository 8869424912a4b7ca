// Block matching on a guide of 12-bit words.
import { sumOf } from '../lib/floats';

/** The sum of squared differences between two blocks. `tail` masks the last vector of each row. */
@inline
function distance(a: usize, b: usize, stride: usize, size: i32, tail: v128): f32 {
  let sums = i32x4.splat(0);
  for (let y = 0; y < size; y++, a += stride, b += stride) {
    let difference = i16x8.sub(v128.load(a), v128.load(b));
    if (size > 8) {
      sums = i32x4.add(sums, i32x4.dot_i16x8_s(difference, difference));
      difference = i16x8.sub(v128.load(a, 16), v128.load(b, 16));
    }
    difference = v128.and(difference, tail);
    sums = i32x4.add(sums, i32x4.dot_i16x8_s(difference, difference));
  }
  return sumOf(f32x4.convert_i32x4_s(sums));
}


@inline
function twoRows(first: v128, second: v128, at: usize, stride: usize): v128 {
  const upper = i16x8.sub(first, v128.load(at));
  const lower = i16x8.sub(second, v128.load(at + stride));
  return i32x4.add(i32x4.dot_i16x8_s(upper, upper), i32x4.dot_i16x8_s(lower, lower));
}

/** Puts a block into a group that is sorted by distance, whose place `last` is free or to be given up. */
@inline
function insert(members: usize, last: i32, position: i32, found: f32): void {
  let at = members + 8 * last;
  for (; load<f32>(at - 4) > found; at -= 8) store<u64>(at, load<u64>(at - 8));
  store<i32>(at, position);
  store<f32>(at, found, 4);
}

/** Fills `members` with the block at `x`, `y` and those most like it, and gives their number. */
@inline
function findGroup(
  members: usize,
  guide: usize,
  stride: usize,
  x: i32,
  y: i32,
  lastX: i32,
  lastY: i32,
  size: i32,
  range: i32,
  step: i32,
  capacity: i32,
  limit: f32,
): i32 {
  store<i32>(members, x | (y << 16));
  store<f32>(members, 0, 4);
  if (capacity === 1) return 1;
  const own = guide + <usize>y * stride + 2 * x;
  const tail = i16x8.lt_s(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(<i16>(((size - 1) % 8) + 1)));
  // The usual 8x8 block stays in registers.
  const pitch = size === 8 ? stride : 0;
  const r0 = v128.load(own);
  const r1 = v128.load(own + pitch);
  const r2 = v128.load(own + 2 * pitch);
  const r3 = v128.load(own + 3 * pitch);
  const r4 = v128.load(own + 4 * pitch);
  const r5 = v128.load(own + 5 * pitch);
  const r6 = v128.load(own + 6 * pitch);
  const r7 = v128.load(own + 7 * pitch);
  const left = x - (min(range, x) / step) * step;
  const right = min(x + range, lastX);
  let count = 1;
  for (let row = y - (min(range, y) / step) * step; row <= min(y + range, lastY); row += step) {
    for (let column = left; column <= right; column += step) {
      const at = guide + <usize>row * stride + 2 * column;
      let found: f32;
      if (size === 8) {
        const upper = i32x4.add(twoRows(r0, r1, at, stride), twoRows(r2, r3, at + 2 * stride, stride));
        const lower = i32x4.add(twoRows(r4, r5, at + 4 * stride, stride), twoRows(r6, r7, at + 6 * stride, stride));
        found = sumOf(f32x4.convert_i32x4_s(i32x4.add(upper, lower)));
      } else found = distance(own, at, stride, size, tail);
      // An identical block has the same noise, so it would add nothing.
      if (found >= limit || found === 0) continue;
      count = min(count + 1, capacity);
      insert(members, count - 1, column | (row << 16), found);
      if (count === capacity) limit = load<f32>(members + 8 * (count - 1), 4);
    }
  }
  return count;
}

/**
 * Finds the groups of `blocks` blocks, `spacing` apart along row `y`. Each gets `capacity + 1` records of 8 bytes:
 * its count, and then each member's position (x | y << 16) and distance, which is below `limit`.
 */
export function match(
  groups: usize,
  blocks: i32,
  capacity: i32,
  guide: usize,
  stride: usize,
  width: i32,
  height: i32,
  y: i32,
  size: i32,
  spacing: i32,
  range: i32,
  step: i32,
  limit: f32,
): void {
  const lastX = width - size;
  const lastY = height - size;
  for (let block = 0; block < blocks; block++, groups += 8 * (capacity + 1)) {
    const x = min(block * spacing, lastX);
    // prettier-ignore
    store<i32>(groups, size === 8
      ? findGroup(groups + 8, guide, stride, x, y, lastX, lastY, 8, range, step, capacity, limit)
      : findGroup(groups + 8, guide, stride, x, y, lastX, lastY, size, range, step, capacity, limit));
  }
}
