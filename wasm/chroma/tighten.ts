// Where smeared chroma follows luma that is smeared alike, it takes on the detail that the luma lost by that.
import { sumsOf } from '../lib/floats';
import { loadFour, roundToInteger, storeFour } from '../lib/samples';
import { product } from './match';

/** Squared slopes of luma and of chroma, on a scale of 0 to 1, that are no more than noise. */
const FAINT_LUMA: f32 = 3e-4;
const FAINT_CHROMA: f32 = 3e-6;
/** Slopes down the picture say less about a smear across it, and hold the noise of whole rows. */
const DOWN: f32 = 0.4;

/** Scales a 16-bit plane to 0 to 1. */
export function toFloats(target: usize, stride: i32, source: usize, sourceStride: i32, width: i32, height: i32): void {
  const scale = f32x4.splat(1.0 / 65536);
  for (let y = 0; y < height; y++, target += stride, source += sourceStride) {
    for (let x = 0; x < width; x += 4) {
      const samples = loadFour<u16>(source + 2 * x);
      v128.store(target + 4 * x, f32x4.mul(f32x4.convert_i32x4_s(samples), scale));
    }
  }
}


@inline
function slope(after: usize, before: usize, weight: v128): v128 {
  return f32x4.mul(f32x4.sub(v128.load(after), v128.load(before)), weight);
}

/** For each four samples, four sums of products of slopes: luma's with its own, U's and V's, and chroma's with its own. */
export function gatherSlopes(sums: usize, luma: usize, u: usize, v: usize, stride: i32, width: i32, height: i32): void {
  const across = f32x4.splat(1),
    down = f32x4.splat(DOWN);
  for (let y = 0; y < height; y++) {
    const above = y > 0 ? stride : 0,
      below = y + 1 < height ? stride : 0;
    for (let x = 0, at = y * stride; x < width; x += 4, at += 16) {
      if (x === 0 || x + 4 >= width) {
        v128.store(sums + at, f32x4.splat(0));
        continue;
      }
      const lx = slope(luma + at + 4, luma + at - 4, across),
        ly = slope(luma + at + below, luma + at - above, down),
        ux = slope(u + at + 4, u + at - 4, across),
        uy = slope(u + at + below, u + at - above, down),
        vx = slope(v + at + 4, v + at - 4, across),
        vy = slope(v + at + below, v + at - above, down);
      const colour = f32x4.add(product(ux, uy, ux, uy), product(vx, vy, vx, vy));
      v128.store(sums + at, sumsOf(product(lx, ly, lx, ly), product(lx, ly, ux, uy), product(lx, ly, vx, vy), colour));
    }
  }
}

/**
 * Writes chroma plane `which` (1 or 2). `luma`, `smeared` and `twice` are the guide as it is, smeared like `chroma`,
 * and smeared again, as `chroma` is in `chromaTwice`.
 * What of the chroma does not follow the guide is sharpened by itself.
 */
export function tighten(
  target: usize,
  targetStride: i32,
  bits: i32,
  which: i32,
  chroma: usize,
  chromaTwice: usize,
  luma: usize,
  smeared: usize,
  twice: usize,
  sums: usize,
  stride: i32,
  width: i32,
  height: i32,
  strength: f32,
): void {
  const scale = f32x4.splat(<f32>(1 << bits)),
    peak = i32x4.splat((1 << bits) - 1);
  for (let y = 0; y < height; y++, target += targetStride) {
    for (let x = 0, at = y * stride; x < width; x += 4, at += 16) {
      const withU = load<f32>(sums + at, 4),
        withV = load<f32>(sums + at, 8),
        perLuma = <f32>1 / (load<f32>(sums + at) + FAINT_LUMA);
      const fit = ((withU * withU + withV * withV) * perLuma) / (load<f32>(sums + at, 12) + FAINT_CHROMA);
      const follows = f32x4.splat((which === 1 ? withU : withV) * perLuma * fit);
      const own = v128.load(chroma + at),
        guide = v128.load(smeared + at);
      const detail = f32x4.mul(follows, f32x4.sub(v128.load(luma + at), guide));
      const rest = f32x4.sub(
        f32x4.sub(own, v128.load(chromaTwice + at)),
        f32x4.mul(follows, f32x4.sub(guide, v128.load(twice + at))),
      );
      const added = f32x4.mul(f32x4.add(detail, rest), f32x4.splat(strength));
      const samples = i32x4.min_s(roundToInteger(f32x4.mul(f32x4.add(own, added), scale)), peak);
      if (bits === 8) storeFour<u8>(target + x, samples);
      else storeFour<u16>(target + 2 * x, samples);
    }
  }
}
