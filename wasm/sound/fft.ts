// Fourier transforms of real samples, for sizes that are powers of two from 32. Nothing is scaled on the way there.
// A spectrum is `binsOf(size)` real parts and then as many imaginary parts. `twiddles` is the table in
// src/filters/sound/spectra.ts, and `work` is room for 2 * size + 16 floats.

@inline
export function binsOf(size: i32): i32 {
  return (size >> 1) + 4;
}

/** One pass of Stockham's algorithm, over `bytes` of real parts that are followed by the imaginary ones. */
function pass(to: usize, from: usize, bytes: usize, run: usize, twiddles: usize): void {
  const half = bytes >> 1;
  for (let start: usize = 0; start < half; start += run) {
    const cos = v128.load32_splat(twiddles + start);
    const sin = v128.load32_splat(twiddles + half + start);
    for (let at = from + start, out = to + 2 * start, end = at + run; at < end; at += 16, out += 16) {
      const aRe = v128.load(at);
      const aIm = v128.load(at + bytes);
      const bRe = v128.load(at + half);
      const bIm = v128.load(at + half + bytes);
      const re = f32x4.sub(aRe, bRe);
      const im = f32x4.sub(aIm, bIm);
      v128.store(out, f32x4.add(aRe, bRe));
      v128.store(out + bytes, f32x4.add(aIm, bIm));
      v128.store(out + run, f32x4.sub(f32x4.mul(re, cos), f32x4.mul(im, sin)));
      v128.store(out + run + bytes, f32x4.add(f32x4.mul(re, sin), f32x4.mul(im, cos)));
    }
  }
}

/** Stores two vectors interleaved, in runs of one float or of two. */
@inline
function weave(to: usize, a: v128, b: v128, inPairs: bool): void {
  v128.store(to, inPairs ? v128.shuffle<u64>(a, b, 0, 2) : v128.shuffle<f32>(a, b, 0, 4, 1, 5));
  v128.store(to, inPairs ? v128.shuffle<u64>(a, b, 1, 3) : v128.shuffle<f32>(a, b, 2, 6, 3, 7), 16);
}

/** The first two passes, whose runs are shorter than a vector. */
function shortPass(to: usize, from: usize, bytes: usize, inPairs: bool, twiddles: usize): void {
  const half = bytes >> 1;
  for (let at: usize = 0; at < half; at += 16) {
    let cos = v128.load(twiddles + at);
    let sin = v128.load(twiddles + half + at);
    if (inPairs) {
      cos = v128.shuffle<f32>(cos, cos, 0, 0, 2, 2);
      sin = v128.shuffle<f32>(sin, sin, 0, 0, 2, 2);
    }
    const aRe = v128.load(from + at);
    const aIm = v128.load(from + at + bytes);
    const bRe = v128.load(from + at + half);
    const bIm = v128.load(from + at + half + bytes);
    const re = f32x4.sub(aRe, bRe);
    const im = f32x4.sub(aIm, bIm);
    weave(to + 2 * at, f32x4.add(aRe, bRe), f32x4.sub(f32x4.mul(re, cos), f32x4.mul(im, sin)), inPairs);
    weave(to + 2 * at + bytes, f32x4.add(aIm, bIm), f32x4.add(f32x4.mul(re, sin), f32x4.mul(im, cos)), inPairs);
  }
}

/** Transforms the complex numbers at `data`, going to and fro with `spare`. Gives the one that has the result. */
function transform(data: usize, spare: usize, bytes: usize, twiddles: usize): usize {
  shortPass(spare, data, bytes, false, twiddles);
  shortPass(data, spare, bytes, true, twiddles);
  for (let run: usize = 16; run < bytes; run <<= 1) {
    pass(spare, data, bytes, run, twiddles);
    const last = spare;
    spare = data;
    data = last;
  }
  return data;
}

/** The four floats that end at `address`, last first. */
@inline
function backwards(address: usize): v128 {
  const floats = v128.load(address - 12);
  return v128.shuffle<f32>(floats, floats, 3, 2, 1, 0);
}

/** The spectrum of `size` samples, each multiplied by its place in `window`. */
export function forward(spectrum: usize, samples: usize, window: usize, size: i32, twiddles: usize, work: usize): void {
  const bytes = (<usize>size) << 1;
  // Even and odd samples go in as the two parts of half as many complex numbers.
  for (let at: usize = 0; at < bytes; at += 16) {
    const a = f32x4.mul(v128.load(samples + 2 * at), v128.load(window + 2 * at));
    const b = f32x4.mul(v128.load(samples + 2 * at, 16), v128.load(window + 2 * at, 16));
    v128.store(work + at, v128.shuffle<f32>(a, b, 0, 2, 4, 6));
    v128.store(work + at + bytes, v128.shuffle<f32>(a, b, 1, 3, 5, 7));
  }
  const real = transform(work, work + 2 * bytes, bytes, twiddles);
  const imaginary = real + bytes;
  const half = f32x4.splat(0.5);
  for (let at: usize = 0; at < bytes; at += 16) {
    const aRe = v128.load(real + at);
    const aIm = v128.load(imaginary + at);
    const bRe = backwards(real + bytes - at);
    const bIm = backwards(imaginary + bytes - at);
    const cos = v128.load(twiddles + bytes + at);
    const sin = v128.load(twiddles + 2 * bytes + at);
    const oddRe = f32x4.add(aIm, bIm);
    const oddIm = f32x4.sub(bRe, aRe);
    const re = f32x4.add(f32x4.add(aRe, bRe), f32x4.sub(f32x4.mul(oddRe, cos), f32x4.mul(oddIm, sin)));
    const im = f32x4.add(f32x4.sub(aIm, bIm), f32x4.add(f32x4.mul(oddRe, sin), f32x4.mul(oddIm, cos)));
    v128.store(spectrum + at, f32x4.mul(re, half));
    v128.store(spectrum + at + bytes, f32x4.mul(im, half), 16);
  }
  store<f32>(spectrum, load<f32>(real) + load<f32>(imaginary));
  store<f32>(spectrum + bytes, 0, 16);
  v128.store(spectrum + bytes, f32x4(load<f32>(real) - load<f32>(imaginary), 0, 0, 0));
  v128.store(spectrum + 2 * bytes, f32x4.splat(0), 16);
}

/** Adds the samples of a spectrum to `samples`, each multiplied by its place in `window` and by `gain`. */
export function addInverse(
  samples: usize,
  spectrum: usize,
  window: usize,
  gain: f32,
  size: i32,
  twiddles: usize,
  work: usize,
): void {
  const bytes = (<usize>size) << 1;
  const imaginary = spectrum + bytes + 16;
  for (let at: usize = 0; at < bytes; at += 16) {
    const aRe = v128.load(spectrum + at);
    const aIm = v128.load(imaginary + at);
    const bRe = backwards(spectrum + bytes - at);
    const bIm = backwards(imaginary + bytes - at);
    const cos = v128.load(twiddles + bytes + at);
    const sin = v128.load(twiddles + 2 * bytes + at);
    const re = f32x4.sub(aRe, bRe);
    const im = f32x4.add(aIm, bIm);
    const oddRe = f32x4.add(f32x4.mul(re, cos), f32x4.mul(im, sin));
    const oddIm = f32x4.sub(f32x4.mul(im, cos), f32x4.mul(re, sin));
    // Swapping the two parts, before and after, turns the transform into its inverse.
    v128.store(work + at + bytes, f32x4.sub(f32x4.add(aRe, bRe), oddIm));
    v128.store(work + at, f32x4.add(f32x4.sub(aIm, bIm), oddRe));
  }
  const result = transform(work, work + 2 * bytes, bytes, twiddles);
  const scale = f32x4.splat(gain / <f32>size);
  for (let at: usize = 0; at < bytes; at += 16) {
    const even = f32x4.mul(v128.load(result + at + bytes), scale);
    const odd = f32x4.mul(v128.load(result + at), scale);
    const to = samples + 2 * at;
    const a = f32x4.mul(v128.shuffle<f32>(even, odd, 0, 4, 1, 5), v128.load(window + 2 * at));
    const b = f32x4.mul(v128.shuffle<f32>(even, odd, 2, 6, 3, 7), v128.load(window + 2 * at, 16));
    v128.store(to, f32x4.add(v128.load(to), a));
    v128.store(to, f32x4.add(v128.load(to, 16), b), 16);
  }
}

/** The squared magnitude of each bin. `powers` may be the spectrum itself. */
export function powersOf(powers: usize, spectrum: usize, size: i32): void {
  const bytes = (<usize>binsOf(size)) << 2;
  for (let at: usize = 0; at < bytes; at += 16) {
    const re = v128.load(spectrum + at);
    const im = v128.load(spectrum + at + bytes);
    v128.store(powers + at, f32x4.add(f32x4.mul(re, re), f32x4.mul(im, im)));
  }
}

/** Multiplies `spectrum` by the conjugate of `other`. Its samples then say how well the two fit at each lag. */
export function correlate(spectrum: usize, other: usize, size: i32): void {
  const bytes = (<usize>binsOf(size)) << 2;
  for (let at: usize = 0; at < bytes; at += 16) {
    const aRe = v128.load(spectrum + at);
    const aIm = v128.load(spectrum + at + bytes);
    const bRe = v128.load(other + at);
    const bIm = v128.load(other + at + bytes);
    v128.store(spectrum + at, f32x4.add(f32x4.mul(aRe, bRe), f32x4.mul(aIm, bIm)));
    v128.store(spectrum + at + bytes, f32x4.sub(f32x4.mul(aIm, bRe), f32x4.mul(aRe, bIm)));
  }
}
