// Vectors that are worked out from others, which costs far less than a search.
import { CELL, NODE_BYTES, nodesAlong } from './layout';


@inline
function between(from: v128, to: v128, share: f32): v128 {
  return f32x4.add(from, f32x4.mul(f32x4.sub(to, from), f32x4.splat(share)));
}

/** The vector, in the lower lanes, at `step` pixels from a node. */
@inline
function vectorBeside(vectors: usize, columns: i32, rows: i32, column: i32, row: i32, step: v128): v128 {
  const here = f32x4.convert_i32x4_s(i32x4.replace_lane(i32x4.splat(column), 1, row));
  const last = f32x4.convert_i32x4_s(i32x4.replace_lane(i32x4.splat(columns - 1), 1, rows - 1));
  const wanted = f32x4.add(here, f32x4.mul(step, f32x4.splat(1 / <f32>CELL)));
  const place = f32x4.pmin(last, f32x4.pmax(f32x4.splat(0), wanted)),
    corner = i32x4.trunc_sat_f32x4_s(place);
  const left = min(i32x4.extract_lane(corner, 0), columns - 2),
    top = min(i32x4.extract_lane(corner, 1), rows - 2);
  const at = vectors + NODE_BYTES * (top * columns + left);
  const pair = between(v128.load(at), v128.load(at + NODE_BYTES * columns), f32x4.extract_lane(place, 1) - <f32>top);
  return between(pair, v128.shuffle<u64>(pair, pair, 1, 1), f32x4.extract_lane(place, 0) - <f32>left);
}

/** Writes the vectors that lead along `first`, and from there along `second`. `target` may be `first`. */
export function chain(target: usize, first: usize, second: usize, width: i32, height: i32): void {
  const columns = nodesAlong(width),
    rows = nodesAlong(height);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at += NODE_BYTES) {
      const step = v128.load64_zero(first + at);
      v128.store64_lane(target + at, f32x4.add(step, vectorBeside(second, columns, rows, column, row, step)), 0);
    }
  }
}

/** Writes the vectors that lead back from the frame at which `vectors` point. */
export function reverse(target: usize, vectors: usize, width: i32, height: i32): void {
  const columns = nodesAlong(width),
    rows = nodesAlong(height);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at += NODE_BYTES) {
      const guess = f32x4.neg(v128.load64_zero(vectors + at));
      v128.store64_lane(target + at, f32x4.neg(vectorBeside(vectors, columns, rows, column, row, guess)), 0);
    }
  }
}
