// What the network is told about each missing pixel: "taps", which are signed differences that it may add to the
// pixel, and "cues", which say how far each neighbouring field can be trusted there.
// Eight pixels are described at once, as pairs of values zipped for `i32x4.dot_i16x8_s`. 1 is 2^11.
import { inRegister, zipHigh16, zipLow16 } from '../lib/lanes';
import { corners, sumOf } from '../motion/grid';

export const ONE = 2048;
/** Cues that differ from pixel to pixel. The others are the same for a cell: a constant, `edgeCue` and `motionCues`. */
export const PIXEL_CUES = 14;
/** For each value of eight pixels. */
export const VALUE_BYTES = 16;
/** The upper 18 bits of the float 1. Those bits of any float are nearly its logarithm. */
const LOG_OF_ONE = 127 << 9;
const MOST_TAPS = 64;
/** Taps are scaled so that the largest, plus this, is nearly 4. */
const QUIET = 24;
/** The mismatch that is reported on a side with no field. */
const ABSENT = 3000;
/** The lines of sums that `measureRow` writes. One more holds the cues of each cell's motion. */
const SUMS = 12;

/** The start of the scratch memory. The taps' addresses follow, and then the sums. */
@unmanaged
export class Scene {
  /** The picture so far; the neighbours moved onto it, less that picture; and the neighbours as they are. */
  own: usize;
  movedBack: usize;
  movedOn: usize;
  back: usize;
  on: usize;
  stride: i32;
  width: i32;
  height: i32;
  vectorsBack: usize;
  vectorsOn: usize;
  columns: i32;
  rows: i32;
  subW: i32;
  subH: i32;
  taps: i32;
  /** The row of cells whose motion has been described. */
  cellRow: i32;
}

const TAP_LIST = 128;
const SUM_LINES = TAP_LIST + 8 * MOST_TAPS + 64;

/** `taps` lists a picture (in the order of `Scene`), a column and a row for each, as bytes. */
export function describeScene(
  scratch: usize,
  own: usize,
  movedBack: usize,
  movedOn: usize,
  back: usize,
  on: usize,
  stride: i32,
  width: i32,
  height: i32,
  vectorsBack: usize,
  vectorsOn: usize,
  columns: i32,
  rows: i32,
  subW: i32,
  subH: i32,
  taps: usize,
  count: i32,
): void {
  const scene = changetype<Scene>(scratch);
  scene.own = own;
  scene.movedBack = movedBack;
  scene.movedOn = movedOn;
  scene.back = back;
  scene.on = on;
  scene.stride = stride;
  scene.width = width;
  scene.height = height;
  scene.vectorsBack = vectorsBack;
  scene.vectorsOn = vectorsOn;
  scene.columns = columns;
  scene.rows = rows;
  scene.subW = subW;
  scene.subH = subH;
  scene.taps = count;
  scene.cellRow = -1;
  for (let entry = scratch + TAP_LIST; count--; taps += 3, entry += 8) {
    const picture = <i32>load<i8>(taps);
    store<u32>(entry, load<u32>(scratch + 4 * picture) + 2 * <i32>load<i8>(taps, 1) + stride * <i32>load<i8>(taps, 2));
    // The pixel's own value is taken off all that are not differences already. The taps of a pair are of one kind.
    store<bool>(entry, picture !== 1 && picture !== 2, 4);
  }
}


@inline
function gap(a: v128, b: v128): v128 {
  return i16x8.abs(i16x8.sub(a, b));
}


@inline
function around(at: usize, distance: i32): v128 {
  return i16x8.add(i16x8.abs(v128.load(at - distance)), i16x8.abs(v128.load(at + distance)));
}

/** Writes four sums for one side. The third is blind to aliasing, and the last is for the neighbour as it is. */
@inline
function measureSide(
  to: usize,
  moved: usize,
  unmoved: usize,
  stride: i32,
  above: v128,
  below: v128,
  absent: v128,
): void {
  const near = i16x8.add(around(moved, stride), absent);
  const own = v128.load(moved);
  const smooth = i16x8.add(i16x8.add(v128.load(moved - stride), v128.load(moved + stride)), i16x8.add(own, own));
  const change = i16x8.add(gap(v128.load(unmoved - stride), above), gap(v128.load(unmoved + stride), below));
  v128.store(to, near);
  v128.store(to + stride, i16x8.add(near, around(moved, 3 * stride)));
  v128.store(to + 2 * stride, i16x8.add(i16x8.abs(smooth), absent));
  v128.store(to + 3 * stride, i16x8.add(change, absent));
}

/**
 * Four cues for one side of a cell: how far the neighbour's own rows land from the missing ones (at a whole row they
 * add nothing), to which side, the speed, and how much the corners disagree.
 */
function describeMotion(to: usize, scene: Scene, vectors: usize, column: i32): void {
  if (!vectors) {
    v128.store64_lane(to, i16x8.splat(<i16>ONE), 0);
    return;
  }
  const xs = corners(vectors, scene.columns, scene.rows, column, scene.cellRow, scene.subW, scene.subH, 0),
    ys = corners(vectors, scene.columns, scene.rows, column, scene.cellRow, scene.subW, scene.subH, 1);
  const even = f32x4.nearest(f32x4.mul(ys, f32x4.splat(0.5)));
  const phase = f32x4.sub(ys, f32x4.add(even, even));
  const size = f32x4.abs(phase);
  const side = f32x4.mul(phase, f32x4.sub(f32x4.splat(1), size));
  store<i16>(to, <i32>(sumOf(size) * <f32>ONE * 0.5) - ONE);
  store<i16>(to, <i32>(sumOf(side) * <f32>ONE), 2);
  const speed = f32x4.add(f32x4.abs(xs), f32x4.abs(ys));
  const spread = f32x4.add(
    f32x4.abs(f32x4.sub(xs, v128.shuffle<f32>(xs, xs, 1, 3, 0, 2))),
    f32x4.abs(f32x4.sub(ys, v128.shuffle<f32>(ys, ys, 1, 3, 0, 2))),
  );
  store<i16>(to, (reinterpret<i32>(sumOf(speed) * 0.25 + 0.1) >> 14) - LOG_OF_ONE, 4);
  store<i16>(to, (reinterpret<i32>(sumOf(spread) + 0.1) >> 14) - LOG_OF_ONE, 6);
}

/** Must come before the pixels of row `y` are described. */
export function measureRow(scene: Scene, y: i32): void {
  const stride = scene.stride,
    sums = changetype<usize>(scene) + SUM_LINES;
  if (scene.cellRow !== y >> 3) {
    scene.cellRow = y >> 3;
    for (let x = 0; x < scene.width; x += 8) {
      describeMotion(motionCues(scene, x), scene, scene.vectorsBack, x >> 3);
      describeMotion(motionCues(scene, x) + 8, scene, scene.vectorsOn, x >> 3);
    }
  }
  const noBack = i16x8.splat(<i16>(scene.vectorsBack ? 0 : ABSENT)),
    noOn = i16x8.splat(<i16>(scene.vectorsOn ? 0 : ABSENT));
  const either = v128.or(noBack, noOn);
  for (let x = -8; x < 2 * scene.width + 24; x += 16) {
    const at = y * stride + x,
      to = sums + x;
    const movedBack = scene.movedBack + at,
      movedOn = scene.movedOn + at;
    const above = v128.load(scene.own + at - stride),
      below = v128.load(scene.own + at + stride);
    measureSide(to, movedBack, scene.back + at, stride, above, below, noBack);
    measureSide(to + 4 * stride, movedOn, scene.on + at, stride, above, below, noOn);
    const between = i16x8.add(gap(v128.load(movedBack), v128.load(movedOn)), either);
    const upper = gap(v128.load(movedBack - 2 * stride), v128.load(movedOn - 2 * stride));
    const lower = gap(v128.load(movedBack + 2 * stride), v128.load(movedOn + 2 * stride));
    v128.store(to + 8 * stride, between);
    v128.store(to + 9 * stride, i16x8.add(between, i16x8.add(upper, lower)));
    v128.store(to + 10 * stride, i16x8.add(gap(v128.load(scene.back + at), v128.load(scene.on + at)), either));
    v128.store(to + 11 * stride, gap(above, below));
  }
}

/** Of four pairs of words, each side's as a float's bits. */
@inline
function floatPairs(firsts: v128, seconds: v128): v128 {
  const low = i32x4.shr_u(f32x4.convert_i32x4_s(firsts), 14),
    high = i32x4.shl(f32x4.convert_i32x4_s(seconds), 2);
  return v128.shuffle<u16>(low, high, 0, 9, 2, 11, 4, 13, 6, 15);
}

/** Stores a pair of cues, each a quarter of log2(value / 256). */
@inline
function storeLogarithms(to: usize, first: v128, second: v128, bias: v128): void {
  v128.store(to, i16x8.sub(floatPairs(i32x4.extend_low_i16x8_u(first), i32x4.extend_low_i16x8_u(second)), bias));
  v128.store(to, i16x8.sub(floatPairs(i32x4.extend_high_i16x8_u(first), i32x4.extend_high_i16x8_u(second)), bias), 16);
}


@inline
function narrowSum(at: usize, quiet: v128): v128 {
  return i16x8.add_sat_u(i16x8.add_sat_u(v128.load(at), quiet), i16x8.add_sat_u(v128.load(at - 2), v128.load(at, 2)));
}


@inline
function wideSum(at: usize, quiet: v128): v128 {
  const near = i16x8.add_sat_u(v128.load(at - 4), v128.load(at, 4));
  const far = i16x8.add_sat_u(v128.load(at - 8), v128.load(at, 8));
  return i16x8.add_sat_u(narrowSum(at, quiet), i16x8.add_sat_u(near, far));
}


@inline
export function storePair(to: usize, first: v128, second: v128): void {
  v128.store(to, zipLow16(first, second));
  v128.store(to, zipHigh16(first, second), 16);
}

/** Recordings often have a black line at the top or bottom, which only the neighbours show. */
@inline
export function edgeCue(scene: Scene, y: i32): i32 {
  return y === 0 || y === scene.height - 1 ? ONE : 0;
}

/** The address of eight cues for the cell at column `x` of the row that was last measured. */
@inline
export function motionCues(scene: Scene, x: i32): usize {
  return changetype<usize>(scene) + SUM_LINES + SUMS * scene.stride + 2 * x;
}

/** Writes the taps and own cues of the eight pixels from (x, y), and gives the factors by which their taps were scaled. */
export function describe(values: usize, scene: Scene, x: i32, y: i32): v128 {
  const stride = scene.stride,
    at = y * stride + 2 * x;
  const own = v128.load(scene.own + at);
  const cues = values + VALUE_BYTES * scene.taps;
  let largest = i16x8.splat(0);
  for (let to = values, entry = changetype<usize>(scene) + TAP_LIST; to < cues; to += 32, entry += 16) {
    let first = v128.load(load<u32>(entry) + at),
      second = v128.load(load<u32>(entry, 8) + at);
    if (load<bool>(entry, 4)) {
      first = i16x8.sub(first, own);
      second = i16x8.sub(second, own);
    }
    largest = i16x8.max_s(largest, i16x8.max_s(i16x8.abs(first), i16x8.abs(second)));
    storePair(to, first, second);
  }
  const quiet = inRegister(i16x8.splat(<i16>QUIET), x);
  largest = i16x8.add(largest, quiet);
  // Adding 2^23 leaves a whole number in the low bits.
  const full = f32x4.splat(<f32>ONE * 4),
    rounder = f32x4.splat(8388608);
  const low = f32x4.add(f32x4.div(full, f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(largest))), rounder);
  const high = f32x4.add(f32x4.div(full, f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(largest))), rounder);
  const factors = i16x8.narrow_i32x4_s(i32x4.sub(low, rounder), i32x4.sub(high, rounder));
  const lowFactors = zipLow16(factors, factors),
    highFactors = zipHigh16(factors, factors);
  for (let to = values; to < cues; to += 32) {
    v128.store(to, i16x8.mul(v128.load(to), lowFactors));
    v128.store(to, i16x8.mul(v128.load(to, 16), highFactors), 16);
  }
  const sums = changetype<usize>(scene) + SUM_LINES + 2 * x;
  const bias = inRegister(i16x8.splat(<i16>(LOG_OF_ONE + (8 << 9))), x);
  storeLogarithms(cues, largest, wideSum(sums + 11 * stride, quiet), bias);
  storeLogarithms(cues + 32, narrowSum(sums + 10 * stride, quiet), wideSum(sums + 10 * stride, quiet), bias);
  for (let side = 0; side < 3; side++) {
    const lines = sums + 4 * side * stride;
    storeLogarithms(cues + 64 + 32 * side, narrowSum(lines, quiet), wideSum(lines + stride, quiet), bias);
  }
  for (let side = 0; side < 2; side++) {
    const lines = sums + 4 * side * stride;
    storeLogarithms(
      cues + 160 + 32 * side,
      wideSum(lines + 2 * stride, quiet),
      narrowSum(lines + 3 * stride, quiet),
      bias,
    );
  }
  return factors;
}
