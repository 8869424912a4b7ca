// Gathers spikes into runs along a row, and measures what tells a dropout from an edge that moves.
import { CELL } from '../motion/layout';
import { Comparison, CORE, matchAt, offsetOf, sampleOf, spikeAt, Spot, newSpot, Spots } from './layout';

const SHORTEST = 5;
/** A run goes on over this many pixels that do not stand out, as where it crosses something of its own level. */
const GAP = 4;
/** The most rows that are searched, each way, for one that is whole. */
const THICKEST = 10;
/** A row that follows less than this share of a run's spikes is whole. */
const WHOLE: f32 = 0.3;

/** Whether a pixel stands out from the rows beside it and from one neighbour. The other may have a streak there too. */
function isOverlaid(maps: Comparison, at: i32, spike: i32): bool {
  const sign = spike < 0 ? -1 : 1,
    level = sampleOf(maps.own, at);
  const inFrame = min(
    sign * (level - sampleOf(maps.own, at - maps.stride)),
    sign * (level - sampleOf(maps.own, at + maps.stride)),
  );
  return 3 * min(inFrame, max(-sign * sampleOf(maps.first, at), -sign * sampleOf(maps.second, at))) > abs(spike);
}

/** The last column of a run that passes `x`, going left (-1) or right (1). */
function endOfRun(maps: Comparison, x: i32, y: i32, way: i32, least: i32): i32 {
  const spike = spikeAt(maps, offsetOf(maps, x, y));
  let end = x;
  for (x += way; <u32>x < <u32>maps.width && abs(x - end) <= GAP; x += way) {
    const at = offsetOf(maps, x, y);
    if (sampleOf(maps.mask, at)) break;
    if (abs(spikeAt(maps, at)) >= least || isOverlaid(maps, at, spike)) end = x;
  }
  return end;
}

/** How many rows up (-1) or down (1) the first whole row is. It is 0 at the picture's edge. */
function reachOf(maps: Comparison, left: i32, right: i32, y: i32, way: i32): i32 {
  for (let rows = 1; rows < THICKEST; rows++) {
    if (<u32>(y + way * rows) >= <u32>maps.height) return 0;
    let own = 0,
      shared = 0;
    for (let at = offsetOf(maps, left, y), end = offsetOf(maps, right, y); at <= end; at += 2) {
      const spike = spikeAt(maps, at),
        other = spikeAt(maps, at + way * rows * maps.stride);
      own += abs(spike);
      shared += spike < 0 ? -other : other;
    }
    if (<f32>shared < WHOLE * <f32>own) return rows;
  }
  return THICKEST;
}

/** Each pixel counts by its spike, so that gaps and a fading tail have no say. */
function measure(maps: Comparison, spot: Spot, left: i32, right: i32, y: i32): void {
  const up = reachOf(maps, left, right, y, -1),
    down = reachOf(maps, left, right, y, 1);
  const above = (up ? -min(up, y) : min(down, maps.height - 1 - y)) * maps.stride;
  const below = down ? min(down, maps.height - 1 - y) * maps.stride : above;
  let weights: f32 = 0,
    signed: f32 = 0,
    first: f32 = 0,
    second: f32 = 0;
  for (let at = offsetOf(maps, left, y), end = offsetOf(maps, right, y); at <= end; at += 2) {
    const spike = <f32>spikeAt(maps, at),
      weight = abs(spike);
    const upper = copysign<f32>(1, spike) * <f32>(sampleOf(maps.own, at) - sampleOf(maps.own, at + above)),
      lower = copysign<f32>(1, spike) * <f32>(sampleOf(maps.own, at) - sampleOf(maps.own, at + below));
    weights += weight;
    signed += weight * spike;
    spot.contrast += weight * weight;
    spot.step += (weight * (upper + lower)) / 2;
    if (min(upper, lower) > 0.25 * weight) spot.closed += weight;
    spot.doubt += weight * <f32>abs(sampleOf(maps.first, at) - sampleOf(maps.second, at));
    first += weight * <f32>(abs(sampleOf(maps.first, at + above)) + abs(sampleOf(maps.first, at + below)));
    second += weight * <f32>(abs(sampleOf(maps.second, at + above)) + abs(sampleOf(maps.second, at + below)));
  }
  spot.contrast = copysign(spot.contrast / weights, signed);
  spot.step /= weights;
  spot.closed /= weights;
  spot.doubt /= weights;
  spot.misfit = min(first, second) / (2 * weights);
  spot.left = <f32>left;
  spot.top = <f32>y;
  spot.width = spot.area;
  spot.height = <f32>(max(up, 1) + max(down, 1) - 1);
}

/**
 * Finds the runs that peak above `least` in the cells that were matched again, marks them, and gives their number.
 * Each is one row, and its `height` is that of the streak that it is part of.
 */
export function gatherStreaks(comparison: usize, list: usize, least: f32): i32 {
  const maps = changetype<Comparison>(comparison),
    spots = changetype<Spots>(list);
  let count = 0,
    used = 0;
  for (let y = 0; y < maps.height; y++) {
    for (let x = 0; x < maps.width; x++) {
      const error = min(matchAt(maps, x, y, 0).error, matchAt(maps, x, y, 1).error);
      if (error < 0) x |= CELL - 1;
      if (error < 0 || <f32>abs(spikeAt(maps, offsetOf(maps, x, y))) < least + 2 * error) continue;
      const edge = <i32>(0.6 * least + error);
      const left = endOfRun(maps, x, y, -1, edge),
        right = endOfRun(maps, x, y, 1, edge);
      const length = right - left + 1;
      x = right;
      if (length < SHORTEST) continue;
      if (count === spots.mostSpots || used + length > spots.mostPixels) return count;
      const spot = newSpot(spots, count++);
      spot.start = <f32>used;
      spot.area = <f32>length;
      for (let column = left; column <= right; column++) {
        store<i16>(maps.mask + offsetOf(maps, column, y), CORE);
        store<i32>(spots.pixels + 4 * used++, column | (y << 16));
      }
      measure(maps, spot, left, right, y);
    }
  }
  return count;
}
