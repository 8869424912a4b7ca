// Marks damage, and fills it: the levels come from around it in the frame, and the detail from the neighbours.
import { CELL, MARGIN, PEAK, within } from '../motion/layout';
import { Comparison, CORE, isInside, LEVEL, matchAt, offsetOf, pixelAt, RIM, sampleOf, spotAt, Spots } from './layout';

/** How far from a pixel its hole's edge is sought. */
const FURTHEST = 40;
/** The most pixels of that edge that are averaged, each way. */
const ALONG = 3;

export function unmark(comparison: usize): void {
  const maps = changetype<Comparison>(comparison);
  memory.fill(maps.mask - MARGIN * (maps.stride + 2), 0, (maps.height + 2 * MARGIN) * maps.stride);
}

function mark(maps: Comparison, left: i32, top: i32, right: i32, bottom: i32, value: i32): void {
  for (let y = max(top, 0); y < min(bottom, maps.height); y++) {
    for (let x = max(left, 0); x < min(right, maps.width); x++) {
      const at = offsetOf(maps, x, y);
      store<i16>(maps.mask + at, max(sampleOf(maps.mask, at), value));
    }
  }
}

export function markRect(comparison: usize, left: i32, top: i32, width: i32, height: i32): void {
  mark(changetype<Comparison>(comparison), left, top, left + width, top + height, CORE);
}

/** Marks a spot, with a rim of so many pixels. */
export function markSpot(comparison: usize, list: usize, index: i32, across: i32, down: i32): void {
  const maps = changetype<Comparison>(comparison),
    spots = changetype<Spots>(list),
    spot = spotAt(spots, index);
  for (let place = <i32>spot.start; place < <i32>(spot.start + spot.area); place++) {
    const x = pixelAt(spots, place) & 0xffff,
      y = pixelAt(spots, place) >> 16;
    mark(maps, x - across, y - down, x + across + 1, y + down + 1, RIM);
    store<i16>(maps.mask + offsetOf(maps, x, y), CORE);
  }
}

/** Marks as a rim all that lies under a spot of the first plane, or within `across` pixels of it. */
export function markUnder(comparison: usize, list: usize, index: i32, across: i32, subW: i32, subH: i32): void {
  const spots = changetype<Spots>(list),
    spot = spotAt(spots, index);
  for (let place = <i32>spot.start; place < <i32>(spot.start + spot.area); place++) {
    const x = pixelAt(spots, place) & 0xffff,
      y = (pixelAt(spots, place) >> 16) >> subH;
    mark(changetype<Comparison>(comparison), (x - across) >> subW, y, ((x + across) >> subW) + 1, y + 1, RIM);
  }
}

/** The frame and its differences from the two neighbours, and 1. */
@inline
function levelsAt(maps: Comparison, at: i32): v128 {
  return f32x4(<f32>sampleOf(maps.own, at), <f32>sampleOf(maps.first, at), <f32>sampleOf(maps.second, at), 1);
}

/** How many steps away the first whole pixel is, or 0 if there is none. */
function stepsOut(maps: Comparison, x: i32, y: i32, dx: i32, dy: i32): i32 {
  for (let steps = 1; steps <= FURTHEST && isInside(maps, (x += dx), (y += dy)); steps++) {
    if (!sampleOf(maps.mask, offsetOf(maps, x, y))) return steps;
  }
  return 0;
}

/**
 * `levelsAt` the edge of the hole, `steps` away, over that distance. From further off it takes in more of the edge, or
 * each pixel's noise would be drawn across as a line.
 */
function edgeOf(maps: Comparison, x: i32, y: i32, dx: i32, dy: i32, steps: i32): v128 {
  if (steps === 0) return f32x4.splat(0);
  x += steps * dx;
  y += steps * dy;
  let sums = levelsAt(maps, offsetOf(maps, x, y));
  for (let aside = -min(steps - 1, ALONG); aside <= min(steps - 1, ALONG); aside++) {
    const at = offsetOf(maps, x + aside * dy, y + aside * dx);
    if (aside === 0 || !isInside(maps, x + aside * dy, y + aside * dx) || sampleOf(maps.mask, at)) continue;
    if (sampleOf(maps.mask, at - offsetOf(maps, dx, dy))) sums = f32x4.add(sums, levelsAt(maps, at));
  }
  return f32x4.div(sums, f32x4.splat(f32x4.extract_lane(sums, 3) * <f32>steps));
}

/** `levelsAt`, drawn straight across the hole in one direction, and times a weight that falls with the way across. */
function drawnAcross(maps: Comparison, x: i32, y: i32, dx: i32, dy: i32): v128 {
  const back = stepsOut(maps, x, y, -dx, -dy),
    on = stepsOut(maps, x, y, dx, dy);
  const sums = f32x4.add(edgeOf(maps, x, y, -dx, -dy, back), edgeOf(maps, x, y, dx, dy, on));
  return f32x4.div(sums, f32x4.splat(<f32>((back ? back : FURTHEST) + (on ? on : FURTHEST))));
}

function filled(maps: Comparison, x: i32, y: i32): f32 {
  const at = offsetOf(maps, x, y),
    own = <f32>sampleOf(maps.own, at);
  const sums = f32x4.add(drawnAcross(maps, x, y, 0, 1), drawnAcross(maps, x, y, 1, 0));
  const weight = f32x4.extract_lane(sums, 3);
  const match = matchAt(maps, x, y, 0);
  const firstError = match.error + LEVEL / 2,
    secondError = matchAt(maps, x, y, 1).error + LEVEL / 2;
  let share = (secondError * secondError) / (firstError * firstError + secondError * secondError);
  let first = own + <f32>sampleOf(maps.first, at),
    second = own + <f32>sampleOf(maps.second, at);
  if (weight === 0) return share * first + (1 - share) * second;
  const smooth = f32x4.extract_lane(sums, 0) / weight;
  first -= smooth + f32x4.extract_lane(sums, 1) / weight;
  second -= smooth + f32x4.extract_lane(sums, 2) / weight;
  // A neighbour may have damage of its own here.
  if (abs(first - second) > 4 * max(firstError, secondError) + 12 * LEVEL) {
    share = abs(first) < abs(second) ? 1 : 0;
  }
  // Borrowed detail is worth having as far as it exceeds the error of the match. A wide hole lacks more of it.
  const lacking = match.detail / sqrt(sqrt(weight)) + LEVEL,
    error = min(firstError, secondError);
  return smooth + ((share * first + (1 - share) * second) * lacking * lacking) / (lacking * lacking + error * error);
}

/** Writes over the marked pixels of a copy of the plane. Those of a rim stay unless they are off by more than `least`. */
export function fill(target: usize, targetStride: i32, bits: i32, comparison: usize, least: f32): void {
  const maps = changetype<Comparison>(comparison);
  const scale = <f32>(1 << bits) / <f32>(PEAK + 1);
  for (let y = 0; y < maps.height; y++) {
    for (let left = 0; left < maps.width; left += CELL) {
      if (!v128.any_true(v128.load(maps.mask + offsetOf(maps, left, y)))) continue;
      for (let x = left; x < min(left + CELL, maps.width); x++) {
        const at = offsetOf(maps, x, y),
          kind = sampleOf(maps.mask, at);
        if (!kind) continue;
        const level = filled(maps, x, y);
        const error = min(matchAt(maps, x, y, 0).error, matchAt(maps, x, y, 1).error);
        if (kind === RIM && abs(level - <f32>sampleOf(maps.own, at)) < least + 2 * error) continue;
        const sample = within(<i32>nearest(level * scale), 0, (1 << bits) - 1);
        if (bits === 8) store<u8>(target + y * targetStride + x, sample);
        else store<u16>(target + y * targetStride + 2 * x, sample);
      }
    }
  }
}
