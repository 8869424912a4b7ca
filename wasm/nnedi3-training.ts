// The inner loops of the trainer in training/nnedi3. The product never loads them. Strides are in bytes.
import { elliott, exp2, sumLanes } from './lib/floats';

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
