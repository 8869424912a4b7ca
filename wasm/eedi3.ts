// EEDI3: each missing row is interpolated along the sequence of directions that costs least over the whole row.
import { checkRows } from './eedi3/check';
import { accumulate, CELL, priceDirection, trace } from './eedi3/paths';
import { cubic, mean, putSample, sampleAt } from './eedi3/rows';
import { Settings } from './eedi3/settings';
import { reflect } from './lib/samples';

const LANES = 4;
/** Reflected pixels on each side of a working row: the largest mdis and nrad, and the taps of a half step. */
const MARGIN = 48;

/** Copies the four kept rows around missing row `y` into one lane of `lines`. */
function loadLane<T>(
  lane: usize,
  pitch: usize,
  plane: usize,
  stride: usize,
  width: i32,
  height: i32,
  y: i32,
  s: Settings,
): void {
  const pixel = CELL << s.halves;
  for (let offset = -3; offset <= 3; offset += 2, lane += pitch) {
    const row = plane + reflect(y + offset, height) * stride;
    for (let x = -MARGIN; x < width + MARGIN; x++) store<f32>(lane + x * pixel, sampleAt<T>(row, reflect(x, width)));
    for (let x = 1 - MARGIN; s.halves && x < width + MARGIN - 2; x++) {
      const at = lane + x * pixel;
      store<f32>(
        at,
        cubic<T>(load<f32>(at - pixel), load<f32>(at), load<f32>(at + pixel), load<f32>(at + 2 * pixel), s.peak),
        CELL,
      );
    }
  }
}

/** Sets `bit` in `wanted` for each column within `reach` of a sample of `mask` that is not 0. */
function spreadMask<T>(wanted: usize, bit: i32, mask: usize, width: i32, reach: i32): void {
  for (let x = 0, done = 0; x < width; x++) {
    if (!load<T>(mask + x * sizeof<T>())) continue;
    for (done = max(done, x - reach); done < min(x + reach + 1, width); done++)
      store<u8>(wanted + done, load<u8>(wanted + done) | bit);
  }
}

/** Interpolates a row along its directions. Columns that lack `bit` in `wanted` go straight up and down. */
function drawRow<T>(
  row: usize,
  directions: usize,
  wanted: usize,
  bit: i32,
  lane: usize,
  pitch: usize,
  width: i32,
  s: Settings,
): void {
  const halves = s.halves,
    peak = s.peak;
  for (let x = 0; x < width; x++) {
    if (!(load<u8>(wanted + x) & bit)) store<i8>(directions + x, 0);
    const u = <i32>load<i8>(directions + x),
      at = lane + (x << halves) * CELL,
      slide = u * CELL;
    const above = load<f32>(at + pitch + slide),
      below = load<f32>(at + 2 * pitch - slide);
    if (s.ucubic && 3 * abs(u) <= min(x, width - 1 - x) << halves) {
      putSample<T>(
        row,
        x,
        cubic<T>(load<f32>(at + 3 * slide), above, below, load<f32>(at + 3 * pitch - 3 * slide), peak),
      );
    } else putSample<T>(row, x, mean<T>(above, below));
  }
}

function interpolateRows<T>(
  plane: usize,
  stride: usize,
  width: i32,
  height: i32,
  kept: i32,
  top: i32,
  bottom: i32,
  directions: usize,
  directionStride: usize,
  mask: usize,
  maskStride: usize,
  scratch: usize,
  pitch: usize,
  s: Settings,
): void {
  // The scratch memory is rows of `pitch`: the mask, four lines, two to work in, and the costs with their border.
  const reach = s.mdis << s.halves;
  const wanted = scratch,
    lines = scratch + pitch + (MARGIN << s.halves) * CELL;
  const work = lines + 4 * pitch,
    costs = work + (4 + reach) * pitch;
  for (let beyond = reach + 1; beyond <= reach + 2; beyond++) {
    for (let at = costs; at < costs + width * CELL; at += CELL) {
      v128.store(at + beyond * pitch, f32x4.splat(Infinity));
      v128.store(at - beyond * pitch, f32x4.splat(Infinity));
    }
  }
  for (let first = top; first < bottom; first += LANES) {
    const lanes = min(LANES, bottom - first),
      turns = directions + first * directionStride;
    memory.fill(wanted, mask ? 0 : 0xff, width);
    for (let lane = 0; lane < LANES; lane++) {
      // Spare lanes repeat the last row, since junk might be slow to compute with.
      const missing = min(first + lane, bottom - 1);
      loadLane<T>(lines + 4 * lane, pitch, plane, stride, width, height, 2 * missing + 1 - kept, s);
      if (mask) spreadMask<T>(wanted, 1 << lane, mask + missing * maskStride, width, s.mdis);
    }
    for (let from = 0, to = 0; from < width; from = ++to) {
      if (!load<u8>(wanted + from)) continue;
      while (to + 1 < width && load<u8>(wanted + to + 1)) to++;
      for (let u = -reach; u <= reach; u++) priceDirection<T>(costs, lines, pitch, u, from, to, width, work, s);
      accumulate(costs, pitch, reach, from, to, s);
      for (let lane = 0; lane < lanes; lane++) {
        store<i8>(turns + lane * directionStride + to, 0);
        trace(turns + lane * directionStride, costs + 4 * lane, pitch, from, to, s);
      }
    }
    for (let lane = 0; lane < lanes; lane++) {
      const row = plane + (2 * (first + lane) + 1 - kept) * stride;
      drawRow<T>(row, turns + lane * directionStride, wanted, 1 << lane, lines + 4 * lane, pitch, width, s);
    }
  }
}

/**
 * Fills the missing rows `top` to `bottom` of a plane, counted within their field, and notes their directions.
 * `mask` is 0, or has a row for each missing one.
 */
export function interpolate(
  plane: usize,
  stride: usize,
  width: i32,
  height: i32,
  bytes: i32,
  kept: i32,
  top: i32,
  bottom: i32,
  directions: usize,
  directionStride: usize,
  mask: usize,
  maskStride: usize,
  scratch: usize,
  pitch: usize,
  settings: usize,
): void {
  const s = changetype<Settings>(settings);
  // prettier-ignore
  if (bytes === 1) interpolateRows<u8>(plane, stride, width, height, kept, top, bottom, directions, directionStride,
    mask, maskStride, scratch, pitch, s);
  else if (bytes === 2) interpolateRows<u16>(plane, stride, width, height, kept, top, bottom, directions, directionStride,
    mask, maskStride, scratch, pitch, s);
  else interpolateRows<f32>(plane, stride, width, height, kept, top, bottom, directions, directionStride,
    mask, maskStride, scratch, pitch, s);
}

export function check(
  plane: usize,
  stride: usize,
  width: i32,
  height: i32,
  bytes: i32,
  kept: i32,
  directions: usize,
  directionStride: usize,
  safe: usize,
  safeStride: usize,
  line: usize,
  settings: usize,
): void {
  const s = changetype<Settings>(settings);
  if (bytes === 1)
    checkRows<u8>(plane, stride, width, height, kept, directions, directionStride, safe, safeStride, line, s);
  else if (bytes === 2)
    checkRows<u16>(plane, stride, width, height, kept, directions, directionStride, safe, safeStride, line, s);
  else checkRows<f32>(plane, stride, width, height, kept, directions, directionStride, safe, safeStride, line, s);
}
