import { absDiff, firstBytes, laneSum } from './lib/lanes';
import { higher, lower } from './lib/samples';

/** Adds a vector of samples to a row's sums: four integers, which a row cannot overflow, or two doubles. */
@inline
function accumulate<T>(sums: v128, samples: v128): v128 {
  if (isFloat<T>()) {
    const high = f64x2.promote_low_f32x4(v128.shuffle<f32>(samples, samples, 2, 3, 2, 3));
    return f64x2.add(sums, f64x2.add(f64x2.promote_low_f32x4(samples), high));
  }
  return i32x4.add(
    sums,
    i32x4.extadd_pairwise_i16x8_u(sizeof<T>() === 1 ? i16x8.extadd_pairwise_i8x16_u(samples) : samples),
  );
}


@inline
function total<T>(sums: v128): f64 {
  if (isFloat<T>()) return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  return laneSum(sums);
}


@inline
function distance<T>(a: v128, b: v128): v128 {
  if (isFloat<T>()) return f32x4.abs(f32x4.sub(a, b));
  else return absDiff<T>(a, b);
}

/** Spills `lanes` to `spare`, and gives the highest or the lowest. */
function extremeLane<T>(spare: usize, lanes: v128, highest: bool): f64 {
  v128.store(spare, lanes);
  let found = load<T>(spare);
  for (let at = spare; at < spare + 16; at += sizeof<T>())
    found = highest ? max(found, load<T>(at)) : min(found, load<T>(at));
  return <f64>found;
}

function measurePlane<T>(
  results: usize,
  a: usize,
  aStride: usize,
  b: usize,
  bStride: usize,
  width: i32,
  height: i32,
): void {
  const bytes = width * <i32>sizeof<T>();
  const filler = v128.load_splat<T>(a);
  const inLastVector = firstBytes(((bytes - 1) & 15) + 1);
  let lowest = filler,
    highest = filler;
  let sum: f64 = 0,
    differences: f64 = 0;
  for (let y = 0; y < height; y++, a += aStride, b += bStride) {
    let rowSums = i32x4.splat(0),
      rowDifferences = rowSums;
    for (let x = 0; x < bytes; x += 16) {
      const inRow = x + 16 < bytes ? i32x4.splat(-1) : inLastVector;
      const samples = v128.load(a + x);
      lowest = lower<T>(lowest, v128.bitselect(samples, filler, inRow));
      highest = higher<T>(highest, v128.bitselect(samples, filler, inRow));
      rowSums = accumulate<T>(rowSums, v128.and(samples, inRow));
      rowDifferences = accumulate<T>(rowDifferences, v128.and(distance<T>(samples, v128.load(b + x)), inRow));
    }
    sum += total<T>(rowSums);
    differences += total<T>(rowDifferences);
  }
  store<f64>(results, extremeLane<T>(results + 16, lowest, false));
  store<f64>(results, extremeLane<T>(results + 16, highest, true), 8);
  store<f64>(results, sum, 16);
  store<f64>(results, differences, 24);
}

/** Writes four doubles: the lowest and highest sample of `a`, its sum, and the sum of its distances from `b`. */
export function measure(
  results: usize,
  a: usize,
  aStride: usize,
  b: usize,
  bStride: usize,
  width: i32,
  height: i32,
  size: i32,
): void {
  if (size === 1) measurePlane<u8>(results, a, aStride, b, bStride, width, height);
  else if (size === 2) measurePlane<u16>(results, a, aStride, b, bStride, width, height);
  else measurePlane<f32>(results, a, aStride, b, bStride, width, height);
}
