// The 3x3 window around each sample of a vector. `up`, `row` and `down` are the addresses of its left column.
// Samples of type T are read into lanes of type W, which is as wide, or twice as wide to take half a vector.
import { higher, lower, narrow, roundToInteger } from './samples';

const NINTH_IN_Q15: i16 = 3641;


@inline
export function west<T, W>(row: usize): v128 {
  if (sizeof<T>() === sizeof<W>()) return v128.load(row);
  else return v128.load_ext<T>(row);
}


@inline
export function middle<T, W>(row: usize): v128 {
  if (sizeof<T>() === sizeof<W>()) return v128.load(row, sizeof<T>());
  else return v128.load_ext<T>(row, sizeof<T>());
}


@inline
export function east<T, W>(row: usize): v128 {
  if (sizeof<T>() === sizeof<W>()) return v128.load(row, 2 * sizeof<T>());
  else return v128.load_ext<T>(row, 2 * sizeof<T>());
}

/** The three samples of a row, with the middle one counted once or twice. */
@inline
export function rowSum<T, W>(row: usize, doubled: bool): v128 {
  const centre = middle<T, W>(row);
  return v128.add<W>(v128.add<W>(west<T, W>(row), east<T, W>(row)), doubled ? v128.add<W>(centre, centre) : centre);
}


@inline
function ringSum<T, W>(up: usize, row: usize, down: usize): v128 {
  const sides = v128.add<W>(west<T, W>(row), east<T, W>(row));
  return v128.add<W>(v128.add<W>(rowSum<T, W>(up, false), rowSum<T, W>(down, false)), sides);
}

/** Divides by 2 to the power of `bits`, and rounds half up. */
@inline
export function shiftRounded<W>(sum: v128, bits: i32): v128 {
  return v128.shr<W>(v128.add<W>(sum, v128.splat<W>(<W>((<i32>1) << (bits - 1)))), bits);
}

/** The mean of the eight neighbours. */
@inline
export function ringMean<T, W>(up: usize, row: usize, down: usize): v128 {
  if (isFloat<T>()) return f32x4.mul(ringSum<T, W>(up, row, down), f32x4.splat(0.125));
  else {
    const low = shiftRounded<W>(ringSum<T, W>(up, row, down), 3);
    return narrow<T>(low, shiftRounded<W>(ringSum<T, W>(up + 8, row + 8, down + 8), 3));
  }
}


@inline
function ninthOfSum<T, W>(up: usize, row: usize, down: usize): v128 {
  const sum = v128.add<W>(ringSum<T, W>(up, row, down), middle<T, W>(row));
  if (isFloat<T>()) return f32x4.mul(sum, f32x4.splat(1.0 / 9));
  if (sizeof<T>() === 1) return i16x8.q15mulr_sat_s(sum, i16x8.splat(NINTH_IN_Q15));
  return roundToInteger(f32x4.mul(f32x4.convert_i32x4_s(sum), f32x4.splat(1.0 / 9)));
}

/** The mean of all nine. */
@inline
export function windowMean<T, W>(up: usize, row: usize, down: usize): v128 {
  const low = ninthOfSum<T, W>(up, row, down);
  return isFloat<T>() ? low : narrow<T>(low, ninthOfSum<T, W>(up + 8, row + 8, down + 8));
}


@inline
export function lowestOf<T>(a: v128, b: v128, c: v128): v128 {
  return lower<T>(lower<T>(a, b), c);
}


@inline
export function highestOf<T>(a: v128, b: v128, c: v128): v128 {
  return higher<T>(higher<T>(a, b), c);
}


@inline
export function medianOf<T>(a: v128, b: v128, c: v128): v128 {
  return higher<T>(lower<T>(a, b), lower<T>(higher<T>(a, b), c));
}

/** With each row sorted, the median of nine is that of the highest low, the middle middle and the lowest high. */
@inline
export function windowMedian<T>(up: usize, row: usize, down: usize): v128 {
  const a = west<T, T>(up),
    b = middle<T, T>(up),
    c = east<T, T>(up);
  const d = west<T, T>(row),
    e = middle<T, T>(row),
    f = east<T, T>(row);
  const g = west<T, T>(down),
    h = middle<T, T>(down),
    i = east<T, T>(down);
  return medianOf<T>(
    highestOf<T>(lowestOf<T>(a, b, c), lowestOf<T>(d, e, f), lowestOf<T>(g, h, i)),
    medianOf<T>(medianOf<T>(a, b, c), medianOf<T>(d, e, f), medianOf<T>(g, h, i)),
    lowestOf<T>(highestOf<T>(a, b, c), highestOf<T>(d, e, f), highestOf<T>(g, h, i)),
  );
}
