// RemoveGrain and Repair. Both hold a sample within bounds taken from a 3x3 window: its own, or another clip's.
import { absDiff, clamp } from './lib/lanes';
import { copyVectors, narrow } from './lib/samples';
import { east, middle, ringMean, rowSum, shiftRounded, west, windowMean, windowMedian } from './lib/window';
import {
  bob,
  clampToAllLines,
  clampToAverages,
  clampToBestLine,
  Cost,
  shortestReach,
  trimHalo,
  wins,
} from './rgvs/lines';
import { Centre, clampToRank, nearDistance } from './rgvs/ranks';

/** `candidate` where it is at least as close to `value` as `best` is. */
@inline
function closer<T>(value: v128, best: v128, candidate: v128): v128 {
  return v128.bitselect(candidate, best, wins<T>(absDiff<T>(value, candidate), absDiff<T>(value, best)));
}


@inline
function closestInWindow<T>(value: v128, up: usize, row: usize, down: usize, withCentre: bool): v128 {
  let best = west<T, T>(row);
  if (withCentre) best = closer<T>(value, best, middle<T, T>(row));
  best = closer<T>(value, closer<T>(value, best, east<T, T>(row)), west<T, T>(up));
  best = closer<T>(value, closer<T>(value, best, east<T, T>(up)), middle<T, T>(up));
  best = closer<T>(value, closer<T>(value, best, west<T, T>(down)), east<T, T>(down));
  return closer<T>(value, best, middle<T, T>(down));
}


@inline
function clampNear<T>(value: v128, anchor: v128, distance: v128): v128 {
  return clamp<T>(value, v128.sub_sat<T>(anchor, distance), v128.add_sat<T>(anchor, distance));
}


@inline
function binomialHalf<T, W>(up: usize, row: usize, down: usize): v128 {
  const own = rowSum<T, W>(row, true);
  return shiftRounded<W>(
    v128.add<W>(v128.add<W>(rowSum<T, W>(up, true), rowSum<T, W>(down, true)), v128.add<W>(own, own)),
    4,
  );
}

// The modes are split over several loops, since the compiler's time grows with the square of a function's size.

/** RemoveGrain 1 to 4 and 10. */
// prettier-ignore
function grainByRank<T>(out: usize, at: usize, up: usize, row: usize, down: usize, bytes: usize, mode: i32): void {
  for (let end = out + bytes; out < end; out += 16, at += 16, up += 16, row += 16, down += 16) {
    let result: v128;
    switch (mode) {
      case 1: result = clampToRank<T>(v128.load(at), up, row, down, 1, Centre.Ignored); break;
      case 2: result = clampToRank<T>(v128.load(at), up, row, down, 2, Centre.Ignored); break;
      case 3: result = clampToRank<T>(v128.load(at), up, row, down, 3, Centre.Ignored); break;
      case 4: result = windowMedian<T>(up, row, down); break;
      default: result = closestInWindow<T>(v128.load(at), up, row, down, false);
    }
    v128.store(out, result);
  }
}

/** RemoveGrain 11 to 17 and 19 to 24. */
// prettier-ignore
function grainByOthers<T, W>(out: usize, at: usize, up: usize, row: usize, down: usize, bytes: usize, mode: i32): void {
  for (let end = out + bytes; out < end; out += 16, at += 16, up += 16, row += 16, down += 16) {
    let result: v128;
    switch (mode) {
      case 11: case 12: result = narrow<T>(binomialHalf<T, W>(up, row, down), binomialHalf<T, W>(up + 8, row + 8, down + 8)); break;
      case 13: case 14: case 15: case 16: result = bob<T, W>(up, down, mode >= 15); break;
      case 17: result = clampToAllLines<T>(v128.load(at), up, row, down, Centre.Ignored); break;
      case 19: result = ringMean<T, W>(up, row, down); break;
      case 20: result = windowMean<T, W>(up, row, down); break;
      case 21: result = clampToAverages<T>(up, row, down, true); break;
      case 22: result = clampToAverages<T>(up, row, down, false); break;
      case 23: result = trimHalo<T>(up, row, down, false); break;
      default: result = trimHalo<T>(up, row, down, true);
    }
    v128.store(out, result);
  }
}

/** Repair 1 to 4 and 10 to 14. */
// prettier-ignore
function repairByRank<T>(out: usize, at: usize, up: usize, row: usize, down: usize, bytes: usize, mode: i32): void {
  for (let end = out + bytes; out < end; out += 16, at += 16, up += 16, row += 16, down += 16) {
    let result: v128;
    switch (mode) {
      case 1: case 11: result = clampToRank<T>(v128.load(at), up, row, down, 1, Centre.Counted); break;
      case 10: result = closestInWindow<T>(v128.load(at), up, row, down, true); break;
      default: result = clampToRank<T>(v128.load(at), up, row, down, mode % 10, mode < 10 ? Centre.Counted : Centre.Enclosed);
    }
    v128.store(out, result);
  }
}

/** Repair 17 and 19 to 24. */
// prettier-ignore
function repairByOthers<T>(out: usize, at: usize, up: usize, row: usize, down: usize, bytes: usize, mode: i32): void {
  for (let end = out + bytes; out < end; out += 16, at += 16, up += 16, row += 16, down += 16) {
    // From 22 on, the two clips trade places.
    const limited = v128.load(mode < 22 ? at : row + sizeof<T>());
    const anchor = v128.load(mode < 22 ? row + sizeof<T>() : at);
    let result: v128;
    switch (mode) {
      case 17: result = clampToAllLines<T>(v128.load(at), up, row, down, Centre.Enclosed); break;
      case 19: case 20: case 22: case 23: result = clampNear<T>(limited, anchor, nearDistance<T>(anchor, up, row, down, mode === 20 || mode === 23)); break;
      default: result = clampNear<T>(limited, anchor, shortestReach<T>(anchor, up, row, down));
    }
    v128.store(out, result);
  }
}

/** For the two costs that need wider lanes. */
@inline
function inHalves<T, W>(at: usize, up: usize, row: usize, down: usize, cost: Cost, centre: Centre): v128 {
  const low = clampToBestLine<T, W>(at, up, row, down, cost, centre);
  return narrow<T>(low, clampToBestLine<T, W>(at + 8, up + 8, row + 8, down + 8, cost, centre));
}

/** RemoveGrain 6 and 8. */
// prettier-ignore
function byWeighedLine<T, W>(out: usize, at: usize, up: usize, row: usize, down: usize, bytes: usize, cost: Cost): void {
  for (let end = out + bytes; out < end; out += 16, at += 16, up += 16, row += 16, down += 16) {
    if (cost === Cost.MostlyChange) v128.store(out, inHalves<T, W>(at, up, row, down, Cost.MostlyChange, Centre.Ignored));
    else v128.store(out, inHalves<T, W>(at, up, row, down, Cost.MostlySpread, Centre.Ignored));
  }
}

/** RemoveGrain 5 to 9 and 18, and Repair 5 to 9, 15, 16 and 18. */
// prettier-ignore
function byBestLine<T, W>(out: usize, at: usize, up: usize, row: usize, down: usize, bytes: usize, mode: i32, repair: bool): void {
  const cost: Cost = mode === 18 ? Cost.Reach : (mode % 10) - 5;
  const centre = mode < 10 ? Centre.Counted : Centre.Enclosed;
  const wide = cost === Cost.MostlyChange || cost === Cost.MostlySpread;
  // RemoveGrain is used far more, so its constants get code of their own.
  if (wide && !repair) return byWeighedLine<T, W>(out, at, up, row, down, bytes, cost);
  for (let end = out + bytes; out < end; out += 16, at += 16, up += 16, row += 16, down += 16) {
    if (wide) v128.store(out, inHalves<T, W>(at, up, row, down, cost, centre));
    else if (repair) v128.store(out, clampToBestLine<T, T>(at, up, row, down, cost, centre));
    else if (cost === Cost.Reach) v128.store(out, clampToBestLine<T, T>(at, up, row, down, Cost.Reach, Centre.Ignored));
    else v128.store(out, clampToBestLine<T, T>(at, up, row, down, cost, Centre.Ignored));
  }
}

/** The first and last samples have no full window, and are copied. */
function filterRow<T, W>(
  out: usize,
  source: usize,
  guide: usize,
  stride: usize,
  width: i32,
  mode: i32,
  repair: bool,
): void {
  const bytes = <usize>width * sizeof<T>();
  const row = guide - sizeof<T>();
  const followsLine = (mode >= 5 && mode <= 9) || mode === 18 || (repair && (mode === 15 || mode === 16));
  if (followsLine) byBestLine<T, W>(out, source, row - stride, row, row + stride, bytes, mode, repair);
  else if (repair && mode < 15) repairByRank<T>(out, source, row - stride, row, row + stride, bytes, mode);
  else if (repair) repairByOthers<T>(out, source, row - stride, row, row + stride, bytes, mode);
  else if (mode <= 10) grainByRank<T>(out, source, row - stride, row, row + stride, bytes, mode);
  else grainByOthers<T, W>(out, source, row - stride, row, row + stride, bytes, mode);
  store<T>(out, load<T>(source));
  store<T>(out + bytes - sizeof<T>(), load<T>(source + bytes - sizeof<T>()));
}

/** RemoveGrain's guide is its source. */
export function filter(
  target: usize,
  targetStride: usize,
  source: usize,
  stride: usize,
  width: i32,
  height: i32,
  top: i32,
  bottom: i32,
  guide: usize,
  guideStride: usize,
  mode: i32,
  repair: bool,
  size: i32,
): void {
  // These modes rebuild one field: 13 and 15 the even rows, 14 and 16 the odd ones.
  const keptParity = !repair && mode >= 13 && mode <= 16 ? mode & 1 : -1;
  for (let y = top; y < bottom; y++) {
    const out = target + y * targetStride;
    const row = source + y * stride;
    if (y === 0 || y === height - 1 || (y & 1) === keptParity) copyVectors(out, row, width * size);
    else if (size === 1) filterRow<u8, i16>(out, row, guide + y * guideStride, guideStride, width, mode, repair);
    else filterRow<u16, i32>(out, row, guide + y * guideStride, guideStride, width, mode, repair);
  }
}
