// Sums over blocks that overlap by half. The picture is cut into cells of half a block each way, so that every block is
// two by two cells. A grid holds 32-bit sums, and has one spare column and row.
import { above, absDiff, laneSum } from '../lib/lanes';

/** 16-bit column sums of 8-bit values are emptied at least this often. */
const MAX_ROWS = 256;

export function clear(target: usize, bytes: usize): void {
  for (let x: usize = 0; x < bytes; x += 16) v128.store(target + x, i32x4.splat(0));
}

/** Adds column sums to a row of cells, zeroes them, and gives their total. */
function emptyColumns(cells: usize, columns: usize, width: i32, subW: i32, cellShift: i32): f64 {
  let total: f64 = 0;
  for (let x = 0; x < width; x += 8) {
    const sums = v128.load(columns + 2 * x);
    if (!v128.any_true(sums)) continue;
    if (x + 8 <= width && cellShift - subW >= 3) {
      const cell = cells + 4 * ((x << subW) >> cellShift);
      const sum = laneSum(i32x4.extadd_pairwise_i16x8_u(sums));
      store<u32>(cell, load<u32>(cell) + <u32>sum);
      total += sum;
    } else {
      for (let column = x; column < min(x + 8, width); column++) {
        const cell = cells + 4 * ((column << subW) >> cellShift);
        const sum = load<u16>(columns + 2 * column);
        store<u32>(cell, load<u32>(cell) + sum);
        total += sum;
      }
    }
    v128.store(columns + 2 * x, i32x4.splat(0));
  }
  return total;
}


@inline
function addBytes(columns: usize, bytes: v128): void {
  v128.store(columns, i16x8.add(v128.load(columns), i16x8.extend_low_i8x16_u(bytes)));
  v128.store(columns, i16x8.add(v128.load(columns, 16), i16x8.extend_high_i8x16_u(bytes)), 16);
}

/** Counts the marked pixels that lie between two more. `columns` is cleared room for a row of 16-bit sums. */
export function countRuns(
  grid: usize,
  gridStride: usize,
  columns: usize,
  mask: usize,
  stride: usize,
  width: i32,
  height: i32,
  shiftX: i32,
  shiftY: i32,
): void {
  for (let y = 1; y < height - 1; y++) {
    const row = mask + y * stride;
    for (let x = 0; x < width; x += 16) {
      const run = v128.and(v128.load(row + x), v128.and(v128.load(row + x - stride), v128.load(row + x + stride)));
      if (v128.any_true(run)) addBytes(columns + 2 * x, i8x16.abs(run));
    }
    if (y === height - 2 || (y + 1) >> shiftY !== y >> shiftY) {
      emptyColumns(grid + (y >> shiftY) * gridStride, columns, width, 0, shiftX);
    }
  }
}

/** Sixteen differences on the 8-bit scale. */
@inline
function differences(a: usize, b: usize, x: i32, bits: i32): v128 {
  if (bits === 8) return absDiff<u8>(v128.load(a + x), v128.load(b + x));
  const low = absDiff<u16>(v128.load(a + 2 * x), v128.load(b + 2 * x));
  const high = absDiff<u16>(v128.load(a + 2 * x, 16), v128.load(b + 2 * x, 16));
  return i8x16.narrow_i16x8_u(i16x8.shr_u(low, bits - 8), i16x8.shr_u(high, bits - 8));
}

/** Adds the differences above `noise` between two planes to the grid, and gives their total. */
export function addDifferences(
  grid: usize,
  gridStride: usize,
  columns: usize,
  a: usize,
  aStride: usize,
  b: usize,
  bStride: usize,
  width: i32,
  height: i32,
  bits: i32,
  noise: i32,
  subW: i32,
  subH: i32,
  shiftX: i32,
  shiftY: i32,
): f64 {
  const floor = i8x16.splat(<i8>noise);
  let total: f64 = 0;
  for (let y = 0; y < height; y++, a += aStride, b += bStride) {
    if (bits === 8 && noise === 0) {
      for (let x = 0; x < width; x += 16) addBytes(columns + 2 * x, differences(a, b, x, 8));
    } else {
      for (let x = 0; x < width; x += 16) {
        const gaps = differences(a, b, x, bits);
        addBytes(columns + 2 * x, v128.and(gaps, above<u8>(gaps, floor)));
      }
    }
    const cellRow = (y << subH) >> shiftY;
    if (y === height - 1 || ((y + 1) << subH) >> shiftY !== cellRow || (y + 1) % MAX_ROWS === 0) {
      total += emptyColumns(grid + cellRow * gridStride, columns, width, subW, shiftX);
    }
  }
  return total;
}

/** The largest block sum. The column and row of that block's first cell are stored at `where`. */
export function peakBlock(grid: usize, stride: usize, across: i32, down: i32, where: usize): f64 {
  let peak: u32 = 0;
  store<u64>(where, 0);
  for (let y = 0; y < down; y++, grid += stride) {
    for (let x = 0; x < across; x++) {
      const cell = grid + 4 * x;
      const sum = load<u32>(cell) + load<u32>(cell, 4) + load<u32>(cell + stride) + load<u32>(cell + stride, 4);
      if (sum <= peak) continue;
      peak = sum;
      store<i32>(where, x);
      store<i32>(where, y, 4);
    }
  }
  return <f64>peak;
}
