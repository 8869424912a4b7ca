// How well the slopes of luma explain those of chroma, block by block. A block is known by its offset in bytes.
import { sumOf, sumsOf } from '../lib/floats';

const SIDE = 8;
/** Keeps a block that fits perfectly, such as a caption's, from outweighing all others. */
const BEST_FIT: f32 = 0.92;

/** The product of two slopes, each given as its parts across and down. */
@inline
export function product(x: v128, y: v128, otherX: v128, otherY: v128): v128 {
  return f32x4.add(f32x4.mul(x, otherX), f32x4.mul(y, otherY));
}


@inline
function slope(at: usize, step: i32): v128 {
  return f32x4.sub(v128.load(at + step), v128.load(at));
}

/** Writes the sum of each block's squared chroma slopes. */
export function rateBlocks(rates: usize, u: usize, v: usize, stride: i32, blocks: usize, count: i32): void {
  for (let index = 0; index < count; index++) {
    let sum = f32x4.splat(0);
    for (let y = 0, row = load<i32>(blocks + 4 * index); y < SIDE; y++, row += stride) {
      for (let at = row; at < row + 4 * SIDE; at += 16) {
        const ux = slope(u + at, 4),
          uy = slope(u + at, stride),
          vx = slope(v + at, 4),
          vy = slope(v + at, stride);
        sum = f32x4.add(sum, f32x4.add(product(ux, uy, ux, uy), product(vx, vy, vx, vy)));
      }
    }
    store<f32>(rates + 4 * index, sumOf(sum));
  }
}

/** How much of a block's rate a multiple of the luma's slopes makes up. Slopes below `faint` explain little. */
function explained(luma: usize, u: usize, v: usize, stride: i32, faint: f32): f32 {
  let own = f32x4.splat(0);
  let withU = own,
    withV = own;
  for (let row = 0; row < SIDE * stride; row += stride) {
    for (let at = row; at < row + 4 * SIDE; at += 16) {
      const x = slope(luma + at, 4),
        y = slope(luma + at, stride);
      own = f32x4.add(own, product(x, y, x, y));
      withU = f32x4.add(withU, product(x, y, slope(u + at, 4), slope(u + at, stride)));
      withV = f32x4.add(withV, product(x, y, slope(v + at, 4), slope(v + at, stride)));
    }
  }
  const sums = sumsOf(own, withU, withV, own);
  const squares = f32x4.mul(sums, sums);
  return (f32x4.extract_lane(squares, 1) + f32x4.extract_lane(squares, 2)) / (f32x4.extract_lane(sums, 0) + faint);
}

/** Near enough to -ln(1 - fit), which is how much likelier the fit makes a block. Kernels have no logarithm. */
@inline
function evidenceOf(fit: f32): f32 {
  const rest = sqrt<f32>(1 - BEST_FIT * fit);
  return (BEST_FIT * fit * 6) / (1 + rest * rest + 4 * rest);
}

/** The evidence for each of `tries` offsets of the luma. A block whose rate is `telling` has half a say. */
export function scoreShifts(
  scores: usize,
  offsets: usize,
  tries: i32,
  luma: usize,
  u: usize,
  v: usize,
  stride: i32,
  blocks: usize,
  rates: usize,
  count: i32,
  faint: f32,
  telling: f32,
): void {
  for (let turn = 0; turn < tries; turn++) store<f32>(scores + 4 * turn, 0);
  for (let index = 0; index < count; index++) {
    const at = load<i32>(blocks + 4 * index),
      rate = load<f32>(rates + 4 * index),
      weight = rate / (rate + telling);
    for (let turn = 0; turn < 4 * tries; turn += 4) {
      const fit = explained(luma + at + load<i32>(offsets + turn), u + at, v + at, stride, faint) / rate;
      store<f32>(scores + turn, load<f32>(scores + turn) + weight * evidenceOf(fit));
    }
  }
}
