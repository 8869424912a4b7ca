// Solves banded equations down every column of a plane of floats at once.

/** Takes `weight` times one row from another. */
@inline
function subtract(row: usize, other: usize, bytes: usize, weight: f32): void {
  if (weight === 0) return;
  const weights = f32x4.splat(weight);
  for (let x: usize = 0; x < bytes; x += 16) {
    v128.store(row + x, f32x4.sub(v128.load(row + x), f32x4.mul(v128.load(other + x), weights)));
  }
}

/**
 * Replaces each column b by the x for which L D L' x = b. `factors` has `band + 1` floats for each row: one over its
 * entry of D, and then its entries of L, going left from the diagonal.
 */
export function solveColumns(plane: usize, stride: usize, width: i32, height: i32, factors: usize, band: i32): void {
  const bytes = <usize>width * 4;
  const record = 4 * (band + 1);
  for (let y = 1; y < height; y++) {
    const row = plane + y * stride;
    for (let back = 1; back <= min(band, y); back++) {
      subtract(row, row - back * stride, bytes, load<f32>(factors + y * record + 4 * back));
    }
  }
  for (let y = height - 1; y >= 0; y--) {
    const row = plane + y * stride;
    const scale = v128.load32_splat(factors + y * record);
    for (let x: usize = 0; x < bytes; x += 16) v128.store(row + x, f32x4.mul(v128.load(row + x), scale));
    for (let ahead = 1; ahead <= min(band, height - 1 - y); ahead++) {
      subtract(row, row + ahead * stride, bytes, load<f32>(factors + (y + ahead) * record + 4 * ahead));
    }
  }
}
