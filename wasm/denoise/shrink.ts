// Takes the noise out within one picture: each frequency of each block keeps the share that is likely to be detail.
import { sumOf } from '../lib/floats';
import { addBlock, Canvas, canvasAt, finishStrip, firstStrip, fractions, readRows, setChange } from './canvas';
import { excess, Lanes, lanesAt, pool, preparePrecisions, Rule, shareLeft } from './energy';
import { BLOCK, COLUMN, forward, SIDE } from './transform';

/** The rows from one course of blocks to the next. */
const COURSE = 4;

/** Where the block starts that has the same middle as the one at `start`, in a picture `zoom` times as large. */
@inline
function mapPlace(start: i32, size: i32, zoom: i32): i32 {
  return zoom * min(start + SIDE / 2, size - 1) - SIDE / 2;
}


@inline
function energyOf(whole: v128, precisions: usize): v128 {
  const value = f32x4.convert_i32x4_s(whole);
  return f32x4.mul(f32x4.mul(value, value), v128.load(precisions));
}

/** Writes the energies of a column's even and odd frequencies, and gives those of its pairs. */
@inline
function columnEnergies(energies: usize, column: usize, precisions: usize): v128 {
  const values = v128.load(column);
  const even = energyOf(i32x4.shr_s(i32x4.shl(values, 16), 16), precisions),
    odd = energyOf(i32x4.shr_s(values, 16), precisions + 16);
  v128.store(energies, even);
  v128.store(energies, odd, 16);
  return f32x4.add(even, odd);
}

/** The share of four coefficients that is noise. */
@inline
function noiseShare(canvas: Canvas, energies: usize, own: v128, pooled: v128, lanes: Lanes): v128 {
  const detail = excess(f32x4.add(f32x4.mul(v128.load(energies), own), pooled), lanes);
  return f32x4.div(canvas.nearlyOne, f32x4.add(canvas.one, detail));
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
  const energies = work + 2 * BLOCK,
    precisions = work + 4 * BLOCK,
    groups = work + 6 * BLOCK;
  const lanes = lanesAt(work + 7 * BLOCK, rule);
  preparePrecisions(precisions, rule);
  // The block's mean stays, and says nothing of its detail.
  store<f32>(precisions, 0);
  for (let y = firstStrip(canvas, phaseY, COURSE); y < bottom; y += COURSE) {
    readRows(canvas, canvas.first, picture, y);
    if (guide !== picture) readRows(canvas, canvas.second, guide, y);
    const stagger = (y - phaseY) & COURSE ? step >> 1 : 0;
    for (let x = 1 - SIDE + ((phaseX + stagger + SIDE - 1) & (step - 1)); x < width; x += step) {
      const left = shareLeft(map, mapStride, mapPlace(x, width, zoom), mapPlace(y, height, zoom));
      forward(work, canvas.first + (x + SIDE) * COLUMN);
      if (guide !== picture) forward(judged, canvas.second + (x + SIDE) * COLUMN);
      v128.store(work, i16x8.replace_lane(v128.load(work), 0, 0));
      for (let at = 0; at < BLOCK; at += 2 * COLUMN) {
        const first = columnEnergies(energies + 2 * at, judged + at, precisions + 2 * at);
        const second = columnEnergies(energies + 2 * at + 32, judged + at + COLUMN, precisions + 2 * at + 32);
        v128.store(groups + (at >> 1), f32x4.add(first, second));
      }
      pool(groups, left, rule.near, rule.block, lanes);
      const own = f32x4.splat(rule.own / left);
      let taken = f32x4.splat(0);
      for (let at = 0; at < BLOCK; at += COLUMN) {
        const pooled = v128.load(groups + ((at >> 1) & -16));
        const even = noiseShare(canvas, energies + 2 * at, own, pooled, lanes),
          odd = noiseShare(canvas, energies + 2 * at + 16, own, pooled, lanes);
        const odds = i32x4.shl(fractions(canvas, odd), 16);
        const shares = v128.shuffle<u16>(fractions(canvas, even), odds, 0, 9, 2, 11, 4, 13, 6, 15);
        setChange(canvas, work, at, i16x8.q15mulr_sat_s(i16x8.neg(v128.load(work + at)), shares));
        taken = f32x4.add(taken, f32x4.add(even, odd));
      }
      // A block that keeps little is the surer, which stops edges from ringing.
      addBlock(canvas, work, x + SIDE, step, 1 / (65 - sumOf(taken)));
    }
    finishStrip(canvas, y, COURSE);
  }
}
