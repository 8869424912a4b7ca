import { sumLanes } from '../lib/floats';
import { BLOCK_BYTES, sampleBlock } from './block';
import { upperCorners, xsOf, ysOf } from './grid';
import { CELL, fetchRows, pad } from './layout';


@inline
export function mix(from: v128, to: v128, share: v128): v128 {
  return i16x8.add(from, i16x8.q15mulr_sat_s(i16x8.sub(to, from), share));
}

/** Fades between the four blocks that a cell's corners point at, into the first. */
function blendCorners(blocks: usize): void {
  const across = i16x8(2048, 6144, 10240, 14336, 18432, 22528, 26624, 30720);
  for (let row = 0; row < CELL; row++, blocks += 16) {
    const upper = mix(v128.load(blocks), v128.load(blocks, BLOCK_BYTES), across);
    const lower = mix(v128.load(blocks, 2 * BLOCK_BYTES), v128.load(blocks, 3 * BLOCK_BYTES), across);
    v128.store(blocks, mix(upper, lower, i16x8.splat(<i16>(2048 + 4096 * row))));
  }
}

/**
 * Writes `other`, moved along the vectors, less `own`, with a margin of one cell. With no vectors it writes zeros.
 * A cell whose corners are all within `together` pixels of their mean is read once.
 */
export function compensate(
  target: usize,
  own: usize,
  other: usize,
  stride: i32,
  width: i32,
  height: i32,
  vectors: usize,
  columns: i32,
  rows: i32,
  subW: i32,
  subH: i32,
  together: f32,
  taps: usize,
  blocks: usize,
): void {
  const quarter = f32x4.splat(0.25);
  const lanes = blocks + 7 * BLOCK_BYTES;
  for (let top = 0; top < height; top += CELL) {
    fetchRows(other, stride, top + CELL / 2);
    fetchRows(own, stride, top);
    for (let left = 0; left < width; left += CELL) {
      let at = top * stride + 2 * left;
      if (!vectors) {
        for (let row = 0; row < CELL; row++, at += stride) v128.store(target + at, i16x8.splat(0));
        continue;
      }
      const upper = upperCorners(vectors, columns, rows, left >> 3, top >> 3, subW, subH),
        lower = upperCorners(vectors, columns, rows, left >> 3, (top >> 3) + 1, subW, subH);
      const xs = xsOf(upper, lower),
        ys = ysOf(upper, lower);
      const x = f32x4.mul(sumLanes(xs), quarter),
        y = f32x4.mul(sumLanes(ys), quarter);
      const spread = f32x4.pmax(f32x4.abs(f32x4.sub(xs, x)), f32x4.abs(f32x4.sub(ys, y)));
      const apart = v128.any_true(f32x4.gt(spread, f32x4.splat(together)));
      v128.store(lanes, apart ? xs : x);
      v128.store(lanes, apart ? ys : y, 16);
      for (let corner = 0, count = apart ? 4 : 1; corner < count; corner++) {
        const dx = load<f32>(lanes + 4 * corner),
          dy = load<f32>(lanes + 4 * corner, 16);
        sampleBlock(blocks + corner * BLOCK_BYTES, other, stride, width, height, left, top, dx, dy, taps);
      }
      if (apart) blendCorners(blocks);
      for (let row = 0; row < BLOCK_BYTES; row += 16, at += stride) {
        v128.store(target + at, i16x8.sub(v128.load(blocks + row), v128.load(own + at)));
      }
    }
  }
  pad(target, stride, width, height, 0, height, CELL);
}
