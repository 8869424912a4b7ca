// Bilateral filtering of float planes that all have one stride. A neighbour's weight is 2^(sharpness * difference²),
// times a weight for its distance.
import { exp2 } from './lib/floats';

/** Weights stop falling at eight standard deviations, e^-32, which keeps sums of them clear of zero. */
const LOWEST_POWER: f32 = -32 * Mathf.LOG2E;


@inline
function likeness(a: v128, b: v128, sharpness: v128): v128 {
  const difference = f32x4.sub(a, b);
  return exp2(f32x4.pmax(f32x4.mul(f32x4.mul(difference, difference), sharpness), f32x4.splat(LOWEST_POWER)));
}

/** Repeats the first and last sample of each row over `margin` more. */
export function padRows(plane: usize, stride: usize, width: i32, top: i32, bottom: i32, margin: i32): void {
  for (let y = top; y < bottom; y++) {
    const first = plane + <usize>y * stride;
    const last = first + 4 * (width - 1);
    for (let x = 1; x <= margin; x++) {
      store<f32>(first - 4 * x, load<f32>(first));
      store<f32>(last + 4 * x, load<f32>(last));
    }
  }
}

/** Averages each sample with `count` neighbours. A record in `taps` is a neighbour's x and y offsets and its weight. */
export function sampled(
  target: usize,
  source: usize,
  guide: usize,
  stride: usize,
  width: i32,
  height: i32,
  top: i32,
  bottom: i32,
  taps: usize,
  count: i32,
  sharpness: f32,
): void {
  const sharpnesses = f32x4.splat(sharpness);
  for (let y = top; y < bottom; y++) {
    for (let x = 0; x < width; x += 8) {
      const centre = <usize>y * stride + 4 * x;
      const left = v128.load(guide + centre);
      const right = v128.load(guide + centre, 16);
      let leftSum = v128.load(source + centre);
      let rightSum = v128.load(source + centre, 16);
      let leftTotal = f32x4.splat(1);
      let rightTotal = leftTotal;
      for (let tap = taps; tap < taps + 12 * count; tap += 12) {
        const at = <usize>max(0, min(y + load<i32>(tap, 4), height - 1)) * stride + 4 * (x + load<i32>(tap));
        const nearness = v128.load_splat<f32>(tap, 8);
        const leftWeight = f32x4.mul(likeness(left, v128.load(guide + at), sharpnesses), nearness);
        const rightWeight = f32x4.mul(likeness(right, v128.load(guide + at, 16), sharpnesses), nearness);
        leftSum = f32x4.add(leftSum, f32x4.mul(leftWeight, v128.load(source + at)));
        rightSum = f32x4.add(rightSum, f32x4.mul(rightWeight, v128.load(source + at, 16)));
        leftTotal = f32x4.add(leftTotal, leftWeight);
        rightTotal = f32x4.add(rightTotal, rightWeight);
      }
      v128.store(target + centre, f32x4.div(leftSum, leftTotal));
      v128.store(target + centre, f32x4.div(rightSum, rightTotal), 16);
    }
  }
}

/** Weighs `bytes` of samples by how near the guide is to one level. */
export function weighLevel(
  sums: usize,
  weights: usize,
  source: usize,
  guide: usize,
  bytes: usize,
  level: f32,
  sharpness: f32,
): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const weight = likeness(v128.load(guide + at), f32x4.splat(level), f32x4.splat(sharpness));
    v128.store(weights + at, weight);
    v128.store(sums + at, f32x4.mul(weight, v128.load(source + at)));
  }
}

function recurse(first: usize, step: usize, bytes: usize, height: i32, b1: v128, b2: v128, b3: v128): void {
  for (let y = 1; y < height; y++) {
    const row = first + <usize>y * step;
    const second = first + <usize>max(y - 2, 0) * step;
    const third = first + <usize>max(y - 3, 0) * step;
    for (let x: usize = 0; x < bytes; x += 16) {
      // Working on differences keeps a flat area exact, however wide the blur.
      const value = v128.load(row + x);
      const near = f32x4.mul(b1, f32x4.sub(v128.load(row - step + x), value));
      const middle = f32x4.mul(b2, f32x4.sub(v128.load(second + x), value));
      const far = f32x4.mul(b3, f32x4.sub(v128.load(third + x), value));
      v128.store(row + x, f32x4.add(value, f32x4.add(f32x4.add(near, middle), far)));
    }
  }
}

/** Young and van Vliet's recursive Gaussian, down and then up each column, in place. */
export function blurColumns(plane: usize, stride: usize, width: i32, height: i32, b1: f32, b2: f32, b3: f32): void {
  recurse(plane, stride, 4 * width, height, f32x4.splat(b1), f32x4.splat(b2), f32x4.splat(b3));
  recurse(
    plane + <usize>(height - 1) * stride,
    -stride,
    4 * width,
    height,
    f32x4.splat(b1),
    f32x4.splat(b2),
    f32x4.splat(b3),
  );
}

/** Adds one level's averages to the samples whose guide is within `spacing` of it, in proportion. */
export function addLevel(
  target: usize,
  sums: usize,
  weights: usize,
  guide: usize,
  bytes: usize,
  level: f32,
  spacing: f32,
): void {
  const zero = f32x4.splat(0);
  const perSpacing = f32x4.splat(1 / spacing);
  for (let at: usize = 0; at < bytes; at += 16) {
    const distance = f32x4.abs(f32x4.sub(v128.load(guide + at), f32x4.splat(level)));
    const share = f32x4.sub(f32x4.splat(1), f32x4.mul(distance, perSpacing));
    const weight = v128.load(weights + at);
    const average = v128.bitselect(f32x4.div(v128.load(sums + at), weight), f32x4.splat(level), f32x4.gt(weight, zero));
    v128.store(
      target + at,
      f32x4.add(v128.load(target + at), v128.and(f32x4.mul(share, average), f32x4.gt(share, zero))),
    );
  }
}
