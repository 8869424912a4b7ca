// A horizontal pass makes four neighbouring samples at once, in eight rows. Each input that any of the four reads
// (each pair, for integers) is broadcast and multiplied by a vector of its weights, so nothing is ever shuffled.
import { clamp } from '../lib/lanes';
import { copyVectors } from '../lib/samples';
import { BYTE, FLOAT, WORD } from '../lib/storage';

const STRIP = 8;
/** Rows are copied this far apart, so that one address serves them all. It holds the widest row of floats. */
const PITCH = 65536 + 320;
const WEIGHT_BITS = 14;


@inline
function addTerm<T>(sum: v128, inputs: v128, weights: v128): v128 {
  if (isFloat<T>()) return f32x4.add(sum, f32x4.mul(inputs, weights));
  return i32x4.add(sum, i32x4.dot_i16x8_s(inputs, weights));
}


@inline
function storeTwoRows<T>(at: usize, stride: usize, upper: v128, lower: v128): void {
  if (isFloat<T>()) {
    v128.store(at, upper);
    v128.store(at + stride, lower);
  } else {
    const words = i16x8.narrow_i32x4_s(i32x4.shr_s(upper, WEIGHT_BITS), i32x4.shr_s(lower, WEIGHT_BITS));
    v128.store64_lane(at, words, 0);
    v128.store64_lane(at + stride, words, 1);
  }
}

function weighStrip<T>(results: usize, stride: usize, inputs: usize, width: i32, taps: usize, count: i32): void {
  const start = i32x4.splat(isFloat<T>() ? 0 : 1 << (WEIGHT_BITS - 1));
  for (const end = results + width * sizeof<T>(); results < end; results += 4 * sizeof<T>()) {
    let at = inputs + load<u32>(taps) * sizeof<T>();
    let a = start;
    let b = start;
    let c = start;
    let d = start;
    let e = start;
    let f = start;
    let g = start;
    let h = start;
    taps += 16;
    const next = taps + 16 * count;
    do {
      const weights = v128.load(taps);
      a = addTerm<T>(a, v128.load32_splat(at), weights);
      b = addTerm<T>(b, v128.load32_splat(at, PITCH), weights);
      c = addTerm<T>(c, v128.load32_splat(at, 2 * PITCH), weights);
      d = addTerm<T>(d, v128.load32_splat(at, 3 * PITCH), weights);
      e = addTerm<T>(e, v128.load32_splat(at, 4 * PITCH), weights);
      f = addTerm<T>(f, v128.load32_splat(at, 5 * PITCH), weights);
      g = addTerm<T>(g, v128.load32_splat(at, 6 * PITCH), weights);
      h = addTerm<T>(h, v128.load32_splat(at, 7 * PITCH), weights);
      at += 4;
      taps += 16;
    } while (taps < next);
    storeTwoRows<T>(results, stride, a, b);
    storeTwoRows<T>(results + 2 * stride, stride, c, d);
    storeTwoRows<T>(results + 4 * stride, stride, e, f);
    storeTwoRows<T>(results + 6 * stride, stride, g, h);
  }
}

function widenRow<T>(target: usize, source: usize, width: i32, gain: v128, offset: v128): void {
  for (const end = target + 2 * width; target < end; target += 32, source += 16 * sizeof<T>()) {
    const left = sizeof<T>() === 1 ? v128.load8x8_u(source) : v128.load(source);
    const right = sizeof<T>() === 1 ? v128.load8x8_u(source, 8) : v128.load(source, 16);
    v128.store(target, i16x8.add(i16x8.mul(left, gain), offset));
    v128.store(target, i16x8.add(i16x8.mul(right, gain), offset), 16);
  }
}

function narrowRow<T>(target: usize, source: usize, width: i32, shift: i32, offset: i32, peak: i32): void {
  const half = i16x8.splat(<i16>(((<i32>1) << shift) >> 1));
  const low = i16x8.splat(<i16>-offset);
  const high = i16x8.splat(<i16>(peak - offset));
  for (const end = source + 2 * width; source < end; source += 32, target += 16 * sizeof<T>()) {
    const left = i16x8.sub(clamp<i16>(i16x8.shr_s(i16x8.add_sat_s(v128.load(source), half), shift), low, high), low);
    const right = i16x8.sub(
      clamp<i16>(i16x8.shr_s(i16x8.add_sat_s(v128.load(source, 16), half), shift), low, high),
      low,
    );
    v128.store(target, sizeof<T>() === 1 ? i8x16.narrow_i16x8_u(left, right) : left);
    if (sizeof<T>() === 2) v128.store(target, right, 16);
  }
}

/**
 * Each four samples have a record in `taps`: a vector that starts with their first input, and `count` vectors of weights.
 * Integers are weighed as signed words, input * gain + offset. Unless they are wanted so, results are then rounded
 * down by `shift` bits, raised by `zero` and held between 0 and `peak`. `scratch` has 16 rows of PITCH bytes.
 */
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
  gain: i32,
  offset: i32,
  to: i32,
  shift: i32,
  zero: i32,
  peak: i32,
): void {
  const results = scratch + STRIP * PITCH;
  const gains = i16x8.splat(<i16>gain);
  const offsets = i16x8.splat(<i16>offset);
  for (let y = top; y < bottom; y += STRIP) {
    const rows = min(STRIP, bottom - y);
    for (let row = 0; row < rows; row++) {
      const input = source + <usize>(y + row) * sourceStride;
      if (from === FLOAT) copyVectors(scratch + row * PITCH, input, 4 * sourceWidth);
      else if (from === BYTE) widenRow<u8>(scratch + row * PITCH, input, sourceWidth, gains, offsets);
      else widenRow<u16>(scratch + row * PITCH, input, sourceWidth, gains, offsets);
    }
    const output = target + <usize>y * targetStride;
    const direct = rows === STRIP && to !== BYTE && to !== WORD;
    const into = direct ? output : results;
    const stride = direct ? targetStride : PITCH;
    if (from === FLOAT) weighStrip<f32>(into, stride, scratch, width, taps, count);
    else weighStrip<i16>(into, stride, scratch, width, taps, count);
    if (direct) continue;
    for (let row = 0; row < rows; row++) {
      const line = output + <usize>row * targetStride;
      if (to === BYTE) narrowRow<u8>(line, results + row * PITCH, width, shift, zero, peak);
      else if (to === WORD) narrowRow<u16>(line, results + row * PITCH, width, shift, zero, peak);
      else copyVectors(line, results + row * PITCH, (to === FLOAT ? 4 : 2) * width);
    }
  }
}
