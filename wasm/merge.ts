// Mixes of two planes of integer samples. W is a lane twice as wide as T.
import { narrow } from './lib/samples';

/** p + (q - p) * weight / 32768, rounded, in half a vector. */
@inline
function mixHalf<T>(first: usize, second: usize, weight: i32): v128 {
  const p = v128.load_ext<T>(first);
  const q = v128.load_ext<T>(second);
  // Both signs are turned, as a weight of 32768 fits a 16-bit lane only when negative.
  if (sizeof<T>() === 1) return i16x8.add(p, i16x8.q15mulr_sat_s(i16x8.sub(p, q), i16x8.splat(<i16>-weight)));
  return i32x4.add(
    p,
    i32x4.shr_s(i32x4.add(i32x4.mul(i32x4.sub(q, p), i32x4.splat(weight)), i32x4.splat(1 << 14)), 15),
  );
}

function mergeRow<T>(out: usize, first: usize, second: usize, width: i32, weight: i32): void {
  for (let x: usize = 0; x < <usize>width * sizeof<T>(); x += 16) {
    const low = mixHalf<T>(first + x, second + x, weight);
    v128.store(out + x, narrow<T>(low, mixHalf<T>(first + x + 8, second + x + 8, weight)));
  }
}

export function merge(
  target: usize,
  targetStride: usize,
  first: usize,
  firstStride: usize,
  width: i32,
  top: i32,
  bottom: i32,
  second: usize,
  secondStride: usize,
  weight: i32,
  bits: i32,
): void {
  for (let y = top; y < bottom; y++) {
    const out = target + y * targetStride;
    if (bits === 8) mergeRow<u8>(out, first + y * firstStride, second + y * secondStride, width, weight);
    else mergeRow<u16>(out, first + y * firstStride, second + y * secondStride, width, weight);
  }
}

/** (p * (peak - m) + q * m) / peak, rounded, in half a vector. */
@inline
function maskHalf<T, W>(first: usize, second: usize, mask: usize, bits: i32): v128 {
  const p = v128.load_ext<T>(first);
  // The lanes wrap on the way, but the total fits them.
  const step = v128.mul<W>(v128.sub<W>(v128.load_ext<T>(second), p), v128.load_ext<T>(mask));
  const total = v128.add<W>(
    v128.add<W>(v128.sub<W>(v128.shl<W>(p, bits), p), step),
    v128.splat<W>(<W>((<i32>1) << (bits - 1))),
  );
  // Exact division by 2^bits - 1.
  return v128.shr<W>(v128.add<W>(total, v128.shr<W>(total, bits)), bits);
}


@inline
function maskRow<T, W>(out: usize, first: usize, second: usize, mask: usize, width: i32, bits: i32): void {
  for (let x: usize = 0; x < <usize>width * sizeof<T>(); x += 16) {
    const low = maskHalf<T, W>(first + x, second + x, mask + x, bits);
    v128.store(out + x, narrow<T>(low, maskHalf<T, W>(first + x + 8, second + x + 8, mask + x + 8, bits)));
  }
}

export function maskedMerge(
  target: usize,
  targetStride: usize,
  first: usize,
  firstStride: usize,
  width: i32,
  top: i32,
  bottom: i32,
  second: usize,
  secondStride: usize,
  mask: usize,
  maskStride: usize,
  bits: i32,
): void {
  for (let y = top; y < bottom; y++) {
    const out = target + y * targetStride;
    const weights = mask + y * maskStride;
    if (bits === 8) maskRow<u8, u16>(out, first + y * firstStride, second + y * secondStride, weights, width, 8);
    else maskRow<u16, u32>(out, first + y * firstStride, second + y * secondStride, weights, width, bits);
  }
}
