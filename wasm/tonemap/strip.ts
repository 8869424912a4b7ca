// The stages of colour mapping, on strips of a row that stay in the nearest cache from one stage to the next.
// A strip is three runs of floats, one for each of red, green and blue.
import { clampFloats } from '../colour/samples';

export const STRIP = 256;
/** The bytes from one colour's run to the next. */
export const RUN: usize = 4 * STRIP;

// The layout of a curve, as in src/filters/placebo/tonemap/segments.ts.
const LOWEST_BITS = (127 - 26) << 23;
const HIGHEST_BITS = ((127 + 14) << 23) - 1;
const FINE = 16;
const COARSE = 18;

const WARN = 1;
const DARKEN = 2;
const DESATURATE = 3;

/** Where a curve's piece number 0 would be, in each lane. The upper bits of a float are the number of its piece. */
@inline
function baseOf(curve: usize, spacing: i32): v128 {
  return i32x4.splat(<i32>curve - ((LOWEST_BITS >> spacing) << 3));
}

/** Passes values through a curve made of straight pieces. They must be within its range. */
@inline
function bent(values: v128, base: v128, spacing: i32): v128 {
  const at = i32x4.add(i32x4.shl(i32x4.shr_u(values, spacing), 3), base);
  const first = v128.load64_lane(i32x4.extract_lane(at, 1), v128.load64_zero(i32x4.extract_lane(at, 0)), 1);
  const second = v128.load64_lane(i32x4.extract_lane(at, 3), v128.load64_zero(i32x4.extract_lane(at, 2)), 1);
  const slopes = v128.shuffle<f32>(first, second, 0, 2, 4, 6);
  return f32x4.add(f32x4.mul(values, slopes), v128.shuffle<f32>(first, second, 1, 3, 5, 7));
}

/** A row of three weights. */
@inline
function weighed(red: v128, green: v128, blue: v128, weights: usize): v128 {
  const two = f32x4.add(f32x4.mul(red, v128.load32_splat(weights)), f32x4.mul(green, v128.load32_splat(weights, 4)));
  return f32x4.add(two, f32x4.mul(blue, v128.load32_splat(weights, 8)));
}


@inline
function brightest(red: v128, green: v128, blue: v128): v128 {
  return f32x4.pmax(f32x4.pmax(red, green), blue);
}

export function bendStrip(strip: usize, count: usize, curve: usize): void {
  const lowest = i32x4.splat(LOWEST_BITS);
  const highest = i32x4.splat(HIGHEST_BITS);
  const base = baseOf(curve, FINE);
  for (let at = strip; at < strip + 4 * count; at += 16) {
    v128.store(at, bent(clampFloats(v128.load(at), lowest, highest), base, FINE));
    v128.store(at, bent(clampFloats(v128.load(at, RUN), lowest, highest), base, FINE), RUN);
    v128.store(at, bent(clampFloats(v128.load(at, 2 * RUN), lowest, highest), base, FINE), 2 * RUN);
  }
}

/** Multiplies each colour by a function of its luma, as an HLG display does. */
export function scaleByLuma(strip: usize, count: usize, weights: usize, curve: usize): void {
  const lowest = i32x4.splat(LOWEST_BITS);
  const highest = i32x4.splat(HIGHEST_BITS);
  const base = baseOf(curve, COARSE);
  for (let at = strip; at < strip + 4 * count; at += 16) {
    const red = v128.load(at);
    const green = v128.load(at, RUN);
    const blue = v128.load(at, 2 * RUN);
    const gain = bent(clampFloats(weighed(red, green, blue, weights), lowest, highest), base, COARSE);
    v128.store(at, f32x4.mul(red, gain));
    v128.store(at, f32x4.mul(green, gain), RUN);
    v128.store(at, f32x4.mul(blue, gain), 2 * RUN);
  }
}

/**
 * Blends each colour scaled as a whole, which keeps its hue, with its three parts mapped apart, which pales it, and
 * multiplies it by `gamut`. The five runs after the strip are working space. Short loops let their lookups overlap.
 */
export function mapTones(strip: usize, count: usize, tone: usize, paleness: usize, gamut: usize): void {
  const lowest = i32x4.splat(LOWEST_BITS);
  const highest = i32x4.splat(HIGHEST_BITS);
  const toneBase = baseOf(tone, COARSE);
  const paleBase = baseOf(paleness, COARSE);
  for (let at = strip; at < strip + 4 * count; at += 16) {
    v128.store(at, bent(clampFloats(v128.load(at), lowest, highest), toneBase, COARSE), 3 * RUN);
    v128.store(at, bent(clampFloats(v128.load(at, RUN), lowest, highest), toneBase, COARSE), 4 * RUN);
    v128.store(at, bent(clampFloats(v128.load(at, 2 * RUN), lowest, highest), toneBase, COARSE), 5 * RUN);
  }
  for (let at = strip; at < strip + 4 * count; at += 16) {
    const top = brightest(v128.load(at, 3 * RUN), v128.load(at, 4 * RUN), v128.load(at, 5 * RUN));
    const share = bent(clampFloats(top, lowest, highest), paleBase, COARSE);
    const whole = f32x4.div(
      top,
      f32x4.pmax(lowest, brightest(v128.load(at), v128.load(at, RUN), v128.load(at, 2 * RUN))),
    );
    v128.store(at, share, 6 * RUN);
    v128.store(at, f32x4.sub(whole, f32x4.mul(whole, share)), 7 * RUN);
  }
  for (let at = strip; at < strip + 4 * count; at += 16) {
    const share = v128.load(at, 6 * RUN);
    const gain = v128.load(at, 7 * RUN);
    const red = f32x4.add(f32x4.mul(v128.load(at), gain), f32x4.mul(v128.load(at, 3 * RUN), share));
    const green = f32x4.add(f32x4.mul(v128.load(at, RUN), gain), f32x4.mul(v128.load(at, 4 * RUN), share));
    const blue = f32x4.add(f32x4.mul(v128.load(at, 2 * RUN), gain), f32x4.mul(v128.load(at, 5 * RUN), share));
    v128.store(at, weighed(red, green, blue, gamut));
    v128.store(at, weighed(red, green, blue, gamut + 16), RUN);
    v128.store(at, weighed(red, green, blue, gamut + 32), 2 * RUN);
  }
}

/** Deals with colours beyond 0 to 1. Each mode scales a colour and adds to it. */
export function fitGamut(strip: usize, count: usize, mode: i32, weights: usize): void {
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  const tiny = f32x4.splat(1e-6);
  for (let at = strip; at < strip + 4 * count; at += 16) {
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
      const luma = clampFloats(weighed(red, green, blue, weights), zero, one);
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
