// How much folded detail shows in the difference from a neighbour depends on the part of a pixel that it has moved by:
// one share is in step with the detail, and is greatest at half a pixel, and one is out of step, greatest at a quarter.
import { sumLanes } from '../lib/floats';
import { storePair } from '../network/layer';
import { roundToInteger } from '../lib/samples';
import { upperCorners, xsOf, ysOf } from '../motion/grid';
import { CELL, nodesAlong } from '../motion/layout';

/** A neighbour counts half where its mismatch is this many times smaller than the detail. */
const CAUTION: f32 = 8;
/** Both are summed over the pixels this far around. */
const REACH = 2;


@inline
function meanOfThree(at: usize): v128 {
  const sum = i16x8.add(v128.load(at), i16x8.add(v128.load(at - 2), v128.load(at + 2)));
  return i16x8.q15mulr_sat_s(sum, i16x8.splat(10923));
}

/**
 * Writes the size of a working picture's fine part, or of its coarse part. Folded detail is fine, so the coarse part of a
 * difference is the mismatch of something that was not followed.
 */
export function sizes(target: usize, source: usize, stride: i32, width: i32, height: i32, fine: bool): void {
  const own = i16x8.splat(fine ? <i16>3 : <i16>0);
  for (let y = -REACH; y < height + REACH; y++) {
    for (let x = -REACH; x < width + REACH; x += 8) {
      const at = source + y * stride + 2 * x;
      const coarse = i16x8.add(meanOfThree(at), i16x8.add(meanOfThree(at - stride), meanOfThree(at + stride)));
      v128.store(target + y * stride + 2 * x, i16x8.abs(i16x8.sub(coarse, i16x8.mul(v128.load(at), own))));
    }
  }
}


@inline
function sumAround(centre: usize, stride: i32): v128 {
  let sum = i16x8.splat(0);
  for (let y = -REACH, at = centre - REACH * stride - 2 * REACH; y <= REACH; y++, at += stride) {
    const left = i16x8.add_sat_u(v128.load(at), v128.load(at, 2)),
      right = i16x8.add_sat_u(v128.load(at, 6), v128.load(at, 8));
    sum = i16x8.add_sat_u(i16x8.add_sat_u(sum, v128.load(at, 4)), i16x8.add_sat_u(left, right));
  }
  return sum;
}


@inline
function trustOfFour(detail: v128, mismatch: v128): v128 {
  const good = f32x4.convert_i32x4_s(detail),
    bad = f32x4.mul(f32x4.convert_i32x4_s(mismatch), f32x4.splat(CAUTION));
  const square = f32x4.mul(good, good);
  const share = f32x4.div(square, f32x4.add(f32x4.add(square, f32x4.mul(bad, bad)), f32x4.splat(1)));
  return roundToInteger(f32x4.mul(share, f32x4.splat(32767)));
}

/** What is left of a difference, for how far its neighbour can be trusted. */
@inline
function trusted(difference: v128, detail: v128, mismatch: v128): v128 {
  const trust = i16x8.narrow_i32x4_s(
    trustOfFour(i32x4.extend_low_i16x8_u(detail), i32x4.extend_low_i16x8_u(mismatch)),
    trustOfFour(i32x4.extend_high_i16x8_u(detail), i32x4.extend_high_i16x8_u(mismatch)),
  );
  return i16x8.q15mulr_sat_s(difference, trust);
}

/** The shares of a cell in 15 bits, as lanes: in step across and down, and then out of step. Parabolas stand in for sines. */
function sharesOf(vectors: usize, width: i32, height: i32, left: i32, top: i32): v128 {
  if (!vectors) return i32x4.splat(0);
  const columns = nodesAlong(width),
    rows = nodesAlong(height);
  const upper = upperCorners(vectors, columns, rows, left >> 3, top >> 3, 0, 0),
    lower = upperCorners(vectors, columns, rows, left >> 3, (top >> 3) + 1, 0, 0);
  const sums = v128.shuffle<f32>(sumLanes(xsOf(upper, lower)), sumLanes(ysOf(upper, lower)), 0, 4, 0, 4);
  const shift = f32x4.mul(sums, f32x4.splat(0.25));
  const part = f32x4.sub(shift, f32x4.nearest(shift)),
    size = f32x4.abs(part);
  const sine = f32x4.mul(f32x4.mul(size, f32x4.splat(4)), f32x4.sub(f32x4.splat(1), size));
  const outOfStep = f32x4.mul(f32x4.mul(part, f32x4.splat(16)), f32x4.sub(f32x4.splat(0.5), size));
  const shares = v128.shuffle<f32>(f32x4.mul(sine, sine), outOfStep, 0, 1, 4, 5);
  return i32x4.trunc_sat_f32x4_s(f32x4.mul(shares, f32x4.splat(32767)));
}


@inline
function weighed(back: v128, backShare: i32, on: v128, onShare: i32): v128 {
  return i16x8.add(
    i16x8.q15mulr_sat_s(back, i16x8.splat(<i16>backShare)),
    i16x8.q15mulr_sat_s(on, i16x8.splat(<i16>onShare)),
  );
}

/**
 * `back` and `on` are the working pictures that `compensate` leaves, and `details` and the mismatches are from `sizes`.
 * Writes three planes of pairs: the two differences as they are, the sums of their trusted parts weighted by the shares in
 * step across and down, and the same out of step.
 */
export function hint(
  plain: usize,
  inStep: usize,
  outOfStep: usize,
  targetStride: i32,
  details: usize,
  back: usize,
  backMismatch: usize,
  backVectors: usize,
  on: usize,
  onMismatch: usize,
  onVectors: usize,
  stride: i32,
  width: i32,
  height: i32,
): void {
  for (let top = 0; top < height; top += CELL) {
    for (let left = 0; left < width; left += CELL) {
      const before = sharesOf(backVectors, width, height, left, top),
        after = sharesOf(onVectors, width, height, left, top);
      for (let y = top; y < min(top + CELL, height); y++) {
        const at = y * stride + 2 * left,
          to = y * targetStride + 4 * left;
        storePair(plain + to, v128.load(back + at), v128.load(on + at));
        const detail = sumAround(details + at, stride);
        const a = trusted(v128.load(back + at), detail, sumAround(backMismatch + at, stride)),
          b = trusted(v128.load(on + at), detail, sumAround(onMismatch + at, stride));
        storePair(
          inStep + to,
          weighed(a, i32x4.extract_lane(before, 0), b, i32x4.extract_lane(after, 0)),
          weighed(a, i32x4.extract_lane(before, 1), b, i32x4.extract_lane(after, 1)),
        );
        storePair(
          outOfStep + to,
          weighed(a, i32x4.extract_lane(before, 2), b, i32x4.extract_lane(after, 2)),
          weighed(a, i32x4.extract_lane(before, 3), b, i32x4.extract_lane(after, 3)),
        );
      }
    }
  }
}
