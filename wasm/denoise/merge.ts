// Averages a picture with its two moved neighbours. Each 2x2 frequencies of each block have their own weights, so a
// neighbour whose fine detail is off still lends its coarse detail, and one that shows something else lends nothing.
import { sumOf } from '../lib/floats';
import { addBlock, canvasAt, finishStrip, firstStrip, fractions, readRows, setChange } from './canvas';
import { cellOf, excess, Lanes, lanesAt, pool, preparePrecisions, Rule, shareLeft, WHOLE } from './energy';
import { BLOCK, COLUMN, forward, SIDE } from './transform';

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

/** Twice the energies of a column's pairs of frequencies. */
@inline
function pairEnergies(column: usize, precisions: usize): v128 {
  const values = v128.load(column);
  const squares = f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(values, values));
  return f32x4.mul(squares, f32x4.add(v128.load(precisions), v128.load(precisions, 16)));
}


@inline
function sumGroup(groups: usize, block: usize, precisions: usize, group: i32): void {
  const first = pairEnergies(block + 2 * group * COLUMN, precisions + 64 * group);
  const second = pairEnergies(block + (2 * group + 1) * COLUMN, precisions + 64 * group + 32);
  v128.store(groups + 16 * group, f32x4.add(first, second));
}

/** Transforms a neighbour's block and pools its energies. Gives their mean, in units of two noises of the size `left`. */
function weigh(groups: usize, block: usize, from: usize, precisions: usize, left: f32, rule: Rule, lanes: Lanes): f32 {
  forward(block, from);
  sumGroup(groups, block, precisions, 0);
  sumGroup(groups, block, precisions, 1);
  sumGroup(groups, block, precisions, 2);
  sumGroup(groups, block, precisions, 3);
  return pool(groups, 4 * left, rule.near, rule.block, lanes);
}


@inline
function twice(words: v128): v128 {
  return v128.shuffle<u16>(words, words, 0, 0, 2, 2, 4, 4, 6, 6);
}

/** A column of both neighbours, each times its weights. */
@inline
function pulled(at: usize, back: v128, on: v128): v128 {
  return i16x8.add(i16x8.q15mulr_sat_s(v128.load(at), back), i16x8.q15mulr_sat_s(v128.load(at, BLOCK), on));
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
    groups = work + 2 * BLOCK,
    precisions = work + 3 * BLOCK;
  const lanes = lanesAt(work + 5 * BLOCK, rule);
  preparePrecisions(precisions, rule);
  const backLeast = f32x4.splat(backNoise),
    onLeast = f32x4.splat(onNoise);
  for (let y = firstStrip(canvas, 0, step); y < bottom; y += step) {
    readRows(canvas, canvas.first, back, y);
    readRows(canvas, canvas.second, on, y);
    for (let x = y & step ? 0 : -SIDE / 2; x < width; x += SIDE) {
      const left = shareLeft(before, mapStride, x, y),
        column = (x + SIDE) * COLUMN;
      const backMean = weigh(groups, work, canvas.first + column, precisions, left, rule, lanes);
      const onMean = weigh(groups + 64, work + BLOCK, canvas.second + column, precisions, left, rule, lanes);
      let kept = f32x4.splat(0);
      for (let at = 0, group = groups; at < BLOCK; at += 2 * COLUMN, group += 16) {
        const backError = f32x4.add(excess(v128.load(group), lanes), backLeast);
        const onError = f32x4.add(excess(v128.load(group, 64), lanes), onLeast);
        // The weights are 1, 1 / backError and 1 / onError. Times both errors, they take one division.
        const ownWeight = f32x4.mul(backError, onError);
        const scale = f32x4.div(canvas.nearlyOne, f32x4.add(ownWeight, f32x4.add(backError, onError)));
        const backShare = twice(fractions(canvas, f32x4.mul(onError, scale))),
          onShare = twice(fractions(canvas, f32x4.mul(backError, scale)));
        setChange(canvas, work, at, pulled(work + at, backShare, onShare));
        setChange(canvas, work, at + COLUMN, pulled(work + at + COLUMN, backShare, onShare));
        kept = f32x4.add(kept, f32x4.mul(ownWeight, scale));
      }
      const share = sumOf(kept) / 16;
      const fresh = (min(backMean, INDEPENDENT) + min(onMean, INDEPENDENT)) / (2 * INDEPENDENT);
      mark(after, mapStride, x, y, step, left * (1 - fresh * (1 - share)));
      addBlock(canvas, work, x + SIDE, SIDE, 1 / share);
    }
    finishStrip(canvas, y, step);
  }
}
