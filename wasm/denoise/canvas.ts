// Where the changes that a pass makes to overlapping blocks are averaged, and added to the picture.
import { clamp } from '../lib/lanes';
import { MARGIN, pad, PEAK } from '../motion/layout';
import { BLOCK, COLUMN, Cosines, cosinesAt, inverse, readStrip, SIDE, transpose } from './dct';

/** The room at the start of a pass's scratch for a `Canvas`, and for the blocks that the pass works on. */
const HEAD = 512;
const WORK_BLOCKS = 8;

/** How much each row or column of a block counts. Its middle is the best known. */
@inline
function windowAt(place: i32): f32 {
  const inward = min(place, SIDE - 1 - place);
  return inward === 0 ? 0.25 : inward === 1 ? 0.6 : inward === 2 ? 0.88 : 1;
}

/** Strips start a block left of the picture. */
@unmanaged
export class Canvas {
  target: usize;
  picture: usize;
  stride: i32;
  width: i32;
  height: i32;
  top: i32;
  bottom: i32;
  /** In each strip. */
  columns: i32;
  cosines: Cosines;
  window: usize;
  /** Blocks for the pass to use. */
  work: usize;
  /** Two strips for the pass to read into. */
  first: usize;
  second: usize;
  /** The weighted changes of the strip at hand, and each column's weight. */
  changes: usize;
  weights: usize;
  /** The same for the last eight rows of the picture, a block of each in turn. Row y is at y mod 8. */
  rows: usize;
}

/** For rows `top` to `bottom`. `scratch` has 2560 bytes, and 164 for each of the width's columns and 24 more. */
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
  canvas.target = target;
  canvas.picture = picture;
  canvas.stride = stride;
  canvas.width = width;
  canvas.height = height;
  canvas.top = top;
  canvas.bottom = bottom;
  canvas.columns = columns;
  canvas.cosines = cosinesAt(scratch + 128);
  canvas.window = scratch + 256;
  for (let place = 0; place < SIDE; place++) store<f32>(canvas.window + 4 * place, windowAt(place));
  canvas.work = scratch + HEAD;
  canvas.first = canvas.work + WORK_BLOCKS * BLOCK;
  canvas.second = canvas.first + columns * COLUMN;
  canvas.changes = canvas.second + columns * COLUMN;
  canvas.rows = canvas.changes + columns * COLUMN;
  canvas.weights = canvas.rows + 2 * columns * COLUMN;
  for (let at = canvas.changes; at < canvas.weights + 4 * columns; at += 16) v128.store(at, f32x4.splat(0));
  return canvas;
}

/** The first row of the first strip that reaches the canvas, of those at `phase` and every `step` rows from it. */
export function firstStrip(canvas: Canvas, phase: i32, step: i32): i32 {
  const least = canvas.top - SIDE + 1;
  return least + ((phase - least) & (step - 1));
}

/** Reads rows `y` to `y + 7` of a working picture. */
export function readRows(canvas: Canvas, strip: usize, picture: usize, y: i32): void {
  const from = picture + y * canvas.stride - 2 * SIDE;
  readStrip(strip, from, canvas.stride, canvas.columns, canvas.work, canvas.cosines);
}


@inline
function addScaled(sum: usize, value: v128, weight: v128): void {
  v128.store(sum, f32x4.add(v128.load(sum), f32x4.mul(value, weight)));
}

/** Adds a change, given by frequency, to the block that starts at a column of the strip. */
export function addBlock(canvas: Canvas, change: usize, column: i32, weight: f32): void {
  inverse(change, canvas.cosines);
  const window = canvas.window,
    scale = f32x4.splat(weight);
  let sum = canvas.changes + column * COLUMN;
  for (let place = 0; place < SIDE; place++, sum += COLUMN, change += COLUMN) {
    const share = f32x4.mul(v128.load32_splat(window + 4 * place), scale);
    addScaled(sum, v128.load(change), share);
    addScaled(sum + 16, v128.load(change, 16), share);
  }
  addScaled(canvas.weights + 4 * column, v128.load(window), scale);
  addScaled(canvas.weights + 4 * column + 16, v128.load(window, 16), scale);
}


@inline
function meanChange(sums: usize, rounder: v128): v128 {
  // Adding 1.5 * 2^23 rounds to a whole number and leaves it in the low bits.
  return i32x4.sub(f32x4.add(f32x4.div(v128.load(sums), v128.load(sums, BLOCK)), rounder), rounder);
}

function finishRow(canvas: Canvas, y: i32): void {
  const wanted = y >= canvas.top && y < canvas.bottom;
  const zero = f32x4.splat(0),
    rounder = f32x4.splat(12582912),
    peak = i16x8.splat(<i16>PEAK);
  const from = canvas.picture + y * canvas.stride,
    to = canvas.target + y * canvas.stride;
  let sums = canvas.rows + 2 * BLOCK + (y & 7) * COLUMN;
  for (let x = 0, end = 2 * canvas.width; x < end; x += 16, sums += 2 * BLOCK) {
    const change = i16x8.narrow_i32x4_s(meanChange(sums, rounder), meanChange(sums + 16, rounder));
    if (wanted) v128.store(to + x, clamp<i16>(i16x8.add_sat_s(v128.load(from + x), change), zero, peak));
    v128.store(sums, zero);
    v128.store(sums, zero, 16);
    v128.store(sums, zero, BLOCK);
    v128.store(sums, zero, BLOCK + 16);
  }
}

/** Ends the strip at row `y`, and writes the rows that the next one, `step` further down, does not reach. */
export function finishStrip(canvas: Canvas, y: i32, step: i32): void {
  const block = canvas.work,
    window = canvas.window,
    zero = f32x4.splat(0);
  for (let column = SIDE; column < canvas.width + SIDE; column += SIDE) {
    transpose(block, canvas.changes + column * COLUMN);
    inverse(block, canvas.cosines);
    const left = v128.load(canvas.weights + 4 * column),
      right = v128.load(canvas.weights + 4 * column, 16);
    const rows = canvas.rows + 2 * column * COLUMN;
    for (let row = 0; row < SIDE; row++) {
      const sums = rows + ((y + row) & 7) * COLUMN,
        share = v128.load32_splat(window + 4 * row);
      addScaled(sums, v128.load(block + row * COLUMN), share);
      addScaled(sums + 16, v128.load(block + row * COLUMN, 16), share);
      addScaled(sums + BLOCK, left, share);
      addScaled(sums + BLOCK + 16, right, share);
    }
  }
  for (let at = canvas.changes, end = canvas.rows; at < end; at += COLUMN) {
    v128.store(at, zero);
    v128.store(at, zero, 16);
  }
  for (let at = canvas.weights, end = at + 4 * canvas.columns; at < end; at += 16) v128.store(at, zero);
  for (let row = y; row < y + step; row++) finishRow(canvas, row);
  if (y + step >= canvas.bottom)
    pad(canvas.target, canvas.stride, canvas.width, canvas.height, canvas.top, canvas.bottom, MARGIN);
}
