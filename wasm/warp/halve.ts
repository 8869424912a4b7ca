// Halves the mask for chroma.
import { narrow } from '../lib/samples';
import { shiftRounded } from '../lib/window';
import { padded } from './rows';

/** The even samples of a vector, in lanes of type W. */
@inline
function evens<T, W>(at: usize): v128 {
  return v128.and(v128.load(at), v128.splat<W>(<W>(sizeof<T>() === 1 ? 0xff : 0xffff)));
}


@inline
function halveAt<T, W>(upper: usize, lower: usize, cosited: bool): v128 {
  const size = sizeof<T>();
  if (!cosited) {
    const first = v128.avgr<T>(evens<T, W>(upper), evens<T, W>(upper + size));
    return v128.avgr<T>(first, v128.avgr<T>(evens<T, W>(lower), evens<T, W>(lower + size)));
  }
  const own = v128.add<W>(evens<T, W>(upper), evens<T, W>(lower));
  const before = v128.add<W>(evens<T, W>(upper - size), evens<T, W>(lower - size));
  const after = v128.add<W>(evens<T, W>(upper + size), evens<T, W>(lower + size));
  return shiftRounded<W>(v128.add<W>(v128.add<W>(before, after), v128.add<W>(own, own)), 3);
}

/** Averages two rows of `width` samples, and with `across` halves their width too. */
export function halveRow<T, W>(
  out: usize,
  first: usize,
  second: usize,
  width: i32,
  across: bool,
  cosited: bool,
  scratch: usize,
  pitch: usize,
): void {
  const bytes = <usize>width * sizeof<T>();
  if (!across) {
    for (let x: usize = 0; x < bytes; x += 16)
      v128.store(out + x, v128.avgr<T>(v128.load(first + x), v128.load(second + x)));
    return;
  }
  const upper = padded<T>(scratch, first, width);
  const lower = padded<T>(scratch + pitch, second, width);
  for (let x: usize = 0; x < bytes; x += 32) {
    const low = halveAt<T, W>(upper + x, lower + x, cosited);
    v128.store(out + x / 2, narrow<T>(low, halveAt<T, W>(upper + x + 16, lower + x + 16, cosited)));
  }
}
