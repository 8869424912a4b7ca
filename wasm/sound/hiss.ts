// Turns down each part of the spectrum by how little it rises above the noise.
import { addInverse, binsOf, forward, powersOf } from './fft';

/** How many times the noise is taken from a bin: where it has only noise around it, and where it has sound. */
const ALONE: f32 = 6;
const IN_COMPANY: f32 = 1.3;
/** How far the wider neighbourhood of a bin rises by chance. */
const CHANCE_RISE: f32 = 0.35;

/** The power spectra of `frames` windows that lie `hop` samples apart. `work` is room for 3 * `size` + 24 floats. */
export function powerSpectra(
  powers: usize,
  samples: usize,
  frames: i32,
  hop: i32,
  window: usize,
  size: i32,
  twiddles: usize,
  work: usize,
): void {
  const row = binsOf(size) << 2;
  for (let frame = 0; frame < frames; frame++) {
    forward(work, samples + ((frame * hop) << 2), window, size, twiddles, work + 2 * row);
    powersOf(powers + frame * row, work, size);
  }
}

/** Each row becomes the sum of itself and the `count` - 1 after it. It works in place. */
export function sumRows(sums: usize, rows: usize, height: i32, count: i32, row: i32): void {
  for (let at = 0; at < height * row; at += 16) {
    let sum = v128.load(rows + at);
    for (let next = 1; next < count; next++) sum = f32x4.add(sum, v128.load(rows + at + next * row));
    v128.store(sums + at, sum);
  }
}

/** How many bins beyond each end of a row are read. */
const PADDING = 16;

/** Mirrors a row at its first and last bin, as the spectrum itself does. */
function padEnds(bins: usize, count: i32): void {
  const last = bins + (count << 2) - 4;
  for (let away = 4; away <= PADDING << 2; away += 4) {
    store<f32>(bins - away, load<f32>(bins + away));
    store<f32>(last + away, load<f32>(last - away));
  }
}

/** Means over time: `brief` of three rows, with the middle one counted twice, and `long` of five. */
function meansOverTime(brief: usize, long: usize, ratios: usize, row: i32): void {
  for (let at = 0; at < row; at += 16) {
    const own = v128.load(ratios + at);
    const three = f32x4.add(own, f32x4.add(v128.load(ratios + at - row), v128.load(ratios + at + row)));
    const outer = f32x4.add(v128.load(ratios + at - 2 * row), v128.load(ratios + at + 2 * row));
    v128.store(brief + at, f32x4.mul(f32x4.add(three, own), f32x4.splat(0.25)));
    v128.store(long + at, f32x4.mul(f32x4.add(three, outer), f32x4.splat(0.2)));
  }
}

function meansOfNine(means: usize, bins: usize, row: i32): void {
  for (let at = 0; at < row; at += 16) {
    let sum = v128.load(bins + at);
    for (let away = 4; away <= 16; away += 4) {
      sum = f32x4.add(sum, f32x4.add(v128.load(bins + at - away), v128.load(bins + at + away)));
    }
    v128.store(means + at, f32x4.mul(sum, f32x4.splat(1.0 / 9)));
  }
}


@inline
function weighted(a: v128, aWeight: f32, b: v128, bWeight: f32): v128 {
  return f32x4.add(f32x4.mul(a, f32x4.splat(aWeight)), f32x4.mul(b, f32x4.splat(bWeight)));
}

/**
 * Wiener's gain from a bin's close neighbours keeps the detail of what is there. Alone it would let chance peaks of
 * the noise through as warbling, so a peak must be far higher where the wider neighbourhood holds nothing but noise.
 */
function applyGains(spectrum: usize, brief: usize, wide: usize, row: i32, floor: f32): void {
  const one = f32x4.splat(1);
  const tiny = f32x4.splat(1e-9);
  for (let at = 0; at < row; at += 16) {
    const sides = f32x4.add(v128.load(brief + at - 4), v128.load(brief + at + 4));
    const close = f32x4.add(weighted(v128.load(brief + at), 0.56, sides, 0.22), tiny);
    const inner = f32x4.add(v128.load(wide + at - 16), v128.load(wide + at + 16));
    const outer = f32x4.add(v128.load(wide + at - 48), v128.load(wide + at + 48));
    const widest = f32x4.add(weighted(inner, 0.25, outer, 0.25), tiny);
    const rise = f32x4.sub(weighted(v128.load(wide + at), 0.5, widest, 1.5), f32x4.splat(2 + CHANCE_RISE));
    const presence = f32x4.pmin(f32x4.pmax(rise, f32x4.splat(0)), one);
    const taken = weighted(one, ALONE, presence, IN_COMPANY - ALONE);
    // Sound that is too faint to show in any one bin, such as breath, still gets a little through.
    const faint = f32x4.pmin(weighted(one, 0.3, f32x4.div(one, widest), -0.33), f32x4.splat(0.15));
    const gain = f32x4.pmax(f32x4.pmax(f32x4.splat(floor), faint), f32x4.sub(one, f32x4.div(taken, close)));
    v128.store(spectrum + at, f32x4.mul(v128.load(spectrum + at), gain));
    v128.store(spectrum + at + row, f32x4.mul(v128.load(spectrum + at + row), gain));
  }
}

/**
 * Adds `share` of `frames` cleaned sine windows, which overlap by half, to `target`. `source` must have two more on
 * each side. `noise` holds each bin's noise power. `work` is room for 3 * `frames` + 24 rows of bins.
 */
export function dehiss(
  target: usize,
  source: usize,
  frames: i32,
  share: f32,
  noise: usize,
  floor: f32,
  window: usize,
  size: i32,
  twiddles: usize,
  work: usize,
): void {
  const row = binsOf(size) << 2;
  const ratios = work + 2 * (frames + 4) * row;
  const spare = ratios + (frames + 4) * row;
  for (let frame = 0; frame < frames + 4; frame++) {
    const ratio = ratios + frame * row;
    forward(work + 2 * frame * row, source + (frame - 2) * 2 * size, window, size, twiddles, spare);
    powersOf(ratio, work + 2 * frame * row, size);
    for (let at = 0; at < row; at += 16)
      v128.store(ratio + at, f32x4.div(v128.load(ratio + at), v128.load(noise + at)));
  }
  const padded = row + 8 * (PADDING + 4);
  const brief = spare + 4 * (PADDING + 4);
  const long = brief + padded;
  const wide = long + padded;
  for (let frame = 2; frame < frames + 2; frame++) {
    meansOverTime(brief, long, ratios + frame * row, row);
    padEnds(brief, (size >> 1) + 1);
    padEnds(long, (size >> 1) + 1);
    meansOfNine(wide, long, row);
    padEnds(wide, (size >> 1) + 1);
    applyGains(work + 2 * frame * row, brief, wide, row, floor);
    addInverse(target + (frame - 2) * 2 * size, work + 2 * frame * row, window, share, size, twiddles, spare);
  }
}
