// The windows that every network reads, as the terms of a layer. Samples of type S are i16 or f32.
import { accumulate, TERM, toFloats } from '../network/layer';
import { zipHigh32, zipHigh64, zipLow32, zipLow64 } from '../lib/transpose';


@inline
function splatSample<S>(address: usize): v128 {
  return isFloat<S>() ? v128.load32_splat(address) : v128.load16_splat(address);
}

/**
 * Writes the windows of four `columns` to one half of each term. `corner` is where the window of column 0 starts.
 * Each window has its pixel's value in `above` subtracted, which keeps the sums small and exact.
 */
function gatherHalf<S>(
  terms: usize,
  columns: usize,
  corner: usize,
  above: usize,
  stride: usize,
  width: i32,
  height: i32,
): void {
  const x0 = load<u32>(columns) * sizeof<S>(),
    x1 = load<u32>(columns, 4) * sizeof<S>();
  const x2 = load<u32>(columns, 8) * sizeof<S>(),
    x3 = load<u32>(columns, 12) * sizeof<S>();
  const base0 = splatSample<S>(above + x0),
    base1 = splatSample<S>(above + x1);
  const base2 = splatSample<S>(above + x2),
    base3 = splatSample<S>(above + x3);
  do {
    let from = corner;
    do {
      const a = v128.sub<S>(v128.load(from + x0), base0),
        b = v128.sub<S>(v128.load(from + x1), base1);
      const c = v128.sub<S>(v128.load(from + x2), base2),
        d = v128.sub<S>(v128.load(from + x3), base3);
      v128.store(terms, zipLow64(zipLow32(a, b), zipLow32(c, d)));
      v128.store(terms, zipHigh64(zipLow32(a, b), zipLow32(c, d)), TERM);
      v128.store(terms, zipLow64(zipHigh32(a, b), zipHigh32(c, d)), 2 * TERM);
      v128.store(terms, zipHigh64(zipHigh32(a, b), zipHigh32(c, d)), 3 * TERM);
      terms += 4 * TERM;
    } while ((from += 16) < corner + <usize>width * sizeof<S>());
    corner += stride;
  } while (--height);
}

/** Gathers windows that start `left` columns before each of eight `columns`, and returns the end of their terms. */
@inline
export function gather<S>(
  terms: usize,
  columns: usize,
  above: usize,
  stride: usize,
  left: i32,
  width: i32,
  height: i32,
): usize {
  const corner = above - <usize>((height >> 1) - 1) * stride - <usize>left * sizeof<S>();
  gatherHalf<S>(terms, columns, corner, above, stride, width, height);
  gatherHalf<S>(terms + 16, columns + 16, corner, above, stride, width, height);
  return terms + ((<usize>(width * height) * sizeof<S>()) >> 2) * TERM;
}

/** Writes three terms to `moments`: each window's mean, its deviation, and the inverse. Both are 0 if it is flat. */
export function measure<S>(moments: usize, terms: usize, end: usize, area: i32): void {
  const ones = isFloat<S>() ? f32x4.splat(1) : i16x8.splat(1);
  const share = f32x4.splat(1 / <f32>area);
  for (let half: usize = 0; half < TERM; half += 16) {
    let sum = i32x4.splat(0),
      squares = sum,
      at = terms + half;
    do {
      const a = v128.load(at),
        b = v128.load(at, TERM);
      sum = accumulate<S>(sum, v128.add<S>(a, b), ones);
      squares = accumulate<S>(accumulate<S>(squares, a, a), b, b);
    } while ((at += 2 * TERM) < end);
    const mean = f32x4.mul(toFloats<S>(sum), share);
    const variance = f32x4.sub(f32x4.mul(toFloats<S>(squares), share), f32x4.mul(mean, mean));
    const varied = f32x4.ge(variance, f32x4.splat(f32.EPSILON));
    const deviation = f32x4.sqrt(variance);
    v128.store(moments + half, mean);
    v128.store(moments + half, v128.and(deviation, varied), TERM);
    v128.store(moments + half, v128.and(f32x4.div(f32x4.splat(1), deviation), varied), 2 * TERM);
  }
}
