// Takes the noise out within one picture: each frequency of each block keeps the share that is likely to be detail.
import { sumOf } from '../lib/floats';
import { addBlock, canvasAt, finishStrip, firstStrip, readRows } from './canvas';
import { BLOCK, COLUMN, forward, SIDE } from './dct';
import { excess, MOST_EXCESS, pool, Rule, shareLeft } from './energy';

/** The rows from one course of blocks to the next. */
const COURSE = 4;

/** Where the block starts that has the same middle as the one at `start`, in a picture `zoom` times as large. */
@inline
function mapPlace(start: i32, size: i32, zoom: i32): i32 {
  return zoom * min(start + SIDE / 2, size - 1) - SIDE / 2;
}

/**
 * The detail is judged on `guide`: the picture itself, or a cleaner estimate. `map` is as `merge` left it, for a
 * picture `zoom` times as large, or 0.
 * Blocks lie like bricks, from (`phaseX`, `phaseY`) and `step` columns apart.
 */
export function shrink(
  target: usize,
  picture: usize,
  stride: i32,
  width: i32,
  height: i32,
  top: i32,
  bottom: i32,
  scratch: usize,
  settings: usize,
  map: usize,
  mapStride: i32,
  zoom: i32,
  guide: usize,
  phaseX: i32,
  phaseY: i32,
  step: i32,
): void {
  const canvas = canvasAt(scratch, target, picture, stride, width, height, top, bottom);
  const rule = changetype<Rule>(settings);
  const work = canvas.work,
    judged = guide === picture ? work : work + BLOCK;
  const zero = f32x4.splat(0),
    one = f32x4.splat(1),
    most = f32x4.splat(MOST_EXCESS);
  const floor = f32x4.splat(rule.floor),
    steepness = f32x4.splat(rule.steepness);
  for (let y = firstStrip(canvas, phaseY, COURSE); y < bottom; y += COURSE) {
    readRows(canvas, canvas.first, picture, y);
    if (guide !== picture) readRows(canvas, canvas.second, guide, y);
    const stagger = (y - phaseY) & COURSE ? step >> 1 : 0;
    for (let x = 1 - SIDE + ((phaseX + stagger + SIDE - 1) & (step - 1)); x < width; x += step) {
      const left = shareLeft(map, mapStride, mapPlace(x, width, zoom), mapPlace(y, height, zoom));
      forward(work, canvas.first + (x + SIDE) * COLUMN, canvas.cosines);
      if (guide !== picture) forward(judged, canvas.second + (x + SIDE) * COLUMN, canvas.cosines);
      // The block's mean stays, and says nothing of its detail.
      v128.store(work, f32x4.replace_lane(v128.load(work), 0, 0));
      v128.store(judged, f32x4.replace_lane(v128.load(judged), 0, 0));
      pool(work + 2 * BLOCK, judged, left, rule, work + 3 * BLOCK);
      let taken = zero;
      for (let at = work; at < work + BLOCK; at += 16) {
        const noise = f32x4.div(one, f32x4.add(one, excess(v128.load(at, 2 * BLOCK), floor, steepness, zero, most)));
        v128.store(at, f32x4.neg(f32x4.mul(v128.load(at), noise)));
        taken = f32x4.add(taken, noise);
      }
      // A block that keeps little is the surer, which stops edges from ringing.
      addBlock(canvas, work, x + SIDE, 1 / (65 - sumOf(taken)));
    }
    finishStrip(canvas, y, COURSE);
  }
}
