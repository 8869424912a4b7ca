// How far each row has moved by the next frame. The picture is cut into upright strips, each with a motion of its own
// that changes little from row to row. What all strips do at once is the row's.
import { mix } from '../motion/compensate';
import { totalsOf } from '../motion/equation';
import { CELL, NODE_BYTES, nodesAlong } from '../motion/layout';

/** Added to a row's mean squared mismatch, so that none counts as perfect. */
const LEAST_MISMATCH: f32 = 40;
/** Neighbouring pixels of a softened picture share their errors. */
const SHARED_ERRORS: f32 = 6;
/** How firmly each row holds a strip's vertical motion to the block's, and its own shift to that of the row above. */
const HOLD_TO_BLOCK: f32 = 0.1;
const HOLD_TO_ROW: f32 = 1.5;
/** The variance that a strip's motion gains with each row: always, and for its recent drift. */
const WANDER: f32 = 0.0002;
const WANDER_BY_DRIFT: f32 = 0.05;
/** A strip counts half where it disagrees by this many variances. */
const OUTLIER: f32 = 5;
/** The share of the mismatch that a further shift would take away, which is not held against a row. */
const EXPLAINED: f32 = 0.8;
/** How much of a wave's slope is expected to go on into the next row. */
const MOMENTUM: f32 = 0.5;
/** The block's vector is tried too where it is this many pixels from the strip's. */
const APART: f32 = 1;

/** One row of one strip: Lucas and Kanade's equation for its motion, around the vector (x, y). */
@unmanaged
class Equation {
  xx: f32;
  xy: f32;
  yy: f32;
  mismatch: f32;
  pullX: f32;
  pullY: f32;
  x: f32;
  y: f32;
}

/** A Kalman filter that runs down a strip. */
@unmanaged
class Strip {
  x: f32;
  y: f32;
  varianceX: f32;
  covariance: f32;
  varianceY: f32;
  drift: f32;
  blockY: f32;
  /** The row's equation, weakened by what is not known of the strip. */
  xx: f32;
  xy: f32;
  yy: f32;
  pullX: f32;
  pullY: f32;
}

/** Strips that are taken to share a shift. They follow it in memory. */
@unmanaged
class Group {
  count: i32;
  shift: f32;
  /** The recent change of the shift from row to row. */
  slope: f32;
  down: f32;
  /** The weighted sum of the strips' own motion. */
  level: f32;
  levelWeight: f32;
}

const GROUP_BYTES = 32;
const EQUATION_BYTES = 32;
const STRIP_BYTES = 48;

/** Writes the equation around the vector (x, y), if that matches better than the one which is there. */
function tryVector(equation: Equation, x: f32, y: f32, own: usize, other: usize, stride: i32, pixels: i32): void {
  const left = floor(x),
    top = floor(y);
  const across = i16x8.splat(<i16>(32767 * (x - left))),
    down = i16x8.splat(<i16>(32767 * (y - top)));
  other += <i32>top * stride + 2 * <i32>left;
  let xx = i32x4.splat(0);
  let xy = xx,
    yy = xx,
    xd = xx,
    yd = xx,
    dd = xx;
  for (const end = own + 2 * pixels; own < end; own += 16, other += 16) {
    const upper = mix(v128.load(other), v128.load(other, 2), across),
      lower = mix(v128.load(other + stride), v128.load(other + stride, 2), across);
    const d = i16x8.sub(v128.load(own), mix(upper, lower, down));
    const slopeX = i16x8.sub(v128.load(own, 2), v128.load(own - 2)),
      slopeY = i16x8.sub(v128.load(own + stride), v128.load(own - stride));
    xx = i32x4.add(xx, i32x4.dot_i16x8_s(slopeX, slopeX));
    xy = i32x4.add(xy, i32x4.dot_i16x8_s(slopeX, slopeY));
    yy = i32x4.add(yy, i32x4.dot_i16x8_s(slopeY, slopeY));
    xd = i32x4.add(xd, i32x4.dot_i16x8_s(slopeX, d));
    yd = i32x4.add(yd, i32x4.dot_i16x8_s(slopeY, d));
    dd = i32x4.add(dd, i32x4.dot_i16x8_s(d, d));
  }
  // The slopes span two pixels.
  const matrix = f32x4.mul(totalsOf(xx, xy, yy, dd), f32x4(0.25, 0.25, 0.25, 1)),
    pulls = f32x4.mul(totalsOf(xd, yd, xd, yd), f32x4.splat(0.5));
  const pull = f32x4.extract_lane(pulls, 0),
    mismatch = f32x4.extract_lane(matrix, 3);
  if (mismatch >= equation.mismatch) return;
  const unexplained = mismatch - (EXPLAINED * pull * pull) / (f32x4.extract_lane(matrix, 0) + 1);
  const weight = f32x4.splat(<f32>1 / (SHARED_ERRORS * (unexplained / <f32>pixels + LEAST_MISMATCH)));
  v128.store(changetype<usize>(equation), f32x4.mul(matrix, weight));
  v128.store64_lane(changetype<usize>(equation), f32x4.mul(pulls, weight), 0, 16);
  equation.mismatch = mismatch;
  equation.x = x;
  equation.y = y;
}

/** Takes a strip down to the next row, which is expected to be moved by `shift` like the last. */
function predict(strip: Strip, row: Equation, shift: f32): void {
  const step = row.y - strip.blockY,
    drift = WANDER + WANDER_BY_DRIFT * strip.drift * strip.drift;
  strip.blockY = row.y;
  strip.varianceX += drift;
  strip.varianceY += drift + 0.1 * step * step;
  const vx = strip.varianceX,
    vy = strip.varianceY,
    vxy = strip.covariance;
  const xx = row.xx,
    xy = row.xy,
    yy = row.yy + HOLD_TO_BLOCK;
  const offX = strip.x + shift - row.x,
    offY = strip.y - row.y;
  const pullX = row.pullX - xx * offX - xy * offY,
    pullY = row.pullY - xy * offX - yy * offY;
  // Multiplies by the inverse of (1 + matrix * variance).
  const a: f32 = 1 + xx * vx + xy * vxy,
    b = xx * vxy + xy * vy,
    c = xy * vx + yy * vxy,
    d: f32 = 1 + xy * vxy + yy * vy;
  const scale = <f32>1 / (a * d - b * c);
  strip.xx = max<f32>((d * xx - b * xy) * scale, 0);
  strip.xy = (d * xy - b * yy) * scale;
  strip.yy = (a * yy - c * xy) * scale;
  strip.pullX = (d * pullX - b * pullY) * scale;
  strip.pullY = (a * pullY - c * pullX) * scale;
}

/** Moves a strip by what is left when the row has taken `step`. */
function correct(strip: Strip, step: f32): void {
  const vx = strip.varianceX,
    vy = strip.varianceY,
    vxy = strip.covariance;
  const pullX = strip.pullX - strip.xx * step,
    pullY = strip.pullY - strip.xy * step;
  const moved = vx * pullX + vxy * pullY;
  strip.x += moved;
  strip.y += vxy * pullX + vy * pullY;
  strip.drift = 0.9 * strip.drift + moved;
  const a = vx * strip.xx + vxy * strip.xy,
    b = vx * strip.xy + vxy * strip.yy,
    c = vxy * strip.xx + vy * strip.xy,
    d = vxy * strip.xy + vy * strip.yy;
  strip.varianceX = vx - a * vx - b * vxy;
  strip.covariance = vxy - a * vxy - b * vy;
  strip.varianceY = vy - c * vxy - d * vy;
}


@inline
function trustIn(strip: Strip, step: f32): f32 {
  const miss = strip.pullX - strip.xx * step,
    allowed = OUTLIER * strip.xx + 1e-6;
  return allowed / (allowed + miss * miss);
}

/** The step from the row above that most strips agree on. */
function commonStep(first: usize, end: usize): f32 {
  let step: f32 = 0;
  for (let round = 0; round < 3; round++) {
    let pull: f32 = 0,
      weight = HOLD_TO_ROW;
    for (let at = first; at < end; at += STRIP_BYTES) {
      const strip = changetype<Strip>(at),
        trust = trustIn(strip, step);
      pull += trust * strip.pullX;
      weight += trust * strip.xx;
    }
    step = pull / weight;
  }
  return step;
}


@inline
function endOf(group: Group): usize {
  return changetype<usize>(group) + GROUP_BYTES + group.count * STRIP_BYTES;
}

function newGroup(address: usize, count: i32): Group {
  for (let at = 0; at < GROUP_BYTES + count * STRIP_BYTES; at += 16) v128.store(address + at, f32x4.splat(0));
  const group = changetype<Group>(address);
  group.count = count;
  return group;
}

/** Adds the strips' own motion, so that the series says how the picture as a whole moves. */
function addLevel(series: usize, height: i32, group: Group): void {
  const level = group.level / group.levelWeight;
  for (let at = series; at < series + 4 * height; at += 4) store<f32>(at, load<f32>(at) + level);
}


@inline
function isWithin(value: f32, least: f32, most: f32): bool {
  return value >= least && value <= most;
}

/** Takes a group of strips down to row `y`, whose equations start at `equations`. */
function advance(group: Group, y: i32, equations: usize): void {
  const states = changetype<usize>(group) + GROUP_BYTES,
    end = states + group.count * STRIP_BYTES;
  for (let at = states, row = equations; at < end; at += STRIP_BYTES, row += EQUATION_BYTES) {
    const strip = changetype<Strip>(at),
      equation = changetype<Equation>(row);
    if (y === 0) {
      strip.x = equation.x;
      strip.y = strip.blockY = equation.y;
      strip.varianceX = strip.varianceY = 4;
    }
    predict(strip, equation, group.shift + MOMENTUM * group.slope);
  }
  const step = commonStep(states, end);
  let down: f32 = 0,
    rowWeight: f32 = 1e-6;
  for (let at = states; at < end; at += STRIP_BYTES) {
    const strip = changetype<Strip>(at),
      weight = trustIn(strip, step) * strip.xx + 1e-3;
    correct(strip, step);
    group.level += weight * strip.x;
    down += weight * strip.y;
    rowWeight += weight;
  }
  group.levelWeight += rowWeight;
  group.down = down / rowWeight;
  const moved = MOMENTUM * group.slope + step;
  group.shift += moved;
  group.slope += 0.3 * (moved - group.slope);
}

/**
 * Compares two working pictures in `strips` strips of `pixels` each, and writes four series of floats: how far each row
 * moves right as all strips, the left half and the right half see it, and how far it moves down.
 * `scratch` holds 128 bytes for each strip, and 96 more.
 */
export function followRows(
  moves: usize,
  own: usize,
  other: usize,
  stride: i32,
  width: i32,
  height: i32,
  vectors: usize,
  strips: i32,
  pixels: i32,
  scratch: usize,
): void {
  const half = strips >> 1;
  const all = newGroup(scratch + strips * EQUATION_BYTES, strips),
    leftHalf = newGroup(endOf(all), half),
    rightHalf = newGroup(endOf(leftHalf), half);
  for (let y = 0; y < height; y++) {
    const nodes = vectors + NODE_BYTES * nodesAlong(width) * ((y + CELL / 2) / CELL);
    for (let index = 0; index < strips; index++) {
      const left = ((width - strips * pixels) >> 1) + index * pixels,
        start = y * stride + 2 * left;
      const equation = changetype<Equation>(scratch + index * EQUATION_BYTES),
        strip = changetype<Strip>(changetype<usize>(all) + GROUP_BYTES + index * STRIP_BYTES);
      const node = nodes + NODE_BYTES * ((left + (pixels + CELL) / 2) / CELL);
      const blockX = load<f32>(node),
        blockY = load<f32>(node, 4),
        expected = y > 0 ? strip.x + all.shift + MOMENTUM * all.slope : blockX;
      v128.store(changetype<usize>(equation), f32x4(0, 0, 0, Infinity));
      v128.store(changetype<usize>(equation), f32x4(0, 0, blockX, blockY), 16);
      if (!isWithin(<f32>y + blockY, -0.5, <f32>height - 0.5)) continue;
      const least = -(<f32>left) - 2,
        most = least + <f32>(width - pixels + 4);
      // A block is too tall to follow a wave, but knows where the strip crosses into something that moves otherwise.
      if (isWithin(expected, least, most))
        tryVector(equation, expected, blockY, own + start, other + start, stride, pixels);
      if (abs(expected - blockX) > APART && isWithin(blockX, least, most)) {
        tryVector(equation, blockX, blockY, own + start, other + start, stride, pixels);
      }
    }
    advance(all, y, scratch);
    advance(leftHalf, y, scratch);
    advance(rightHalf, y, scratch + (strips - half) * EQUATION_BYTES);
    store<f32>(moves + 4 * y, all.shift);
    store<f32>(moves + 4 * (height + y), leftHalf.shift);
    store<f32>(moves + 4 * (2 * height + y), rightHalf.shift);
    store<f32>(moves + 4 * (3 * height + y), all.down);
  }
  addLevel(moves, height, all);
  addLevel(moves + 4 * height, height, leftHalf);
  addLevel(moves + 8 * height, height, rightHalf);
}
