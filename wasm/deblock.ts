// reweave.Deblock's network, which corrects what the Wiener filters made of a coded picture.
import { inRegister } from './lib/lanes';
import { LOG_OF_256, ONE, scaleTaps, storeLogarithms, VALUE_BYTES, wideSum, writeExamples } from './network/inputs';
import { storePair } from './network/layer';
import { corrected, LAYER_BYTES, prepareLayers, startNeurons } from './network/corrector';

/** The numbers are those of src/filters/noise/deblock-network.ts. */
const TAPS = 32;
const FILTERS = 8;
const NEURONS = 8;
const DEPTH = 1;
/** The last taps are differences already. The others are levels, from which the estimate is taken. */
const LEVEL_TAPS = 22;

/** It is followed by the address of each tap for the first pixel. All pictures are working pictures with one stride. */
@unmanaged
class Scene {
  own: usize;
  estimate: usize;
  /** The moved neighbours, less the picture. */
  back: usize;
  on: usize;
  stride: i32;
  width: i32;
  /** The quantiser's, in working levels, and as a cue. */
  step: i32;
  stepCue: i32;
  /** Row y of these pictures is row `firstRow + rowStep * y` of a block, mod 8. */
  firstRow: i32;
  rowStep: i32;
  firstColumn: i32;
}

const TAP_LIST = 64;

/** The scratch holds the layers, then the neurons' starts, the cues of the row, and four lines of sums. */
const STARTS = 5 * LAYER_BYTES;
const ROW_CUES = STARTS + 4 * NEURONS;
const SUMS = ROW_CUES + 64;

/** Eight cues, of which the one for the pixel's place in its block is set. */
function markPlaces(values: usize, scene: Scene, y: i32): void {
  const places = i16x8(0, 1, 2, 3, 4, 5, 6, 7),
    one = i16x8.splat(<i16>ONE);
  v128.store(
    values + ROW_CUES,
    v128.and(one, i16x8.eq(places, i16x8.splat(<i16>((scene.firstRow + scene.rowStep * y) & 7)))),
  );
  const columns = v128.and(i16x8.add(places, i16x8.splat(<i16>scene.firstColumn)), i16x8.splat(7));
  for (let place = 0; place < 8; place += 2) {
    const first = i16x8.eq(columns, i16x8.splat(<i16>place)),
      second = i16x8.eq(columns, i16x8.splat(<i16>(place + 1)));
    storePair(values + VALUE_BYTES * (TAPS + 6 + place), v128.and(one, first), v128.and(one, second));
  }
}

/** Sums down three rows how much each neighbour differs, they from each other, and the estimate from the picture. */
function measureRow(values: usize, scene: Scene, y: i32): void {
  const stride = scene.stride;
  for (let x = -16, end = 2 * scene.width + 8; x < end; x += 16) {
    let back = i16x8.splat(0),
      on = back,
      apart = back,
      change = back;
    for (let at = (y - 1) * stride + x, rows = 3; rows; rows--, at += stride) {
      const earlier = v128.load(scene.back + at),
        later = v128.load(scene.on + at);
      back = i16x8.add(back, i16x8.abs(earlier));
      on = i16x8.add(on, i16x8.abs(later));
      apart = i16x8.add(apart, i16x8.abs(i16x8.sub(earlier, later)));
      change = i16x8.add(change, i16x8.abs(i16x8.sub(v128.load(scene.estimate + at), v128.load(scene.own + at))));
    }
    const sums = values + SUMS + x;
    v128.store(sums, back);
    v128.store(sums + stride, on);
    v128.store(sums + 2 * stride, apart);
    v128.store(sums + 3 * stride, change);
  }
  markPlaces(values, scene, y);
}

/** Writes the taps and the first six cues of the eight pixels from (x, y), and gives the taps' factors. */
function describe(values: usize, scene: Scene, x: i32, y: i32): v128 {
  const stride = scene.stride,
    at = y * stride + 2 * x;
  const cues = values + VALUE_BYTES * TAPS;
  let base = v128.load(scene.estimate + at),
    largest = i16x8.splat(0);
  for (let to = values, entry = changetype<usize>(scene) + TAP_LIST; to < cues; to += 32, entry += 8) {
    if (to === values + VALUE_BYTES * LEVEL_TAPS) base = i16x8.splat(0);
    const first = i16x8.sub(v128.load(load<u32>(entry) + at), base),
      second = i16x8.sub(v128.load(load<u32>(entry, 4) + at), base);
    largest = i16x8.max_s(largest, i16x8.max_s(i16x8.abs(first), i16x8.abs(second)));
    storePair(to, first, second);
  }
  const quiet = i16x8.splat(<i16>(24 + (scene.step >> 4)));
  largest = i16x8.add(largest, quiet);
  const factors = scaleTaps(values, cues, largest);
  const sums = values + SUMS + 2 * x,
    bias = inRegister(i16x8.splat(LOG_OF_256), x);
  storeLogarithms(cues, largest, largest, bias);
  // In place of the second: a quarter of the step, on the scale of the taps.
  const step = i16x8.mul(i16x8.min_s(i16x8.splat(<i16>(scene.step >> 2)), largest), factors);
  v128.store(cues, v128.shuffle<u16>(v128.load(cues), step, 0, 8, 2, 9, 4, 10, 6, 11));
  v128.store(cues, v128.shuffle<u16>(v128.load(cues, 16), step, 0, 12, 2, 13, 4, 14, 6, 15), 16);
  storeLogarithms(cues + 32, wideSum(sums, quiet), wideSum(sums + stride, quiet), bias);
  storeLogarithms(cues + 64, wideSum(sums + 2 * stride, quiet), wideSum(sums + 3 * stride, quiet), bias);
  return factors;
}

/** Writes rows `top` to `bottom` of the corrected estimate, with no margin. */
export function correct(
  target: usize,
  sceneAddress: usize,
  top: i32,
  bottom: i32,
  weights: usize,
  values: usize,
): void {
  const scene = changetype<Scene>(sceneAddress);
  prepareLayers(values);
  for (let y = top; y < bottom; y++) {
    measureRow(values, scene, y);
    startNeurons(values + STARTS, scene.stepCue, values + ROW_CUES, weights, TAPS, FILTERS, NEURONS);
    for (let x = 0, at = y * scene.stride; x < scene.width; x += 8, at += 16) {
      const factors = describe(values, scene, x, y),
        samples = v128.load(scene.estimate + at);
      v128.store(
        target + at,
        corrected(samples, factors, values, values + STARTS, weights, TAPS, FILTERS, NEURONS, DEPTH),
      );
    }
  }
}

/** For the trainer: what the network would see of row `y`. */
export function describeRow(target: usize, sceneAddress: usize, y: i32, values: usize): void {
  const scene = changetype<Scene>(sceneAddress);
  measureRow(values, scene, y);
  for (let x = 0; x < scene.width; x += 8) {
    target = writeExamples(target, values, TAPS, describe(values, scene, x, y), scene.stepCue, values + ROW_CUES);
  }
}
