// Damage draws the motion search towards anything that looks like it. Here each cell that has some is matched again,
// by its undamaged surroundings alone.
import { firstBytes } from '../lib/lanes';
import { sampleBlock, total } from '../motion/block';
import { CELL, MARGIN, NODE_BYTES, within } from '../motion/layout';
import { Comparison, LEVEL, Match, matchAt, offsetOf } from './layout';
import { lightOf } from './suspects';

const WIDEST_WINDOW = 48;
/** Undamaged pixels that a window must have, if it can. */
const ENOUGH: f32 = 170;
/** A greater difference counts as this, so that damage that is not marked has little say. */
const WORST = <i16>(48 * LEVEL);
const MOST_STEPS = 8;
/** The error of a neighbour that has nothing to match. */
const UNMATCHED: f32 = 4096;


@unmanaged
class Search {
  /** The window, as each eight of its levels followed by a mask of the undamaged ones. */
  window: usize;
  side: i32;
  left: i32;
  top: i32;
  count: f32;
  picture: usize;
  stride: i32;
  width: i32;
  height: i32;
  x: i32;
  y: i32;
  cost: f32;
}


@inline
function clipped(window: usize, levels: v128): v128 {
  const gap = i16x8.min_s(i16x8.abs(i16x8.sub(v128.load(window), levels)), i16x8.splat(WORST));
  return i32x4.extadd_pairwise_i16x8_s(v128.and(gap, v128.load(window, 16)));
}

/** Copies the window around a cell, in the neighbour's light, and gives the mean change from row to row. */
function takeWindow(search: Search, maps: Comparison, left: i32, top: i32, side: i32, gain: i32, offset: i32): f32 {
  search.side = side;
  search.left = within(left - (side - CELL) / 2, 0, maps.width - side);
  search.top = within(top - (side - CELL) / 2, 0, maps.height - side);
  let to = search.window,
    counts = i16x8.splat(0),
    pairs = counts,
    changes = counts;
  for (let x = 0; x < side; x += CELL) {
    let at = offsetOf(maps, search.left + x, search.top);
    let above = counts,
      soundAbove = i16x8.splat(0);
    for (let y = 0; y < side; y++, at += maps.stride, to += 32) {
      const levels = v128.load(maps.own + at),
        sound = i16x8.eq(v128.load(maps.mask + at), i16x8.splat(0));
      v128.store(to, i16x8.add(levels, lightOf(levels, gain, offset)));
      v128.store(to, sound, 16);
      const both = v128.and(sound, soundAbove);
      changes = i32x4.add(changes, i32x4.extadd_pairwise_i16x8_s(v128.and(both, i16x8.abs(i16x8.sub(levels, above)))));
      counts = i16x8.sub(counts, sound);
      pairs = i16x8.sub(pairs, both);
      above = levels;
      soundAbove = sound;
    }
  }
  search.count = total(i32x4.extadd_pairwise_i16x8_s(counts));
  return total(changes) / (total(i32x4.extadd_pairwise_i16x8_s(pairs)) + 1);
}

function costAt(search: Search, x: i32, y: i32): f32 {
  const side = search.side,
    stride = search.stride;
  const left = search.left + x,
    top = search.top + y;
  if (min(left, top) < -MARGIN || left + side > search.width + MARGIN || top + side > search.height + MARGIN) {
    return Infinity;
  }
  let sums = i32x4.splat(0),
    window = search.window;
  for (let column = 0; column < side; column += CELL) {
    let from = search.picture + top * stride + 2 * (left + column);
    for (let row = 0; row < side; row += 2, from += 2 * stride, window += 64) {
      const upper = clipped(window, v128.load(from));
      sums = i32x4.add(sums, i32x4.add(upper, clipped(window + 32, v128.load(from + stride))));
    }
  }
  return total(sums);
}

function attempt(search: Search, x: i32, y: i32): f32 {
  if (x === search.x && y === search.y) return search.cost;
  const cost = costAt(search, x, y);
  if (cost < search.cost) {
    search.cost = cost;
    search.x = x;
    search.y = y;
  }
  return cost;
}

/** Where the least of three costs lies, between the outer two. */
@inline
function fraction(before: f32, cost: f32, after: f32): f32 {
  const rise = max(before, after) - cost;
  return rise > 0 && rise < Infinity && cost > 0 ? max<f32>(-0.5, min<f32>(0.5, (before - after) / (2 * rise))) : 0;
}

function descend(search: Search, match: Match): void {
  for (let step = 0; step < MOST_STEPS; step++) {
    const x = search.x,
      y = search.y;
    const west = attempt(search, x - 1, y),
      east = attempt(search, x + 1, y),
      north = attempt(search, x, y - 1),
      south = attempt(search, x, y + 1);
    const settled = search.x === x && search.y === y;
    match.x = <f32>search.x + (settled ? fraction(west, search.cost, east) : 0);
    match.y = <f32>search.y + (settled ? fraction(north, search.cost, south) : 0);
    if (settled) return;
  }
}

/** The cost at the fraction of a pixel that was found. */
function fineCost(search: Search, match: Match, taps: usize, block: usize): f32 {
  let sums = i32x4.splat(0),
    window = search.window;
  for (let x = search.left; x < search.left + search.side; x += CELL) {
    for (let y = search.top; y < search.top + search.side; y += CELL) {
      sampleBlock(block, search.picture, search.stride, search.width, search.height, x, y, match.x, match.y, taps);
      for (let row = 0; row < CELL; row++, window += 32) {
        sums = i32x4.add(sums, clipped(window, v128.load(block + 16 * row)));
      }
    }
  }
  return total(sums);
}

/** Whether a cell has a marked pixel, or lies next to one. */
function isMarked(maps: Comparison, left: i32, top: i32): bool {
  let marks = i16x8.splat(0);
  let at = maps.mask + offsetOf(maps, left, top - 1);
  for (let row = 0; row < CELL + 2; row++, at += maps.stride) {
    marks = v128.or(marks, v128.or(v128.load(at - 2), v128.load(at + 2)));
  }
  return v128.any_true(v128.and(marks, firstBytes(2 * (maps.width - left))));
}

/**
 * Writes the match of each marked cell in one neighbour, and its difference from it. Other cells get a negative error.
 * The search starts from the `vectors` around, if there are any. With no `picture`, nothing matches.
 */
export function rematch(
  comparison: usize,
  side: i32,
  picture: usize,
  gain: i32,
  offset: i32,
  vectors: usize,
  columns: i32,
  rows: i32,
  subW: i32,
  subH: i32,
  taps: usize,
  scratch: usize,
): void {
  const maps = changetype<Comparison>(comparison);
  const search = changetype<Search>(scratch),
    block = scratch + 64,
    difference = side ? maps.second : maps.first;
  search.window = block + 512;
  search.picture = picture ? picture : maps.own;
  search.stride = maps.stride;
  search.width = maps.width;
  search.height = maps.height;
  const widest = min(WIDEST_WINDOW, min(maps.width, maps.height));
  for (let top = 0; top < maps.height; top += CELL) {
    for (let left = 0; left < maps.width; left += CELL) {
      const match = matchAt(maps, left, top, side);
      match.x = match.y = 0;
      match.error = -1;
      if (!isMarked(maps, left, top)) continue;
      search.count = 0;
      for (let size = 2 * CELL; size <= widest && search.count < ENOUGH; size += CELL) {
        match.detail = takeWindow(search, maps, left, top, size, gain, offset);
      }
      search.x = search.y = 0;
      search.cost = costAt(search, 0, 0);
      // Nodes far enough off to be clear of the damage, and the cell's own.
      for (let node = 0; vectors && node < 9; node++) {
        const column = within(((left / CELL) << subW) + 3 * (node % 3) - 3 + (node & 1), 0, columns - 1);
        const row = within(((top / CELL) << subH) + 3 * (node / 3) - 3 + (node & 1), 0, rows - 1);
        const vector = vectors + NODE_BYTES * (row * columns + column);
        const x = load<f32>(vector) / <f32>(1 << subW),
          y = load<f32>(vector, 4) / <f32>(1 << subH);
        attempt(search, <i32>nearest(x), <i32>nearest(y));
      }
      descend(search, match);
      const cost = fineCost(search, match, taps, block);
      if (cost > search.cost) {
        match.x = <f32>search.x;
        match.y = <f32>search.y;
      }
      match.error = picture ? min(cost, search.cost) / (search.count + 1) : UNMATCHED;
      sampleBlock(block, search.picture, maps.stride, maps.width, maps.height, left, top, match.x, match.y, taps);
      // The light is taken out by the neighbour's own levels, as those of the frame may be damaged.
      const back = <i32>max<f32>(-32768, <f32>gain / (1 + <f32>gain / 32768));
      for (let row = 0, at = offsetOf(maps, left, top); row < CELL; row++, at += maps.stride) {
        const levels = i16x8.sub(v128.load(block + 16 * row), i16x8.splat(<i16>offset));
        v128.store(difference + at, i16x8.sub(i16x8.sub(levels, lightOf(levels, back, 0)), v128.load(maps.own + at)));
      }
    }
  }
}
