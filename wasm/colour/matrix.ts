import { FLOAT } from '../lib/storage';
import { loadFour, storeEight } from './samples';

/** One row of the matrix: three weights and an offset. */
@inline
function mixFour(row: usize, a: v128, b: v128, c: v128): v128 {
  const first = f32x4.add(f32x4.mul(a, v128.load_splat<f32>(row)), f32x4.mul(b, v128.load_splat<f32>(row, 4)));
  return f32x4.add(first, f32x4.add(f32x4.mul(c, v128.load_splat<f32>(row, 8)), v128.load_splat<f32>(row, 12)));
}


@inline
export function mixRow(
  out0: usize,
  out1: usize,
  out2: usize,
  in0: usize,
  in1: usize,
  in2: usize,
  width: usize,
  matrix: usize,
  from0: i32,
  from1: i32,
  to0: i32,
  to1: i32,
  peak0: v128,
  peak1: v128,
): void {
  for (let x: usize = 0; x < width; x += 8) {
    const a = loadFour(from0, in0, x);
    const b = loadFour(from1, in1, x);
    const c = loadFour(from1, in2, x);
    const d = loadFour(from0, in0, x + 4);
    const e = loadFour(from1, in1, x + 4);
    const f = loadFour(from1, in2, x + 4);
    storeEight(to0, out0, x, mixFour(matrix, a, b, c), mixFour(matrix, d, e, f), peak0);
    storeEight(to1, out1, x, mixFour(matrix + 16, a, b, c), mixFour(matrix + 16, d, e, f), peak1);
    storeEight(to1, out2, x, mixFour(matrix + 32, a, b, c), mixFour(matrix + 32, d, e, f), peak1);
  }
}

/**
 * Multiplies three planes by a 3x4 `matrix`, in place if need be. The first plane has the storage `from0` and `to0`,
 * the other two `from1` and `to1`.
 */
export function mix(
  target0: usize,
  targetStride0: usize,
  target1: usize,
  targetStride1: usize,
  target2: usize,
  targetStride2: usize,
  source0: usize,
  sourceStride0: usize,
  source1: usize,
  sourceStride1: usize,
  source2: usize,
  sourceStride2: usize,
  width: i32,
  top: i32,
  bottom: i32,
  matrix: usize,
  from0: i32,
  from1: i32,
  to0: i32,
  to1: i32,
  peak0: f32,
  peak1: f32,
): void {
  const peaks0 = f32x4.splat(peak0);
  const peaks1 = f32x4.splat(peak1);
  const allFloat = from0 === FLOAT && from1 === FLOAT && to0 === FLOAT && to1 === FLOAT;
  for (let y = <usize>top; y < <usize>bottom; y++) {
    const out0 = target0 + y * targetStride0;
    const out1 = target1 + y * targetStride1;
    const out2 = target2 + y * targetStride2;
    const in0 = source0 + y * sourceStride0;
    const in1 = source1 + y * sourceStride1;
    const in2 = source2 + y * sourceStride2;
    // prettier-ignore
    if (allFloat) mixRow(out0, out1, out2, in0, in1, in2, width, matrix, FLOAT, FLOAT, FLOAT, FLOAT, peaks0, peaks0);
    else mixRow(out0, out1, out2, in0, in1, in2, width, matrix, from0, from1, to0, to1, peaks0, peaks1);
  }
}
