// The modes that look at the four lines through the centre, each a pair of opposite neighbours.
import { absDiff, averageDown, clamp } from '../lib/lanes';
import { narrow } from '../lib/samples';
import { east, middle, rowSum, shiftRounded, west } from '../lib/window';
import { Centre } from './ranks';

/** All ones where `cost` is at most `best`. */
@inline
export function wins<W>(cost: v128, best: v128): v128 {
  return v128.eq<W>(v128.min<W>(cost, best), cost);
}

/**
 * What makes a line a poor choice: how far it would change the sample, and how far apart its ends are.
 * The first five are in the order of modes 5 to 9. The two that count one part twice need wider lanes.
 */
export const enum Cost {
  Change,
  MostlyChange,
  Both,
  MostlySpread,
  Spread,
  /** The distance to its further end. */
  Reach,
}


@inline
function costOf<W>(probe: v128, low: v128, high: v128, cost: Cost): v128 {
  const change = v128.sub<W>(v128.max<W>(low, probe), v128.min<W>(high, probe));
  const spread = v128.sub<W>(high, low);
  if (cost === Cost.Change) return change;
  if (cost === Cost.Spread) return spread;
  if (cost === Cost.Reach) {
    return v128.max<W>(v128.sub<W>(v128.max<W>(high, probe), probe), v128.sub<W>(probe, v128.min<W>(low, probe)));
  }
  const both = v128.add<W>(change, spread);
  return cost === Cost.Both ? both : v128.add<W>(both, cost === Cost.MostlyChange ? change : spread);
}


@inline
function bound<W>(a: v128, b: v128, own: v128, centre: Centre, upper: bool): v128 {
  const end = upper ? v128.max<W>(a, b) : v128.min<W>(a, b);
  if (centre === Centre.Ignored) return end;
  return upper ? v128.max<W>(end, own) : v128.min<W>(end, own);
}

/** A line's cost. It is judged by the value where the centre is counted, and otherwise by the centre. */
@inline
function judge<W>(value: v128, a: v128, b: v128, own: v128, cost: Cost, centre: Centre): v128 {
  if (centre !== Centre.Counted) return costOf<W>(own, v128.min<W>(a, b), v128.max<W>(a, b), cost);
  return costOf<W>(value, bound<W>(a, b, own, centre, false), bound<W>(a, b, own, centre, true), cost);
}


@inline
function clampToLine<W>(value: v128, a: v128, b: v128, own: v128, centre: Centre): v128 {
  return clamp<W>(value, bound<W>(a, b, own, centre, false), bound<W>(a, b, own, centre, true));
}

/** Holds the samples at `values` within the cheapest line. A later line wins a tie. */
@inline
export function clampToBestLine<T, W>(
  values: usize,
  up: usize,
  row: usize,
  down: usize,
  cost: Cost,
  centre: Centre,
): v128 {
  const value = west<T, W>(values);
  const own = middle<T, W>(row);
  let a = west<T, W>(up),
    b = east<T, W>(down);
  let best = judge<W>(value, a, b, own, cost, centre);
  let result = clampToLine<W>(value, a, b, own, centre);

  a = east<T, W>(up);
  b = west<T, W>(down);
  let next = judge<W>(value, a, b, own, cost, centre);
  result = v128.bitselect(clampToLine<W>(value, a, b, own, centre), result, wins<W>(next, best));
  best = v128.min<W>(next, best);

  a = middle<T, W>(up);
  b = middle<T, W>(down);
  next = judge<W>(value, a, b, own, cost, centre);
  result = v128.bitselect(clampToLine<W>(value, a, b, own, centre), result, wins<W>(next, best));
  best = v128.min<W>(next, best);

  a = west<T, W>(row);
  b = east<T, W>(row);
  next = judge<W>(value, a, b, own, cost, centre);
  return v128.bitselect(clampToLine<W>(value, a, b, own, centre), result, wins<W>(next, best));
}

/** Holds `value` between the highest of the lines' low ends and the lowest of their high ends. */
@inline
export function clampToAllLines<T>(value: v128, up: usize, row: usize, down: usize, centre: Centre): v128 {
  const a = west<T, T>(up),
    b = middle<T, T>(up),
    c = east<T, T>(up),
    d = west<T, T>(row);
  const e = east<T, T>(row),
    f = west<T, T>(down),
    g = middle<T, T>(down),
    h = east<T, T>(down);
  const low = highestOfFour<T>(v128.min<T>(a, h), v128.min<T>(b, g), v128.min<T>(c, f), v128.min<T>(d, e));
  const high = lowestOfFour<T>(v128.max<T>(a, h), v128.max<T>(b, g), v128.max<T>(c, f), v128.max<T>(d, e));
  return clampToLine<T>(value, low, high, middle<T, T>(row), centre);
}


@inline
function lowestOfFour<T>(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.min<T>(v128.min<T>(a, b), v128.min<T>(c, d));
}


@inline
function highestOfFour<T>(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.max<T>(v128.max<T>(a, b), v128.max<T>(c, d));
}


@inline
function average<T>(a: v128, b: v128, roundDown: bool): v128 {
  return roundDown ? averageDown<T>(a, b) : v128.avgr<T>(a, b);
}

/** Holds the centre within the lines' averages. With `generous`, the lower bound is rounded down. */
@inline
export function clampToAverages<T>(up: usize, row: usize, down: usize, generous: bool): v128 {
  const a = west<T, T>(up),
    b = middle<T, T>(up),
    c = east<T, T>(up),
    d = west<T, T>(row);
  const e = east<T, T>(row),
    f = west<T, T>(down),
    g = middle<T, T>(down),
    h = east<T, T>(down);
  return clamp<T>(
    middle<T, T>(row),
    lowestOfFour<T>(
      average<T>(a, h, generous),
      average<T>(b, g, generous),
      average<T>(c, f, generous),
      average<T>(d, e, generous),
    ),
    highestOfFour<T>(v128.avgr<T>(a, h), v128.avgr<T>(b, g), v128.avgr<T>(c, f), v128.avgr<T>(d, e)),
  );
}

/** How much of the centre's overshoot past a line, upwards or downwards, looks like a halo of that line. */
@inline
function overshoot<T>(own: v128, a: v128, b: v128, upwards: bool, gentle: bool): v128 {
  const low = v128.min<T>(a, b),
    high = v128.max<T>(a, b);
  const past = upwards ? v128.sub_sat<T>(own, high) : v128.sub_sat<T>(low, own);
  const spread = v128.sub<T>(high, low);
  return v128.min<T>(past, gentle ? v128.sub_sat<T>(spread, past) : spread);
}

// prettier-ignore
@inline
export function trimHalo<T>(up: usize, row: usize, down: usize, gentle: bool): v128 {
  const a = west<T, T>(up), b = middle<T, T>(up), c = east<T, T>(up), d = west<T, T>(row), own = middle<T, T>(row);
  const e = east<T, T>(row), f = west<T, T>(down), g = middle<T, T>(down), h = east<T, T>(down);
  const above = highestOfFour<T>(
    overshoot<T>(own, a, h, true, gentle), overshoot<T>(own, b, g, true, gentle),
    overshoot<T>(own, c, f, true, gentle), overshoot<T>(own, d, e, true, gentle),
  );
  const below = highestOfFour<T>(
    overshoot<T>(own, a, h, false, gentle), overshoot<T>(own, b, g, false, gentle),
    overshoot<T>(own, c, f, false, gentle), overshoot<T>(own, d, e, false, gentle),
  );
  return v128.add<T>(v128.sub<T>(own, above), below);
}


@inline
function reach<T>(probe: v128, a: v128, b: v128): v128 {
  return v128.max<T>(absDiff<T>(probe, a), absDiff<T>(probe, b));
}

/** The distance from `probe` within which both ends of some line lie. */
@inline
export function shortestReach<T>(probe: v128, up: usize, row: usize, down: usize): v128 {
  return lowestOfFour<T>(
    reach<T>(probe, west<T, T>(up), east<T, T>(down)),
    reach<T>(probe, middle<T, T>(up), middle<T, T>(down)),
    reach<T>(probe, east<T, T>(up), west<T, T>(down)),
    reach<T>(probe, west<T, T>(row), east<T, T>(row)),
  );
}

/** The rows above and below, each weighted 1, 2, 1, in half a vector. */
@inline
function verticalMean<T, W>(up: usize, down: usize): v128 {
  return shiftRounded<W>(v128.add<W>(rowSum<T, W>(up, true), rowSum<T, W>(down, true)), 3);
}

/** Rebuilds a row from the line across it whose ends agree best: as their average, or a smooth one held between them. */
@inline
export function bob<T, W>(up: usize, down: usize, smooth: bool): v128 {
  const b = middle<T, T>(up),
    c = east<T, T>(up),
    f = west<T, T>(down),
    g = middle<T, T>(down);
  let start = west<T, T>(up),
    end = east<T, T>(down);
  const falling = absDiff<T>(start, end),
    rising = absDiff<T>(c, f);
  const isRising = wins<T>(rising, falling);
  const isVertical = wins<T>(absDiff<T>(b, g), v128.min<T>(rising, falling));
  start = v128.bitselect(b, v128.bitselect(c, start, isRising), isVertical);
  end = v128.bitselect(g, v128.bitselect(f, end, isRising), isVertical);
  if (!smooth) return v128.avgr<T>(start, end);
  const mean = narrow<T>(verticalMean<T, W>(up, down), verticalMean<T, W>(up + 8, down + 8));
  return clamp<T>(mean, v128.min<T>(start, end), v128.max<T>(start, end));
}
