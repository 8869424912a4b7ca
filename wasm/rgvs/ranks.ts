// The n-th lowest of the eight neighbours, or with `fromTop` the n-th highest, for n from 1 to 4. All of it is
// inlined with constants, and the compiler drops the comparisons that a rank does not need.
import { clamp } from '../lib/lanes';
import { east, middle, west } from '../lib/window';

/** How the centre of the window takes part in the bounds. */
export const enum Centre {
  Ignored,
  /** As one more candidate. */
  Counted,
  /** The bounds are widened to hold it. */
  Enclosed,
}


@inline
function outer<T>(a: v128, b: v128, fromTop: bool): v128 {
  return fromTop ? v128.max<T>(a, b) : v128.min<T>(a, b);
}


@inline
function inner<T>(a: v128, b: v128, fromTop: bool): v128 {
  return outer<T>(a, b, !fromTop);
}


@inline
function nthOfFour<T>(a: v128, b: v128, c: v128, d: v128, n: i32, fromTop: bool): v128 {
  const rank = fromTop ? 5 - n : n;
  const low1 = v128.min<T>(a, b),
    low2 = v128.min<T>(c, d),
    high1 = v128.max<T>(a, b),
    high2 = v128.max<T>(c, d);
  if (rank === 1) return v128.min<T>(low1, low2);
  if (rank === 4) return v128.max<T>(high1, high2);
  return outer<T>(v128.max<T>(low1, low2), v128.min<T>(high1, high2), rank === 3);
}

/** Of all ways to take n samples from the two sorted halves, the one whose last is outermost. */
// prettier-ignore
@inline
export function nthOfEight<T>(
  a: v128, b: v128, c: v128, d: v128, e: v128, f: v128, g: v128, h: v128, n: i32, fromTop: bool,
): v128 {
  let found = outer<T>(nthOfFour<T>(a, b, c, d, n, fromTop), nthOfFour<T>(e, f, g, h, n, fromTop), fromTop);
  if (n > 1) found = outer<T>(found, inner<T>(nthOfFour<T>(a, b, c, d, 1, fromTop), nthOfFour<T>(e, f, g, h, n - 1, fromTop), fromTop), fromTop);
  if (n > 2) found = outer<T>(found, inner<T>(nthOfFour<T>(a, b, c, d, 2, fromTop), nthOfFour<T>(e, f, g, h, n - 2, fromTop), fromTop), fromTop);
  if (n > 3) found = outer<T>(found, inner<T>(nthOfFour<T>(a, b, c, d, 3, fromTop), nthOfFour<T>(e, f, g, h, n - 3, fromTop), fromTop), fromTop);
  return found;
}

/** Holds `value` between the n-th lowest and the n-th highest of the window. */
@inline
export function clampToRank<T>(value: v128, up: usize, row: usize, down: usize, n: i32, centre: Centre): v128 {
  const a = west<T, T>(up),
    b = middle<T, T>(up),
    c = east<T, T>(up),
    d = west<T, T>(row);
  const e = east<T, T>(row),
    f = west<T, T>(down),
    g = middle<T, T>(down),
    h = east<T, T>(down);
  let low = nthOfEight<T>(a, b, c, d, e, f, g, h, n, false);
  let high = nthOfEight<T>(a, b, c, d, e, f, g, h, n, true);
  if (centre !== Centre.Ignored) {
    low = v128.min<T>(low, middle<T, T>(row));
    high = v128.max<T>(high, middle<T, T>(row));
  }
  if (centre === Centre.Counted && n > 1) {
    low = v128.max<T>(low, nthOfEight<T>(a, b, c, d, e, f, g, h, n - 1, false));
    high = v128.min<T>(high, nthOfEight<T>(a, b, c, d, e, f, g, h, n - 1, true));
  }
  return clamp<T>(value, low, high);
}
