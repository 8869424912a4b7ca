// Scratches run down a film for many frames, so they are found and filled within the frame.
import { within } from '../motion/layout';

/** Writes the mean of each column of a working picture over some rows, as floats, and up to three more. */
export function columnMeans(target: usize, picture: usize, stride: i32, width: i32, top: i32, bottom: i32): void {
  const share = f32x4.splat(1 / <f32>(bottom - top));
  for (let x = 0; x < width; x += 4) {
    let sums = i32x4.splat(0);
    for (let y = top; y < bottom; y++) sums = i32x4.add(sums, v128.load16x4_u(picture + y * stride + 2 * x));
    v128.store(target + 4 * x, f32x4.mul(f32x4.convert_i32x4_s(sums), share));
  }
}


@inline
function levelAt(row: usize, x: i32, bits: i32): f32 {
  return bits === 8 ? <f32>load<u8>(row + x) : <f32>load<u16>(row + 2 * x);
}

/** The level at `x` on a straight line from column `left` to column `right`. */
function between(row: usize, bits: i32, left: i32, right: i32, x: i32): f32 {
  const from = levelAt(row, left, bits);
  return from + ((levelAt(row, right, bits) - from) * <f32>(x - left)) / <f32>(right - left);
}

/** The mean of how far a column is from that line, or of the square of that. */
function meanRise(plane: usize, stride: i32, rows: i32, bits: i32, left: i32, right: i32, x: i32, squared: bool): f32 {
  let sum: f32 = 0;
  for (let row = plane; row < plane + rows * stride; row += stride) {
    const rise = levelAt(row, x, bits) - between(row, bits, left, right, x);
    sum += squared ? rise * rise : rise;
  }
  return sum / <f32>rows;
}

function varianceOfRise(plane: usize, stride: i32, rows: i32, bits: i32, left: i32, right: i32, x: i32): f32 {
  const mean = meanRise(plane, stride, rows, bits, left, right, x, false);
  return max<f32>(meanRise(plane, stride, rows, bits, left, right, x, true) - mean * mean, 0);
}

/**
 * Levels the columns between `left` and `right` with those two, over some rows, in place. The detail that shows through
 * a faint scratch is kept, as far as there is as much beside it.
 */
export function unscratch(plane: usize, stride: i32, width: i32, rows: i32, bits: i32, left: i32, right: i32): void {
  const span = right - left;
  const beside = right + span < width ? span : left >= span ? -span : 0;
  for (let x = left + 1; x < right; x++) {
    const mean = meanRise(plane, stride, rows, bits, left, right, x, false);
    const natural = varianceOfRise(plane, stride, rows, bits, left + beside, right + beside, x + beside);
    const kept = min<f32>(1, natural / (varianceOfRise(plane, stride, rows, bits, left, right, x) + 0.01));
    for (let row = plane; row < plane + rows * stride; row += stride) {
      const line = between(row, bits, left, right, x);
      const sample = within(<i32>nearest(line + kept * (levelAt(row, x, bits) - line - mean)), 0, (1 << bits) - 1);
      if (bits === 8) store<u8>(row + x, sample);
      else store<u16>(row + 2 * x, sample);
    }
  }
}
