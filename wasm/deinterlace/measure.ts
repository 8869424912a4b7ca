// What is measured once for a whole row: sums of mismatches, and the cues of each cell.
import { sumsOf } from '../lib/floats';
import { upperCorners, xsOf, ysOf } from '../motion/grid';
import { LOG_OF_ONE, ONE } from '../network/inputs';
import { Scene, SUM_LINES } from './scene';

/** The mismatch that is reported on a side with no field. */
const ABSENT = 3000;
/** The lines of sums that `measureRow` writes. One more holds the cues of each cell's motion. */
const SUMS = 12;


@inline
function gap(a: v128, b: v128): v128 {
  return i16x8.abs(i16x8.sub(a, b));
}


@inline
function around(at: usize, distance: i32): v128 {
  return i16x8.add(i16x8.abs(v128.load(at - distance)), i16x8.abs(v128.load(at + distance)));
}

/** Writes four sums for one side. The third is blind to aliasing, and the last is for the neighbour as it is. */
@inline
function measureSide(
  to: usize,
  moved: usize,
  unmoved: usize,
  stride: i32,
  above: v128,
  below: v128,
  absent: v128,
): void {
  const near = i16x8.add(around(moved, stride), absent);
  const own = v128.load(moved);
  const smooth = i16x8.add(i16x8.add(v128.load(moved - stride), v128.load(moved + stride)), i16x8.add(own, own));
  const change = i16x8.add(gap(v128.load(unmoved - stride), above), gap(v128.load(unmoved + stride), below));
  v128.store(to, near);
  v128.store(to + stride, i16x8.add(near, around(moved, 3 * stride)));
  v128.store(to + 2 * stride, i16x8.add(i16x8.abs(smooth), absent));
  v128.store(to + 3 * stride, i16x8.add(change, absent));
}

/**
 * Four cues for one side of a cell: how far the neighbour's own rows land from the missing ones (at a whole row they
 * add nothing), to which side, the speed, and how much the corners disagree.
 */
function describeMotion(to: usize, scene: Scene, vectors: usize, column: i32): void {
  if (!vectors) {
    v128.store64_lane(to, i16x8.splat(<i16>ONE), 0);
    return;
  }
  const upper = upperCorners(vectors, scene.columns, scene.rows, column, scene.cellRow, scene.subW, scene.subH),
    lower = upperCorners(vectors, scene.columns, scene.rows, column, scene.cellRow + 1, scene.subW, scene.subH);
  const xs = xsOf(upper, lower),
    ys = ysOf(upper, lower);
  const even = f32x4.nearest(f32x4.mul(ys, f32x4.splat(0.5)));
  const phase = f32x4.sub(ys, f32x4.add(even, even));
  const size = f32x4.abs(phase);
  const side = f32x4.mul(phase, f32x4.sub(f32x4.splat(1), size));
  const speed = f32x4.add(f32x4.abs(xs), f32x4.abs(ys));
  const spread = f32x4.add(
    f32x4.abs(f32x4.sub(xs, v128.shuffle<f32>(xs, xs, 1, 3, 0, 2))),
    f32x4.abs(f32x4.sub(ys, v128.shuffle<f32>(ys, ys, 1, 3, 0, 2))),
  );
  const sums = f32x4.mul(sumsOf(size, side, speed, spread), f32x4(<f32>ONE * 0.5, <f32>ONE, 0.25, 1));
  const logarithms = i32x4.shr_s(f32x4.add(sums, f32x4.splat(0.1)), 14);
  const cues = v128.shuffle<u16>(i32x4.trunc_sat_f32x4_s(sums), logarithms, 0, 2, 12, 14, 0, 2, 12, 14);
  v128.store64_lane(to, i16x8.sub(cues, i16x8(<i16>ONE, 0, <i16>LOG_OF_ONE, <i16>LOG_OF_ONE, 0, 0, 0, 0)), 0);
}

/** Must come before the pixels of row `y` are described. */
export function measureRow(scene: Scene, y: i32): void {
  const stride = scene.stride,
    sums = changetype<usize>(scene) + SUM_LINES;
  if (scene.cellRow !== y >> 3) {
    scene.cellRow = y >> 3;
    for (let x = 0; x < scene.width; x += 8) {
      describeMotion(motionCues(scene, x), scene, scene.vectorsBack, x >> 3);
      describeMotion(motionCues(scene, x) + 8, scene, scene.vectorsOn, x >> 3);
    }
  }
  const noBack = i16x8.splat(<i16>(scene.vectorsBack ? 0 : ABSENT)),
    noOn = i16x8.splat(<i16>(scene.vectorsOn ? 0 : ABSENT));
  const either = v128.or(noBack, noOn);
  for (let x = -8; x < 2 * scene.width + 24; x += 16) {
    const at = y * stride + x,
      to = sums + x;
    const movedBack = scene.movedBack + at,
      movedOn = scene.movedOn + at;
    const above = v128.load(scene.own + at - stride),
      below = v128.load(scene.own + at + stride);
    measureSide(to, movedBack, scene.back + at, stride, above, below, noBack);
    measureSide(to + 4 * stride, movedOn, scene.on + at, stride, above, below, noOn);
    const between = i16x8.add(gap(v128.load(movedBack), v128.load(movedOn)), either);
    const upper = gap(v128.load(movedBack - 2 * stride), v128.load(movedOn - 2 * stride));
    const lower = gap(v128.load(movedBack + 2 * stride), v128.load(movedOn + 2 * stride));
    v128.store(to + 8 * stride, between);
    v128.store(to + 9 * stride, i16x8.add(between, i16x8.add(upper, lower)));
    v128.store(to + 10 * stride, i16x8.add(gap(v128.load(scene.back + at), v128.load(scene.on + at)), either));
    v128.store(to + 11 * stride, gap(above, below));
  }
}

/** Recordings often have a black line at the top or bottom, which only the neighbours show. */
@inline
export function edgeCue(scene: Scene, y: i32): i32 {
  return y === 0 || y === scene.height - 1 ? ONE : 0;
}

/** The address of eight cues for the cell at column `x` of the row that was last measured. */
@inline
export function motionCues(scene: Scene, x: i32): usize {
  return changetype<usize>(scene) + SUM_LINES + SUMS * scene.stride + 2 * x;
}
