// Second thoughts at full size, for things that a pyramid blurs into their surroundings.
import { BLOCK_BYTES, inPhases, mismatch, sampleBlock } from './block';
import { EQUATION_BYTES, writeEquation } from './equation';
import { CELL, fetchRows, MARGIN, NODE_BYTES, nodesAlong, windowStart, within } from './layout';

/** Another vector is worth trying beyond this distance, and is taken if it leaves this share of the mismatch. */
const DISTINCT: f32 = 1.2;
const BETTER: f32 = 0.72;
/** A block that is off by more than this is also tried this far to either side, as a ticker needs. */
const POOR: f32 = 96;
const SWEEP = 4;
const FAR_BETTER: f32 = 0.6;
/** The room that `sampleBlock` needs. */
const SAMPLING_BYTES = 4 * BLOCK_BYTES;

/** The column, near `column`, at which a row of blocks matches the block `own` best. */
function sweep(own: usize, row: usize, stride: i32, column: i32): i32 {
  let least = mismatch(own, stride, row + 2 * column, stride),
    best = column;
  if (least < POOR) return column;
  least *= FAR_BETTER;
  for (let x = column - SWEEP; x <= column + SWEEP; x += 2) {
    const error = x === column ? least : mismatch(own, stride, row + 2 * x, stride);
    if (error >= least) continue;
    least = error;
    best = x;
  }
  return best;
}

/** Whether a vector is among the `count` at `tried`. It is put after them. */
@inline
function wasTried(tried: usize, count: i32, x: f32, y: f32): bool {
  const key = ((<u64>inPhases(x)) << 32) | (<u64>(<u32>inPhases(y)));
  store<u64>(tried + 8 * count, key);
  let first = 0;
  while (load<u64>(tried + 8 * first) !== key) first++;
  return first < count;
}

function adoptAt(
  column: i32,
  row: i32,
  target: usize,
  equation: usize,
  vectors: usize,
  own: usize,
  other: usize,
  stride: i32,
  width: i32,
  height: i32,
  taps: usize,
  scratch: usize,
): void {
  const columns = nodesAlong(width),
    rows = nodesAlong(height);
  const top = windowStart(row, height);
  const left = windowStart(column, width);
  const at = own + top * stride + 2 * left;
  let x = load<f32>(vectors),
    y = load<f32>(vectors, 4),
    least: f32 = -1,
    tries = 0;
  let kept = scratch,
    trial = scratch + SAMPLING_BYTES;
  sampleBlock(kept, other, stride, width, height, left, top, x, y, taps);
  // The nodes one and two away in each direction, and last the sweep.
  for (let side = 0; side <= 8; side++) {
    let otherX: f32, otherY: f32;
    if (side < 8) {
      const distance = side & 4 ? 2 : 1,
        step = side & 1 ? distance : -distance;
      const across = side & 2 ? 0 : step,
        down = side & 2 ? step : 0;
      if (<u32>(column + across) >= <u32>columns || <u32>(row + down) >= <u32>rows) continue;
      // The node to the left has had its turn, so a good vector can run along the row.
      const neighbour = (side === 0 ? target : vectors) + NODE_BYTES * (down * columns + across);
      otherX = load<f32>(neighbour);
      otherY = load<f32>(neighbour, 4);
    } else {
      const line = within(top + 2 * <i32>nearest(y * 0.5), -MARGIN, height + MARGIN - CELL);
      const start = within(left + <i32>nearest(x), SWEEP - MARGIN, width + MARGIN - CELL - SWEEP);
      const best = sweep(at, other + line * stride, stride, start);
      if (best === start) continue;
      otherX = <f32>best - <f32>left;
      otherY = <f32>line - <f32>top;
    }
    if (abs(otherX - x) + abs(otherY - y) < DISTINCT) continue;
    // Neighbours often share a vector.
    if (wasTried(scratch + 2 * SAMPLING_BYTES, tries, otherX, otherY)) continue;
    tries++;
    if (least < 0) least = BETTER * mismatch(kept, 16, at, stride);
    sampleBlock(trial, other, stride, width, height, left, top, otherX, otherY, taps);
    const error = mismatch(trial, 16, at, stride);
    if (error >= least) continue;
    least = error;
    x = otherX;
    y = otherY;
    const spare = kept;
    kept = trial;
    trial = spare;
  }
  store<f32>(target, x);
  store<f32>(target, y, 4);
  writeEquation(equation, kept, at, stride, x, y, 1);
}

/**
 * Gives each node another vector where that fits its own block better, which sharpens the edges of moving things.
 * With the block at hand, it also writes the node's equation, as `measure` would.
 */
export function adopt(
  target: usize,
  equations: usize,
  vectors: usize,
  own: usize,
  other: usize,
  stride: i32,
  width: i32,
  height: i32,
  taps: usize,
  scratch: usize,
): void {
  const columns = nodesAlong(width),
    rows = nodesAlong(height);
  for (let row = 0; row < rows; row++) {
    fetchRows(other, stride, windowStart(row, height) + CELL / 2);
    fetchRows(own, stride, windowStart(row, height));
    for (let column = 0; column < columns; column++, target += NODE_BYTES, vectors += NODE_BYTES) {
      adoptAt(column, row, target, equations, vectors, own, other, stride, width, height, taps, scratch);
      equations += EQUATION_BYTES;
    }
  }
}
