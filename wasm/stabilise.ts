// reweave.Stabilise: where a picture has detail to follow, and moving it by a shift, a slight roll and a zoom.
import { loadFour, roundToInteger, storeFour } from './lib/samples';
import { zipHigh32, zipHigh64, zipLow32, zipLow64 } from './lib/transpose';
import { totalsOf } from './motion/equation';
import { CELL, nodesAlong, windowStart, within } from './motion/layout';

/** Writes, for each node of a working picture, four floats: the mean products xx, xy and yy of its slopes, and one to spare. */
export function measureSlopes(slopes: usize, picture: usize, stride: i32, width: i32, height: i32): void {
  for (let row = 0; row < nodesAlong(height); row++) {
    for (let column = 0; column < nodesAlong(width); column++, slopes += 16) {
      let xx = i32x4.splat(0);
      let xy = xx,
        yy = xx;
      let at = picture + windowStart(row, height) * stride + 2 * windowStart(column, width);
      for (let line = 0; line < CELL; line++, at += stride) {
        const across = i16x8.sub(v128.load(at, 2), v128.load(at - 2)),
          down = i16x8.sub(v128.load(at + stride), v128.load(at - stride));
        xx = i32x4.add(xx, i32x4.dot_i16x8_s(across, across));
        xy = i32x4.add(xy, i32x4.dot_i16x8_s(across, down));
        yy = i32x4.add(yy, i32x4.dot_i16x8_s(down, down));
      }
      v128.store(slopes, f32x4.mul(totalsOf(xx, xy, yy, yy), f32x4.splat(0.25 / 64)));
    }
  }
}

/** Catmull and Rom's curve, `t` of the way from `b` to `c`. */
@inline
function cubic(a: v128, b: v128, c: v128, d: v128, t: v128): v128 {
  const step = f32x4.sub(c, b),
    atB = f32x4.mul(f32x4.sub(c, a), f32x4.splat(0.5)),
    atC = f32x4.mul(f32x4.sub(d, b), f32x4.splat(0.5));
  const third = f32x4.sub(f32x4.add(atB, atC), f32x4.add(step, step)),
    second = f32x4.sub(f32x4.sub(step, atB), third);
  return f32x4.add(b, f32x4.mul(t, f32x4.add(atB, f32x4.mul(t, f32x4.add(second, f32x4.mul(t, third))))));
}


@inline
function fourAt<T>(column: usize, stride: i32, height: i32, y: i32): v128 {
  return f32x4.convert_i32x4_s(loadFour<T>(column + within(y, 0, height - 1) * stride));
}

/** The plane's samples along a nearly level line, one for each column, with the ends repeated. */
function readLine<T>(line: usize, source: usize, stride: i32, width: i32, height: i32, start: f32, slope: f32): void {
  const spread = f32x4.mul(f32x4(-1.5, -0.5, 0.5, 1.5), f32x4.splat(slope));
  for (let x = 0; x < width; x += 4) {
    const middle = start + slope * (<f32>x + 1.5);
    const y = <i32>floor(middle),
      column = source + x * sizeof<T>();
    const t = f32x4.add(f32x4.splat(middle - <f32>y), spread);
    const a = fourAt<T>(column, stride, height, y - 1),
      b = fourAt<T>(column, stride, height, y),
      c = fourAt<T>(column, stride, height, y + 1),
      d = fourAt<T>(column, stride, height, y + 2);
    v128.store(line + 4 * x, cubic(a, b, c, d, t));
  }
  v128.store(line - 16, v128.load32_splat(line));
  v128.store(line + 4 * width, v128.load32_splat(line + 4 * width - 4));
}

function writeRow<T>(row: usize, line: usize, width: i32, start: f32, step: f32, peak: i32): void {
  const last = f32x4.splat(<f32>(width - 1));
  let columns = f32x4(0, 1, 2, 3);
  for (let x = 0; x < width; x += 4, columns = f32x4.add(columns, f32x4.splat(4))) {
    const wanted = f32x4.add(f32x4.splat(start), f32x4.mul(columns, f32x4.splat(step)));
    const places = f32x4.pmin(f32x4.pmax(f32x4.splat(0), wanted), last);
    const whole = f32x4.floor(places);
    const offsets = i32x4.shl(roundToInteger(whole), 2);
    const p = v128.load(line - 4 + i32x4.extract_lane(offsets, 0)),
      q = v128.load(line - 4 + i32x4.extract_lane(offsets, 1)),
      r = v128.load(line - 4 + i32x4.extract_lane(offsets, 2)),
      s = v128.load(line - 4 + i32x4.extract_lane(offsets, 3));
    const ab = zipLow32(p, q),
      cd = zipHigh32(p, q),
      ef = zipLow32(r, s),
      gh = zipHigh32(r, s);
    const level = cubic(
      zipLow64(ab, ef),
      zipHigh64(ab, ef),
      zipLow64(cd, gh),
      zipHigh64(cd, gh),
      f32x4.sub(places, whole),
    );
    storeFour<T>(row + x * sizeof<T>(), i32x4.min_s(roundToInteger(level), i32x4.splat(peak)));
  }
}

/**
 * Sample (x, y) of the target is the source's at (left + x xx + y xy, top + x yx + y yy).
 * `scratch` holds a row of floats and 64 bytes.
 */
export function warp(
  target: usize,
  targetStride: i32,
  source: usize,
  stride: i32,
  width: i32,
  height: i32,
  bits: i32,
  left: f32,
  xx: f32,
  xy: f32,
  top: f32,
  yx: f32,
  yy: f32,
  firstRow: i32,
  endRow: i32,
  scratch: usize,
): void {
  const line = scratch + 16,
    slope = yx / xx,
    peak = (1 << bits) - 1;
  for (let y = firstRow; y < endRow; y++) {
    const startX = left + <f32>y * xy,
      startY = top + <f32>y * yy - slope * startX;
    if (bits === 8) {
      readLine<u8>(line, source, stride, width, height, startY, slope);
      writeRow<u8>(target + y * targetStride, line, width, startX, xx, peak);
    } else {
      readLine<u16>(line, source, stride, width, height, startY, slope);
      writeRow<u16>(target + y * targetStride, line, width, startX, xx, peak);
    }
  }
}
