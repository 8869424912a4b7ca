// Dots and rainbows are one signal seen twice, so the luma's detail times the chroma's edges shows the carrier.
import { sumOf, sumsOf } from '../lib/floats';
import { binsOf, forward } from '../sound/fft';
import { COSINE, detail, filter, loadChroma, loadLuma, MARGIN, modulate, Picture, rowOf, SINE, startOf } from './rows';

const LUMA = 2;
const U = 3;
const V = 4;
const WIRE = 5;
const DOTS = 6;
/** PAL's phase comes round in this many rows of a frame. */
const CLASSES = 8;

/** A digital notch leaves dots where the chroma bends, and an analogue one where it slopes. */
@inline
function edges(at: usize, sloping: bool): v128 {
  return sloping ? f32x4.sub(v128.load(at + 8), v128.load(at - 8)) : detail(at, 16);
}

/** Leaves the products in the rows of U and V. They are compressed, so that a few hard edges do not drown the rest. */
function multiply(picture: Picture, y: i32, sloping: bool): void {
  const luma = rowOf(picture, LUMA);
  const u = rowOf(picture, WIRE);
  const v = rowOf(picture, DOTS);
  loadLuma(luma, picture, y);
  loadChroma(u, v, picture, y);
  const byU = rowOf(picture, U);
  const byV = rowOf(picture, V);
  for (let x = startOf(0), end = x + 4 * picture.width; x < end; x += 16) {
    const fine = detail(luma + x, 4);
    const forU = f32x4.mul(fine, edges(u + x, sloping));
    const forV = f32x4.mul(fine, edges(v + x, sloping));
    const size = f32x4.add(f32x4.add(f32x4.abs(forU), f32x4.abs(forV)), f32x4.splat(4));
    const scale = f32x4.div(f32x4.splat(1), size);
    v128.store(byU + x, f32x4.mul(forU, scale));
    v128.store(byV + x, f32x4.mul(forV, scale));
  }
}


@inline
function addTo(at: usize, more: v128): void {
  v128.store(at, f32x4.add(v128.load(at), more));
}

/** Adds the products' spectrum to `powers`. `sums` is room for 16 zeroed rows of `size` floats, and 4 more. */
export function findCarrier(
  powers: usize,
  address: usize,
  sloping: bool,
  sums: usize,
  size: i32,
  window: usize,
  twiddles: usize,
): void {
  const picture = changetype<Picture>(address);
  const bytes = (<usize>size) << 2;
  memory.fill(sums, 0, 2 * CLASSES * bytes);
  for (let y = 0; y < (picture.height & -CLASSES); y++) {
    multiply(picture, y, sloping);
    for (let plane = 0; plane < 2; plane++) {
      const sum = sums + (2 * (y % CLASSES) + plane) * bytes;
      const products = startOf(rowOf(picture, U + plane));
      for (let x = 0; x < 4 * picture.width; x += 16) addTo(sum + x, v128.load(products + x));
    }
  }
  const spectrum = sums + 2 * CLASSES * bytes;
  const half = (<usize>binsOf(size)) << 2;
  // Each class less the next of its field: upright edges cancel, and the carrier, which turns, does not.
  for (let index = 0; index < 2 * CLASSES - 4; index++) {
    const sum = sums + index * bytes;
    for (let x: usize = 0; x < bytes; x += 16) addTo(sum + x, f32x4.neg(v128.load(sum + 4 * bytes + x)));
    forward(spectrum, sum, window, size, twiddles, spectrum + 2 * bytes);
    for (let x: usize = 0; x < half; x += 16) {
      const real = v128.load(spectrum + x);
      const imaginary = v128.load(spectrum + half + x);
      addTo(powers + x, f32x4.add(f32x4.mul(real, real), f32x4.mul(imaginary, imaginary)));
    }
  }
}

/** For each row, four floats: the products of U along the cosine and the sine, and then those of V. */
export function followCarrier(target: usize, address: usize, sloping: bool): void {
  const picture = changetype<Picture>(address);
  for (let y = 0; y < picture.height; y++, target += 16) {
    multiply(picture, y, sloping);
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let x = startOf(0), end = x + 4 * picture.width; x < end; x += 16) {
      const cosine = v128.load(rowOf(picture, COSINE) + x);
      const sine = v128.load(rowOf(picture, SINE) + x);
      const u = v128.load(rowOf(picture, U) + x);
      const v = v128.load(rowOf(picture, V) + x);
      a = f32x4.add(a, f32x4.mul(u, cosine));
      b = f32x4.add(b, f32x4.mul(u, sine));
      c = f32x4.add(c, f32x4.mul(v, cosine));
      d = f32x4.add(d, f32x4.mul(v, sine));
    }
    v128.store(target, sumsOf(a, b, c, d));
  }
}

/**
 * Holds the dots that `taps` make of the chroma against the luma, in the band that `near` passes. Adds to two floats
 * their product, and the dots' own power. It reads one run of rows in `step`: within a run, upright lines cancel.
 */
export function fitDots(totals: usize, address: usize, phases: usize, taps: usize, near: usize, step: i32): void {
  const picture = changetype<Picture>(address);
  const luma = rowOf(picture, LUMA);
  const dots = rowOf(picture, DOTS);
  // The picture's own edges ring far more than anything in it, and in another way.
  const side = min(MARGIN, picture.width >> 2);
  for (let y = 0; y < picture.height; y++) {
    if ((y / CLASSES) % step > 0) continue;
    loadLuma(luma, picture, y);
    loadChroma(rowOf(picture, U), rowOf(picture, V), picture, y);
    modulate(rowOf(picture, WIRE), picture, rowOf(picture, U), rowOf(picture, V), phases + 16 * y);
    filter(rowOf(picture, U), rowOf(picture, WIRE), picture.bytes, taps);
    filter(dots, rowOf(picture, U), picture.bytes, near);
    filter(rowOf(picture, V), luma, picture.bytes, near);
    let shared = f32x4.splat(0);
    let power = shared;
    for (let x = startOf(4 * side), end = startOf(4 * (picture.width - side)); x < end; x += 16) {
      const expected = v128.load(dots + x);
      shared = f32x4.add(shared, f32x4.mul(expected, v128.load(rowOf(picture, V) + x)));
      power = f32x4.add(power, f32x4.mul(expected, expected));
    }
    store<f32>(totals, load<f32>(totals) + sumOf(shared));
    store<f32>(totals, load<f32>(totals, 4) + sumOf(power), 4);
  }
}
