import { NODE_BYTES } from './layout';

/** The vectors at a cell's corners along one axis (0 is x), as lanes: top left, top right, bottom left, bottom right. */
@inline
export function corners(
  vectors: usize,
  columns: i32,
  rows: i32,
  column: i32,
  row: i32,
  subW: i32,
  subH: i32,
  axis: i32,
): v128 {
  // A subsampled plane has fewer cells, and takes every second or fourth vector.
  const left = NODE_BYTES * min(column << subW, columns - 1),
    right = NODE_BYTES * min((column + 1) << subW, columns - 1);
  const upper = vectors + 4 * axis + NODE_BYTES * columns * min(row << subH, rows - 1),
    lower = vectors + 4 * axis + NODE_BYTES * columns * min((row + 1) << subH, rows - 1);
  const lanes = f32x4(
    load<f32>(upper + left),
    load<f32>(upper + right),
    load<f32>(lower + left),
    load<f32>(lower + right),
  );
  return f32x4.mul(lanes, f32x4.splat(reinterpret<f32>((127 - (axis ? subH : subW)) << 23)));
}
