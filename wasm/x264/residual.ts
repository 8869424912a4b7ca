// H.264's 4x4 transform of what prediction left over, and its quantisation. x264 stores coefficients by columns.
import { zipHigh16, zipLow16 } from '../lib/lanes';
import { zipHigh32, zipHigh64, zipLow32, zipLow64 } from '../lib/transpose';
import { DECODED, SOURCE, wide } from './blocks';


@inline
function residual(source: usize, decoded: usize, y: i32): v128 {
  return i16x8.sub(wide(source + y * SOURCE), wide(decoded + y * DECODED));
}

/** Two blocks that lie side by side. */
@inline
function transformTwo(to: usize, source: usize, decoded: usize): void {
  const r0 = residual(source, decoded, 0);
  const r1 = residual(source, decoded, 1);
  const r2 = residual(source, decoded, 2);
  const r3 = residual(source, decoded, 3);
  let outerSum = i16x8.add(r0, r3);
  let outerGap = i16x8.sub(r0, r3);
  let innerSum = i16x8.add(r1, r2);
  let innerGap = i16x8.sub(r1, r2);
  let f0 = i16x8.add(outerSum, innerSum);
  let f1 = i16x8.add(i16x8.shl(outerGap, 1), innerGap);
  let f2 = i16x8.sub(outerSum, innerSum);
  let f3 = i16x8.sub(outerGap, i16x8.shl(innerGap, 1));

  const left01 = zipLow32(zipLow16(f0, f1), zipLow16(f2, f3));
  const left23 = zipHigh32(zipLow16(f0, f1), zipLow16(f2, f3));
  const right01 = zipLow32(zipHigh16(f0, f1), zipHigh16(f2, f3));
  const right23 = zipHigh32(zipHigh16(f0, f1), zipHigh16(f2, f3));
  const c0 = zipLow64(left01, right01);
  const c1 = zipHigh64(left01, right01);
  const c2 = zipLow64(left23, right23);
  const c3 = zipHigh64(left23, right23);
  outerSum = i16x8.add(c0, c3);
  outerGap = i16x8.sub(c0, c3);
  innerSum = i16x8.add(c1, c2);
  innerGap = i16x8.sub(c1, c2);
  f0 = i16x8.add(outerSum, innerSum);
  f1 = i16x8.add(i16x8.shl(outerGap, 1), innerGap);
  f2 = i16x8.sub(outerSum, innerSum);
  f3 = i16x8.sub(outerGap, i16x8.shl(innerGap, 1));
  v128.store(to, zipLow64(f0, f1));
  v128.store(to, zipLow64(f2, f3), 16);
  v128.store(to, zipHigh64(f0, f1), 32);
  v128.store(to, zipHigh64(f2, f3), 48);
}

/** Four blocks. */
export function transform8x8(to: usize, source: usize, decoded: usize): void {
  transformTwo(to, source, decoded);
  transformTwo(to + 64, source + 4 * SOURCE, decoded + 4 * DECODED);
}

/** Four times four blocks. */
export function transform16x16(to: usize, source: usize, decoded: usize): void {
  for (let quarter = 0; quarter < 4; quarter++) {
    const x = (quarter & 1) * 8;
    const y = (quarter & 2) * 4;
    transform8x8(to + 128 * quarter, source + y * SOURCE + x, decoded + y * DECODED + x);
  }
}

/** Eight coefficients, in place. Gives their sizes. */
@inline
function quantiseEight(at: usize, factors: usize, biases: usize): v128 {
  const values = v128.load(at);
  const biased = i16x8.add(i16x8.abs(values), v128.load(biases));
  const factor = v128.load(factors);
  const low = i32x4.shr_u(i32x4.extmul_low_i16x8_u(biased, factor), 16);
  const sizes = i16x8.narrow_i32x4_u(low, i32x4.shr_u(i32x4.extmul_high_i16x8_u(biased, factor), 16));
  const signs = i16x8.shr_s(values, 15);
  v128.store(at, i16x8.sub(v128.xor(sizes, signs), signs));
  return sizes;
}

/** Gives whether any coefficient is left. */
@inline
export function quantise4x4(at: usize, factors: usize, biases: usize): i32 {
  const first = quantiseEight(at, factors, biases);
  return i32(v128.any_true(v128.or(first, quantiseEight(at + 16, factors + 16, biases + 16))));
}

export function quantise8x8(at: usize, factors: usize, biases: usize): i32 {
  let any = 0;
  for (let part = 0; part < 128; part += 32) any |= quantise4x4(at + part, factors + part, biases + part);
  return any;
}

/** Gives a bit for each of the blocks. */
export function quantiseFour4x4(at: usize, factors: usize, biases: usize): i32 {
  let bits = 0;
  for (let block = 0; block < 4; block++) bits |= quantise4x4(at + 32 * block, factors, biases) << block;
  return bits;
}
