// Scaling of float planes with a round kernel, and the limit on ringing that any kernel may have.
import { clampFloats } from './colour/samples';
import { sumOf } from './lib/floats';
import { copyVectors, roundToInteger } from './lib/samples';

/** Copies the rectangle that starts at (`left`, `first`) of a plane whose edges repeat without end. */
export function extend(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  width: i32,
  height: i32,
  sourceWidth: i32,
  sourceHeight: i32,
  left: i32,
  first: i32,
): void {
  const from = min(max(-left, 0), width);
  const to = max(min(sourceWidth - left, width), from);
  for (let y = 0; y < height; y++, target += targetStride) {
    const row = source + <usize>min(max(first + y, 0), sourceHeight - 1) * sourceStride;
    for (let x = 0; x < from; x++) store<f32>(target + 4 * x, load<f32>(row));
    copyVectors(target + 4 * from, row + 4 * (left + from), 4 * ((to - from) & ~3));
    for (let x = to - ((to - from) & 3); x < width; x++) {
      store<f32>(target + 4 * x, load<f32>(row + 4 * min(left + x, sourceWidth - 1)));
    }
  }
}

/** Fills `weights` for a window whose first sample is (`dx`, `dy`) from the centre, and gives their sum. */
function weigh(
  weights: usize,
  columns: i32,
  rows: i32,
  dx: f32,
  dy: f32,
  scaleX: f32,
  scaleY: f32,
  profile: usize,
  last: i32,
): f32 {
  const end = f32x4.splat(<f32>last);
  const base = i32x4.splat(<i32>profile);
  let total = f32x4.splat(0);
  for (let row = 0; row < rows; row++) {
    const down = f32x4.splat((dy + <f32>row) * scaleY);
    for (let column = 0; column < columns; column += 4, weights += 16) {
      const across = f32x4.mul(f32x4.add(f32x4.splat(dx + <f32>column), f32x4(0, 1, 2, 3)), f32x4.splat(scaleX));
      const place = f32x4.pmin(f32x4.sqrt(f32x4.add(f32x4.mul(across, across), f32x4.mul(down, down))), end);
      const whole = f32x4.floor(place);
      const entry = i32x4.add(i32x4.shl(roundToInteger(whole), 2), base);
      const first = v128.load64_lane(i32x4.extract_lane(entry, 1), v128.load64_zero(i32x4.extract_lane(entry, 0)), 1);
      const second = v128.load64_lane(i32x4.extract_lane(entry, 3), v128.load64_zero(i32x4.extract_lane(entry, 2)), 1);
      const near = v128.shuffle<f32>(first, second, 0, 2, 4, 6);
      const far = v128.shuffle<f32>(first, second, 1, 3, 5, 7);
      const weight = f32x4.add(near, f32x4.mul(f32x4.sub(far, near), f32x4.sub(place, whole)));
      v128.store(weights, weight);
      total = f32x4.add(total, weight);
    }
  }
  return sumOf(total);
}

/**
 * `down` holds two words for each output row: its first source row, and as a float how far that lies from its centre.
 * `across` holds `bundles` records of nine words: such a distance, four output columns that share it, and their first
 * source columns. Weights are worked out only where the distance changes.
 * `profile` is the kernel from its centre outwards, and is zero at `last` and after. A sample is `scaleX` or `scaleY`
 * entries of it. `columns` is a multiple of 4, and `weights` has room for `columns` by `rows` floats.
 */
export function polar(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  top: i32,
  bottom: i32,
  weights: usize,
  across: usize,
  down: usize,
  bundles: i32,
  columns: i32,
  rows: i32,
  scaleX: f32,
  scaleY: f32,
  profile: usize,
  last: i32,
): void {
  const rowBytes = <usize>(4 * columns);
  for (let y = top; y < bottom; y++) {
    const output = target + <usize>y * targetStride;
    const window = source + load<usize>(down + 8 * y) * sourceStride;
    const dy = load<f32>(down + 8 * y, 4);
    let dx = <f32>Infinity;
    let gain: f32 = 0;
    for (let record = across; record < across + 36 * bundles; record += 36) {
      if (load<f32>(record) !== dx) {
        dx = load<f32>(record);
        gain = <f32>1 / weigh(weights, columns, rows, dx, dy, scaleX, scaleY, profile, last);
      }
      const at0 = window + 4 * load<usize>(record, 20);
      const at1 = window + 4 * load<usize>(record, 24);
      const at2 = window + 4 * load<usize>(record, 28);
      const at3 = window + 4 * load<usize>(record, 32);
      let sum0 = f32x4.splat(0),
        sum1 = sum0,
        sum2 = sum0,
        sum3 = sum0;
      for (let row = 0, next = weights, start: usize = 0; row < rows; row++, start += sourceStride) {
        for (let offset = start; offset < start + rowBytes; offset += 16, next += 16) {
          const weight = v128.load(next);
          sum0 = f32x4.add(sum0, f32x4.mul(v128.load(at0 + offset), weight));
          sum1 = f32x4.add(sum1, f32x4.mul(v128.load(at1 + offset), weight));
          sum2 = f32x4.add(sum2, f32x4.mul(v128.load(at2 + offset), weight));
          sum3 = f32x4.add(sum3, f32x4.mul(v128.load(at3 + offset), weight));
        }
      }
      store<f32>(output + 4 * load<usize>(record, 4), gain * sumOf(sum0));
      store<f32>(output + 4 * load<usize>(record, 8), gain * sumOf(sum1));
      store<f32>(output + 4 * load<usize>(record, 12), gain * sumOf(sum2));
      store<f32>(output + 4 * load<usize>(record, 16), gain * sumOf(sum3));
    }
  }
}


@inline
function gather(row: usize, columns: v128): v128 {
  const at = i32x4.add(i32x4.shl(columns, 2), i32x4.splat(<i32>row));
  const pair = v128.load32_lane(i32x4.extract_lane(at, 1), v128.load32_zero(i32x4.extract_lane(at, 0)), 1);
  return v128.load32_lane(i32x4.extract_lane(at, 3), v128.load32_lane(i32x4.extract_lane(at, 2), pair, 2), 3);
}

/**
 * Pulls a scaled plane, in place and by `strength`, into the range of the source samples around each of its own.
 * `across` and `down` hold the first and last of those for each column and row, the former padded to 4 columns.
 * `scratch` has room for two source rows, each rounded up to 4 samples.
 */
export function limitRinging(
  plane: usize,
  stride: usize,
  source: usize,
  sourceStride: usize,
  width: i32,
  sourceWidth: i32,
  top: i32,
  bottom: i32,
  scratch: usize,
  across: usize,
  down: usize,
  strength: f32,
): void {
  const bytes = <usize>(4 * ((sourceWidth + 3) & ~3));
  const lows = scratch;
  const highs = scratch + bytes;
  for (let y = top; y < bottom; y++) {
    const firstRow = source + load<usize>(down + 8 * y) * sourceStride;
    const lastRow = source + load<usize>(down + 8 * y, 4) * sourceStride;
    copyVectors(lows, firstRow, bytes);
    copyVectors(highs, firstRow, bytes);
    for (let row = firstRow + sourceStride; row <= lastRow; row += sourceStride) {
      for (let x: usize = 0; x < bytes; x += 16) {
        v128.store(lows + x, f32x4.pmin(v128.load(lows + x), v128.load(row + x)));
        v128.store(highs + x, f32x4.pmax(v128.load(highs + x), v128.load(row + x)));
      }
    }
    for (let x = 0, at = plane + <usize>y * stride; x < width; x += 4, at += 16) {
      const left = v128.load(across + 8 * x);
      const right = v128.load(across + 8 * x, 16);
      const last = v128.shuffle<i32>(left, right, 1, 3, 5, 7);
      let columns = v128.shuffle<i32>(left, right, 0, 2, 4, 6);
      let low = gather(lows, columns);
      let high = gather(highs, columns);
      while (v128.any_true(i32x4.lt_s(columns, last))) {
        columns = i32x4.sub(columns, i32x4.lt_s(columns, last));
        low = f32x4.pmin(low, gather(lows, columns));
        high = f32x4.pmax(high, gather(highs, columns));
      }
      const values = v128.load(at);
      const pull = f32x4.mul(f32x4.sub(clampFloats(values, low, high), values), f32x4.splat(strength));
      v128.store(at, f32x4.add(values, pull));
    }
  }
}
