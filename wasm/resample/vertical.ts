// A vertical pass weighs whole rows, two integer rows to a dot product. Each output row has a record in `taps`:
// the number of its first input row, and then `count` 32-bit words of weights, for rows `step` bytes apart.
// Short records end in zeros, whose rows are read no further down than `last`.
import { zipHigh16, zipLow16 } from '../lib/lanes';
import { BYTE, FLOAT, SIGNED_WORD, WORD } from '../lib/storage';

/** The shifts that take sums of words to words, and to bytes. */
const TO_WORDS = 14;
const TO_BYTES = 22;

/** Eight samples as signed words. Full 16-bit ones are lowered by 32768, which the caller's bias restores. */
@inline
function loadSigned<In>(row: usize, half: i32): v128 {
  if (sizeof<In>() === 1) return half ? v128.load8x8_u(row, 8) : v128.load8x8_u(row);
  const words = half ? v128.load(row, 16) : v128.load(row);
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

/** Stores 16 sums, held between 0 and `peak` unless they are signed. */
@inline
function storeSums<Out>(target: usize, a: v128, b: v128, c: v128, d: v128, shift: i32, peak: v128): void {
  const unsigned = sizeof<Out>() === 2 && !isSigned<Out>();
  const left = narrow(i32x4.shr_s(a, shift), i32x4.shr_s(b, shift), unsigned, peak);
  const right = narrow(i32x4.shr_s(c, shift), i32x4.shr_s(d, shift), unsigned, peak);
  v128.store(target, sizeof<Out>() === 1 ? i8x16.narrow_i16x8_u(left, right) : left);
  if (sizeof<Out>() === 2) v128.store(target, right, 16);
}


@inline
function narrow(low: v128, high: v128, unsigned: bool, peak: v128): v128 {
  return unsigned ? i16x8.min_u(i16x8.narrow_i32x4_u(low, high), peak) : i16x8.narrow_i32x4_s(low, high);
}

/** One row from any number of pairs. */
function weighMany<In, Out>(
  target: usize,
  first: usize,
  step: usize,
  last: usize,
  width: i32,
  weights: usize,
  pairs: i32,
  bias: v128,
  shift: i32,
  peak: v128,
): void {
  for (let x: usize = 0; x < <usize>width * sizeof<In>(); x += 16 * sizeof<In>(), target += 16 * sizeof<Out>()) {
    let a = bias;
    let b = bias;
    let c = bias;
    let d = bias;
    for (let row = first, at = weights; at < weights + 4 * pairs; at += 4, row += 2 * step) {
      const pair = v128.load32_splat(at);
      const upper = min<usize>(row, last) + x;
      const lower = min<usize>(row + step, last) + x;
      const upperLeft = loadSigned<In>(upper, 0);
      const lowerLeft = loadSigned<In>(lower, 0);
      a = addLow(a, upperLeft, lowerLeft, pair);
      b = addHigh(b, upperLeft, lowerLeft, pair);
      const upperRight = loadSigned<In>(upper, 1);
      const lowerRight = loadSigned<In>(lower, 1);
      c = addLow(c, upperRight, lowerRight, pair);
      d = addHigh(d, upperRight, lowerRight, pair);
    }
    storeSums<Out>(target, a, b, c, d, shift, peak);
  }
}

/** Eight results from two or three pairs of rows of signed words. */
@inline
function weighEight(
  at: usize,
  step: usize,
  half: i32,
  pairs: i32,
  w0: v128,
  w1: v128,
  w2: v128,
  bias: v128,
  shift: i32,
): v128 {
  const r0 = loadSigned<i16>(at, half);
  const r1 = loadSigned<i16>(at + step, half);
  const r2 = loadSigned<i16>(at + 2 * step, half);
  const r3 = loadSigned<i16>(at + 3 * step, half);
  let low = addLow(addLow(bias, r0, r1, w0), r2, r3, w1);
  let high = addHigh(addHigh(bias, r0, r1, w0), r2, r3, w1);
  if (pairs === 3) {
    const r4 = loadSigned<i16>(at + 4 * step, half);
    const r5 = loadSigned<i16>(at + 5 * step, half);
    low = addLow(low, r4, r5, w2);
    high = addHigh(high, r4, r5, w2);
  }
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
}

/** The second pass of most enlargements. With constants for `pairs` and `shift`, the weights stay in registers. */
@inline
function weighFew<Out>(
  target: usize,
  first: usize,
  step: usize,
  width: i32,
  weights: usize,
  pairs: i32,
  bias: v128,
  shift: i32,
): void {
  const w0 = v128.load32_splat(weights);
  const w1 = v128.load32_splat(weights, 4);
  const w2 = v128.load32_splat(weights, 8);
  for (let at = first, out = target; at < first + 2 * width; at += 32, out += 16 * sizeof<Out>()) {
    const left = weighEight(at, step, 0, pairs, w0, w1, w2, bias, shift);
    const right = weighEight(at, step, 1, pairs, w0, w1, w2, bias, shift);
    v128.store(out, sizeof<Out>() === 1 ? i8x16.narrow_i16x8_u(left, right) : left);
    if (sizeof<Out>() === 2) v128.store(out, right, 16);
  }
}

function weighFloats(
  target: usize,
  first: usize,
  step: usize,
  last: usize,
  width: i32,
  weights: usize,
  count: i32,
): void {
  for (let x: usize = 0; x < <usize>width * 4; x += 64) {
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let row = first, at = weights; at < weights + 4 * count; at += 4, row += step) {
      const weight = v128.load32_splat(at);
      const from = min<usize>(row, last) + x;
      a = f32x4.add(a, f32x4.mul(weight, v128.load(from)));
      b = f32x4.add(b, f32x4.mul(weight, v128.load(from, 16)));
      c = f32x4.add(c, f32x4.mul(weight, v128.load(from, 32)));
      d = f32x4.add(d, f32x4.mul(weight, v128.load(from, 48)));
    }
    v128.store(target + x, a);
    v128.store(target + x, b, 16);
    v128.store(target + x, c, 32);
    v128.store(target + x, d, 48);
  }
}


@inline
function weighInto<In>(
  to: i32,
  target: usize,
  first: usize,
  step: usize,
  last: usize,
  width: i32,
  weights: usize,
  pairs: i32,
  bias: v128,
  shift: i32,
  peak: v128,
): void {
  if (to === BYTE) weighMany<In, u8>(target, first, step, last, width, weights, pairs, bias, shift, peak);
  else if (to === WORD) weighMany<In, u16>(target, first, step, last, width, weights, pairs, bias, shift, peak);
  else weighMany<In, i16>(target, first, step, last, width, weights, pairs, bias, shift, peak);
}

/** An integer result is (sum + bias) >> shift. `rowStep` is 2 to keep the fields apart, else 1. */
export function vertical(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  width: i32,
  sourceHeight: i32,
  rowStep: i32,
  top: i32,
  bottom: i32,
  taps: usize,
  count: i32,
  from: i32,
  to: i32,
  bias: i32,
  shift: i32,
  peak: i32,
): void {
  const step = <usize>rowStep * sourceStride;
  const last = source + <usize>(sourceHeight - 1) * sourceStride;
  const biases = i32x4.splat(bias);
  const peaks = i16x8.splat(<i16>peak);
  const toBytes = from === SIGNED_WORD && to === BYTE && shift === TO_BYTES;
  const toWords = from === SIGNED_WORD && to === SIGNED_WORD && shift === TO_WORDS;
  for (let y = top; y < bottom; y++) {
    const weights = taps + <usize>y * 4 * (count + 1) + 4;
    const firstRow = load<i32>(weights - 4);
    const first = source + <usize>firstRow * sourceStride;
    const out = target + <usize>y * targetStride;
    const few = firstRow + (2 * count - 1) * rowStep < sourceHeight ? count : 0;
    if (toBytes && few === 2) weighFew<u8>(out, first, step, width, weights, 2, biases, TO_BYTES);
    else if (toBytes && few === 3) weighFew<u8>(out, first, step, width, weights, 3, biases, TO_BYTES);
    else if (toWords && few === 2) weighFew<i16>(out, first, step, width, weights, 2, biases, TO_WORDS);
    else if (toWords && few === 3) weighFew<i16>(out, first, step, width, weights, 3, biases, TO_WORDS);
    else if (from === FLOAT) weighFloats(out, first, step, last, width, weights, count);
    else if (from === BYTE) weighInto<u8>(to, out, first, step, last, width, weights, count, biases, shift, peaks);
    else if (from === WORD) weighInto<u16>(to, out, first, step, last, width, weights, count, biases, shift, peaks);
    else weighInto<i16>(to, out, first, step, last, width, weights, count, biases, shift, peaks);
  }
}
