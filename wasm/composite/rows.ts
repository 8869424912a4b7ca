// Composite video is worked on a row at a time, as floats on the 8-bit scale. The numbers are those of src/filters/composite/rows.ts.
import { loadFour, roundToInteger, storeFour } from '../lib/samples';

/** Repeated samples at both ends of a row. Beyond them lie as many zeros, for filters to read. */
export const MARGIN = 32;
const MARGIN_BYTES: usize = 4 * MARGIN;


@unmanaged
export class Picture {
  luma: usize;
  lumaStride: usize;
  u: usize;
  uStride: usize;
  v: usize;
  vStride: usize;
  width: i32;
  height: i32;
  bits: i32;
  chromaBits: i32;
  subW: i32;
  subH: i32;
  /** Whether a row of chroma belongs to rows of one field, and not to rows that are next to each other. */
  byFields: i32;
  /** Working rows, of which the first two hold the carrier's cosine and sine. */
  rows: usize;
  /** The bytes of one with its margins: a multiple of 64. */
  bytes: usize;
}

export const COSINE = 0;
export const SINE = 1;


@inline
export function rowOf(picture: Picture, index: i32): usize {
  return picture.rows + MARGIN_BYTES + index * (picture.bytes + MARGIN_BYTES);
}

/** Where a row's first real sample is. */
@inline
export function startOf(row: usize): usize {
  return row + MARGIN_BYTES;
}

export function chromaRowOf(picture: Picture, y: i32): i32 {
  const row = picture.byFields ? ((y >> (picture.subH + 1)) << 1) | (y & 1) : y >> picture.subH;
  return min(row, (picture.height - 1) >> picture.subH);
}


@inline
export function fourSamples(row: usize, x: i32, bits: i32): v128 {
  const samples = bits === 8 ? loadFour<u8>(row + x) : loadFour<u16>(row + 2 * x);
  return f32x4.mul(f32x4.convert_i32x4_s(samples), f32x4.splat(<f32>256 / <f32>(1 << bits)));
}


@inline
export function storeLevels(row: usize, x: i32, bits: i32, levels: v128): void {
  const scaled = f32x4.mul(levels, f32x4.splat(<f32>(1 << bits) / 256));
  const samples = roundToInteger(f32x4.pmin(scaled, f32x4.splat(<f32>((1 << bits) - 1))));
  if (bits === 8) storeFour<u8>(row + x, samples);
  else storeFour<u16>(row + 2 * x, samples);
}

function repeatEnds(picture: Picture, row: usize, count: i32): void {
  const end = startOf(row) + 4 * count;
  const first = v128.load32_splat(startOf(row));
  const last = v128.load32_splat(end - 4);
  for (let at = row; at < startOf(row); at += 16) v128.store(at, first);
  for (let at = end; at < row + picture.bytes - 16; at += 16) v128.store(at, last);
  v128.store(row + picture.bytes - 16, last);
}

export function loadLuma(row: usize, picture: Picture, y: i32): void {
  const source = picture.luma + y * picture.lumaStride;
  for (let x = 0; x < picture.width; x += 4) v128.store(startOf(row) + 4 * x, fourSamples(source, x, picture.bits));
  repeatEnds(picture, row, picture.width);
}

/** At the luma's width, and about zero. Chroma lies under the first of its pixels. */
function loadColour(row: usize, picture: Picture, source: usize): void {
  const start = startOf(row);
  let count = ((picture.width - 1) >> picture.subW) + 1;
  for (let x = 0; x < count; x += 4) {
    v128.store(start + 4 * x, f32x4.sub(fourSamples(source, x, picture.chromaBits), f32x4.splat(128)));
  }
  for (let turn = 0; turn < picture.subW; turn++, count *= 2) {
    store<f32>(start + 4 * count, load<f32>(start + 4 * count - 4));
    for (let x = (count - 1) & ~3; x >= 0; x -= 4) {
      const own = v128.load(start + 4 * x);
      const between = f32x4.mul(f32x4.add(own, v128.load(start + 4 * x, 4)), f32x4.splat(0.5));
      v128.store(start + 8 * x, v128.shuffle<f32>(own, between, 2, 6, 3, 7), 16);
      v128.store(start + 8 * x, v128.shuffle<f32>(own, between, 0, 4, 1, 5));
    }
  }
  repeatEnds(picture, row, picture.width);
}

/** The chroma of luma row `y`. */
export function loadChroma(u: usize, v: usize, picture: Picture, y: i32): void {
  const row = chromaRowOf(picture, y);
  loadColour(u, picture, picture.u + row * picture.uStride);
  loadColour(v, picture, picture.v + row * picture.vStride);
}

/** A row's `phases` are four floats: how much of the cosine and the sine carries U, and then V. */
@inline
export function carrierAt(cosine: v128, sine: v128, phase: usize): v128 {
  return f32x4.add(f32x4.mul(cosine, v128.load32_splat(phase)), f32x4.mul(sine, v128.load32_splat(phase, 4)));
}

/** The colour as it was on the wire. */
export function modulate(target: usize, picture: Picture, u: usize, v: usize, phases: usize): void {
  const cosines = rowOf(picture, COSINE);
  const sines = rowOf(picture, SINE);
  for (let x: usize = 0, bytes = picture.bytes; x < bytes; x += 16) {
    const cosine = v128.load(cosines + x);
    const sine = v128.load(sines + x);
    const first = f32x4.mul(v128.load(u + x), carrierAt(cosine, sine, phases));
    v128.store(target + x, f32x4.add(first, f32x4.mul(v128.load(v + x), carrierAt(cosine, sine, phases + 8))));
  }
}

/** Taps are a count and a spacing in samples, as floats, and then the weights. They reach no further than the margin. */
export function filter(target: usize, source: usize, bytes: usize, taps: usize): void {
  const count = <usize>load<f32>(taps);
  const spacing = (<usize>load<f32>(taps, 4)) << 2;
  const end = taps + 8 + 4 * count;
  source -= (count >> 1) * spacing;
  for (let x: usize = 0; x < bytes; x += 64) {
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let tap = taps + 8, at = source + x; tap < end; tap += 4, at += spacing) {
      const weight = v128.load32_splat(tap);
      a = f32x4.add(a, f32x4.mul(weight, v128.load(at)));
      b = f32x4.add(b, f32x4.mul(weight, v128.load(at, 16)));
      c = f32x4.add(c, f32x4.mul(weight, v128.load(at, 32)));
      d = f32x4.add(d, f32x4.mul(weight, v128.load(at, 48)));
    }
    v128.store(target + x, a);
    v128.store(target + x, b, 16);
    v128.store(target + x, c, 32);
    v128.store(target + x, d, 48);
  }
}

/** Half of how far samples are from the mean of those `reach` bytes to either side. */
@inline
export function detail(at: usize, reach: usize): v128 {
  const beside = f32x4.add(v128.load(at - reach), v128.load(at + reach));
  return f32x4.sub(f32x4.mul(v128.load(at), f32x4.splat(0.5)), f32x4.mul(beside, f32x4.splat(0.25)));
}

/** 1 2 1, with its ends `reach` bytes away. */
@inline
export function smoothed(at: usize, reach: usize): v128 {
  return f32x4.sub(v128.load(at), detail(at, reach));
}
