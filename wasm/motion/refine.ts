// Takes vectors to a fraction of a pixel. Each node has an equation, and nodes that move alike pool theirs.
import { sampleBlock } from './block';
import { EQUATION_BYTES, writeEquation } from './equation';
import { CELL, fetchRows, NODE_BYTES, nodesAlong, windowStart } from './layout';

/** Holds a vector to its neighbours' where the picture has no say. */
const STIFFNESS: f32 = 1;
/** The squared distance, in pixels, at which two vectors count as half alike. */
const ALIKE: f32 = 0.7;

/** Writes each node's equation. `other` is `span` times as far away as the vectors reach. */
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
    fetchRows(other, stride, top + CELL / 2);
    fetchRows(own, stride, top);
    for (let column = 0; column < columns; column++, vectors += NODE_BYTES, equations += EQUATION_BYTES) {
      const left = windowStart(column, width);
      const x = span * load<f32>(vectors),
        y = span * load<f32>(vectors, 4);
      sampleBlock(block, other, stride, width, height, left, top, x, y, taps);
      writeEquation(equations, block, own + top * stride + 2 * left, stride, x, y, span);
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
