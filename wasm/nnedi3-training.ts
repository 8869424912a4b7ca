// The inner loops of the trainer in training/. The product never loads them. Strides are in bytes.
import { elliott, exp2, sumLanes } from './lib/floats';

/**
 * c = a * b, or c += a * b. `a` has a stride in both directions, so it may be a transposed view.
 * `rows` is a multiple of 4 and `columns` of 8.
 */
export function multiply(
  a: usize,
  aDown: usize,
  aAcross: usize,
  b: usize,
  bStride: usize,
  c: usize,
  cStride: usize,
  rows: i32,
  depth: i32,
  columns: i32,
  add: bool,
): void {
  const keep = i32x4.splat(add ? -1 : 0);
  for (let row = 0; row < rows; row += 4, a += 4 * aDown, c += 4 * cStride) {
    for (let column: usize = 0; column < <usize>columns * 4; column += 32) {
      const c0 = c + column,
        c1 = c0 + cStride,
        c2 = c1 + cStride,
        c3 = c2 + cStride;
      let left0 = v128.and(v128.load(c0), keep),
        right0 = v128.and(v128.load(c0, 16), keep);
      let left1 = v128.and(v128.load(c1), keep),
        right1 = v128.and(v128.load(c1, 16), keep);
      let left2 = v128.and(v128.load(c2), keep),
        right2 = v128.and(v128.load(c2, 16), keep);
      let left3 = v128.and(v128.load(c3), keep),
        right3 = v128.and(v128.load(c3, 16), keep);
      let from = a,
        by = b + column,
        remaining = depth;
      do {
        const left = v128.load(by),
          right = v128.load(by, 16);
        let factor = v128.load32_splat(from);
        left0 = f32x4.add(left0, f32x4.mul(factor, left));
        right0 = f32x4.add(right0, f32x4.mul(factor, right));
        factor = v128.load32_splat(from + aDown);
        left1 = f32x4.add(left1, f32x4.mul(factor, left));
        right1 = f32x4.add(right1, f32x4.mul(factor, right));
        factor = v128.load32_splat(from + 2 * aDown);
        left2 = f32x4.add(left2, f32x4.mul(factor, left));
        right2 = f32x4.add(right2, f32x4.mul(factor, right));
        factor = v128.load32_splat(from + 3 * aDown);
        left3 = f32x4.add(left3, f32x4.mul(factor, left));
        right3 = f32x4.add(right3, f32x4.mul(factor, right));
        from += aAcross;
        by += bStride;
      } while (--remaining);
      storePair(c0, left0, right0);
      storePair(c1, left1, right1);
      storePair(c2, left2, right2);
      storePair(c3, left3, right3);
    }
  }
}


@inline
function storePair(at: usize, left: v128, right: v128): void {
  v128.store(at, left);
  v128.store(at, right, 16);
}

/**
 * Writes the window around the pixel at `centre` as floats of mean 0 and deviation 1, and returns the deviation.
 * A negative `stride` turns it upside down. The mean goes to `meanOut`.
 */
export function gather(
  centre: usize,
  stride: i32,
  mirrored: bool,
  width: i32,
  height: i32,
  target: usize,
  meanOut: usize,
): f32 {
  const base = f32x4.splat(<f32>load<u8>(centre + stride));
  let sum = f32x4.splat(0),
    squares = sum,
    end = target;
  for (let y = 1 - height; y < height; y += 2) {
    for (let x = 1 - (width >> 1); x <= width >> 1; x += 4, end += 16) {
      const bytes = mirrored ? bswap(load<u32>(centre + y * stride - x - 3)) : load<u32>(centre + y * stride + x);
      const whole = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(i32x4.splat(bytes)));
      const samples = f32x4.sub(f32x4.convert_i32x4_s(whole), base);
      v128.store(end, samples);
      sum = f32x4.add(sum, samples);
      squares = f32x4.add(squares, f32x4.mul(samples, samples));
    }
  }
  const count = f32x4.splat(<f32>(width * height));
  const mean = f32x4.div(sumLanes(sum), count);
  const variance = f32x4.sub(f32x4.div(sumLanes(squares), count), f32x4.mul(mean, mean));
  const deviation = f32x4.sqrt(f32x4.pmax(variance, f32x4.splat(1e-6)));
  const scale = f32x4.div(f32x4.splat(1), deviation);
  for (let at = target; at < end; at += 16) v128.store(at, f32x4.mul(f32x4.sub(v128.load(at), mean), scale));
  store<f32>(meanOut, f32x4.extract_lane(f32x4.add(mean, base), 0));
  return f32x4.extract_lane(deviation, 0);
}

/**
 * `sums` holds the gates' sums and then the values'. Returns the softmax-weighted mean of the values,
 * and replaces each sum by that mean's derivative with respect to it.
 */
export function mix(sums: usize, neurons: i32): f32 {
  const values = <usize>neurons * 4,
    end = sums + values;
  let top = v128.load(sums);
  for (let next = sums + 16; next < end; next += 16) top = f32x4.pmax(top, v128.load(next));
  top = f32x4.pmax(top, v128.shuffle<f32>(top, top, 2, 3, 0, 1));
  top = f32x4.pmax(top, v128.shuffle<f32>(top, top, 1, 0, 3, 2));
  let total = f32x4.splat(0),
    weighted = total;
  let at = sums;
  do {
    // The floor keeps the gradients out of the slow subnormal range.
    const gate = exp2(f32x4.pmax(f32x4.mul(f32x4.sub(v128.load(at), top), f32x4.splat(Mathf.LOG2E)), f32x4.splat(-30)));
    const value = elliott(v128.load(at + values));
    v128.store(at, gate);
    v128.store(at + values, value);
    total = f32x4.add(total, gate);
    weighted = f32x4.add(weighted, f32x4.mul(gate, value));
  } while ((at += 16) < end);
  const scale = f32x4.div(f32x4.splat(1), sumLanes(total));
  const mean = f32x4.mul(sumLanes(weighted), scale);
  at = sums;
  do {
    const share = f32x4.mul(v128.load(at), scale);
    const value = v128.load(at + values);
    const slack = f32x4.sub(f32x4.splat(1), f32x4.abs(value));
    v128.store(at, f32x4.mul(share, f32x4.sub(value, mean)));
    v128.store(at + values, f32x4.mul(share, f32x4.mul(slack, slack)));
  } while ((at += 16) < end);
  return f32x4.extract_lane(mean, 0);
}

/** target = keep * target + gain * source, for `count` floats. */
export function blend(target: usize, keep: f32, source: usize, gain: f32, count: i32): void {
  const kept = f32x4.splat(keep),
    gained = f32x4.splat(gain);
  for (let at: usize = 0; at < <usize>count * 4; at += 16) {
    v128.store(
      target + at,
      f32x4.add(f32x4.mul(v128.load(target + at), kept), f32x4.mul(v128.load(source + at), gained)),
    );
  }
}
