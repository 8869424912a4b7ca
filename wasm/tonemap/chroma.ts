// Catmull-Rom scaling of a row by two, for chroma that sits on the even columns. Edges are mirrored, as in the resizers.
import { clampFloats, loadFour, storeEight } from '../colour/samples';
import { WORD } from '../lib/storage';

/** The floats that are written before a row and after it. */
const MARGIN = 3;
const WORD_PEAK: f32 = 65535;

function mirrorEnds(row: usize, width: i32): void {
  for (let step = 0; step < MARGIN; step++) {
    store<f32>(row - 4 * (step + 1), load<f32>(row + 4 * min(step, width - 1)));
    store<f32>(row + 4 * (width + step), load<f32>(row + 4 * max(width - 1 - step, 0)));
  }
}


@inline
function halfway(before: v128, left: v128, right: v128, after: v128): v128 {
  const near = f32x4.add(left, right);
  return f32x4.mul(f32x4.sub(f32x4.mul(near, f32x4.splat(9)), f32x4.add(before, after)), f32x4.splat(1.0 / 16));
}

/** From `count` words to twice as many floats. `spare` has room for `count` floats and the margins. */
export function doubleRow(target: usize, source: usize, count: i32, spare: usize): void {
  const zero = f32x4.splat(0);
  const peak = f32x4.splat(WORD_PEAK);
  for (let x: usize = 0; x < <usize>count; x += 4) v128.store(spare + 4 * x, loadFour(WORD, source, x));
  mirrorEnds(spare, count);
  for (let at = spare - 4; at < spare + 4 * (count - 1); at += 16, target += 32) {
    const own = v128.load(at, 4);
    const next = clampFloats(halfway(v128.load(at), own, v128.load(at, 8), v128.load(at, 12)), zero, peak);
    v128.store(target, v128.shuffle<f32>(own, next, 0, 4, 1, 5));
    v128.store(target, v128.shuffle<f32>(own, next, 2, 6, 3, 7), 16);
  }
}


@inline
function everyOther(at: usize): v128 {
  return v128.shuffle<f32>(v128.load(at), v128.load(at, 16), 0, 2, 4, 6);
}


@inline
function halvedFour(at: usize): v128 {
  const odd = halfway(everyOther(at - 12), everyOther(at - 4), everyOther(at + 4), everyOther(at + 12));
  return f32x4.mul(f32x4.add(everyOther(at), odd), f32x4.splat(0.5));
}

/** From `width` floats, which have room for the margins, to half as many words. */
export function halveRow(target: usize, source: usize, width: i32): void {
  const peak = f32x4.splat(WORD_PEAK);
  mirrorEnds(source, width);
  for (let x: usize = 0; x + x < <usize>width; x += 8, source += 64) {
    storeEight(WORD, target, x, halvedFour(source), halvedFour(source + 32), peak);
  }
}
