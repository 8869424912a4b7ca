// Convolution with a list of taps. The rows under the kernel wait in a ring, reflected at both ends, with integer
// samples as signed 16-bit words so that one instruction multiplies and adds two taps.
import { zipHigh16, zipLow16 } from './lib/lanes';
import { copyVectors, reflect, reflectEnds, roundToInteger } from './lib/samples';

/** The layout that `planOf` in src/filters/std/pixel/convolution.ts writes. An even number of taps follows it. */
@unmanaged
class Plan {
  radiusX: f32;
  radiusY: f32;
  scale: f32;
  bias: f32;
  saturate: f32;
  tapCount: f32;
}


@unmanaged
class Tap {
  x: f32;
  y: f32;
  weight: f32;
}

/** Scratch starts with each tap's address in the ring and its weight, ready to splat. */
const ENTRY: usize = 8;
const ENTRIES_BYTES: usize = 256;
/** Room in a ring row before its first sample. */
const MARGIN: usize = 64;
const WORD_OFFSET = 0x8000;


@inline
function tapAt(plan: Plan, index: i32): Tap {
  return changetype<Tap>(changetype<usize>(plan) + offsetof<Plan>() + index * offsetof<Tap>());
}


@inline
function enterRow<T>(slot: usize, source: usize, width: i32, radius: i32): void {
  if (isFloat<T>()) {
    copyVectors(slot, source, width * 4);
    reflectEnds<f32>(slot, width, radius);
    return;
  }
  for (let x: usize = 0; x < <usize>width; x += 8) {
    if (sizeof<T>() === 1) v128.store(slot + 2 * x, v128.load8x8_u(source + x));
    else v128.store(slot + 2 * x, v128.xor(v128.load(source + 2 * x), i16x8.splat(<i16>WORD_OFFSET)));
  }
  reflectEnds<u16>(slot, width, radius);
}

/** `keep` masks the sign away, or is all ones. */
@inline
function finish<T>(sum: v128, scale: v128, bias: v128, keep: v128): v128 {
  const value = v128.and(f32x4.add(f32x4.mul(isFloat<T>() ? sum : f32x4.convert_i32x4_s(sum), scale), bias), keep);
  return isFloat<T>() ? value : roundToInteger(value);
}

function convolveRow<T>(out: usize, width: i32, plan: Plan, entries: usize, start: i32, bits: i32): void {
  const scale = f32x4.splat(plan.scale);
  const bias = f32x4.splat(plan.bias);
  const keep = i32x4.splat(plan.saturate ? -1 : i32.MAX_VALUE);
  const peak = i16x8.splat(<i16>(((<i32>1) << bits) - 1));
  const end = entries + <i32>plan.tapCount * ENTRY;
  for (let x: usize = 0; x < <usize>width; x += 16) {
    let a = i32x4.splat(start),
      b = a,
      c = a,
      d = a;
    for (let entry = entries; entry < end; entry += isFloat<T>() ? ENTRY : 2 * ENTRY) {
      const weight = v128.load32_splat(entry, 4);
      if (isFloat<T>()) {
        const at = load<usize>(entry) + 4 * x;
        a = f32x4.add(a, f32x4.mul(v128.load(at), weight));
        b = f32x4.add(b, f32x4.mul(v128.load(at, 16), weight));
        c = f32x4.add(c, f32x4.mul(v128.load(at, 32), weight));
        d = f32x4.add(d, f32x4.mul(v128.load(at, 48), weight));
      } else {
        const first = load<usize>(entry) + 2 * x;
        const second = load<usize>(entry, ENTRY) + 2 * x;
        const p = v128.load(first),
          q = v128.load(second),
          r = v128.load(first, 16),
          s = v128.load(second, 16);
        a = i32x4.add(a, i32x4.dot_i16x8_s(zipLow16(p, q), weight));
        b = i32x4.add(b, i32x4.dot_i16x8_s(zipHigh16(p, q), weight));
        c = i32x4.add(c, i32x4.dot_i16x8_s(zipLow16(r, s), weight));
        d = i32x4.add(d, i32x4.dot_i16x8_s(zipHigh16(r, s), weight));
      }
    }
    a = finish<T>(a, scale, bias, keep);
    b = finish<T>(b, scale, bias, keep);
    c = finish<T>(c, scale, bias, keep);
    d = finish<T>(d, scale, bias, keep);
    storeSixteen<T>(out + x * sizeof<T>(), a, b, c, d, peak);
  }
}


@inline
function storeSixteen<T>(out: usize, a: v128, b: v128, c: v128, d: v128, peak: v128): void {
  if (sizeof<T>() === 1) {
    v128.store(out, i8x16.narrow_i16x8_u(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d)));
  } else if (sizeof<T>() === 2) {
    v128.store(out, i16x8.min_u(i16x8.narrow_i32x4_u(a, b), peak));
    v128.store(out, i16x8.min_u(i16x8.narrow_i32x4_u(c, d), peak), 16);
  } else {
    v128.store(out, a);
    v128.store(out, b, 16);
    v128.store(out, c, 32);
    v128.store(out, d, 48);
  }
}

/** Writes the entries' weights, and gives what each sum starts from: what WORD_OFFSET takes from it. */
function enterWeights<T>(plan: Plan, entries: usize): i32 {
  let total = 0;
  for (let index = 0; index < <i32>plan.tapCount; index++) {
    const weight = tapAt(plan, index).weight;
    if (isFloat<T>()) store<f32>(entries + index * ENTRY, weight, 4);
    else store<i16>(entries + (index & ~1) * ENTRY + (index & 1) * 2, <i16>weight, 4);
    if (sizeof<T>() === 2) total += <i32>weight;
  }
  return total * WORD_OFFSET;
}

function convolveRows<T>(
  target: usize,
  targetStride: usize,
  source: usize,
  stride: usize,
  width: i32,
  height: i32,
  top: i32,
  bottom: i32,
  scratch: usize,
  pitch: usize,
  plan: Plan,
  bits: i32,
): void {
  const radius = <i32>plan.radiusY;
  const rows = 2 * radius + 1;
  const ring = scratch + ENTRIES_BYTES + MARGIN;
  const start = enterWeights<T>(plan, scratch);
  // Row y waits in slot (y + rows) % rows.
  for (let y = top - 2 * radius; y < bottom; y++) {
    const slot = ring + ((y + radius + rows) % rows) * pitch;
    enterRow<T>(slot, source + reflect(y + radius, height) * stride, width, <i32>plan.radiusX);
    if (y < top) continue;
    for (let index = 0; index < <i32>plan.tapCount; index++) {
      const tap = tapAt(plan, index);
      const row = ring + ((y + <i32>tap.y + rows) % rows) * pitch;
      store<usize>(scratch + index * ENTRY, row + <i32>tap.x * (isFloat<T>() ? 4 : 2));
    }
    convolveRow<T>(target + y * targetStride, width, plan, scratch, start, bits);
  }
}

/** `scratch` has 256 bytes and then a row for each of the kernel's, `pitch` apart: 4 bytes a sample and 192 more. */
// prettier-ignore
export function convolve(
  target: usize, targetStride: usize, source: usize, stride: usize, width: i32, height: i32, top: i32, bottom: i32,
  scratch: usize, pitch: usize, planAddress: usize, bits: i32,
): void {
  const plan = changetype<Plan>(planAddress);
  if (bits === 8) convolveRows<u8>(target, targetStride, source, stride, width, height, top, bottom, scratch, pitch, plan, bits);
  else if (bits <= 16) convolveRows<u16>(target, targetStride, source, stride, width, height, top, bottom, scratch, pitch, plan, bits);
  else convolveRows<f32>(target, targetStride, source, stride, width, height, top, bottom, scratch, pitch, plan, bits);
}
