
@inline
function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/**
 * The matrix product of `left` and `right`, in tiles of 4 rows by 8 columns. `left` has `terms` columns, `across` bytes
 * apart, in rows `down` bytes apart. The rows of `right` and of `target` are `bytes` long.
 */
export function multiply(
  target: usize,
  left: usize,
  down: usize,
  across: usize,
  right: usize,
  rows: i32,
  terms: i32,
  bytes: usize,
): void {
  for (let row = 0; row < rows; row += 4, left += 4 * down, target += 4 * bytes) {
    for (let x: usize = 0; x < bytes; x += 32) {
      let a0 = f32x4.splat(0);
      let a1 = a0;
      let b0 = a0;
      let b1 = a0;
      let c0 = a0;
      let c1 = a0;
      let d0 = a0;
      let d1 = a0;
      for (let term = 0, factors = left, at = right + x; term < terms; term++, factors += across, at += bytes) {
        const first = v128.load(at);
        const second = v128.load(at, 16);
        const a = v128.load_splat<f32>(factors);
        a0 = addProduct(a0, a, first);
        a1 = addProduct(a1, a, second);
        const b = v128.load_splat<f32>(factors + down);
        b0 = addProduct(b0, b, first);
        b1 = addProduct(b1, b, second);
        const c = v128.load_splat<f32>(factors + 2 * down);
        c0 = addProduct(c0, c, first);
        c1 = addProduct(c1, c, second);
        const d = v128.load_splat<f32>(factors + 3 * down);
        d0 = addProduct(d0, d, first);
        d1 = addProduct(d1, d, second);
      }
      storePair(target + x, a0, a1);
      storePair(target + x + bytes, b0, b1);
      storePair(target + x + 2 * bytes, c0, c1);
      storePair(target + x + 3 * bytes, d0, d1);
    }
  }
}


@inline
function storePair(at: usize, first: v128, second: v128): void {
  v128.store(at, first);
  v128.store(at, second, 16);
}
