// Averages a picture with its two moved neighbours. Each frequency of each block has its own weights, so a neighbour
// whose fine detail is off still lends its coarse detail, and one that shows something else lends nothing.
import { sumOf } from '../lib/floats';
import { addBlock, canvasAt, finishStrip, firstStrip, readRows } from './canvas';
import { BLOCK, COLUMN, forward, SIDE } from './dct';
import { cellOf, excess, MOST_EXCESS, pool, Rule, shareLeft, WHOLE } from './energy';

/** A neighbour that differs by less than this share of two noises has some of the same noise, and averages out less. */
const INDEPENDENT: f32 = 0.77;

/** Notes in the map what is left of the noise in the cells of the block at (x, y). */
function mark(map: usize, stride: i32, x: i32, y: i32, step: i32, left: f32): void {
  const share = <u16>(WHOLE * left) + 1;
  for (let cell = cellOf(map, stride, x, y), rows = step >> 2; rows > 0; rows--, cell += stride) {
    store<u16>(cell, share);
    store<u16>(cell, share, 2);
  }
}

/**
 * `back` and `on` are the neighbours less the picture, and their noises are in units of the picture's own.
 * `before` is the map of the noise that earlier passes left, or 0, and `after` gets the new one.
 * The blocks lie like bricks, in a course every `step` rows: 4 or 8.
 */
export function merge(
  target: usize,
  picture: usize,
  stride: i32,
  width: i32,
  height: i32,
  top: i32,
  bottom: i32,
  scratch: usize,
  settings: usize,
  before: usize,
  after: usize,
  mapStride: i32,
  back: usize,
  on: usize,
  backNoise: f32,
  onNoise: f32,
  step: i32,
): void {
  const canvas = canvasAt(scratch, target, picture, stride, width, height, top, bottom);
  const rule = changetype<Rule>(settings);
  const work = canvas.work,
    spare = work + 4 * BLOCK;
  const zero = f32x4.splat(0),
    one = f32x4.splat(1),
    most = f32x4.splat(MOST_EXCESS);
  const floor = f32x4.splat(rule.floor),
    steepness = f32x4.splat(rule.steepness);
  const backLeast = f32x4.splat(backNoise),
    onLeast = f32x4.splat(onNoise);
  for (let y = firstStrip(canvas, 0, step); y < bottom; y += step) {
    readRows(canvas, canvas.first, back, y);
    readRows(canvas, canvas.second, on, y);
    for (let x = y & step ? 0 : -SIDE / 2; x < width; x += SIDE) {
      const left = shareLeft(before, mapStride, x, y);
      forward(work, canvas.first + (x + SIDE) * COLUMN, canvas.cosines);
      forward(work + BLOCK, canvas.second + (x + SIDE) * COLUMN, canvas.cosines);
      const backMean = pool(work + 2 * BLOCK, work, 2 * left, rule, spare);
      const onMean = pool(work + 3 * BLOCK, work + BLOCK, 2 * left, rule, spare);
      let kept = zero;
      for (let at = work; at < work + BLOCK; at += 16) {
        const backError = f32x4.add(excess(v128.load(at, 2 * BLOCK), floor, steepness, zero, most), backLeast);
        const onError = f32x4.add(excess(v128.load(at, 3 * BLOCK), floor, steepness, zero, most), onLeast);
        // The weights are 1, 1 / backError and 1 / onError. Times both errors, they take one division.
        const ownWeight = f32x4.mul(backError, onError);
        const scale = f32x4.div(one, f32x4.add(ownWeight, f32x4.add(backError, onError)));
        const pulled = f32x4.add(f32x4.mul(v128.load(at), onError), f32x4.mul(v128.load(at, BLOCK), backError));
        v128.store(at, f32x4.mul(pulled, scale));
        kept = f32x4.add(kept, f32x4.mul(ownWeight, scale));
      }
      const share = sumOf(kept) / 64;
      const fresh = (min(backMean, INDEPENDENT) + min(onMean, INDEPENDENT)) / (2 * INDEPENDENT);
      mark(after, mapStride, x, y, step, left * (1 - fresh * (1 - share)));
      addBlock(canvas, work, x + SIDE, 1 / share);
    }
    finishStrip(canvas, y, step);
  }
}
