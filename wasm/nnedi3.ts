// NNEDI3: each missing pixel is a softmax-weighted mean of neurons that look at a window of the kept field.
import { elliott, exp2 } from './lib/floats';
import { GROUP, scaledLayer, TERM } from './network/layer';
import { loadFour, roundToInteger } from './lib/samples';
import { screenEach, screenFours } from './nnedi3/prescreen';
import { gather, measure } from './nnedi3/window';

/** Replicated samples around the widened field. src/filters/fields/nnedi3/interpolate.ts allocates for them. */
const MARGIN_X = 48;
const MARGIN_Y = 3;
const OUTPUT_GAIN: f32 = 5;
/** Gates are in powers of two. Their mean is 0, so the lower limit only drops what cannot matter. */
const HIGHEST_GATE: f32 = 80 * Mathf.LOG2E;
const LOWEST_GATE: f32 = -60;

// The scratch memory, by offset. Two rows of 32-bit values follow.
const MOMENTS: usize = 0;
const MIXED: usize = MOMENTS + 3 * TERM;
const SUMS: usize = MIXED + TERM;
const TERMS: usize = SUMS + 2 * 256 * TERM;
const ROWS: usize = TERMS + 48 * 6 * TERM;

/** Four samples as floats. */
@inline
function loadFloats<T>(address: usize): v128 {
  return isFloat<T>() ? loadFour<T>(address) : f32x4.convert_i32x4_s(loadFour<T>(address));
}

function widenRows<T, S>(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  width: i32,
  height: i32,
): void {
  for (let y = -MARGIN_Y; y < height + MARGIN_Y; y++, target += targetStride) {
    const from = source + <usize>max(0, min(y, height - 1)) * sourceStride;
    const row = target + MARGIN_X * sizeof<S>();
    for (let x: usize = 0; x < <usize>width; x += 16 / sizeof<S>()) {
      const at = from + x * sizeof<T>();
      v128.store(
        row + x * sizeof<S>(),
        isFloat<S>() ? loadFloats<T>(at) : sizeof<T>() === 1 ? v128.load_ext<u8>(at) : v128.load(at),
      );
    }
    const end = row + <usize>width * sizeof<S>();
    const first = v128.load_splat<S>(row),
      last = v128.load_splat<S>(end - sizeof<S>());
    for (let at: usize = 0; at < <usize>MARGIN_X * sizeof<S>(); at += 16) {
      v128.store(target + at, first);
      v128.store(end + at, last);
    }
  }
}

/** Copies a field into 16-bit integers, or floats, with margins. */
export function widen(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  width: i32,
  height: i32,
  bits: i32,
  floats: bool,
): void {
  if (bits === 32) widenRows<f32, f32>(target, targetStride, source, sourceStride, width, height);
  else if (bits > 8 && floats) widenRows<u16, f32>(target, targetStride, source, sourceStride, width, height);
  else if (bits > 8) widenRows<u16, i16>(target, targetStride, source, sourceStride, width, height);
  else if (floats) widenRows<u8, f32>(target, targetStride, source, sourceStride, width, height);
  else widenRows<u8, i16>(target, targetStride, source, sourceStride, width, height);
}

function cubic<S>(results: usize, above: usize, stride: usize, width: i32): void {
  const end = results + 4 * <usize>width;
  do {
    const near = f32x4.add(loadFloats<S>(above), loadFloats<S>(above + stride));
    const far = f32x4.add(loadFloats<S>(above - stride), loadFloats<S>(above + 2 * stride));
    v128.store(results, f32x4.sub(f32x4.mul(near, f32x4.splat(19.0 / 32)), f32x4.mul(far, f32x4.splat(3.0 / 32))));
    above += 4 * sizeof<S>();
  } while ((results += 16) < end);
}

/** The mean of four pixels' values, weighted by their gates. */
function mix(gates: usize, neurons: i32): v128 {
  const values = <usize>neurons * TERM,
    end = gates + values;
  let total = f32x4.splat(0),
    weighted = total;
  do {
    const gate = exp2(f32x4.pmin(f32x4.pmax(v128.load(gates), f32x4.splat(LOWEST_GATE)), f32x4.splat(HIGHEST_GATE)));
    total = f32x4.add(total, gate);
    weighted = f32x4.add(weighted, f32x4.mul(gate, elliott(v128.load(gates + values))));
  } while ((gates += TERM) < end);
  return f32x4.div(weighted, total);
}

/** Predicts the pixels at eight `columns`. */
function predict<S>(
  results: usize,
  columns: usize,
  above: usize,
  stride: usize,
  weights: usize,
  width: i32,
  height: i32,
  neurons: i32,
  networks: i32,
  scratch: usize,
): void {
  const moments = scratch + MOMENTS,
    mixed = scratch + MIXED,
    sums = scratch + SUMS,
    terms = scratch + TERMS;
  const end = gather<S>(terms, columns, above, stride, (width >> 1) - 1, width, height);
  measure<S>(moments, terms, end, width * height);
  let low = f32x4.splat(0),
    high = low;
  // Cartoons and borders have wide areas of one colour, where there is nothing to weigh.
  const varied = v128.any_true(v128.or(v128.load(moments, TERM), v128.load(moments, TERM + 16)));
  for (let network = 0; varied && network < networks; network++) {
    weights = scaledLayer<S>(sums, terms, end, moments + 2 * TERM, weights, 2 * neurons);
    low = f32x4.add(low, mix(sums, neurons));
    high = f32x4.add(high, mix(sums + 16, neurons));
  }
  const gain = f32x4.splat(OUTPUT_GAIN / <f32>networks);
  v128.store(mixed, f32x4.add(v128.load(moments), f32x4.mul(f32x4.mul(low, gain), v128.load(moments, TERM))));
  v128.store(
    mixed,
    f32x4.add(v128.load(moments, 16), f32x4.mul(f32x4.mul(high, gain), v128.load(moments, TERM + 16))),
    16,
  );
  for (let lane: usize = 0; lane < TERM; lane += 4) {
    const x = load<u32>(columns + lane);
    store<f32>(results + 4 * x, load<f32>(mixed + lane) + <f32>load<S>(above + x * sizeof<S>()));
  }
}

function storeRow(target: usize, results: usize, width: i32, bits: i32, peak: f32): void {
  if (bits === 32) return memory.copy(target, results, 4 * width);
  const peaks = f32x4.splat(peak);
  let x: usize = 0;
  do {
    const low = roundToInteger(f32x4.pmin(v128.load(results + 4 * x), peaks)),
      high = roundToInteger(f32x4.pmin(v128.load(results + 4 * x, 16), peaks));
    const words = i16x8.narrow_i32x4_u(low, high);
    if (bits > 8) v128.store(target + 2 * x, words);
    else v128.store64_lane(target + x, i8x16.narrow_i16x8_u(words, words), 0);
  } while ((x += 8) < <usize>width);
}

function interpolateRows<S>(
  target: usize,
  targetStride: usize,
  above: usize,
  stride: usize,
  width: i32,
  rows: i32,
  bits: i32,
  pscrn: i32,
  prescreener: usize,
  showMask: bool,
  predictor: usize,
  windowWidth: i32,
  windowHeight: i32,
  neurons: i32,
  networks: i32,
  scratch: usize,
): void {
  const peak: f32 = bits === 32 ? 1 : <f32>((1 << bits) - 1);
  const results = scratch + ROWS,
    hard = results + 4 * <usize>(width + GROUP);
  for (; rows > 0; rows--, target += targetStride, above += stride) {
    let end = hard;
    if (pscrn === 0) for (let x = 0; x < width; x++, end += 4) store<i32>(end, x);
    else if (pscrn === 1) end = screenEach<S>(hard, above, stride, width, prescreener, scratch + SUMS, scratch + TERMS);
    else end = screenFours<S>(hard, above, stride, width, prescreener, scratch + SUMS, scratch + TERMS);
    if (pscrn > 0) cubic<S>(results, above, stride, width);
    if (showMask) {
      for (let at = hard; at < end; at += 4) store<f32>(results + 4 * load<u32>(at), peak);
    } else {
      // The last group is filled up with its last column.
      for (; (end - hard) % TERM; end += 4) store<i32>(end, load<i32>(end - 4));
      for (let at = hard; at < end; at += TERM) {
        predict<S>(results, at, above, stride, predictor, windowWidth, windowHeight, neurons, networks, scratch);
      }
    }
    storeRow(target, results, width, bits, peak);
  }
}

/** Makes `rows` rows of `target`. The first lies below row `first` of the field that `widen` made. */
export function interpolate(
  target: usize,
  targetStride: usize,
  field: usize,
  stride: usize,
  width: i32,
  first: i32,
  rows: i32,
  bits: i32,
  floats: bool,
  pscrn: i32,
  prescreener: usize,
  showMask: bool,
  predictor: usize,
  windowWidth: i32,
  windowHeight: i32,
  neurons: i32,
  networks: i32,
  scratch: usize,
): void {
  const above = field + <usize>(first + MARGIN_Y) * stride + MARGIN_X * (floats ? 4 : 2);
  // prettier-ignore
  if (floats) interpolateRows<f32>(target, targetStride, above, stride, width, rows, bits, pscrn, prescreener, showMask,
    predictor, windowWidth, windowHeight, neurons, networks, scratch);
  else interpolateRows<i16>(target, targetStride, above, stride, width, rows, bits, pscrn, prescreener, showMask,
    predictor, windowWidth, windowHeight, neurons, networks, scratch);
}
