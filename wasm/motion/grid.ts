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

/** The sum of four floats. */
@inline
export function sumOf(floats: v128): f32 {
  const pairs = f32x4.add(floats, v128.shuffle<f32>(floats, floats, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}
