// What the network is told about each missing pixel: "taps", which are signed differences that it may add to the
// pixel, and "cues", which say how far each neighbouring field can be trusted there.
import { inRegister } from '../lib/lanes';
import { LOG_OF_256, narrowSum, scaleTaps, storeLogarithms, VALUE_BYTES, wideSum } from '../network/inputs';
import { storePair } from '../network/layer';
import { Scene, SUM_LINES, TAP_LIST } from './scene';

/** Taps are scaled so that the largest, plus this, is nearly 4. */
const QUIET = 24;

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
  const factors = scaleTaps(values, cues, largest);
  const sums = changetype<usize>(scene) + SUM_LINES + 2 * x;
  const bias = inRegister(i16x8.splat(LOG_OF_256), x);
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
