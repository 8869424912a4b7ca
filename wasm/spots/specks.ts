// Gathers spikes into specks of any shape, and measures what tells dirt from things that move.
import { CELL } from '../motion/layout';
import { Comparison, CORE, isInside, matchAt, offsetOf, pixelAt } from './layout';
import { sampleOf, spikeAt, Spot, newSpot, Spots } from './layout';

/** A speck ends where it falls below this share of its peak. */
const EDGE: f32 = 0.35;
/** A peak must also be this many times the error of its cell's better match. */
const ABOVE_ERROR: f32 = 2;

/** Lists and marks all that hangs together with a pixel, and gives the end of the list. */
function flood(maps: Comparison, spots: Spots, start: i32, seed: i32, sign: i32, least: i32): i32 {
  let end = start + 1;
  store<i32>(spots.pixels + 4 * start, seed);
  store<i16>(maps.mask + offsetOf(maps, seed & 0xffff, seed >> 16), CORE);
  for (let next = start; next < end; next++) {
    const pixel = pixelAt(spots, next);
    for (let around = 0; around < 9 && end < spots.mostPixels; around++) {
      const x = (pixel & 0xffff) + (around % 3) - 1,
        y = (pixel >> 16) + around / 3 - 1;
      const at = offsetOf(maps, x, y);
      if (!isInside(maps, x, y) || sampleOf(maps.mask, at) || sign * spikeAt(maps, at) < least) continue;
      store<i16>(maps.mask + at, CORE);
      store<i32>(spots.pixels + 4 * end++, x | (y << 16));
    }
  }
  return end;
}

function measureBody(maps: Comparison, spots: Spots, spot: Spot): void {
  const start = <i32>spot.start,
    origin = pixelAt(spots, start);
  let left = maps.width,
    top = maps.height,
    right = 0,
    bottom = 0;
  let sumX: f32 = 0,
    sumY: f32 = 0;
  for (let index = start; index < start + <i32>spot.area; index++) {
    const x = pixelAt(spots, index) & 0xffff,
      y = pixelAt(spots, index) >> 16;
    const at = offsetOf(maps, x, y);
    left = min(left, x);
    top = min(top, y);
    right = max(right, x);
    bottom = max(bottom, y);
    const across = <f32>(x - (origin & 0xffff)),
      down = <f32>(y - (origin >> 16));
    sumX += across;
    sumY += down;
    spot.xx += across * across;
    spot.xy += across * down;
    spot.yy += down * down;
    spot.contrast += <f32>spikeAt(maps, at) / spot.area;
    spot.doubt += <f32>abs(sampleOf(maps.first, at) - sampleOf(maps.second, at)) / spot.area;
  }
  spot.left = <f32>left;
  spot.top = <f32>top;
  spot.width = <f32>(right - left + 1);
  spot.height = <f32>(bottom - top + 1);
  spot.xx = (spot.xx - (sumX * sumX) / spot.area) / spot.area;
  spot.xy = (spot.xy - (sumX * sumY) / spot.area) / spot.area;
  spot.yy = (spot.yy - (sumY * sumY) / spot.area) / spot.area;
}

/** Looks two pixels out from the outline, past a soft edge. */
function measureOutline(maps: Comparison, spots: Spots, spot: Spot): void {
  const sign = spot.contrast < 0 ? -1 : 1;
  let count: f32 = 0,
    first: f32 = 0,
    second: f32 = 0,
    apart: f32 = 0;
  for (let index = <i32>spot.start; index < <i32>(spot.start + spot.area); index++) {
    const x = pixelAt(spots, index) & 0xffff,
      y = pixelAt(spots, index) >> 16;
    const at = offsetOf(maps, x, y);
    for (let way = 0; way < 4; way++) {
      const dx = way < 2 ? 2 * way - 1 : 0,
        dy = way < 2 ? 0 : 2 * way - 5;
      const stride = offsetOf(maps, dx, dy),
        out = at + 2 * stride;
      if (!isInside(maps, x + 2 * dx, y + 2 * dy) || sampleOf(maps.mask, at + stride) || sampleOf(maps.mask, out)) {
        continue;
      }
      const step = <f32>(sign * (sampleOf(maps.own, at) - sampleOf(maps.own, out)));
      spot.step += step;
      if (step > 0.25 * <f32>abs(spikeAt(maps, at))) spot.closed++;
      first += <f32>abs(sampleOf(maps.first, out));
      second += <f32>abs(sampleOf(maps.second, out));
      apart += <f32>abs(sampleOf(maps.first, out) - sampleOf(maps.second, out));
      count++;
    }
  }
  spot.step /= max<f32>(count, 1);
  spot.closed /= max<f32>(count, 1);
  // Where the neighbours agree, what is left is more likely the halo that sharpening gave the speck.
  const misfit = min(first, second);
  spot.misfit = min(misfit, (misfit + 2 * apart) / 3) / max<f32>(count, 1);
}

/** The pixel of a cell that is in no speck yet and has the highest spike, if that is above `least`. Otherwise -1. */
function peakOf(maps: Comparison, left: i32, top: i32, least: i32): i32 {
  let peak = -1;
  for (let y = top; y < min(top + CELL, maps.height); y++) {
    for (let x = left; x < min(left + CELL, maps.width); x++) {
      const at = offsetOf(maps, x, y),
        size = abs(spikeAt(maps, at));
      if (size <= least || sampleOf(maps.mask, at)) continue;
      least = size;
      peak = x | (y << 16);
    }
  }
  return peak;
}

/** Finds the specks that peak above `least` in the cells that were matched again, marks them, and gives their number. */
export function gatherSpecks(comparison: usize, list: usize, least: f32): i32 {
  const maps = changetype<Comparison>(comparison),
    spots = changetype<Spots>(list);
  let count = 0,
    used = 0;
  for (let top = 0; top < maps.height; top += CELL) {
    for (let left = 0; left < maps.width; left += CELL) {
      const error = min(matchAt(maps, left, top, 0).error, matchAt(maps, left, top, 1).error);
      while (error >= 0 && count < spots.mostSpots && used < spots.mostPixels) {
        const peak = peakOf(maps, left, top, <i32>(least + ABOVE_ERROR * error));
        if (peak < 0) break;
        const spike = spikeAt(maps, offsetOf(maps, peak & 0xffff, peak >> 16));
        const edge = max<f32>(EDGE * <f32>abs(spike), 0.6 * least + error);
        const spot = newSpot(spots, count++);
        spot.start = <f32>used;
        used = flood(maps, spots, used, peak, spike < 0 ? -1 : 1, <i32>edge);
        spot.area = <f32>used - spot.start;
        measureBody(maps, spots, spot);
        measureOutline(maps, spots, spot);
      }
    }
  }
  return count;
}
