// Takes rainbows out of the chroma. They change sign from frame to frame and from row to row, and real colour does not.
// Both steps go only as far as the luma has detail near the carrier, which is what rainbows are made of.
import {
  carrierAt,
  chromaRowOf,
  COSINE,
  detail,
  fourSamples,
  loadLuma,
  Picture,
  rowOf,
  SINE,
  smoothed,
  startOf,
  storeLevels,
} from './rows';

const LUMA = 2;
const U = 3;
const V = 4;
const POWER = 5;
/** What a change that averaging made takes off the expected power, and the share of that which always stays. */
const TAKEN_SHARE: f32 = 0.6;
const LEAST_LEFT: f32 = 0.04;
/** How far a row goes to the median of three, which keeps an edge of colour, and to the mean of the other two. */
const TO_MEDIAN: f32 = 0.25;
const TO_MEAN: f32 = 0.32;
/** The chroma in between is kept at this depth. */
const FINE_BITS = 16;
/** That of the motion's working pictures. */
const MOVED_BITS = 12;

/** Writes the power that rainbows may have at each sample of a row of chroma. `reach` is half the carrier's period, in bytes. */
function expectRainbows(target: usize, picture: Picture, phases: usize, row: i32, reach: usize): void {
  const bytes = picture.bytes;
  const luma = rowOf(picture, LUMA);
  const u = rowOf(picture, U);
  const v = rowOf(picture, V);
  const power = rowOf(picture, POWER);
  memory.fill(u, 0, bytes);
  memory.fill(v, 0, bytes);
  const share = f32x4.splat(<f32>1 / <f32>(1 << picture.subH));
  for (let y = (row & ~1) << picture.subH, end = min(y + (2 << picture.subH), picture.height); y < end; y++) {
    if (chromaRowOf(picture, y) !== row) continue;
    loadLuma(luma, picture, y);
    for (let x: usize = 0; x < bytes; x += 16) {
      const fine = f32x4.mul(detail(luma + x, reach), share);
      const cosine = v128.load(rowOf(picture, COSINE) + x);
      const sine = v128.load(rowOf(picture, SINE) + x);
      v128.store(u + x, f32x4.add(v128.load(u + x), f32x4.mul(fine, carrierAt(cosine, sine, phases + 16 * y))));
      v128.store(v + x, f32x4.add(v128.load(v + x), f32x4.mul(fine, carrierAt(cosine, sine, phases + 16 * y + 8))));
    }
  }
  for (let x: usize = 0; x < bytes; x += 16) {
    const first = smoothed(u + x, 4);
    const second = smoothed(v + x, 4);
    v128.store(power + x, f32x4.add(f32x4.mul(first, first), f32x4.mul(second, second)));
  }
  for (let x: usize = 0; x < bytes; x += 16) v128.store(u + x, smoothed(power + x, 8));
  for (let x: usize = 0; x < bytes; x += 16) v128.store(power + x, smoothed(u + x, 16));
  for (let x = 0; x << picture.subW < picture.width + 16; x++) {
    store<f32>(target + 4 * x, load<f32>(startOf(power) + 4 * (x << picture.subW)));
  }
}


@inline
function fourMoved(row: usize, x: i32): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(v128.load16x4_s(row + 2 * x)), f32x4.splat(<f32>256 / <f32>(1 << MOVED_BITS)));
}

/** 1 for a change that is well within `limit`, which is a power, and falling to 0 beyond it. */
@inline
function within(u: v128, v: v128, limit: v128): v128 {
  return f32x4.div(limit, f32x4.add(limit, f32x4.add(f32x4.mul(u, u), f32x4.mul(v, v))));
}

/** Another frame's chroma, moved onto this one's, less this one's. */
@unmanaged
class Neighbour {
  u: usize;
  v: usize;
  stride: usize;
  weight: f32;
}

/**
 * Averages every `step`th row of chroma from `first` with `count` neighbours, which have only those rows, into the
 * chroma of `cleared`. `powers` is a plane of floats, and gets the power that the rainbows are expected to have left.
 */
export function clearRainbows(
  cleared: usize,
  powers: usize,
  powerStride: usize,
  address: usize,
  phases: usize,
  reach: i32,
  neighbours: usize,
  count: i32,
  ownWeight: f32,
  leeway: f32,

  first: i32,
  step: i32,
): void {
  const picture = changetype<Picture>(address);
  const target = changetype<Picture>(cleared);
  const width = ((picture.width - 1) >> picture.subW) + 1;
  for (let row = first; row << picture.subH < picture.height; row += step) {
    const power = powers + row * powerStride;
    expectRainbows(power, picture, phases, row, 4 * reach);
    for (let x = 0; x < width; x += 4) {
      const limit = f32x4.add(f32x4.mul(v128.load(power + 4 * x), f32x4.splat(leeway)), f32x4.splat(0.5));
      let total = f32x4.splat(ownWeight);
      let u = f32x4.splat(0);
      let v = u;
      for (let index = 0; index < count; index++) {
        const neighbour = changetype<Neighbour>(neighbours + index * offsetof<Neighbour>());
        const towardsU = fourMoved(neighbour.u + (row / step) * neighbour.stride, x);
        const towardsV = fourMoved(neighbour.v + (row / step) * neighbour.stride, x);
        const weight = f32x4.mul(f32x4.splat(neighbour.weight), within(towardsU, towardsV, limit));
        total = f32x4.add(total, weight);
        u = f32x4.add(u, f32x4.mul(weight, towardsU));
        v = f32x4.add(v, f32x4.mul(weight, towardsV));
      }
      u = f32x4.div(u, total);
      v = f32x4.div(v, total);
      // At some speeds rainbows travel with the picture, and averaging takes less than was expected.
      const expected = v128.load(power + 4 * x);
      const taken = f32x4.mul(f32x4.add(f32x4.mul(u, u), f32x4.mul(v, v)), f32x4.splat(TAKEN_SHARE));
      v128.store(power + 4 * x, f32x4.pmax(f32x4.sub(expected, taken), f32x4.mul(expected, f32x4.splat(LEAST_LEFT))));
      u = f32x4.add(fourSamples(picture.u + row * picture.uStride, x, picture.bits), u);
      v = f32x4.add(fourSamples(picture.v + row * picture.vStride, x, picture.bits), v);
      storeLevels(target.u + row * target.uStride, x, FINE_BITS, u);
      storeLevels(target.v + row * target.vStride, x, FINE_BITS, v);
    }
  }
}

/** What smoothing down the picture would change. Along a row, rainbows are no finer than real colour. */
@inline
function roughness(above: usize, row: usize, below: usize, x: i32): v128 {
  const upper = fourSamples(above, x, FINE_BITS);
  const own = fourSamples(row, x, FINE_BITS);
  const lower = fourSamples(below, x, FINE_BITS);
  const median = f32x4.pmin(f32x4.pmax(own, f32x4.pmin(upper, lower)), f32x4.pmax(upper, lower));
  const mean = f32x4.mul(f32x4.add(upper, lower), f32x4.splat(0.5));
  const towardsMedian = f32x4.mul(f32x4.sub(median, own), f32x4.splat(TO_MEDIAN));
  return f32x4.add(towardsMedian, f32x4.mul(f32x4.sub(mean, own), f32x4.splat(TO_MEAN)));
}

/**
 * Smooths what averaging left, within rows `step` apart. It writes one plane twice: as it is, at 16 bits, and `amount`
 * of the way there from the `original`, at that one's depth.
 */
export function softenRainbows(
  target: usize,
  targetStride: usize,
  fine: usize,
  source: usize,
  stride: usize,
  original: usize,
  originalStride: usize,
  powers: usize,
  powerStride: usize,
  width: i32,
  height: i32,
  bits: i32,
  step: i32,
  leeway: f32,
  amount: f32,
): void {
  for (let y = 0; y < height; y++) {
    const row = source + y * stride;
    const above = y >= step ? row - step * stride : row;
    const below = y + step < height ? row + step * stride : row;
    for (let x = 0; x < width; x += 4) {
      const change = roughness(above, row, below, x);
      const limit = f32x4.add(
        f32x4.mul(v128.load(powers + y * powerStride + 4 * x), f32x4.splat(leeway)),
        f32x4.splat(1e-3),
      );
      const share = f32x4.div(limit, f32x4.add(f32x4.add(limit, f32x4.splat(0.05)), f32x4.mul(change, change)));
      const level = f32x4.add(fourSamples(row, x, FINE_BITS), f32x4.mul(change, share));
      const before = fourSamples(original + y * originalStride, x, bits);
      storeLevels(fine + y * stride, x, FINE_BITS, level);
      storeLevels(
        target + y * targetStride,
        x,
        bits,
        f32x4.add(before, f32x4.mul(f32x4.sub(level, before), f32x4.splat(amount))),
      );
    }
  }
}
