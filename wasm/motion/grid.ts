import { NODE_BYTES } from './layout';

/** The vectors at the two upper corners of a cell, as lanes: the left one's x and y, and the right one's. */
@inline
export function upperCorners(
  vectors: usize,
  columns: i32,
  rows: i32,
  column: i32,
  row: i32,
  subW: i32,
  subH: i32,
): v128 {
  // A subsampled plane has fewer cells, and takes every second or fourth vector.
  const line = vectors + NODE_BYTES * columns * min(row << subH, rows - 1);
  const left = v128.load64_zero(line + NODE_BYTES * min(column << subW, columns - 1));
  const both = v128.load64_lane(line + NODE_BYTES * min((column + 1) << subW, columns - 1), left, 1);
  return f32x4.mul(both, i64x2.splat(((<i64>(127 - subH)) << 55) | ((<i64>(127 - subW)) << 23)));
}

/** The x of a cell's corners: top left, top right, bottom left, bottom right. */
@inline
export function xsOf(upper: v128, lower: v128): v128 {
  return v128.shuffle<f32>(upper, lower, 0, 2, 4, 6);
}


@inline
export function ysOf(upper: v128, lower: v128): v128 {
  return v128.shuffle<f32>(upper, lower, 1, 3, 5, 7);
}
