// The inner loops that all the trainers in training/ share. The product never loads them. Strides are in bytes.

/**
 * c = a * b, or c += a * b. `a` has a stride in both directions, so it may be a transposed view.
 * `rows` is a multiple of 4 and `columns` of 8.
 */
export function multiply(
  a: usize,
  aDown: usize,
  aAcross: usize,
  b: usize,
  bStride: usize,
  c: usize,
  cStride: usize,
  rows: i32,
  depth: i32,
  columns: i32,
  add: bool,
): void {
  const keep = i32x4.splat(add ? -1 : 0);
  for (let row = 0; row < rows; row += 4, a += 4 * aDown, c += 4 * cStride) {
    for (let column: usize = 0; column < <usize>columns * 4; column += 32) {
      const c0 = c + column,
        c1 = c0 + cStride,
        c2 = c1 + cStride,
        c3 = c2 + cStride;
      let left0 = v128.and(v128.load(c0), keep),
        right0 = v128.and(v128.load(c0, 16), keep);
      let left1 = v128.and(v128.load(c1), keep),
        right1 = v128.and(v128.load(c1, 16), keep);
      let left2 = v128.and(v128.load(c2), keep),
        right2 = v128.and(v128.load(c2, 16), keep);
      let left3 = v128.and(v128.load(c3), keep),
        right3 = v128.and(v128.load(c3, 16), keep);
      let from = a,
        by = b + column,
        remaining = depth;
      do {
        const left = v128.load(by),
          right = v128.load(by, 16);
        let factor = v128.load32_splat(from);
        left0 = f32x4.add(left0, f32x4.mul(factor, left));
        right0 = f32x4.add(right0, f32x4.mul(factor, right));
        factor = v128.load32_splat(from + aDown);
        left1 = f32x4.add(left1, f32x4.mul(factor, left));
        right1 = f32x4.add(right1, f32x4.mul(factor, right));
        factor = v128.load32_splat(from + 2 * aDown);
        left2 = f32x4.add(left2, f32x4.mul(factor, left));
        right2 = f32x4.add(right2, f32x4.mul(factor, right));
        factor = v128.load32_splat(from + 3 * aDown);
        left3 = f32x4.add(left3, f32x4.mul(factor, left));
        right3 = f32x4.add(right3, f32x4.mul(factor, right));
        from += aAcross;
        by += bStride;
      } while (--remaining);
      storePair(c0, left0, right0);
      storePair(c1, left1, right1);
      storePair(c2, left2, right2);
      storePair(c3, left3, right3);
    }
  }
}


@inline
function storePair(at: usize, left: v128, right: v128): void {
  v128.store(at, left);
  v128.store(at, right, 16);
}

/** target = keep * target + gain * source, for `count` floats. */
export function blend(target: usize, keep: f32, source: usize, gain: f32, count: i32): void {
  const kept = f32x4.splat(keep),
    gained = f32x4.splat(gain);
  for (let at: usize = 0; at < <usize>count * 4; at += 16) {
    v128.store(
      target + at,
      f32x4.add(f32x4.mul(v128.load(target + at), kept), f32x4.mul(v128.load(source + at), gained)),
    );
  }
}

/** target = max(source, slope * source): a slope of 0 rectifies, and -1 gives the size. */
export function fold(
  target: usize,
  stride: i32,
  source: usize,
  sourceStride: i32,
  rows: i32,
  columns: i32,
  slope: f32,
): void {
  for (; rows--; target += stride, source += sourceStride) {
    for (let x = 0; x < 4 * columns; x += 16) {
      const value = v128.load(source + x);
      v128.store(target + x, f32x4.pmax(value, f32x4.mul(value, f32x4.splat(slope))));
    }
  }
}

/** Carries `count` gradients back through `fold`, whose inputs had the signs of `values`. */
export function unfold(gradients: usize, values: usize, count: i32, slope: f32): void {
  for (let at = 0; at < 4 * count; at += 16) {
    const gradient = v128.load(gradients + at);
    const positive = f32x4.gt(v128.load(values + at), f32x4.splat(0));
    v128.store(gradients + at, v128.bitselect(gradient, f32x4.mul(gradient, f32x4.splat(slope)), positive));
  }
}
