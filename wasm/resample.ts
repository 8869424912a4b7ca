// Separable resampling. A vertical pass weighs whole rows. A horizontal pass transposes a strip of rows, so that its
// columns become short lines which the same code can weigh, and transposes the result back.
// An integer result is (sum + bias) >> shift, held between 0 and peak unless it is signed.
import { BYTE, FLOAT, SIGNED_WORD, WORD } from './lib/storage';
import { transposePlane } from './lib/transpose';
import { weighFloats } from './resample/float';
import { weighIntegers } from './resample/integer';

/** Rows in a strip. */
const STRIP = 16;

function weighRows<In, Out>(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  step: usize,
  last: usize,
  width: i32,
  top: i32,
  bottom: i32,
  taps: usize,
  pairs: i32,
  bias: i32,
  shift: i32,
  peak: i32,
): void {
  // prettier-ignore
  weighIntegers<In, Out>(target, targetStride, source, sourceStride, step, last, width, top, bottom, taps, pairs, bias, shift, peak);
}


@inline
function weighRowsInto<In>(
  to: i32,
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  step: usize,
  last: usize,
  width: i32,
  top: i32,
  bottom: i32,
  taps: usize,
  pairs: i32,
  bias: i32,
  shift: i32,
  peak: i32,
): void {
  // prettier-ignore
  if (to === BYTE) weighRows<In, u8>(target, targetStride, source, sourceStride, step, last, width, top, bottom, taps, pairs, bias, shift, peak);
  else if (to === WORD) weighRows<In, u16>(target, targetStride, source, sourceStride, step, last, width, top, bottom, taps, pairs, bias, shift, peak);
  else weighRows<In, i16>(target, targetStride, source, sourceStride, step, last, width, top, bottom, taps, pairs, bias, shift, peak);
}

/** `rowStep` is 2 to keep the fields apart, else 1. `count` is that of the 32-bit words of weights in a record. */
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
  // prettier-ignore
  if (from === FLOAT) weighFloats(target, targetStride, source, sourceStride, step, last, width, top, bottom, taps, count);
  else if (from === BYTE) weighRowsInto<u8>(to, target, targetStride, source, sourceStride, step, last, width, top, bottom, taps, count, bias, shift, peak);
  else if (from === WORD) weighRowsInto<u16>(to, target, targetStride, source, sourceStride, step, last, width, top, bottom, taps, count, bias, shift, peak);
  else weighRowsInto<i16>(to, target, targetStride, source, sourceStride, step, last, width, top, bottom, taps, count, bias, shift, peak);
}

function weighColumns<In, Out>(
  target: usize,
  source: usize,
  width: i32,
  taps: usize,
  pairs: i32,
  bias: i32,
  shift: i32,
  peak: i32,
): void {
  const size: usize = 2 * STRIP;
  weighIntegers<In, Out>(
    target,
    size,
    source,
    size,
    size,
    usize.MAX_VALUE,
    STRIP,
    0,
    width,
    taps,
    pairs,
    bias,
    shift,
    peak,
  );
}

/** `scratch` has room for `sourceWidth + width` columns of 16 samples, as words or floats. */
export function horizontal(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  width: i32,
  sourceWidth: i32,
  scratch: usize,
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
  const size: usize = (from === FLOAT ? 4 : 2) * STRIP;
  const results = scratch + <usize>sourceWidth * size;
  for (let y = top; y < bottom; y += STRIP) {
    const rows = min(STRIP, bottom - y);
    const input = source + <usize>y * sourceStride;
    const output = target + <usize>y * targetStride;
    if (from === FLOAT) {
      transposePlane<f32, f32>(scratch, size, input, sourceStride, sourceWidth, rows);
      weighFloats(results, size, scratch, size, size, results - size, STRIP, 0, width, taps, count);
      transposePlane<f32, f32>(output, targetStride, results, size, rows, width);
      continue;
    }
    if (from === BYTE) transposePlane<u8, u16>(scratch, size, input, sourceStride, sourceWidth, rows);
    else transposePlane<u16, u16>(scratch, size, input, sourceStride, sourceWidth, rows);

    if (from === WORD && to === SIGNED_WORD)
      weighColumns<u16, i16>(results, scratch, width, taps, count, bias, shift, peak);
    else if (from === WORD) weighColumns<u16, u16>(results, scratch, width, taps, count, bias, shift, peak);
    else if (to === WORD) weighColumns<i16, u16>(results, scratch, width, taps, count, bias, shift, peak);
    else weighColumns<i16, i16>(results, scratch, width, taps, count, bias, shift, peak);

    if (to === BYTE) transposePlane<u16, u8>(output, targetStride, results, size, rows, width);
    else transposePlane<u16, u16>(output, targetStride, results, size, rows, width);
  }
}
