// Deinterlacing from one frame alone. Planes have at least two rows.
import { averageDown } from '../lib/lanes';
import { followEdges } from './edges';
import { widen } from './wide';

const BLEND = 0;
const EDGES = 2;
const LINEAR = 3;


@inline
function cubicHalf<T, S>(at: usize, stride: usize, half: i32): v128 {
  const near = v128.add<S>(widen<T>(v128.load(at - stride), half), widen<T>(v128.load(at + stride), half));
  const far = v128.add<S>(widen<T>(v128.load(at - 3 * stride), half), widen<T>(v128.load(at + 3 * stride), half));
  const sum = v128.sub<S>(v128.mul<S>(near, v128.splat<S>(19)), v128.mul<S>(far, v128.splat<S>(3)));
  return v128.shr<S>(v128.add<S>(sum, v128.splat<S>(16)), 5);
}

function cubicRow<T, S>(target: usize, source: usize, stride: usize, bytes: i32, bits: i32): void {
  const peak = v128.splat<T>(<T>(((<i32>1) << bits) - 1));
  for (let x = 0; x < bytes; x += 16) {
    const low = cubicHalf<T, S>(source + x, stride, 0);
    const high = cubicHalf<T, S>(source + x, stride, 1);
    const samples = sizeof<T>() === 1 ? i8x16.narrow_i16x8_u(low, high) : i16x8.narrow_i32x4_u(low, high);
    v128.store(target + x, v128.min<T>(samples, peak));
  }
}

/** (a + 2b + c + 2) / 4, which with repeated rows is also a mean of two, or a copy. */
function mixRows<T>(target: usize, a: usize, b: usize, c: usize, bytes: i32): void {
  for (let x = 0; x < bytes; x += 16) {
    v128.store(target + x, v128.avgr<T>(v128.load(b + x), averageDown<T>(v128.load(a + x), v128.load(c + x))));
  }
}

function interpolateRows<T, S>(
  target: usize,
  targetStride: usize,
  source: usize,
  stride: usize,
  width: i32,
  height: i32,
  bits: i32,
  method: i32,
  kept: i32,
  luma: bool,
): void {
  const bytes = width * <i32>sizeof<T>();
  for (let y = 0; y < height; y++, target += targetStride, source += stride) {
    const up = y > 0 ? source - stride : source + stride;
    const down = y + 1 < height ? source + stride : source - stride;
    if (method === BLEND) mixRows<T>(target, up, source, down, bytes);
    else if ((y & 1) === kept || (up === down && method === EDGES)) mixRows<T>(target, source, source, source, bytes);
    else if (method === LINEAR || y < 3 || y + 3 >= height) mixRows<T>(target, up, down, up, bytes);
    else {
      cubicRow<T, S>(target, source, stride, bytes, bits);
      if (method === EDGES && luma) followEdges<T>(target, source, stride, width, bits - 8);
    }
  }
}

/** `method` is 0 to blend the fields. 1 is cubic, 2 follows edges and 3 is linear: these keep the rows of parity `kept`. */
export function interpolate(
  target: usize,
  targetStride: usize,
  source: usize,
  stride: usize,
  width: i32,
  height: i32,
  bits: i32,
  method: i32,
  kept: i32,
  luma: bool,
): void {
  if (bits === 8) interpolateRows<u8, i16>(target, targetStride, source, stride, width, height, 8, method, kept, luma);
  else interpolateRows<u16, i32>(target, targetStride, source, stride, width, height, bits, method, kept, luma);
}
