// The modes that sort the window, or its distances from a sample.
import { absDiff, clamp } from '../lib/lanes';
import { east, middle, west } from '../lib/window';

/** How the centre of the window takes part in the bounds. */
export const enum Centre {
  Ignored,
  /** As one more candidate. */
  Counted,
  /** The bounds are widened to hold it. */
  Enclosed,
}

/**
 * Holds `value` between the n-th lowest and the n-th highest of the window, for n from 1 to 4. With a constant n,
 * the compiler drops the comparisons of Batcher's sorting network that it does not need.
 */
// prettier-ignore
@inline
export function clampToRank<T>(value: v128, up: usize, row: usize, down: usize, n: i32, centre: Centre): v128 {
  let a = west<T, T>(up), b = middle<T, T>(up), c = east<T, T>(up), d = west<T, T>(row);
  let e = east<T, T>(row), f = west<T, T>(down), g = middle<T, T>(down), h = east<T, T>(down);
  let was: v128;
  was = a; a = v128.min<T>(a, b); b = v128.max<T>(was, b);
  was = c; c = v128.min<T>(c, d); d = v128.max<T>(was, d);
  was = e; e = v128.min<T>(e, f); f = v128.max<T>(was, f);
  was = g; g = v128.min<T>(g, h); h = v128.max<T>(was, h);
  was = a; a = v128.min<T>(a, c); c = v128.max<T>(was, c);
  was = b; b = v128.min<T>(b, d); d = v128.max<T>(was, d);
  was = e; e = v128.min<T>(e, g); g = v128.max<T>(was, g);
  was = f; f = v128.min<T>(f, h); h = v128.max<T>(was, h);
  was = b; b = v128.min<T>(b, c); c = v128.max<T>(was, c);
  was = f; f = v128.min<T>(f, g); g = v128.max<T>(was, g);
  was = a; a = v128.min<T>(a, e); e = v128.max<T>(was, e);
  was = b; b = v128.min<T>(b, f); f = v128.max<T>(was, f);
  was = c; c = v128.min<T>(c, g); g = v128.max<T>(was, g);
  was = d; d = v128.min<T>(d, h); h = v128.max<T>(was, h);
  was = c; c = v128.min<T>(c, e); e = v128.max<T>(was, e);
  was = d; d = v128.min<T>(d, f); f = v128.max<T>(was, f);
  was = b; b = v128.min<T>(b, c); c = v128.max<T>(was, c);
  was = d; d = v128.min<T>(d, e); e = v128.max<T>(was, e);
  was = f; f = v128.min<T>(f, g); g = v128.max<T>(was, g);

  let low = n === 1 ? a : n === 2 ? b : n === 3 ? c : d;
  let high = n === 1 ? h : n === 2 ? g : n === 3 ? f : e;
  if (centre !== Centre.Ignored) {
    const own = middle<T, T>(row);
    low = v128.min<T>(low, own);
    high = v128.max<T>(high, own);
  }
  if (centre === Centre.Counted && n > 1) {
    low = v128.max<T>(low, n === 2 ? a : n === 3 ? b : c);
    high = v128.min<T>(high, n === 2 ? h : n === 3 ? g : f);
  }
  return clamp<T>(value, low, high);
}

/** The smallest distance from `probe` to a neighbour, or with `second` the next smallest. */
@inline
export function nearDistance<T>(probe: v128, up: usize, row: usize, down: usize, second: bool): v128 {
  const left = absDiff<T>(probe, west<T, T>(row));
  const right = absDiff<T>(probe, east<T, T>(row));
  let nearest = v128.min<T>(left, right);
  let next = v128.max<T>(left, right);
  for (let x: usize = 0; x < 3 * sizeof<T>(); x += sizeof<T>()) {
    const above = absDiff<T>(probe, v128.load(up + x));
    const below = absDiff<T>(probe, v128.load(down + x));
    const closer = v128.min<T>(above, below);
    next = v128.min<T>(v128.min<T>(next, v128.max<T>(above, below)), v128.max<T>(nearest, closer));
    nearest = v128.min<T>(nearest, closer);
  }
  return second ? next : nearest;
}
