// Whole-pixel block matching at one level of a pyramid.
import { mismatch, total } from './block';
import { CELL, MARGIN, NODE_BYTES, nodesAlong, windowStart, within } from './layout';

/** For each pixel that a vector strays from its neighbours', up to a limit. A share of its mismatch is added. */
const STRAY_COST: f32 = 0.8;
const FURTHEST_STRAY = 6;
const MOST_STEPS = 8;
/** Contrast and mismatch below this are noise, and say nothing about a cut. */
const NOISE: f32 = 24;


@unmanaged
class Match {
  own: usize;
  other: usize;
  stride: i32;
  leastX: i32;
  mostX: i32;
  leastY: i32;
  mostY: i32;
  expectedX: i32;
  expectedY: i32;
  strayShare: f32;
  x: i32;
  y: i32;
  cost: f32;
  error: f32;
  /** A bit for each of the 8x8 vectors around the expected one, set once it has been tried. */
  tried: u64;
}

function attempt(match: Match, x: i32, y: i32): void {
  x = within(x, match.leastX, match.mostX);
  y = within(y, match.leastY, match.mostY);
  if (x === match.x && y === match.y) return;
  const column = x - match.expectedX + 4,
    row = y - match.expectedY + 4;
  if (<u32>(column | row) < 8) {
    const bit = u64(1) << u64(8 * row + column);
    if (match.tried & bit) return;
    match.tried |= bit;
  }
  const stride = match.stride;
  const error = mismatch(match.own, stride, match.other + y * stride + 2 * x, stride);
  const stray = <f32>min(abs(x - match.expectedX) + abs(y - match.expectedY), FURTHEST_STRAY);
  const cost = error + stray * (STRAY_COST + match.strayShare * error);
  if (cost >= match.cost) return;
  match.cost = cost;
  match.error = error;
  match.x = x;
  match.y = y;
}


@inline
function attemptNode(match: Match, node: usize, scale: i32): void {
  attempt(match, scale * <i32>load<f32>(node), scale * <i32>load<f32>(node, 4));
}

function descend(match: Match): void {
  for (let step = 0; step < MOST_STEPS; step++) {
    const x = match.x,
      y = match.y;
    attempt(match, x - 1, y);
    attempt(match, x + 1, y);
    const across = match.x;
    attempt(match, across, y - 1);
    attempt(match, across, y + 1);
    if (match.x === x && match.y === y) return;
  }
}


@inline
function median(a: f32, b: f32, c: f32): i32 {
  return within(<i32>c, min(<i32>a, <i32>b), max(<i32>a, <i32>b));
}

/** The standard deviation of an 8x8 block. */
function contrast(at: usize, stride: i32): f32 {
  let squares = i32x4.splat(0),
    sums = squares;
  for (let row = 0; row < CELL; row++, at += stride) {
    const samples = v128.load(at);
    squares = i32x4.add(squares, i32x4.dot_i16x8_s(samples, samples));
    sums = i16x8.add(sums, samples);
  }
  const mean = total(i32x4.extadd_pairwise_i16x8_s(sums)) / 64;
  return sqrt(abs(total(squares) / 64 - mean * mean));
}

/**
 * Starts from the vectors of the level above, `coarse` (0 at the top), and tries all within `reach` of the best.
 * Gives the share of the picture's detail that found no match.
 */
export function search(
  vectors: usize,
  coarse: usize,
  own: usize,
  other: usize,
  stride: i32,
  width: i32,
  height: i32,
  reach: i32,
  strayShare: f32,
  scratch: usize,
): f32 {
  const columns = nodesAlong(width),
    rows = nodesAlong(height);
  const coarseColumns = nodesAlong((width + 1) >> 1),
    coarseRows = nodesAlong((height + 1) >> 1);
  const match = changetype<Match>(scratch);
  match.stride = stride;
  match.strayShare = strayShare;
  let unmatched: f32 = 0,
    detail: f32 = 0;
  for (let row = 0, node = vectors; row < rows; row++) {
    const top = windowStart(row, height);
    match.leastY = -MARGIN - top;
    match.mostY = height + MARGIN - CELL - top;
    for (let column = 0; column < columns; column++, node += NODE_BYTES) {
      const left = windowStart(column, width);
      match.leastX = -MARGIN - left;
      match.mostX = width + MARGIN - CELL - left;
      match.own = own + top * stride + 2 * left;
      match.other = other + top * stride + 2 * left;
      const parent = coarse + NODE_BYTES * ((row >> 1) * coarseColumns + (column >> 1));
      const parentX: f32 = coarse ? 2 * load<f32>(parent) : 0,
        parentY: f32 = coarse ? 2 * load<f32>(parent, 4) : 0;
      const before = node - NODE_BYTES,
        above = node - NODE_BYTES * columns;
      const inner = row > 0 && column > 0;
      match.expectedX = inner ? median(load<f32>(before), load<f32>(above), parentX) : <i32>parentX;
      match.expectedY = inner ? median(load<f32>(before, 4), load<f32>(above, 4), parentY) : <i32>parentY;
      match.cost = Infinity;
      match.tried = 0;
      match.x = i32.MAX_VALUE;
      attempt(match, match.expectedX, match.expectedY);
      attempt(match, 0, 0);
      if (column > 0) attemptNode(match, before, 1);
      if (row > 0) attemptNode(match, column + 1 < columns ? above + NODE_BYTES : above, 1);
      if (coarse) {
        const right = (column >> 1) + 1 < coarseColumns ? NODE_BYTES : 0;
        const down = (row >> 1) + 1 < coarseRows ? NODE_BYTES * coarseColumns : 0;
        attemptNode(match, parent, 2);
        attemptNode(match, parent + right, 2);
        attemptNode(match, parent + down, 2);
        attemptNode(match, parent + right + down, 2);
      }
      const centreX = match.x,
        centreY = match.y;
      for (let y = -reach; y <= reach; y++)
        for (let x = -reach; x <= reach; x++) attempt(match, centreX + x, centreY + y);
      descend(match);
      store<f32>(node, <f32>match.x);
      store<f32>(node, <f32>match.y, 4);
      const strength = max(contrast(match.own, stride), match.error);
      const weight = strength / (strength + 4 * NOISE);
      unmatched += (weight * match.error) / (strength + NOISE);
      detail += weight;
    }
  }
  return detail > 0 ? unmatched / detail : 0;
}
