// The orthonormal DCT of 8x8 blocks, in floats: exact, for measuring noise and quantisers.
import { zipHigh32, zipHigh64, zipLow32, zipLow64 } from '../lib/transpose';
import { SIDE } from './transform';

/** Eight floats: the vertical frequencies of one horizontal frequency of a block. */
const COLUMN = 32;
const BLOCK = SIDE * COLUMN;

/** Half the cosines of 1 to 7 sixteenths of pi. */
const C1: f32 = 0.49039264;
const C2: f32 = 0.46193977;
const C3: f32 = 0.41573481;
const C4: f32 = 0.35355339;
const C5: f32 = 0.27778512;
const C6: f32 = 0.19134172;
const C7: f32 = 0.09754516;

/** The cosines in all lanes. V8 loads a vector far sooner than it builds a constant one. */
@unmanaged
class Cosines {
  c1: v128;
  c2: v128;
  c3: v128;
  c4: v128;
  c5: v128;
  c6: v128;
  c7: v128;
}

function cosinesAt(address: usize): Cosines {
  const k = changetype<Cosines>(address);
  k.c1 = f32x4.splat(C1);
  k.c2 = f32x4.splat(C2);
  k.c3 = f32x4.splat(C3);
  k.c4 = f32x4.splat(C4);
  k.c5 = f32x4.splat(C5);
  k.c6 = f32x4.splat(C6);
  k.c7 = f32x4.splat(C7);
  return k;
}


@inline
function plus(a: v128, x: v128, b: v128, y: v128): v128 {
  return f32x4.add(f32x4.mul(a, x), f32x4.mul(b, y));
}


@inline
function minus(a: v128, x: v128, b: v128, y: v128): v128 {
  return f32x4.sub(f32x4.mul(a, x), f32x4.mul(b, y));
}

/** Transforms a block from column to column. It may be in place. */
function forward(to: usize, from: usize, k: Cosines): void {
  for (const end = from + COLUMN; from < end; from += 16, to += 16) {
    const x0 = v128.load(from),
      x7 = v128.load(from, 7 * COLUMN);
    const x1 = v128.load(from, COLUMN),
      x6 = v128.load(from, 6 * COLUMN);
    const x2 = v128.load(from, 2 * COLUMN),
      x5 = v128.load(from, 5 * COLUMN);
    const x3 = v128.load(from, 3 * COLUMN),
      x4 = v128.load(from, 4 * COLUMN);
    const s0 = f32x4.add(x0, x7),
      s1 = f32x4.add(x1, x6),
      s2 = f32x4.add(x2, x5),
      s3 = f32x4.add(x3, x4);
    const d0 = f32x4.sub(x0, x7),
      d1 = f32x4.sub(x1, x6),
      d2 = f32x4.sub(x2, x5),
      d3 = f32x4.sub(x3, x4);
    const outer = f32x4.add(s0, s3),
      inner = f32x4.add(s1, s2),
      wide = f32x4.sub(s0, s3),
      narrow = f32x4.sub(s1, s2);
    v128.store(to, f32x4.mul(f32x4.add(outer, inner), k.c4));
    v128.store(to, f32x4.mul(f32x4.sub(outer, inner), k.c4), 4 * COLUMN);
    v128.store(to, plus(wide, k.c2, narrow, k.c6), 2 * COLUMN);
    v128.store(to, minus(wide, k.c6, narrow, k.c2), 6 * COLUMN);
    v128.store(to, f32x4.add(plus(d0, k.c1, d1, k.c3), plus(d2, k.c5, d3, k.c7)), COLUMN);
    v128.store(to, f32x4.sub(minus(d0, k.c3, d1, k.c7), plus(d2, k.c1, d3, k.c5)), 3 * COLUMN);
    v128.store(to, f32x4.add(minus(d0, k.c5, d1, k.c1), plus(d2, k.c7, d3, k.c3)), 5 * COLUMN);
    v128.store(to, f32x4.add(minus(d0, k.c7, d1, k.c5), minus(d2, k.c3, d3, k.c1)), 7 * COLUMN);
  }
}


@inline
function turnQuarter(to: usize, from: usize): void {
  const a = v128.load(from),
    b = v128.load(from, COLUMN),
    c = v128.load(from, 2 * COLUMN),
    d = v128.load(from, 3 * COLUMN);
  const upperLeft = zipLow32(a, b),
    upperRight = zipHigh32(a, b),
    lowerLeft = zipLow32(c, d),
    lowerRight = zipHigh32(c, d);
  v128.store(to, zipLow64(upperLeft, lowerLeft));
  v128.store(to, zipHigh64(upperLeft, lowerLeft), COLUMN);
  v128.store(to, zipLow64(upperRight, lowerRight), 2 * COLUMN);
  v128.store(to, zipHigh64(upperRight, lowerRight), 3 * COLUMN);
}

function transpose(to: usize, from: usize): void {
  turnQuarter(to, from);
  turnQuarter(to + 16, from + 4 * COLUMN);
  turnQuarter(to + 4 * COLUMN, from + 16);
  turnQuarter(to + 4 * COLUMN + 16, from + 4 * COLUMN + 16);
}

/** Writes the DCT of a block at each of `count` places, which are offsets in bytes. `scratch` holds two blocks. */
export function spectra(target: usize, picture: usize, stride: i32, places: usize, count: i32, scratch: usize): void {
  const k = cosinesAt(scratch + BLOCK);
  for (let index = 0; index < count; index++, target += BLOCK) {
    let row = picture + load<i32>(places + 4 * index);
    for (let to = scratch; to < scratch + BLOCK; to += COLUMN, row += stride) {
      v128.store(to, f32x4.convert_i32x4_s(v128.load16x4_s(row)));
      v128.store(to, f32x4.convert_i32x4_s(v128.load16x4_s(row, 8)), 16);
    }
    forward(scratch, scratch, k);
    transpose(target, scratch);
    forward(target, target, k);
  }
}
