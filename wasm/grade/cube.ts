// Look-up tables of colours. An entry is a vector of red, green, blue and a spare lane, and so is each pixel here.
import { clampFloats } from '../colour/samples';

const ENTRY = 16;


@inline
function towards(from: v128, to: v128, share: f32): v128 {
  return f32x4.mul(f32x4.sub(to, from), f32x4.splat(share));
}

/** One channel of a curve. */
@inline
function alongCurve(entries: usize, index: i32, share: f32): f32 {
  const below = load<f32>(entries + index * ENTRY);
  return below + share * (load<f32>(entries + index * ENTRY, ENTRY) - below);
}

/** Tetrahedral: it walks from a cell's dark corner to its bright one, so greys depend on the table's greys alone. */
@inline
function withinCube(entries: usize, size: i32, cell: v128, shares: v128): v128 {
  const r = f32x4.extract_lane(shares, 0);
  const g = f32x4.extract_lane(shares, 1);
  const b = f32x4.extract_lane(shares, 2);
  const stepG = ENTRY * size;
  const stepB = stepG * size;
  const dark =
    entries +
    ENTRY * i32x4.extract_lane(cell, 0) +
    stepG * i32x4.extract_lane(cell, 1) +
    stepB * i32x4.extract_lane(cell, 2);
  const bright = dark + ENTRY + stepG + stepB;
  const most = select<f32>(r, select<f32>(g, b, g >= b), r >= g && r >= b);
  const least = select<f32>(b, select<f32>(g, r, g <= r), b <= g && b <= r);
  const start = v128.load(dark);
  const second = v128.load(dark + (r >= g && r >= b ? ENTRY : g >= b ? stepG : stepB));
  const third = v128.load(bright - (b <= g && b <= r ? stepB : g <= r ? stepG : ENTRY));
  const sum = f32x4.add(towards(start, second, most), towards(second, third, r + g + b - most - least));
  return f32x4.add(f32x4.add(start, sum), towards(third, v128.load(bright), least));
}

/**
 * Float planes through a table of `size` entries, or of `size` cubed. Its first two vectors are the lowest input and the
 * entries for each unit of input.
 */
export function lookUpCube(
  target0: usize,
  target1: usize,
  target2: usize,
  targetStride: usize,
  red: usize,
  redStride: usize,
  green: usize,
  greenStride: usize,
  blue: usize,
  blueStride: usize,
  width: usize,
  top: usize,
  bottom: usize,
  table: usize,
  size: i32,
  isCube: bool,
): void {
  const entries = table + 2 * ENTRY;
  const last = f32x4.splat(<f32>(size - 1));
  for (let y = top; y < bottom; y++) {
    for (let x: usize = 0; x < 4 * width; x += 4) {
      const pair = v128.load32_lane(green + y * greenStride + x, v128.load32_zero(red + y * redStride + x), 1);
      const colour = v128.load32_lane(blue + y * blueStride + x, pair, 2);
      const scaled = f32x4.mul(f32x4.sub(colour, v128.load(table)), v128.load(table, ENTRY));
      const place = clampFloats(scaled, f32x4.splat(0), last);
      const cell = i32x4.min_s(i32x4.trunc_sat_f32x4_s(place), i32x4.splat(size - 2));
      const shares = f32x4.sub(place, f32x4.convert_i32x4_s(cell));
      const found = isCube
        ? withinCube(entries, size, cell, shares)
        : f32x4(
            alongCurve(entries, i32x4.extract_lane(cell, 0), f32x4.extract_lane(shares, 0)),
            alongCurve(entries + 4, i32x4.extract_lane(cell, 1), f32x4.extract_lane(shares, 1)),
            alongCurve(entries + 8, i32x4.extract_lane(cell, 2), f32x4.extract_lane(shares, 2)),
            0,
          );
      v128.store32_lane(target0 + y * targetStride + x, found, 0);
      v128.store32_lane(target1 + y * targetStride + x, found, 1);
      v128.store32_lane(target2 + y * targetStride + x, found, 2);
    }
  }
}
