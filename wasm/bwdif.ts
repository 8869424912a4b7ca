// Bob Weaver deinterlacing. A missing sample is interpolated from its own field, plus the fine vertical
// detail of the fields before and after it, and then held within the motion seen around their average.
import { absDiff, averageDown, clamp, weightPair, zipHigh16, zipLow16 } from './lib/lanes';

// The BBC's Weston filter taps, in 8192ths. NEAR and FAR weigh the rows 1 and 3 away in the same field.
const NEAR = 4309;
const FAR = -213;
const NEAR_ALONE = 5077;
const FAR_ALONE = -981;
// These weigh the rows 0, 2 and 4 away, summed over both neighbouring fields, in 32768ths.
const DETAIL_0 = 5570;
const DETAIL_2 = -3801;
const DETAIL_4 = 1016;

/** Up to this depth, a sum of four samples fits a signed 16-bit lane. */
const NARROW_BITS = 13;

/** Two vectors' sum in lanes of type S, which is T or twice as wide. `half` picks which samples then fit. */
@inline
function pairSum<T, S>(a: usize, b: usize, half: usize): v128 {
  if (sizeof<T>() === sizeof<S>()) return v128.add<S>(v128.load(a), v128.load(b));
  return v128.add<S>(v128.load_ext<T>(a + half * 8), v128.load_ext<T>(b + half * 8));
}

/** Eight interpolated samples from 16-bit sums. `alone` marks those that take no detail from other fields. */
@inline
function weighNarrow(near: v128, far: v128, detail0: v128, detail2: v128, detail4: v128, alone: v128): v128 {
  // The two sets of same-field taps differ by one multiple of (near - far), so one sum serves both cases.
  const extra = v128.and(i16x8.sub(near, far), alone);
  const d0 = v128.andnot(detail0, alone);
  const d2 = v128.andnot(detail2, alone);
  const d4 = v128.andnot(detail4, alone);
  const own = weightPair(4 * NEAR, 4 * FAR);
  const inner = weightPair(DETAIL_0, DETAIL_2);
  const outer = weightPair(DETAIL_4, 4 * (NEAR_ALONE - NEAR));
  const low = i32x4.add(
    i32x4.add(i32x4.dot_i16x8_s(zipLow16(near, far), own), i32x4.dot_i16x8_s(zipLow16(d0, d2), inner)),
    i32x4.dot_i16x8_s(zipLow16(d4, extra), outer),
  );
  const high = i32x4.add(
    i32x4.add(i32x4.dot_i16x8_s(zipHigh16(near, far), own), i32x4.dot_i16x8_s(zipHigh16(d0, d2), inner)),
    i32x4.dot_i16x8_s(zipHigh16(d4, extra), outer),
  );
  return i16x8.narrow_i32x4_u(i32x4.shr_s(low, 15), i32x4.shr_s(high, 15));
}


@inline
function weighTwo(a: v128, weightA: i32, b: v128, weightB: i32): v128 {
  return i32x4.add(i32x4.mul(a, i32x4.splat(weightA)), i32x4.mul(b, i32x4.splat(weightB)));
}

/** Four interpolated samples from 32-bit sums. */
@inline
function weighWide(near: v128, far: v128, detail0: v128, detail2: v128, detail4: v128, alone: v128): v128 {
  const detail = i32x4.add(weighTwo(detail0, DETAIL_0, detail2, DETAIL_2), i32x4.mul(detail4, i32x4.splat(DETAIL_4)));
  const woven = i32x4.add(i32x4.shr_s(detail, 2), weighTwo(near, NEAR, far, FAR));
  return i32x4.shr_s(v128.bitselect(weighTwo(near, NEAR_ALONE, far, FAR_ALONE), woven, alone), 13);
}

/** Interpolates half a vector (or all of it, if S is as wide as T) at `own`, `early` and `late`. */
@inline
function interpolateHalf<T, S>(own: usize, early: usize, late: usize, stride: usize, alone: v128, half: usize): v128 {
  const near = pairSum<T, S>(own - stride, own + stride, half);
  const far = pairSum<T, S>(own - 3 * stride, own + 3 * stride, half);
  const detail0 = pairSum<T, S>(early, late, half);
  const detail2 = v128.add<S>(
    pairSum<T, S>(early - 2 * stride, late - 2 * stride, half),
    pairSum<T, S>(early + 2 * stride, late + 2 * stride, half),
  );
  const detail4 = v128.add<S>(
    pairSum<T, S>(early - 4 * stride, late - 4 * stride, half),
    pairSum<T, S>(early + 4 * stride, late + 4 * stride, half),
  );
  if (sizeof<S>() === 2) return weighNarrow(near, far, detail0, detail2, detail4, alone);
  return weighWide(near, far, detail0, detail2, detail4, alone);
}


@inline
function interpolate<T, S>(own: usize, early: usize, late: usize, stride: usize, alone: v128): v128 {
  if (sizeof<T>() === sizeof<S>()) return interpolateHalf<T, S>(own, early, late, stride, alone, 0);
  const lowMask = sizeof<T>() === 1 ? v128.extend_low<i8>(alone) : v128.extend_low<i16>(alone);
  const highMask = sizeof<T>() === 1 ? v128.extend_high<i8>(alone) : v128.extend_high<i16>(alone);
  const low = interpolateHalf<T, S>(own, early, late, stride, lowMask, 0);
  const high = interpolateHalf<T, S>(own, early, late, stride, highMask, 1);
  return sizeof<T>() === 1 ? i8x16.narrow_i16x8_u(low, high) : i16x8.narrow_i32x4_u(low, high);
}

/** How far `middle` stands out from the rows beside it, where the rows beyond them agree that it is combing. */
@inline
function combing<T>(middle: v128, above: v128, below: v128, above2: v128, below2: v128): v128 {
  const brighter = v128.min<T>(
    v128.sub_sat<T>(middle, v128.max<T>(above, below)),
    v128.max<T>(v128.sub_sat<T>(above2, above), v128.sub_sat<T>(below2, below)),
  );
  const darker = v128.min<T>(
    v128.sub_sat<T>(v128.min<T>(above, below), middle),
    v128.max<T>(v128.sub_sat<T>(above, above2), v128.sub_sat<T>(below, below2)),
  );
  return v128.max<T>(brighter, darker);
}

/** The mean change of the rows `up` and `down` from a neighbouring frame at `other`. */
@inline
function change<T>(other: usize, up: usize, down: usize, above: v128, below: v128): v128 {
  return averageDown<T>(absDiff<T>(v128.load(other + up), above), absDiff<T>(v128.load(other + down), below));
}

/** `room` is the number of rows to the nearer edge, up to 4. With fewer, the filter gets shorter. */
@inline
function weaveRow<T, S>(
  target: usize,
  previous: usize,
  current: usize,
  next: usize,
  second: bool,
  stride: usize,
  up: usize,
  down: usize,
  room: i32,
  bytes: usize,
  peak: v128,
): void {
  const early = second ? current : previous;
  const late = second ? next : current;
  const zero = i32x4.splat(0);
  for (let x: usize = 0; x < bytes; x += 16) {
    const above = v128.load(current + x + up);
    const below = v128.load(current + x + down);
    const middle = averageDown<T>(v128.load(early + x), v128.load(late + x));
    const flicker = absDiff<T>(v128.load(early + x), v128.load(late + x));
    const motion = v128.max<T>(
      averageDown<T>(flicker, zero),
      v128.max<T>(change<T>(previous + x, up, down, above, below), change<T>(next + x, up, down, above, below)),
    );
    if (!v128.any_true(motion)) {
      v128.store(target + x, middle);
      continue;
    }
    let leeway = motion;
    if (room >= 2) {
      const above2 = averageDown<T>(v128.load(early + x - 2 * stride), v128.load(late + x - 2 * stride));
      const below2 = averageDown<T>(v128.load(early + x + 2 * stride), v128.load(late + x + 2 * stride));
      const combed = combing<T>(middle, above, below, above2, below2);
      leeway = v128.max<T>(motion, v128.andnot(combed, v128.eq<T>(motion, zero)));
    }
    const alone = v128.eq<T>(v128.sub_sat<T>(absDiff<T>(above, below), flicker), zero);
    const guess =
      room >= 4 ? interpolate<T, S>(current + x, early + x, late + x, stride, alone) : averageDown<T>(above, below);
    const high = v128.add_sat<T>(middle, leeway);
    v128.store(
      target + x,
      clamp<T>(guess, v128.sub_sat<T>(middle, leeway), sizeof<T>() === 1 ? high : v128.min<T>(high, peak)),
    );
  }
}

/** Interpolates from one field alone, for the ends of a clip, where motion cannot be measured. */
function bobRow<T>(
  target: usize,
  current: usize,
  up: usize,
  down: usize,
  up3: usize,
  down3: usize,
  bytes: usize,
  peak: v128,
): void {
  const none = i32x4.splat(0);
  const all = i32x4.splat(-1);
  for (let x: usize = 0; x < bytes; x += 8) {
    const at = current + x;
    if (sizeof<T>() === 1) {
      const near = pairSum<T, u16>(at + up, at + down, 0);
      const guess = weighNarrow(near, pairSum<T, u16>(at + up3, at + down3, 0), none, none, none, all);
      v128.store64_lane(target + x, i8x16.narrow_i16x8_u(guess, guess), 0);
    } else {
      const near = pairSum<T, u32>(at + up, at + down, 0);
      const guess = weighWide(near, pairSum<T, u32>(at + up3, at + down3, 0), none, none, none, all);
      v128.store64_lane(target + x, v128.min<u16>(i16x8.narrow_i32x4_u(guess, guess), peak), 0);
    }
  }
}

function filterRows<T, S>(
  target: usize,
  targetStride: usize,
  previous: usize,
  current: usize,
  next: usize,
  stride: usize,
  width: i32,
  height: i32,
  top: i32,
  bottom: i32,
  bits: i32,
  kept: i32,
  second: bool,
  spatial: bool,
): void {
  const bytes = <usize>width * sizeof<T>();
  const peak = i16x8.splat(<i16>(((<i32>1) << bits) - 1));
  for (let y = top; y < bottom; y++) {
    const row = <usize>y * stride;
    const out = target + <usize>y * targetStride;
    const up = y > 0 ? -stride : stride;
    const down = y + 1 < height ? stride : -stride;
    const room = min(y, height - 1 - y);
    if ((y & 1) === kept || height === 1) {
      for (let x: usize = 0; x < bytes; x += 16) v128.store(out + x, v128.load(current + row + x));
    } else if (spatial) {
      bobRow<T>(out, current + row, up, down, y > 2 ? 3 * up : up, y + 3 < height ? 3 * down : down, bytes, peak);
    } else if (room >= 4) {
      // The constants give the common case a loop of its own, with no tests in it.
      weaveRow<T, S>(out, previous + row, current + row, next + row, second, stride, -stride, stride, 4, bytes, peak);
    } else {
      weaveRow<T, S>(out, previous + row, current + row, next + row, second, stride, up, down, room, bytes, peak);
    }
  }
}

/**
 * Keeps the rows of parity `kept` from `current` and rebuilds the others. `second` says that the kept field
 * is the later of its frame. The three inputs have one stride.
 */
export function deinterlace(
  target: usize,
  targetStride: usize,
  previous: usize,
  current: usize,
  next: usize,
  stride: usize,
  width: i32,
  height: i32,
  top: i32,
  bottom: i32,
  bits: i32,
  kept: i32,
  second: bool,
  spatial: bool,
): void {
  // prettier-ignore
  if (bits === 8) filterRows<u8, u16>(target, targetStride, previous, current, next, stride, width, height, top, bottom, bits, kept, second, spatial);
  else if (bits <= NARROW_BITS) filterRows<u16, u16>(target, targetStride, previous, current, next, stride, width, height, top, bottom, bits, kept, second, spatial);
  else filterRows<u16, u32>(target, targetStride, previous, current, next, stride, width, height, top, bottom, bits, kept, second, spatial);
}
