// Takes vectors to a fraction of a pixel. Each node's block gives a linear equation for its vector, as in
// Lucas and Kanade's method, and nodes that move alike pool their equations.
import { FORGIVEN, sampleBlock, total } from './block';
import { CELL, NODE_BYTES, nodesAlong, windowStart } from './layout';

/** Five floats, padded to eight: the matrix's xx, xy and yy, a gap, and the right-hand side. */
const EQUATION_BYTES = 32;
/** Added to a block's residual variance, so that no match counts as perfect. */
const LEAST_VARIANCE: f32 = 64;
/** Keeps a vector from sliding along a straight edge, where aliasing would decide. */
const HOLD: f32 = 0.02;
/** Holds a vector to its neighbours' where the picture has no say. */
const STIFFNESS: f32 = 1;
/** The squared distance, in pixels, at which two vectors count as half alike. */
const ALIKE: f32 = 0.7;


@inline
function sum(lanes: v128): f32 {
  return total(i32x4.extadd_pairwise_i16x8_s(lanes));
}

/**
 * Writes each node's equation, weighted by how well it fits. With a `span` above 1, `other` is that many times as
 * far away, and its equation is added to the one that is there.
 */
export function measure(
  equations: usize,
  vectors: usize,
  own: usize,
  other: usize,
  stride: i32,
  width: i32,
  height: i32,
  taps: usize,
  block: usize,
  span: f32,
): void {
  const columns = nodesAlong(width),
    rows = nodesAlong(height);
  for (let row = 0; row < rows; row++) {
    const top = windowStart(row, height);
    for (let column = 0; column < columns; column++, vectors += NODE_BYTES, equations += EQUATION_BYTES) {
      const left = windowStart(column, width);
      const x = span * load<f32>(vectors),
        y = span * load<f32>(vectors, 4);
      sampleBlock(block, other, stride, width, height, left, top, x, y, taps);
      let xx = i32x4.splat(0);
      let xy = xx,
        yy = xx,
        xd = xx,
        yd = xx,
        dd = xx,
        xs = xx,
        ys = xx,
        ds = xx;
      for (let line = 0, at = own + top * stride + 2 * left; line < CELL; line++, at += stride) {
        const d = i16x8.sub(v128.load(block + 16 * line), v128.load(at));
        const across = i16x8.sub(v128.load(at, 2), v128.load(at - 2));
        const down = i16x8.sub(v128.load(at + stride), v128.load(at - stride));
        xx = i32x4.add(xx, i32x4.dot_i16x8_s(across, across));
        xy = i32x4.add(xy, i32x4.dot_i16x8_s(across, down));
        yy = i32x4.add(yy, i32x4.dot_i16x8_s(down, down));
        xd = i32x4.add(xd, i32x4.dot_i16x8_s(across, d));
        yd = i32x4.add(yd, i32x4.dot_i16x8_s(down, d));
        dd = i32x4.add(dd, i32x4.dot_i16x8_s(d, d));
        xs = i16x8.add(xs, across);
        ys = i16x8.add(ys, down);
        ds = i16x8.add(ds, d);
      }
      const sumX = sum(xs),
        sumY = sum(ys),
        sumD = sum(ds),
        share = FORGIVEN / 64;
      // The slopes above span two pixels.
      const a = (total(xx) - share * sumX * sumX) * 0.25,
        b = (total(xy) - share * sumX * sumY) * 0.25,
        c = (total(yy) - share * sumY * sumY) * 0.25;
      const pullX = (total(xd) - share * sumX * sumD) * 0.5,
        pullY = (total(yd) - share * sumY * sumD) * 0.5;
      const weight = <f32>1 / ((total(dd) - share * sumD * sumD) / 64 + LEAST_VARIANCE);
      const hold = HOLD * (a + c);
      const matrix = f32x4.mul(f32x4(a + hold, b, c + hold, 0), f32x4.splat(weight * span * span));
      const side = f32x4.mul(
        f32x4((a + hold) * x + b * y - pullX, b * x + (c + hold) * y - pullY, 0, 0),
        f32x4.splat(weight * span),
      );
      v128.store(equations, span > 1 ? f32x4.add(matrix, v128.load(equations)) : matrix);
      v128.store(equations, span > 1 ? f32x4.add(side, v128.load(equations, 16)) : side, 16);
    }
  }
}


@inline
function limited(from: f32, to: f32): f32 {
  return to > from + 1 ? from + 1 : to < from - 1 ? from - 1 : to;
}

/** Moves each vector by at most a pixel, to the solution of its own and its eight neighbours' equations. */
export function solve(target: usize, vectors: usize, equations: usize, width: i32, height: i32): void {
  const columns = nodesAlong(width),
    rows = nodesAlong(height);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, target += NODE_BYTES) {
      const own = v128.load64_zero(vectors + NODE_BYTES * (row * columns + column));
      let matrix = f32x4.splat(0),
        side = matrix;
      for (let j = max(row - 1, 0); j <= min(row + 1, rows - 1); j++) {
        for (let i = max(column - 1, 0); i <= min(column + 1, columns - 1); i++) {
          const vector = v128.load64_zero(vectors + NODE_BYTES * (j * columns + i));
          const equation = equations + EQUATION_BYTES * (j * columns + i);
          const gap = f32x4.sub(vector, own),
            squares = f32x4.mul(gap, gap);
          const distance = f32x4.extract_lane(squares, 0) + f32x4.extract_lane(squares, 1);
          const remoteness = (i === column ? 1 : 2) * (j === row ? 1 : 2);
          const alike = ALIKE / (ALIKE + distance);
          const weight = f32x4.splat((alike * alike) / <f32>remoteness);
          const pulled = f32x4.add(v128.load64_zero(equation, 16), f32x4.mul(vector, f32x4.splat(STIFFNESS)));
          matrix = f32x4.add(
            matrix,
            f32x4.mul(weight, f32x4.add(v128.load(equation), f32x4(STIFFNESS, 0, STIFFNESS, 0))),
          );
          side = f32x4.add(side, f32x4.mul(weight, pulled));
        }
      }
      const a = <f64>f32x4.extract_lane(matrix, 0),
        b = <f64>f32x4.extract_lane(matrix, 1),
        c = <f64>f32x4.extract_lane(matrix, 2);
      const x = <f64>f32x4.extract_lane(side, 0),
        y = <f64>f32x4.extract_lane(side, 1);
      const scale = 1 / (a * c - b * b);
      store<f32>(target, limited(f32x4.extract_lane(own, 0), <f32>((c * x - b * y) * scale)));
      store<f32>(target, limited(f32x4.extract_lane(own, 1), <f32>((a * y - b * x) * scale)), 4);
    }
  }
}

/** The vectors of the level above, at twice the size. A node between two that disagree takes the first. */
export function enlarge(target: usize, coarse: usize, width: i32, height: i32): void {
  const columns = nodesAlong(width),
    rows = nodesAlong(height);
  const coarseColumns = nodesAlong((width + 1) >> 1);
  for (let row = 0; row < rows; row++) {
    const upper = coarse + NODE_BYTES * coarseColumns * (row >> 1),
      lower = coarse + NODE_BYTES * coarseColumns * ((row + 1) >> 1);
    for (let column = 0; column < columns; column++, target += NODE_BYTES) {
      const first = v128.load64_zero(upper + NODE_BYTES * (column >> 1)),
        second = v128.load64_zero(lower + NODE_BYTES * ((column + 1) >> 1));
      const apart = v128.any_true(f32x4.gt(f32x4.abs(f32x4.sub(first, second)), f32x4.splat(1)));
      v128.store64_lane(target, f32x4.add(first, apart ? first : second), 0);
    }
  }
}
