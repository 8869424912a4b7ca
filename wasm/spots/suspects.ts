// The quick look at every pixel, which leaves a few cells for a close one.
import { distance } from '../lib/floats';
import { firstBytes } from '../lib/lanes';
import { medianOf } from '../lib/window';
import { total } from '../motion/block';
import { CELL, NODE_BYTES, within } from '../motion/layout';
import { Comparison, LEVEL, offsetOf } from './layout';

/** What a cell's spikes must add up to, above its threshold. */
const LEAST_EXCESS: f32 = 12 * LEVEL;
/** Where the neighbours differ from each other, motion was not followed, and a spike must be higher by this share. */
const DOUBT: f32 = 0.6;

/** Nodes this far apart are not drawn astray by the same damage. */
const APART = 4;
/** A vector this near to those around it, in pixels, is kept. */
const IN_STEP: f32 = 1.5;


@inline
function medianAlong(row: usize, column: i32, columns: i32): v128 {
  const left = v128.load64_zero(row + NODE_BYTES * max(column - APART, 0)),
    right = v128.load64_zero(row + NODE_BYTES * min(column + APART, columns - 1));
  return medianOf<f32>(left, v128.load64_zero(row + NODE_BYTES * column), right);
}

/** Damage would hide behind the vectors that lead to other damage, so those that stray get the median of the ones around. */
export function steadyVectors(target: usize, vectors: usize, columns: i32, rows: i32): void {
  const stride = NODE_BYTES * columns;
  for (let row = 0; row < rows; row++) {
    const line = vectors + row * stride,
      above = vectors + within(row - APART, 0, rows - 1) * stride,
      below = vectors + within(row + APART, 0, rows - 1) * stride;
    for (let column = 0; column < columns; column++, target += NODE_BYTES) {
      const own = v128.load64_zero(line + NODE_BYTES * column);
      const usual = medianOf<f32>(
        medianAlong(above, column, columns),
        medianAlong(line, column, columns),
        medianAlong(below, column, columns),
      );
      const strays = v128.any_true(f32x4.gt(distance(own, usual), f32x4.splat(IN_STEP)));
      v128.store64_lane(target, strays ? usual : own, 0);
    }
  }
}

/** How much brighter a neighbour is where the frame has these levels. `gain` is in 32768ths. */
@inline
export function lightOf(levels: v128, gain: i32, offset: i32): v128 {
  return i16x8.add(i16x8.q15mulr_sat_s(levels, i16x8.splat(<i16>gain)), i16x8.splat(<i16>offset));
}

/** Takes a change of exposure out of the difference from a neighbour. */
export function relight(comparison: usize, side: i32, gain: i32, offset: i32): void {
  const maps = changetype<Comparison>(comparison);
  const difference = side ? maps.second : maps.first,
    own = maps.own;
  for (let y = 0; y < maps.height; y++) {
    for (let at = y * maps.stride, end = at + 2 * maps.width; at < end; at += 16) {
      v128.store(difference + at, i16x8.sub(v128.load(difference + at), lightOf(v128.load(own + at), gain, offset)));
    }
  }
}


@inline
function spikeSizes(first: v128, second: v128): v128 {
  return i16x8.abs(i16x8.max_s(i16x8.min_s(first, second), i16x8.min_s(i16x8.max_s(first, second), i16x8.splat(0))));
}

function markWithNeighbours(mask: usize, stride: i32, marks: v128): void {
  for (let row = mask - stride; row <= mask + stride; row += stride) {
    for (let at = row - 2; at <= row + 2; at += 2) v128.store(at, v128.or(v128.load(at), marks));
  }
}

/** Marks the pixels that stand out from both neighbours by more than `least`, and those next to them. */
export function suspect(comparison: usize, least: f32): void {
  const maps = changetype<Comparison>(comparison);
  const stride = maps.stride,
    first = maps.first,
    second = maps.second;
  for (let top = 0; top < maps.height; top += CELL) {
    const rows = min(CELL, maps.height - top);
    for (let left = 0; left < maps.width; left += CELL) {
      const start = offsetOf(maps, left, top),
        end = start + rows * stride;
      const inside = firstBytes(2 * (maps.width - left));
      let highest = i16x8.splat(0),
        apart = highest;
      for (let at = start; at < end; at += stride) {
        const a = v128.load(first + at),
          b = v128.load(second + at);
        highest = i16x8.max_s(highest, spikeSizes(a, b));
        apart = i16x8.add_sat_s(apart, i16x8.abs(i16x8.sub(a, b)));
      }
      if (!v128.any_true(v128.and(inside, i16x8.gt_s(highest, i16x8.splat(<i16>least))))) continue;
      const doubt = total(i32x4.extadd_pairwise_i16x8_s(v128.and(inside, apart))) / <f32>(CELL * rows);
      const threshold = i16x8.splat(<i16>(least + DOUBT * doubt));
      let excess = i16x8.splat(0);
      for (let at = start; at < end; at += stride) {
        const sizes = spikeSizes(v128.load(first + at), v128.load(second + at));
        excess = i16x8.add_sat_s(excess, i16x8.sub_sat_u(sizes, threshold));
      }
      if (total(i32x4.extadd_pairwise_i16x8_s(v128.and(inside, excess))) < LEAST_EXCESS) continue;
      for (let at = start; at < end; at += stride) {
        const sizes = spikeSizes(v128.load(first + at), v128.load(second + at));
        const marks = v128.and(inside, i16x8.gt_s(sizes, threshold));
        if (v128.any_true(marks)) markWithNeighbours(maps.mask + at, stride, marks);
      }
    }
  }
}
