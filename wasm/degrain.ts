// reweave.Degrain: a mean of each pixel and its moved neighbours, weighted by how well they match around it.
import { roundToInteger } from './lib/samples';
import { BITS, loadEight, storeEight } from './motion/layout';

/** Mismatch is taken over 5x5 pixels. */
const WINDOW: f32 = 25;


@inline
function low(lanes: v128): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(lanes));
}


@inline
function high(lanes: v128): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_s(lanes));
}

/** The weight is 1 up to a mismatch of half the limit, and falls to 0 at the limit. */
@inline
function accumulate(sums: usize, difference: v128, mismatch: v128, scale: v128): void {
  const slack = f32x4.sub(f32x4.splat(2), f32x4.mul(mismatch, scale));
  const weight = f32x4.pmin(f32x4.pmax(slack, f32x4.splat(0)), f32x4.splat(1));
  v128.store(sums, f32x4.add(v128.load(sums), f32x4.mul(weight, difference)));
  v128.store(sums, f32x4.add(v128.load(sums, 16), weight), 16);
}


@inline
function corrected(samples: v128, sums: usize, scale: v128): v128 {
  const change = f32x4.div(v128.load(sums), f32x4.add(v128.load(sums, 16), f32x4.splat(1)));
  return roundToInteger(f32x4.add(f32x4.convert_i32x4_s(samples), f32x4.mul(change, scale)));
}

function addRow(sums: usize, moved: usize, stride: i32, width: i32, limit: f32, columns: usize): void {
  for (let x = -4; x < 2 * width + 20; x += 16) {
    let sum = i16x8.splat(0);
    for (let row = -2; row <= 2; row++) sum = i16x8.add(sum, i16x8.abs(v128.load(moved + row * stride + x)));
    v128.store(columns + 4 + x, sum);
  }
  const scale = f32x4.splat(<f32>2 / (WINDOW * limit));
  for (let x = 0; x < 2 * width; x += 16, sums += 64) {
    let mismatch = v128.load(columns + x);
    for (let column = 2; column < 10; column += 2)
      mismatch = i16x8.add_sat_s(mismatch, v128.load(columns + x + column));
    const difference = v128.load(moved + x);
    accumulate(sums, low(difference), low(mismatch), scale);
    accumulate(sums + 32, high(difference), high(mismatch), scale);
  }
}

/**
 * `moved` is the first of `count` working pictures, `apart` bytes from each other, that hold a neighbour less this
 * frame. A neighbour counts for nothing where it is off by `limit` on average. `scratch` holds five of their rows.
 */
export function average(
  target: usize,
  targetStride: i32,
  source: usize,
  sourceStride: i32,
  moved: usize,
  stride: i32,
  apart: i32,
  count: i32,
  width: i32,
  top: i32,
  bottom: i32,
  bits: i32,
  limit: f32,
  scratch: usize,
): void {
  const scale = f32x4.splat(reinterpret<f32>((127 + bits - BITS) << 23));
  const peak = i16x8.shr_u(i16x8.splat(-1), 16 - bits);
  const sums = scratch + stride;
  for (let y = top; y < bottom; y++) {
    for (let x = 0; x < 8 * (width + 7); x += 16) v128.store(sums + x, f32x4.splat(0));
    for (let index = 0; index < count; index++)
      addRow(sums, moved + index * apart + y * stride, stride, width, limit, scratch);
    for (let x = 0; x < width; x += 8) {
      const samples = loadEight(source + y * sourceStride, x, bits);
      const first = corrected(i32x4.extend_low_i16x8_u(samples), sums + 8 * x, scale);
      const second = corrected(i32x4.extend_high_i16x8_u(samples), sums + 8 * x + 32, scale);
      storeEight(target + y * targetStride, x, bits, i16x8.min_u(i16x8.narrow_i32x4_u(first, second), peak));
    }
  }
}
