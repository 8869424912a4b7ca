// Each node's block gives a linear equation for its vector, as in Lucas and Kanade's method.
import { sumsOf } from '../lib/floats';
import { FORGIVEN } from './block';
import { CELL } from './layout';

/** Five floats, padded to eight: the matrix's xx, xy and yy, a gap, and the right-hand side. */
export const EQUATION_BYTES = 32;
/** Added to a block's residual variance, so that no match counts as perfect. */
const LEAST_VARIANCE: f32 = 64;
/** Keeps a vector from sliding along a straight edge, where aliasing would decide. */
const HOLD: f32 = 0.02;


@inline
function inFloats(words: v128): v128 {
  return f32x4.convert_i32x4_s(i32x4.extadd_pairwise_i16x8_s(words));
}


@inline
export function totalsOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return sumsOf(f32x4.convert_i32x4_s(a), f32x4.convert_i32x4_s(b), f32x4.convert_i32x4_s(c), f32x4.convert_i32x4_s(d));
}

/**
 * The equation for the block at `own`, weighted by how well it fits `block`, which was sampled (x, y) away.
 * With a `span` above 1, that is from a picture so many times as far, and is added to the equation that is there.
 */
export function writeEquation(equation: usize, block: usize, own: usize, stride: i32, x: f32, y: f32, span: f32): void {
  let xx = i32x4.splat(0);
  let xy = xx,
    yy = xx,
    xd = xx,
    yd = xx,
    dd = xx,
    xs = xx,
    ys = xx,
    ds = xx;
  for (let line = 0, at = own; line < CELL; line++, at += stride) {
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
  const plain = sumsOf(inFloats(xs), inFloats(ys), inFloats(ds), f32x4.splat(0));
  const forgiven = f32x4.mul(plain, f32x4.splat(FORGIVEN / 64));
  const slopes = f32x4.sub(
    totalsOf(xx, xy, yy, dd),
    f32x4.mul(v128.shuffle<f32>(forgiven, forgiven, 0, 0, 1, 2), v128.shuffle<f32>(plain, plain, 0, 1, 1, 2)),
  );
  const pulls = f32x4.sub(totalsOf(xd, yd, xd, yd), f32x4.mul(forgiven, v128.shuffle<f32>(plain, plain, 2, 2, 2, 2)));
  // The slopes above span two pixels.
  const a = f32x4.extract_lane(slopes, 0) * 0.25,
    b = f32x4.extract_lane(slopes, 1) * 0.25,
    c = f32x4.extract_lane(slopes, 2) * 0.25;
  const pullX = f32x4.extract_lane(pulls, 0) * 0.5,
    pullY = f32x4.extract_lane(pulls, 1) * 0.5;
  const weight = <f32>1 / (f32x4.extract_lane(slopes, 3) / 64 + LEAST_VARIANCE);
  const hold = HOLD * (a + c);
  const matrix = f32x4.mul(f32x4(a + hold, b, c + hold, 0), f32x4.splat(weight * span * span));
  const side = f32x4.mul(
    f32x4((a + hold) * x + b * y - pullX, b * x + (c + hold) * y - pullY, 0, 0),
    f32x4.splat(weight * span),
  );
  v128.store(equation, span > 1 ? f32x4.add(matrix, v128.load(equation)) : matrix);
  v128.store(equation, span > 1 ? f32x4.add(side, v128.load(equation, 16)) : side, 16);
}
