// Colour mapping in strips of a row, small enough to stay in the nearest cache from one stage to the next.
// A strip is three runs of floats, one for each of red, green and blue. See src/filters/placebo/tonemap/mapper.ts.
import { mixRow } from './colour/matrix';
import { clampFloats } from './colour/samples';
import { FLOAT, WORD } from './lib/storage';

const STRIP = 256;
/** The bytes from one colour's run to the next. */
const RUN: usize = 4 * STRIP;

// The layout of a curve, as in src/filters/placebo/tonemap/segments.ts.
const LOWEST_BITS = (127 - 26) << 23;
const HIGHEST_BITS = ((127 + 14) << 23) - 1;
const FINE = 16;
const COARSE = 18;

// Byte offsets in the settings.
const TO_RGB = 0;
const GAMUT = 48;
const FROM_RGB = 96;
const SOURCE_LUMA = 144;
const TARGET_LUMA = 160;

const WARN = 1;
const DARKEN = 2;
const DESATURATE = 3;

/**
 * Passes `bytes` of floats through a curve made of straight pieces. The upper bits of a float are the number of its
 * piece. `places` is room for their addresses: reading those back from memory is faster than taking lanes apart.
 */
@inline
function bend(target: usize, source: usize, bytes: usize, curve: usize, spacing: i32, places: usize): void {
  const lowest = i32x4.splat(LOWEST_BITS);
  const highest = i32x4.splat(HIGHEST_BITS);
  const base = i32x4.splat(<i32>curve - ((LOWEST_BITS >> spacing) << 3));
  for (let x: usize = 0; x < bytes; x += 16) {
    const values = clampFloats(v128.load(source + x), lowest, highest);
    v128.store(target + x, values);
    v128.store(places + x, i32x4.add(i32x4.shl(i32x4.shr_u(values, spacing), 3), base));
  }
  for (let x: usize = 0; x < bytes; x += 16) {
    const first = v128.load64_lane(load<usize>(places + x, 4), v128.load64_zero(load<usize>(places + x)), 1);
    const second = v128.load64_lane(load<usize>(places + x, 12), v128.load64_zero(load<usize>(places + x, 8)), 1);
    const slopes = v128.shuffle<f32>(first, second, 0, 2, 4, 6);
    const offsets = v128.shuffle<f32>(first, second, 1, 3, 5, 7);
    v128.store(target + x, f32x4.add(f32x4.mul(v128.load(target + x), slopes), offsets));
  }
}

function bendFinely(target: usize, source: usize, bytes: usize, curve: usize, places: usize): void {
  bend(target, source, bytes, curve, FINE, places);
}

function bendCoarsely(target: usize, source: usize, bytes: usize, curve: usize, places: usize): void {
  bend(target, source, bytes, curve, COARSE, places);
}


@inline
function lumaOf(red: v128, green: v128, blue: v128, weights: usize): v128 {
  const two = f32x4.add(f32x4.mul(red, v128.load32_splat(weights)), f32x4.mul(green, v128.load32_splat(weights, 4)));
  return f32x4.add(two, f32x4.mul(blue, v128.load32_splat(weights, 8)));
}


@inline
function brightest(red: v128, green: v128, blue: v128): v128 {
  return f32x4.pmax(f32x4.pmax(red, green), blue);
}

/** Multiplies each colour by a function of its luma, as an HLG display does. */
function scaleByLuma(strip: usize, weights: usize, curve: usize, gains: usize, places: usize): void {
  for (let x: usize = 0; x < RUN; x += 16) {
    const at = strip + x;
    v128.store(gains + x, lumaOf(v128.load(at), v128.load(at, RUN), v128.load(at, 2 * RUN), weights));
  }
  bendCoarsely(gains, gains, RUN, curve, places);
  for (let x: usize = 0; x < 3 * RUN; x += 16) {
    v128.store(strip + x, f32x4.mul(v128.load(strip + x), v128.load(gains + (x & (RUN - 1)))));
  }
}

/** Blends each colour scaled as a whole, which keeps its hue, with its three parts `mapped` alone, which pales it. */
function blend(strip: usize, mapped: usize, paleness: usize, shares: usize, places: usize): void {
  for (let x: usize = 0; x < RUN; x += 16) {
    const at = mapped + x;
    v128.store(shares + x, brightest(v128.load(at), v128.load(at, RUN), v128.load(at, 2 * RUN)));
  }
  bendCoarsely(shares + RUN, shares, RUN, paleness, places);
  const least = i32x4.splat(LOWEST_BITS);
  for (let x: usize = 0; x < RUN; x += 16) {
    const at = strip + x;
    const red = v128.load(at);
    const green = v128.load(at, RUN);
    const blue = v128.load(at, 2 * RUN);
    const share = v128.load(shares + x, RUN);
    const top = v128.load(shares + x);
    const gain = f32x4.div(f32x4.sub(top, f32x4.mul(top, share)), f32x4.pmax(least, brightest(red, green, blue)));
    v128.store(at, f32x4.add(f32x4.mul(red, gain), f32x4.mul(v128.load(mapped + x), share)));
    v128.store(at, f32x4.add(f32x4.mul(green, gain), f32x4.mul(v128.load(mapped + x, RUN), share)), RUN);
    v128.store(at, f32x4.add(f32x4.mul(blue, gain), f32x4.mul(v128.load(mapped + x, 2 * RUN), share)), 2 * RUN);
  }
}

/** Deals with colours beyond 0 to 1. Each mode scales a colour and adds to it. */
function fitGamut(strip: usize, mode: i32, weights: usize): void {
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  const tiny = f32x4.splat(1e-6);
  for (let at = strip; at < strip + RUN; at += 16) {
    const red = v128.load(at);
    const green = v128.load(at, RUN);
    const blue = v128.load(at, 2 * RUN);
    const low = f32x4.pmin(f32x4.pmin(red, green), blue);
    const high = brightest(red, green, blue);
    let gain = one,
      toPurple = zero,
      toGreen = zero;
    if (mode === DARKEN) {
      gain = f32x4.div(one, f32x4.pmax(one, high));
    } else if (mode === DESATURATE) {
      const luma = clampFloats(lumaOf(red, green, blue, weights), zero, one);
      const under = f32x4.div(f32x4.neg(low), f32x4.pmax(tiny, f32x4.sub(luma, low)));
      const over = f32x4.div(f32x4.sub(high, one), f32x4.pmax(tiny, f32x4.sub(high, luma)));
      const share = clampFloats(f32x4.pmax(under, over), zero, one);
      gain = f32x4.sub(one, share);
      toPurple = toGreen = f32x4.mul(luma, share);
    } else if (mode === WARN) {
      // The mark fades in from 0.2% to 1.2% beyond the gamut, so that rounding alone sets off nothing.
      const excess = f32x4.pmax(f32x4.neg(low), f32x4.sub(high, one));
      toPurple = clampFloats(f32x4.sub(f32x4.mul(excess, f32x4.splat(100)), f32x4.splat(0.2)), zero, one);
      gain = f32x4.sub(one, toPurple);
    }
    v128.store(at, f32x4.add(f32x4.mul(red, gain), toPurple));
    v128.store(at, f32x4.add(f32x4.mul(green, gain), toGreen), RUN);
    v128.store(at, f32x4.add(f32x4.mul(blue, gain), toPurple), 2 * RUN);
  }
}

// prettier-ignore
function fromWords(strip: usize, a: usize, b: usize, c: usize, count: usize, matrix: usize): void {
  mixRow(strip, strip + RUN, strip + 2 * RUN, a, b, c, count, matrix, WORD, WORD, FLOAT, FLOAT, f32x4.splat(1), f32x4.splat(1));
}

// prettier-ignore
function toWords(a: usize, b: usize, c: usize, strip: usize, count: usize, matrix: usize, peak: v128): void {
  mixRow(a, b, c, strip, strip + RUN, strip + 2 * RUN, count, matrix, FLOAT, FLOAT, WORD, WORD, peak, peak);
}

// prettier-ignore
function mixFloats(x: usize, y: usize, z: usize, a: usize, b: usize, c: usize, count: usize, matrix: usize): void {
  mixRow(x, y, z, a, b, c, count, matrix, FLOAT, FLOAT, FLOAT, FLOAT, f32x4.splat(1), f32x4.splat(1));
}

/**
 * Planes hold words or floats, of `sourceBytes` and `targetBytes`. The three targets have one stride. The curves
 * `sourceGain` and `targetGain` may be 0. `scratch` has room for 11 runs.
 */
export function mapColours(
  target0: usize,
  target1: usize,
  target2: usize,
  targetStride: usize,
  source0: usize,
  sourceStride0: usize,
  source1: usize,
  sourceStride1: usize,
  source2: usize,
  sourceStride2: usize,
  width: i32,
  top: i32,
  bottom: i32,
  scratch: usize,
  sourceBytes: i32,
  targetBytes: i32,
  peak: f32,
  settings: usize,
  gamutMode: i32,
  decode: usize,
  sourceGain: usize,
  tone: usize,
  paleness: usize,
  targetGain: usize,
  encode: usize,
): void {
  const red = scratch;
  const green = scratch + RUN;
  const blue = scratch + 2 * RUN;
  const mapped = scratch + 3 * RUN;
  const places = scratch + 6 * RUN;
  const spare = scratch + 9 * RUN;
  // The unused end of a short strip is worked on too, and must not hold subnormal numbers, which are slow.
  memory.fill(scratch, 0, 3 * RUN);
  for (let y = <usize>top; y < <usize>bottom; y++) {
    for (let x = 0; x < width; x += STRIP) {
      const count = <usize>min(STRIP, width - x);
      const a = source0 + y * sourceStride0 + x * sourceBytes;
      const b = source1 + y * sourceStride1 + x * sourceBytes;
      const c = source2 + y * sourceStride2 + x * sourceBytes;
      if (sourceBytes === 2) fromWords(red, a, b, c, count, settings + TO_RGB);
      else mixFloats(red, green, blue, a, b, c, count, settings + TO_RGB);
      bendFinely(red, red, 3 * RUN, decode, places);
      if (sourceGain) scaleByLuma(red, settings + SOURCE_LUMA, sourceGain, spare, places);
      bendCoarsely(mapped, red, 3 * RUN, tone, places);
      blend(red, mapped, paleness, spare, places);
      mixFloats(red, green, blue, red, green, blue, count, settings + GAMUT);
      if (gamutMode) fitGamut(red, gamutMode, settings + TARGET_LUMA);
      if (targetGain) scaleByLuma(red, settings + TARGET_LUMA, targetGain, spare, places);
      bendFinely(red, red, 3 * RUN, encode, places);
      const out = y * targetStride + x * targetBytes;
      if (targetBytes === 2)
        toWords(target0 + out, target1 + out, target2 + out, red, count, settings + FROM_RGB, f32x4.splat(peak));
      else mixFloats(target0 + out, target1 + out, target2 + out, red, green, blue, count, settings + FROM_RGB);
    }
  }
}
