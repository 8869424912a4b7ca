// Sums of absolute Hadamard coefficients, in blocks of 4x4 (SATD) and of 8x8 (SA8D). The last stage of a transform is
// never made, as |a + b| + |a - b| is twice the greater of |a| and |b|.
import { zipHigh16, zipLow16 } from '../lib/lanes';
import { zipHigh32, zipHigh64, zipLow32, zipLow64 } from '../lib/transpose';
import { BYTES, past, total16, total32, twoQuads, wide, widened } from './blocks';


@inline
function greater(a: v128, b: v128): v128 {
  return i16x8.max_s(i16x8.abs(a), i16x8.abs(b));
}

/** `a` holds two columns of a block and `b` the other two, with their vertical transforms made. */
@inline
function acrossFour(a: v128, b: v128): v128 {
  const sums = i16x8.add(a, b);
  const gaps = i16x8.sub(a, b);
  return greater(zipLow64(sums, gaps), zipHigh64(sums, gaps));
}

/** The lanes add up to half the sum for the two 4x4 blocks that these rows make. */
@inline
function twoOf4x4(r0: v128, r1: v128, r2: v128, r3: v128): v128 {
  const s0 = i16x8.add(r0, r1);
  const d0 = i16x8.sub(r0, r1);
  const s1 = i16x8.add(r2, r3);
  const d1 = i16x8.sub(r2, r3);
  const v0 = i16x8.add(s0, s1);
  const v1 = i16x8.sub(s0, s1);
  const v2 = i16x8.add(d0, d1);
  const v3 = i16x8.sub(d0, d1);
  const left0 = zipLow16(v0, v1);
  const left1 = zipLow16(v2, v3);
  const right0 = zipHigh16(v0, v1);
  const right1 = zipHigh16(v2, v3);
  return i16x8.add(
    acrossFour(zipLow32(left0, left1), zipHigh32(left0, left1)),
    acrossFour(zipLow32(right0, right1), zipHigh32(right0, right1)),
  );
}

/** The sums of a row's two halves, then their differences. */
@inline
function foldHalves(row: v128): v128 {
  const turned = v128.shuffle<i32>(row, row, 2, 3, 0, 1);
  return zipLow64(i16x8.add(row, turned), i16x8.sub(row, turned));
}


@inline
function twoFolded(r0: v128, r1: v128, r2: v128, r3: v128): v128 {
  return twoOf4x4(foldHalves(r0), foldHalves(r1), foldHalves(r2), foldHalves(r3));
}

/** Half the sum for an 8x8 block, in 32-bit lanes. Its transform is those of the sums and differences of its quarters. */
@inline
function oneOf8x8(r0: v128, r1: v128, r2: v128, r3: v128, r4: v128, r5: v128, r6: v128, r7: v128): v128 {
  const sums = twoFolded(i16x8.add(r0, r4), i16x8.add(r1, r5), i16x8.add(r2, r6), i16x8.add(r3, r7));
  const gaps = twoFolded(i16x8.sub(r0, r4), i16x8.sub(r1, r5), i16x8.sub(r2, r6), i16x8.sub(r3, r7));
  return BYTES === 1 ? widened(i16x8.add(sums, gaps)) : i32x4.add(widened(sums), widened(gaps));
}


@inline
function gap(a: usize, aStride: i32, b: usize, bStride: i32, y: i32): v128 {
  return i16x8.sub(wide(a, y * aStride), wide(b, y * bStride));
}


@inline
function satd8x4Lanes(a: usize, aStride: i32, b: usize, bStride: i32): v128 {
  return twoOf4x4(
    gap(a, aStride, b, bStride, 0),
    gap(a, aStride, b, bStride, 1),
    gap(a, aStride, b, bStride, 2),
    gap(a, aStride, b, bStride, 3),
  );
}


@inline
function satd(a: usize, aStride: i32, b: usize, bStride: i32, width: i32, height: i32): i32 {
  let sums = i32x4.splat(0);
  for (let y = 0; y < height; y += 4, a = past(a, 4 * aStride), b = past(b, 4 * bStride)) {
    let strip = satd8x4Lanes(a, aStride, b, bStride);
    if (width === 16) strip = i16x8.add(strip, satd8x4Lanes(past(a, 8), aStride, past(b, 8), bStride));
    sums = i32x4.add(sums, widened(strip));
  }
  return total32(sums);
}

/** Row `y` of a block that is 4 wide, beside the one `below` rows further down. */
@inline
function narrowGap(a: usize, aStride: i32, b: usize, bStride: i32, y: i32, below: i32): v128 {
  return i16x8.sub(twoQuads(past(a, y * aStride), below * aStride), twoQuads(past(b, y * bStride), below * bStride));
}


@inline
function narrowSatd(a: usize, aStride: i32, b: usize, bStride: i32, below: i32): i32 {
  return total16(
    twoOf4x4(
      narrowGap(a, aStride, b, bStride, 0, below),
      narrowGap(a, aStride, b, bStride, 1, below),
      narrowGap(a, aStride, b, bStride, 2, below),
      narrowGap(a, aStride, b, bStride, 3, below),
    ),
  );
}

function sa8dLanes(a: usize, aStride: i32, b: usize, bStride: i32): v128 {
  return oneOf8x8(
    gap(a, aStride, b, bStride, 0),
    gap(a, aStride, b, bStride, 1),
    gap(a, aStride, b, bStride, 2),
    gap(a, aStride, b, bStride, 3),
    gap(a, aStride, b, bStride, 4),
    gap(a, aStride, b, bStride, 5),
    gap(a, aStride, b, bStride, 6),
    gap(a, aStride, b, bStride, 7),
  );
}

/** How much detail a block has: its SA8D against nothing in the high word and its SATD in the low, less their means. */
function detail(at: usize, stride: i32, width: i32, height: i32): u64 {
  let fours = i32x4.splat(0);
  let eights = fours;
  let samples = fours;
  for (let y = 0; y < height; y += 8) {
    for (let x = 0; x < width; x += 8) {
      const block = past(at, y * stride + x);
      const r0 = wide(block);
      const r1 = wide(block, stride);
      const r2 = wide(block, 2 * stride);
      const r3 = wide(block, 3 * stride);
      const r4 = wide(block, 4 * stride);
      const r5 = wide(block, 5 * stride);
      const r6 = wide(block, 6 * stride);
      const r7 = wide(block, 7 * stride);
      const small = i16x8.add(twoOf4x4(r0, r1, r2, r3), twoOf4x4(r4, r5, r6, r7));
      fours = i32x4.add(fours, widened(small));
      eights = i32x4.add(eights, oneOf8x8(r0, r1, r2, r3, r4, r5, r6, r7));
      const top = i16x8.add(i16x8.add(r0, r4), i16x8.add(r1, r5));
      const bottom = i16x8.add(i16x8.add(r2, r6), i16x8.add(r3, r7));
      samples = i32x4.add(samples, widened(i16x8.add(top, bottom)));
    }
  }
  const mean = total32(samples);
  return ((<u64>((2 * total32(eights) - mean) >> 2)) << 32) | (<u64>((2 * total32(fours) - mean) >> 1));
}

export function satd16x16(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  return satd(a, aStride, b, bStride, 16, 16);
}

export function satd16x8(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  return satd(a, aStride, b, bStride, 16, 8);
}

export function satd8x16(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  return satd(a, aStride, b, bStride, 8, 16);
}

export function satd8x8(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  return satd(a, aStride, b, bStride, 8, 8);
}

export function satd8x4(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  return satd(a, aStride, b, bStride, 8, 4);
}

export function satd4x8(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  return narrowSatd(a, aStride, b, bStride, 4);
}

export function satd4x4(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  return narrowSatd(a, aStride, b, bStride, 0) >> 1;
}

export function sa8d8x8(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  return (total32(sa8dLanes(a, aStride, b, bStride)) + 1) >> 1;
}

export function sa8d16x16(a: usize, aStride: i32, b: usize, bStride: i32): i32 {
  let sums = i32x4.splat(0);
  for (let quarter = 0; quarter < 4; quarter++) {
    const x = (quarter & 1) * 8;
    const y = (quarter & 2) * 4;
    sums = i32x4.add(sums, sa8dLanes(past(a, y * aStride + x), aStride, past(b, y * bStride + x), bStride));
  }
  return (total32(sums) + 1) >> 1;
}

export function detail16x16(at: usize, stride: i32): u64 {
  return detail(at, stride, 16, 16);
}

export function detail16x8(at: usize, stride: i32): u64 {
  return detail(at, stride, 16, 8);
}

export function detail8x16(at: usize, stride: i32): u64 {
  return detail(at, stride, 8, 16);
}

export function detail8x8(at: usize, stride: i32): u64 {
  return detail(at, stride, 8, 8);
}
