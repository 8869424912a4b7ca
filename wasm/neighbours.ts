// The filters that look at a 3x3 window and reflect it at the edges of the plane.
import { zipHigh16, zipLow16 } from './lib/lanes';
import {
  copyVectors,
  higher,
  loadFour,
  lower,
  narrow,
  reflect,
  reflectEnds,
  roundToInteger,
  storeFour,
} from './lib/samples';
import { east, highestOf, lowestOf, middle, ringMean, rowSum, west, windowMean, windowMedian } from './lib/window';

// In the order of OPERATIONS in src/filters/std/pixel/neighbours.ts.
const enum Operation {
  Minimum,
  Maximum,
  Deflate,
  Inflate,
  Median,
  Mean,
  Range,
  Compass,
  Prewitt,
  Sobel,
  Sharpen,
}

const ALL_NEIGHBOURS = 0xff;
/** Room in a scratch row before its first sample. */
const MARGIN: usize = 16;


@inline
function further<T>(a: v128, b: v128, upwards: bool): v128 {
  return upwards ? higher<T>(a, b) : lower<T>(a, b);
}

/** Moves from `centre` to `goal`, which lies in the given direction, by at most `threshold`. */
@inline
function approach<T>(centre: v128, goal: v128, threshold: v128, upwards: bool): v128 {
  if (isFloat<T>()) {
    return further<T>(goal, upwards ? f32x4.add(centre, threshold) : f32x4.sub(centre, threshold), !upwards);
  } else {
    return further<T>(
      goal,
      upwards ? v128.add_sat<T>(centre, threshold) : v128.sub_sat<T>(centre, threshold),
      !upwards,
    );
  }
}

/** `chosen` has a bit for each neighbour, in reading order. */
@inline
function extreme<T>(up: usize, row: usize, down: usize, chosen: i32, threshold: v128, upwards: bool): v128 {
  const centre = middle<T, T>(row);
  let goal = centre;
  if (chosen & 1) goal = further<T>(goal, west<T, T>(up), upwards);
  if (chosen & 2) goal = further<T>(goal, middle<T, T>(up), upwards);
  if (chosen & 4) goal = further<T>(goal, east<T, T>(up), upwards);
  if (chosen & 8) goal = further<T>(goal, west<T, T>(row), upwards);
  if (chosen & 16) goal = further<T>(goal, east<T, T>(row), upwards);
  if (chosen & 32) goal = further<T>(goal, west<T, T>(down), upwards);
  if (chosen & 64) goal = further<T>(goal, middle<T, T>(down), upwards);
  if (chosen & 128) goal = further<T>(goal, east<T, T>(down), upwards);
  return approach<T>(centre, goal, threshold, upwards);
}


@inline
function towardsMean<T, W>(up: usize, row: usize, down: usize, threshold: v128, upwards: bool): v128 {
  const centre = middle<T, T>(row);
  return approach<T>(centre, further<T>(centre, ringMean<T, W>(up, row, down), upwards), threshold, upwards);
}


@inline
function slope<T, W>(row: usize): v128 {
  return v128.sub<W>(east<T, W>(row), west<T, W>(row));
}


@inline
function scaledRoot(squares: v128, scale: v128): v128 {
  return f32x4.mul(f32x4.sqrt(squares), scale);
}


@inline
function lengthOfPairs(pairs: v128, scale: v128): v128 {
  return roundToInteger(scaledRoot(f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(pairs, pairs)), scale));
}

/** The length of the gradient, in lanes of type W. */
@inline
function gradientLanes<T, W>(up: usize, row: usize, down: usize, doubled: bool, scale: v128): v128 {
  const own = slope<T, W>(row);
  let across = v128.add<W>(v128.add<W>(slope<T, W>(up), slope<T, W>(down)), doubled ? v128.add<W>(own, own) : own);
  let along = v128.sub<W>(rowSum<T, W>(down, doubled), rowSum<T, W>(up, doubled));
  if (sizeof<T>() === 1) {
    const low = lengthOfPairs(zipLow16(across, along), scale);
    return i16x8.narrow_i32x4_s(low, lengthOfPairs(zipHigh16(across, along), scale));
  }
  if (!isFloat<T>()) {
    across = f32x4.convert_i32x4_s(across);
    along = f32x4.convert_i32x4_s(along);
  }
  const length = scaledRoot(f32x4.add(f32x4.mul(across, across), f32x4.mul(along, along)), scale);
  return isFloat<T>() ? length : roundToInteger(length);
}


@inline
function gradient<T, W>(up: usize, row: usize, down: usize, doubled: bool, scale: v128, peak: v128): v128 {
  const low = gradientLanes<T, W>(up, row, down, doubled, scale);
  if (isFloat<T>()) return low;
  return lower<T>(narrow<T>(low, gradientLanes<T, W>(up + 8, row + 8, down + 8, doubled, scale)), peak);
}

/** The highest sample of the window minus the lowest. */
// prettier-ignore
@inline
function range<T>(up: usize, row: usize, down: usize): v128 {
  const a = west<T, T>(up), b = middle<T, T>(up), c = east<T, T>(up);
  const d = west<T, T>(row), e = middle<T, T>(row), f = east<T, T>(row);
  const g = west<T, T>(down), h = middle<T, T>(down), i = east<T, T>(down);
  return v128.sub<T>(
    highestOf<T>(highestOf<T>(a, b, c), highestOf<T>(d, e, f), highestOf<T>(g, h, i)),
    lowestOf<T>(lowestOf<T>(a, b, c), lowestOf<T>(d, e, f), lowestOf<T>(g, h, i)),
  );
}

/** Each of the four gradients is the sum of three adjacent differences across the window. */
@inline
function compassLanes<T, W>(up: usize, row: usize, down: usize): v128 {
  const falling = v128.sub<W>(west<T, W>(up), east<T, W>(down));
  const vertical = v128.sub<W>(middle<T, W>(up), middle<T, W>(down));
  const rising = v128.sub<W>(east<T, W>(up), west<T, W>(down));
  const horizontal = v128.sub<W>(east<T, W>(row), west<T, W>(row));
  const upper = v128.add<W>(falling, vertical);
  const right = v128.add<W>(rising, horizontal);
  return higher<W>(
    higher<W>(v128.abs<W>(v128.add<W>(upper, rising)), v128.abs<W>(v128.sub<W>(upper, horizontal))),
    higher<W>(v128.abs<W>(v128.add<W>(right, vertical)), v128.abs<W>(v128.sub<W>(right, falling))),
  );
}


@inline
function compass<T, W>(up: usize, row: usize, down: usize, peak: v128): v128 {
  const low = compassLanes<T, W>(up, row, down);
  if (isFloat<T>()) return lower<T>(low, f32x4.splat(1));
  return lower<T>(narrow<T>(low, compassLanes<T, W>(up + 8, row + 8, down + 8)), peak);
}


@inline
function floatsAt<T>(row: usize, column: usize): v128 {
  const samples = loadFour<T>(row + column * sizeof<T>());
  return isFloat<T>() ? samples : f32x4.convert_i32x4_s(samples);
}

/**
 * Contrast adaptive sharpening: the four nearest neighbours are taken away by `weight`, times the root of the room that
 * the window leaves before black or white. `lift` is twice what brings the lowest sample to zero.
 */
// prettier-ignore
function sharpenRow<T>(out: usize, up: usize, row: usize, down: usize, bytes: usize, weight: f32, lift: f32, bits: i32): void {
  const peak: i32 = ((<i32>1) << bits) - 1;
  const limit = f32x4.splat(isFloat<T>() ? 2 : 2 * <f32>peak + 1);
  const one = f32x4.splat(1);
  for (let x: usize = 0; x < bytes; x += 4 * sizeof<T>()) {
    const a = floatsAt<T>(up + x, 0), b = floatsAt<T>(up + x, 1), c = floatsAt<T>(up + x, 2);
    const d = floatsAt<T>(row + x, 0), e = floatsAt<T>(row + x, 1), f = floatsAt<T>(row + x, 2);
    const g = floatsAt<T>(down + x, 0), h = floatsAt<T>(down + x, 1), i = floatsAt<T>(down + x, 2);
    const crossLow = lowestOf<f32>(lowestOf<f32>(d, e, f), b, h);
    const crossHigh = highestOf<f32>(highestOf<f32>(d, e, f), b, h);
    const low = f32x4.add(f32x4.add(crossLow, lowestOf<f32>(lowestOf<f32>(crossLow, a, c), g, i)), f32x4.splat(lift));
    const high = f32x4.add(f32x4.add(crossHigh, highestOf<f32>(highestOf<f32>(crossHigh, a, c), g, i)), f32x4.splat(lift));
    // A black window gives NaN here, which this order of operands turns into 0.
    const room = f32x4.pmax(f32x4.splat(0), f32x4.div(f32x4.pmin(low, f32x4.sub(limit, high)), high));
    const share = f32x4.mul(f32x4.sqrt(f32x4.pmin(room, one)), f32x4.splat(weight));
    const sum = f32x4.add(f32x4.mul(f32x4.add(f32x4.add(b, d), f32x4.add(f, h)), share), e);
    const result = f32x4.div(sum, f32x4.add(one, f32x4.mul(share, f32x4.splat(4))));
    storeFour<T>(out + x, isFloat<T>() ? result : i32x4.min_s(roundToInteger(result), i32x4.splat(peak)));
  }
}

/** Each operation has a loop of its own, so that no test is left inside it. */
// prettier-ignore
function filterRow<T, W>(
  out: usize, up: usize, row: usize, down: usize, bytes: usize, operation: Operation, amount: f32, chosen: i32, bits: i32,
  centred: bool,
): void {
  const threshold = v128.splat<T>(<T>amount);
  const scale = f32x4.splat(amount);
  const peak = v128.splat<T>(<T>(((<i32>1) << bits) - 1));
  let x: usize = 0;
  if (operation === Operation.Sharpen) sharpenRow<T>(out, up, row, down, bytes, amount, centred ? 1 : 0, bits);
  else if (operation === Operation.Minimum && chosen === ALL_NEIGHBOURS)
    for (; x < bytes; x += 16) v128.store(out + x, extreme<T>(up + x, row + x, down + x, ALL_NEIGHBOURS, threshold, false));
  else if (operation === Operation.Maximum && chosen === ALL_NEIGHBOURS)
    for (; x < bytes; x += 16) v128.store(out + x, extreme<T>(up + x, row + x, down + x, ALL_NEIGHBOURS, threshold, true));
  else if (operation === Operation.Minimum)
    for (; x < bytes; x += 16) v128.store(out + x, extreme<T>(up + x, row + x, down + x, chosen, threshold, false));
  else if (operation === Operation.Maximum)
    for (; x < bytes; x += 16) v128.store(out + x, extreme<T>(up + x, row + x, down + x, chosen, threshold, true));
  else if (operation === Operation.Deflate)
    for (; x < bytes; x += 16) v128.store(out + x, towardsMean<T, W>(up + x, row + x, down + x, threshold, false));
  else if (operation === Operation.Inflate)
    for (; x < bytes; x += 16) v128.store(out + x, towardsMean<T, W>(up + x, row + x, down + x, threshold, true));
  else if (operation === Operation.Median)
    for (; x < bytes; x += 16) v128.store(out + x, windowMedian<T>(up + x, row + x, down + x));
  else if (operation === Operation.Mean)
    for (; x < bytes; x += 16) v128.store(out + x, windowMean<T, W>(up + x, row + x, down + x));
  else if (operation === Operation.Range)
    for (; x < bytes; x += 16) v128.store(out + x, range<T>(up + x, row + x, down + x));
  else if (operation === Operation.Compass)
    for (; x < bytes; x += 16) v128.store(out + x, compass<T, W>(up + x, row + x, down + x, peak));
  else if (operation === Operation.Prewitt)
    for (; x < bytes; x += 16) v128.store(out + x, gradient<T, W>(up + x, row + x, down + x, false, scale, peak));
  else
    for (; x < bytes; x += 16) v128.store(out + x, gradient<T, W>(up + x, row + x, down + x, true, scale, peak));
}

/** `scratch` is three rows, `pitch` apart, each with room for the plane's row and 48 bytes more. Float chroma is `centred`. */
// prettier-ignore
export function filter(
  target: usize, targetStride: usize, source: usize, stride: usize, width: i32, height: i32, top: i32, bottom: i32,
  scratch: usize, pitch: usize, operation: i32, amount: f32, chosen: i32, bits: i32, centred: bool,
): void {
  const size: usize = bits === 8 ? 1 : bits === 32 ? 4 : 2;
  const bytes = width * size;
  let up = scratch + MARGIN;
  let row = up + pitch;
  let down = row + pitch;
  for (let y = top - 2; y < bottom; y++) {
    const oldest = up;
    up = row;
    row = down;
    down = oldest;
    copyVectors(down, source + reflect(y + 1, height) * stride, bytes);
    if (size === 1) reflectEnds<u8>(down, width, 1);
    else if (size === 2) reflectEnds<u16>(down, width, 1);
    else reflectEnds<u32>(down, width, 1);
    if (y < top) continue;
    const out = target + y * targetStride;
    if (size === 1) filterRow<u8, i16>(out, up - 1, row - 1, down - 1, bytes, operation, amount, chosen, bits, centred);
    else if (size === 2) filterRow<u16, i32>(out, up - 2, row - 2, down - 2, bytes, operation, amount, chosen, bits, centred);
    else filterRow<f32, f32>(out, up - 4, row - 4, down - 4, bytes, operation, amount, chosen, bits, centred);
  }
}
