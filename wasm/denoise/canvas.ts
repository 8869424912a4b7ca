// Where the changes that a pass makes to overlapping blocks are blended, and added to the picture.
// Blocks are 4 or 8 samples apart each way, so no more than two meet along a strip, and no more than two strips.
import { clamp } from '../lib/lanes';
import { mix } from '../motion/compensate';
import { MARGIN, pad, PEAK } from '../motion/layout';
import { BLOCK, COLUMN, inverse, normAt, readStrip, SIDE, transpose } from './transform';

/** The room at the start of a pass's scratch for a `Canvas`, and for the blocks that the pass works on. */
const HEAD = 512;
const WORK_BLOCKS = 8;
const HALF = SIDE / 2;

/** How much each row or column of a block counts. Its middle is the best known. */
@inline
function windowAt(place: i32): f32 {
  const inward = min(place, SIDE - 1 - place);
  return inward === 0 ? 0.25 : inward === 1 ? 0.6 : inward === 2 ? 0.88 : 1;
}

/** Strips start a block left of the picture. */
@unmanaged
export class Canvas {
  /** V8 loads a vector far sooner than it builds a constant one. */
  one: v128;
  /** The most that 15 bits of a fraction hold. */
  nearlyOne: v128;
  /** Adding it to a fraction leaves those 15 bits in the lower word. */
  rounder: v128;
  fours: v128;
  peak: v128;
  /** The two halves of the window. */
  rising: v128;
  falling: v128;
  /** The second over the first. */
  lead: v128;
  target: usize;
  picture: usize;
  stride: i32;
  width: i32;
  height: i32;
  top: i32;
  bottom: i32;
  /** In each strip. */
  columns: i32;
  /** Half of each coefficient's norm less one, as a fraction. */
  norms: usize;
  /** Blocks for the pass to use. */
  work: usize;
  /** Two strips for the pass to read into. */
  first: usize;
  second: usize;
  /** The changes of the strip at hand, and each column's weight. */
  changes: usize;
  weights: usize;
  /** A block for each eight columns, with the lower four rows of the strip before, and then its weights. */
  held: usize;
}

/** For rows `top` to `bottom`. `scratch` has 1536 bytes, and 68 for each of the width's columns and 24 more. */
export function canvasAt(
  scratch: usize,
  target: usize,
  picture: usize,
  stride: i32,
  width: i32,
  height: i32,
  top: i32,
  bottom: i32,
): Canvas {
  const canvas = changetype<Canvas>(scratch);
  const columns = (width + 3 * SIDE - 1) & -SIDE;
  canvas.one = f32x4.splat(1);
  canvas.nearlyOne = f32x4.splat(32767 / <f32>32768);
  canvas.rounder = f32x4.splat(256);
  canvas.fours = i16x8.splat(4);
  canvas.peak = i16x8.splat(<i16>PEAK);
  canvas.rising = f32x4(windowAt(0), windowAt(1), windowAt(2), windowAt(3));
  canvas.falling = v128.shuffle<f32>(canvas.rising, canvas.rising, 3, 2, 1, 0);
  canvas.lead = f32x4.div(canvas.falling, canvas.rising);
  canvas.target = target;
  canvas.picture = picture;
  canvas.stride = stride;
  canvas.width = width;
  canvas.height = height;
  canvas.top = top;
  canvas.bottom = bottom;
  canvas.columns = columns;
  canvas.norms = scratch + HEAD - BLOCK;
  for (let at = 0; at < SIDE * SIDE; at++)
    store<i16>(canvas.norms + 2 * at, <i16>(16384 * (normAt(at >> 3) * normAt(at & 7) - 1)));
  canvas.work = scratch + HEAD;
  canvas.first = canvas.work + WORK_BLOCKS * BLOCK;
  canvas.second = canvas.first + columns * COLUMN;
  canvas.changes = canvas.second + columns * COLUMN;
  canvas.held = canvas.changes + columns * COLUMN;
  canvas.weights = canvas.held + columns * COLUMN;
  // Weights that no block sets reach only the margin, but stray bits would make slow floats.
  for (let at = canvas.held; at < canvas.weights + 4 * columns; at += 16) v128.store(at, canvas.one);
  return canvas;
}

/** The first row of the first strip that reaches the canvas, of those at `phase` and every `step` rows from it. */
export function firstStrip(canvas: Canvas, phase: i32, step: i32): i32 {
  const least = canvas.top - SIDE + 1;
  return least + ((phase - least) & (step - 1));
}

/** Reads rows `y` to `y + 7` of a working picture. */
export function readRows(canvas: Canvas, strip: usize, picture: usize, y: i32): void {
  readStrip(strip, picture + y * canvas.stride - 2 * SIDE, canvas.stride, canvas.columns, canvas.work);
}

/** Floats from 0 to `nearlyOne`, as 15-bit fractions in the lower words. */
@inline
export function fractions(canvas: Canvas, shares: v128): v128 {
  return f32x4.add(shares, canvas.rounder);
}

/** Sets a column of a block's change, by frequency. */
@inline
export function setChange(canvas: Canvas, block: usize, at: usize, change: v128): void {
  const extra = i16x8.q15mulr_sat_s(change, v128.load(canvas.norms + at));
  v128.store(block + at, i16x8.add(change, i16x8.add(extra, extra)));
}

/** Adds that change to the block that starts at a column of the strip, `step` columns after the one before. */
export function addBlock(canvas: Canvas, change: usize, column: i32, step: i32, weight: f32): void {
  const to = canvas.changes + column * COLUMN,
    weights = canvas.weights + 4 * column;
  const scale = f32x4.splat(weight),
    left = f32x4.mul(canvas.rising, scale);
  v128.store(weights, f32x4.mul(canvas.falling, scale), 16);
  if (step === SIDE) {
    v128.store(weights, left);
    inverse(to, change);
    return;
  }
  const both = f32x4.add(v128.load(weights), left);
  v128.store(weights, both);
  const shares = change + BLOCK;
  v128.store(shares, fractions(canvas, f32x4.div(f32x4.mul(left, canvas.nearlyOne), both)));
  inverse(change, change);
  for (let place = 0; place < HALF; place++) {
    const at = place * COLUMN;
    v128.store(to + at, mix(v128.load(to + at), v128.load(change + at), v128.load16_splat(shares + 4 * place)));
    v128.store(to + at, v128.load(change + at, HALF * COLUMN), HALF * COLUMN);
  }
}

/** Writes eight samples. The change is eight times too large. */
@inline
function write(canvas: Canvas, at: usize, change: v128): void {
  const changed = i16x8.add(v128.load(canvas.picture + at), i16x8.shr_s(i16x8.add(change, canvas.fours), 3));
  v128.store(canvas.target + at, clamp<i16>(changed, i16x8.splat(0), canvas.peak));
}

/** The share of a strip in a row where the one before weighs `ratio` times as much, and its window `lead` times. */
@inline
function lowerShare(canvas: Canvas, ratio: v128, lead: v128): v128 {
  return fractions(canvas, f32x4.div(canvas.nearlyOne, f32x4.add(canvas.one, f32x4.mul(ratio, lead))));
}

/** Ends the strip at row `y`, and writes the rows that the next one, `step` further down, does not reach. */
export function finishStrip(canvas: Canvas, y: i32, step: i32): void {
  const block = canvas.work,
    stride = canvas.stride,
    leads = changetype<usize>(canvas) + offsetof<Canvas>('lead');
  const first = max(canvas.top - y, 0),
    end = min(canvas.bottom - y, step);
  for (let column = SIDE; column < canvas.width + SIDE; column += SIDE) {
    transpose(block, canvas.changes + column * COLUMN);
    inverse(block, block);
    let at = (y + first) * stride + 2 * (column - SIDE);
    if (step === SIDE) {
      for (let row = first; row < end; row++, at += stride) write(canvas, at, v128.load(block + row * COLUMN));
      continue;
    }
    const held = canvas.held + column * COLUMN,
      left = v128.load(canvas.weights + 4 * column),
      right = v128.load(canvas.weights + 4 * column, 16);
    const leftRatio = f32x4.div(v128.load(held, HALF * COLUMN), left),
      rightRatio = f32x4.div(v128.load(held, HALF * COLUMN + 16), right);
    for (let row = first; row < end; row++, at += stride) {
      const lead = v128.load32_splat(leads + 4 * row);
      const low = lowerShare(canvas, leftRatio, lead),
        high = lowerShare(canvas, rightRatio, lead);
      const share = v128.shuffle<u16>(low, high, 0, 2, 4, 6, 8, 10, 12, 14);
      write(canvas, at, mix(v128.load(held + row * COLUMN), v128.load(block + row * COLUMN), share));
    }
    v128.store(held, v128.load(block, 4 * COLUMN));
    v128.store(held, v128.load(block, 5 * COLUMN), COLUMN);
    v128.store(held, v128.load(block, 6 * COLUMN), 2 * COLUMN);
    v128.store(held, v128.load(block, 7 * COLUMN), 3 * COLUMN);
    v128.store(held, left, HALF * COLUMN);
    v128.store(held, right, HALF * COLUMN + 16);
  }
  if (y + step >= canvas.bottom)
    pad(canvas.target, stride, canvas.width, canvas.height, canvas.top, canvas.bottom, MARGIN);
}
