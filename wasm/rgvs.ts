// RemoveGrain and Repair. Both hold a sample within bounds taken from a 3x3 window: its own, or another clip's.
import { absDiff, clamp } from './lib/lanes';
import { copyVectors, narrow } from './lib/samples';
import { east, middle, ringMean, rowSum, shiftRounded, west, windowMean, windowMedian } from './lib/window';
import {
  bob,
  clampToAllLines,
  clampToAverages,
  clampToBestLine,
  clampToBestLineWide,
  Cost,
  shortestReach,
  trimHalo,
  wins,
} from './rgvs/lines';
import { Centre, clampToRank, nthOfEight } from './rgvs/ranks';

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

/** The n-th smallest distance from `probe` to a neighbour. */
@inline
function nthDistance<T>(probe: v128, up: usize, row: usize, down: usize, n: i32): v128 {
  return nthOfEight<T>(
    absDiff<T>(probe, west<T, T>(up)),
    absDiff<T>(probe, middle<T, T>(up)),
    absDiff<T>(probe, east<T, T>(up)),
    absDiff<T>(probe, west<T, T>(row)),
    absDiff<T>(probe, east<T, T>(row)),
    absDiff<T>(probe, west<T, T>(down)),
    absDiff<T>(probe, middle<T, T>(down)),
    absDiff<T>(probe, east<T, T>(down)),
    n,
    false,
  );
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

// prettier-ignore
@inline
function removeGrainAt<T, W>(mode: i32, at: usize, up: usize, row: usize, down: usize): v128 {
  switch (mode) {
    case 1: return clampToRank<T>(v128.load(at), up, row, down, 1, Centre.Ignored);
    case 2: return clampToRank<T>(v128.load(at), up, row, down, 2, Centre.Ignored);
    case 3: return clampToRank<T>(v128.load(at), up, row, down, 3, Centre.Ignored);
    case 4: return windowMedian<T>(up, row, down);
    case 5: return clampToBestLine<T, T>(at, up, row, down, Cost.Change, Centre.Ignored);
    case 6: return clampToBestLineWide<T, W>(at, up, row, down, Cost.MostlyChange, Centre.Ignored);
    case 7: return clampToBestLine<T, T>(at, up, row, down, Cost.Both, Centre.Ignored);
    case 8: return clampToBestLineWide<T, W>(at, up, row, down, Cost.MostlySpread, Centre.Ignored);
    case 9: return clampToBestLine<T, T>(at, up, row, down, Cost.Spread, Centre.Ignored);
    case 10: return closestInWindow<T>(v128.load(at), up, row, down, false);
    case 11: case 12: return narrow<T>(binomialHalf<T, W>(up, row, down), binomialHalf<T, W>(up + 8, row + 8, down + 8));
    case 13: case 14: return bob<T, W>(up, down, false);
    case 15: case 16: return bob<T, W>(up, down, true);
    case 17: return clampToAllLines<T>(v128.load(at), up, row, down, Centre.Ignored);
    case 18: return clampToBestLine<T, T>(at, up, row, down, Cost.Reach, Centre.Ignored);
    case 19: return ringMean<T, W>(up, row, down);
    case 20: return windowMean<T, W>(up, row, down);
    case 21: return clampToAverages<T>(up, row, down, true);
    case 22: return clampToAverages<T>(up, row, down, false);
    case 23: return trimHalo<T>(up, row, down, false);
    default: return trimHalo<T>(up, row, down, true);
  }
}

// prettier-ignore
@inline
function repairAt<T, W>(mode: i32, at: usize, up: usize, row: usize, down: usize): v128 {
  const value = v128.load(at);
  const own = middle<T, T>(row);
  switch (mode) {
    case 1: case 11: return clampToRank<T>(value, up, row, down, 1, Centre.Counted);
    case 2: return clampToRank<T>(value, up, row, down, 2, Centre.Counted);
    case 3: return clampToRank<T>(value, up, row, down, 3, Centre.Counted);
    case 4: return clampToRank<T>(value, up, row, down, 4, Centre.Counted);
    case 5: return clampToBestLine<T, T>(at, up, row, down, Cost.Change, Centre.Counted);
    case 6: return clampToBestLineWide<T, W>(at, up, row, down, Cost.MostlyChange, Centre.Counted);
    case 7: return clampToBestLine<T, T>(at, up, row, down, Cost.Both, Centre.Counted);
    case 8: return clampToBestLineWide<T, W>(at, up, row, down, Cost.MostlySpread, Centre.Counted);
    case 9: return clampToBestLine<T, T>(at, up, row, down, Cost.Spread, Centre.Counted);
    case 10: return closestInWindow<T>(value, up, row, down, true);
    case 12: return clampToRank<T>(value, up, row, down, 2, Centre.Enclosed);
    case 13: return clampToRank<T>(value, up, row, down, 3, Centre.Enclosed);
    case 14: return clampToRank<T>(value, up, row, down, 4, Centre.Enclosed);
    case 15: return clampToBestLine<T, T>(at, up, row, down, Cost.Change, Centre.Enclosed);
    case 16: return clampToBestLineWide<T, W>(at, up, row, down, Cost.MostlyChange, Centre.Enclosed);
    case 17: return clampToAllLines<T>(value, up, row, down, Centre.Enclosed);
    case 18: return clampToBestLine<T, T>(at, up, row, down, Cost.Reach, Centre.Enclosed);
    case 19: return clampNear<T>(value, own, nthDistance<T>(own, up, row, down, 1));
    case 20: return clampNear<T>(value, own, nthDistance<T>(own, up, row, down, 2));
    case 21: return clampNear<T>(value, own, shortestReach<T>(own, up, row, down));
    case 22: return clampNear<T>(own, value, nthDistance<T>(value, up, row, down, 1));
    case 23: return clampNear<T>(own, value, nthDistance<T>(value, up, row, down, 2));
    default: return clampNear<T>(own, value, shortestReach<T>(value, up, row, down));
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
  const up = row - stride;
  const down = row + stride;
  if (repair) {
    for (let x: usize = 0; x < bytes; x += 16)
      v128.store(out + x, repairAt<T, W>(mode, source + x, up + x, row + x, down + x));
  } else {
    for (let x: usize = 0; x < bytes; x += 16)
      v128.store(out + x, removeGrainAt<T, W>(mode, source + x, up + x, row + x, down + x));
  }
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
