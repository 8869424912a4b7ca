// Weighted sums of lines of integer samples, two lines to a dot product.
import { zipHigh16, zipLow16 } from '../lib/lanes';

/** Up to this many pairs of weights stay in registers, in a loop of their own. */
const UNROLLED = 4;

/** Eight samples as signed words. Full 16-bit ones are lowered by 32768, which the caller's bias restores. */
@inline
function loadSigned<In>(line: usize, half: i32): v128 {
  if (sizeof<In>() === 1) return half ? v128.load_ext<u8>(line, 8) : v128.load_ext<u8>(line);
  const words = half ? v128.load(line, 16) : v128.load(line);
  return isSigned<In>() ? words : v128.xor(words, i16x8.splat(-32768));
}


@inline
function addLow(sum: v128, a: v128, b: v128, weights: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(zipLow16(a, b), weights));
}


@inline
function addHigh(sum: v128, a: v128, b: v128, weights: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(zipHigh16(a, b), weights));
}

/** Eight results as words. `unrolled` is a constant: the number of pairs, or 0 to loop over `pairs` of them. */
@inline
function weighEight<In, Out>(
  x: usize,
  half: i32,
  first: usize,
  step: usize,
  last: usize,
  unrolled: i32,
  w0: v128,
  w1: v128,
  w2: v128,
  w3: v128,
  weights: usize,
  pairs: i32,
  bias: v128,
  shift: i32,
): v128 {
  let low = bias;
  let high = bias;
  if (unrolled > 0) {
    const a = loadSigned<In>(first + x, half);
    const b = loadSigned<In>(min<usize>(first + step, last) + x, half);
    low = addLow(low, a, b, w0);
    high = addHigh(high, a, b, w0);
  }
  if (unrolled > 1) {
    const a = loadSigned<In>(min<usize>(first + 2 * step, last) + x, half);
    const b = loadSigned<In>(min<usize>(first + 3 * step, last) + x, half);
    low = addLow(low, a, b, w1);
    high = addHigh(high, a, b, w1);
  }
  if (unrolled > 2) {
    const a = loadSigned<In>(min<usize>(first + 4 * step, last) + x, half);
    const b = loadSigned<In>(min<usize>(first + 5 * step, last) + x, half);
    low = addLow(low, a, b, w2);
    high = addHigh(high, a, b, w2);
  }
  if (unrolled > 3) {
    const a = loadSigned<In>(min<usize>(first + 6 * step, last) + x, half);
    const b = loadSigned<In>(min<usize>(first + 7 * step, last) + x, half);
    low = addLow(low, a, b, w3);
    high = addHigh(high, a, b, w3);
  }
  if (unrolled === 0) {
    for (let line = first, at = weights; at < weights + 4 * pairs; at += 4, line += 2 * step) {
      const a = loadSigned<In>(min<usize>(line, last) + x, half);
      const b = loadSigned<In>(min<usize>(line + step, last) + x, half);
      const pair = v128.load_splat<u32>(at);
      low = addLow(low, a, b, pair);
      high = addHigh(high, a, b, pair);
    }
  }
  low = i32x4.shr_s(low, shift);
  high = i32x4.shr_s(high, shift);
  return sizeof<Out>() === 1 || isSigned<Out>() ? i16x8.narrow_i32x4_s(low, high) : i16x8.narrow_i32x4_u(low, high);
}


@inline
function weighUnrolled<In, Out>(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  step: usize,
  last: usize,
  samples: i32,
  top: i32,
  bottom: i32,
  taps: usize,
  pairs: i32,
  unrolled: i32,
  bias: i32,
  shift: i32,
  peak: i32,
): void {
  const biases = i32x4.splat(bias);
  const peaks = i16x8.splat(<i16>peak);
  for (let y = top; y < bottom; y++) {
    const record = taps + <usize>y * 4 * (pairs + 1);
    const first = source + load<u32>(record) * sourceStride;
    const w0 = v128.load_splat<u32>(record, 4);
    const w1 = unrolled > 1 ? v128.load_splat<u32>(record, 8) : w0;
    const w2 = unrolled > 2 ? v128.load_splat<u32>(record, 12) : w0;
    const w3 = unrolled > 3 ? v128.load_splat<u32>(record, 16) : w0;
    let out = target + <usize>y * targetStride;
    let x: usize = 0;
    do {
      const left = weighEight<In, Out>(
        x,
        0,
        first,
        step,
        last,
        unrolled,
        w0,
        w1,
        w2,
        w3,
        record + 4,
        pairs,
        biases,
        shift,
      );
      const right = weighEight<In, Out>(
        x,
        1,
        first,
        step,
        last,
        unrolled,
        w0,
        w1,
        w2,
        w3,
        record + 4,
        pairs,
        biases,
        shift,
      );
      if (sizeof<Out>() === 1) v128.store(out, i8x16.narrow_i16x8_u(left, right));
      else {
        v128.store(out, isSigned<Out>() ? left : i16x8.min_u(left, peaks));
        v128.store(out, isSigned<Out>() ? right : i16x8.min_u(right, peaks), 16);
      }
      out += 16 * sizeof<Out>();
      x += 16 * sizeof<In>();
    } while (x < <usize>samples * sizeof<In>());
  }
}

/**
 * Makes lines `top` to `bottom`, each `samples` long. A line's record in `taps` is the number of its first source line
 * and then `pairs` pairs of weights, for lines `step` bytes apart. No line after the one at `last` is read.
 */
@inline
export function weighIntegers<In, Out>(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  step: usize,
  last: usize,
  samples: i32,
  top: i32,
  bottom: i32,
  taps: usize,
  pairs: i32,
  bias: i32,
  shift: i32,
  peak: i32,
): void {
  // prettier-ignore
  if (pairs === 1) weighUnrolled<In, Out>(target, targetStride, source, sourceStride, step, last, samples, top, bottom, taps, 1, 1, bias, shift, peak);
  else if (pairs === 2) weighUnrolled<In, Out>(target, targetStride, source, sourceStride, step, last, samples, top, bottom, taps, 2, 2, bias, shift, peak);
  else if (pairs === 3) weighUnrolled<In, Out>(target, targetStride, source, sourceStride, step, last, samples, top, bottom, taps, 3, 3, bias, shift, peak);
  else if (pairs === UNROLLED) weighUnrolled<In, Out>(target, targetStride, source, sourceStride, step, last, samples, top, bottom, taps, 4, 4, bias, shift, peak);
  else weighUnrolled<In, Out>(target, targetStride, source, sourceStride, step, last, samples, top, bottom, taps, pairs, 0, bias, shift, peak);
}
