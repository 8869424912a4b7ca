// One pass of a box blur as a running sum, so its cost does not grow with the radius. Edges are replicated.
// S is the type of a sum: i32, or f32 for float samples.
import { copyVectors, loadFour, roundToInteger, storeFour } from './lib/samples';

/** Divides four sums by `count`. Integer sums come with their rounding already added, and are rounded down. */
@inline
function mean<S>(sums: v128, count: v128, reciprocal: v128): v128 {
  if (isFloat<S>()) return f32x4.mul(sums, reciprocal);
  const nearest = roundToInteger(f32x4.mul(f32x4.convert_i32x4_s(sums), reciprocal));
  // A true comparison is -1.
  return i32x4.add(nearest, i32x4.gt_s(i32x4.mul(nearest, count), sums));
}


@inline
function runningTotals<S>(steps: v128): v128 {
  const zero = i32x4.splat(0);
  const pairs = v128.add<S>(steps, v128.shuffle<i32>(zero, steps, 3, 4, 5, 6));
  return v128.add<S>(pairs, v128.shuffle<i32>(zero, pairs, 2, 3, 4, 5));
}

function blurRow<T, S>(out: usize, source: usize, width: i32, scratch: usize, radius: i32, rounding: i32): void {
  const size = sizeof<T>();
  const span = 2 * radius + 1;
  const row = scratch + (radius + 1) * size;
  copyVectors(row, source, width * size);
  for (let step = 0; step <= radius; step++) {
    store<T>(scratch + step * size, load<T>(source));
    store<T>(row + (width + step) * size, load<T>(source + (width - 1) * size));
  }
  let first = <S>rounding;
  for (let x = 0; x < span; x++) first += <S>load<T>(scratch + x * size);

  const count = i32x4.splat(span);
  const reciprocal = f32x4.splat(1 / <f32>span);
  let carried = v128.splat<S>(first);
  for (let x: usize = 0; x < <usize>width * size; x += 4 * size) {
    const totals = runningTotals<S>(v128.sub<S>(loadFour<T>(scratch + x + span * size), loadFour<T>(scratch + x)));
    const sums = v128.add<S>(carried, totals);
    storeFour<T>(out + x, mean<S>(sums, count, reciprocal));
    carried = v128.shuffle<i32>(sums, sums, 3, 3, 3, 3);
  }
}

function blurColumns<T, S>(
  target: usize,
  targetStride: usize,
  source: usize,
  stride: usize,
  width: i32,
  height: i32,
  top: i32,
  bottom: i32,
  sums: usize,
  radius: i32,
  rounding: i32,
): void {
  const span = 2 * radius + 1;
  const count = i32x4.splat(span);
  const reciprocal = f32x4.splat(1 / <f32>span);
  for (let x = 0; x < width; x += 4) v128.store(sums + 4 * x, v128.splat<S>(<S>rounding));
  for (let y = top - 2 * radius; y < bottom; y++) {
    const entering = source + min(max(y + radius, 0), height - 1) * stride;
    const leaving = source + max(y - radius, 0) * stride;
    const out = target + y * targetStride;
    for (let x = 0; x < width; x += 4) {
      let sum = v128.add<S>(v128.load(sums + 4 * x), loadFour<T>(entering + x * sizeof<T>()));
      if (y >= top) {
        storeFour<T>(out + x * sizeof<T>(), mean<S>(sum, count, reciprocal));
        sum = v128.sub<S>(sum, loadFour<T>(leaving + x * sizeof<T>()));
      }
      v128.store(sums + 4 * x, sum);
    }
  }
}

/** `scratch` has 4 bytes for each of width + 2 * radius + 8 samples. */
// prettier-ignore
export function blur(
  target: usize, targetStride: usize, source: usize, stride: usize, width: i32, height: i32, top: i32, bottom: i32,
  scratch: usize, radius: i32, vertical: bool, roundUp: bool, size: i32,
): void {
  const rounding = roundUp ? 2 * radius : 0;
  if (vertical) {
    if (size === 1) blurColumns<u8, i32>(target, targetStride, source, stride, width, height, top, bottom, scratch, radius, rounding);
    else if (size === 2) blurColumns<u16, i32>(target, targetStride, source, stride, width, height, top, bottom, scratch, radius, rounding);
    else blurColumns<f32, f32>(target, targetStride, source, stride, width, height, top, bottom, scratch, radius, 0);
    return;
  }
  for (let y = top; y < bottom; y++) {
    const out = target + y * targetStride;
    if (size === 1) blurRow<u8, i32>(out, source + y * stride, width, scratch, radius, rounding);
    else if (size === 2) blurRow<u16, i32>(out, source + y * stride, width, scratch, radius, rounding);
    else blurRow<f32, f32>(out, source + y * stride, width, scratch, radius, 0);
  }
}
