// The two small networks that find the pixels for which cubic interpolation is not good enough.
import { elliott } from '../lib/floats';
import { GROUP, scaledLayer, TERM } from '../network/layer';
import { gather } from './window';

/** Both windows are read 16 by 4. The old network's last four columns have no weight. */
const WIDTH = 16;
const HEIGHT = 4;
const OLD_LEFT = 5;
const NEW_LEFT = 6;

/** A layer of four neurons on `count` terms. `weights` are neuron by neuron, then the biases. Returns their end. */
function dense(outputs: usize, inputs: usize, count: usize, weights: usize): usize {
  const biases = weights + 16 * count;
  for (let neuron: usize = 0; neuron < 4; neuron++) {
    let low = v128.load32_splat(biases + 4 * neuron),
      high = low;
    for (let at = inputs; at < inputs + count * TERM; at += TERM, weights += 4) {
      low = f32x4.add(low, f32x4.mul(v128.load(at), v128.load32_splat(weights)));
      high = f32x4.add(high, f32x4.mul(v128.load(at, 16), v128.load32_splat(weights)));
    }
    v128.store(outputs + neuron * TERM, low);
    v128.store(outputs + neuron * TERM, high, 16);
  }
  return biases + 16;
}


@inline
function squash(terms: usize, count: usize): void {
  for (let at = terms; at < terms + count * TERM; at += 16) v128.store(at, elliott(v128.load(at)));
}

/** Runs the first layer at eight columns `step` apart, and returns the weights of the next. */
@inline
function firstLayer<S>(
  state: usize,
  terms: usize,
  above: usize,
  stride: usize,
  x: i32,
  step: i32,
  left: i32,
  weights: usize,
): usize {
  const columns = state + 4 * TERM,
    gains = columns + TERM;
  for (let lane = 0; lane < GROUP; lane++) store<i32>(columns + 4 * lane, x + step * lane);
  v128.store(gains, f32x4.splat(1));
  v128.store(gains, f32x4.splat(1), 16);
  return scaledLayer<S>(state, terms, gather<S>(terms, columns, above, stride, left, WIDTH, HEIGHT), gains, weights, 4);
}

/** Appends the columns from `x` on whose bits are set in `hard`, and returns the list's new end. */
@inline
function append(list: usize, hard: u32, x: i32, width: i32): usize {
  for (; hard && x + <i32>ctz(hard) < width; hard &= hard - 1, list += 4) store<i32>(list, x + ctz(hard));
  return list;
}

/** Lists the hard columns by the old network, which judges each pixel. Returns the list's end. */
export function screenEach<S>(
  list: usize,
  above: usize,
  stride: usize,
  width: i32,
  weights: usize,
  state: usize,
  terms: usize,
): usize {
  const hidden = state + 4 * TERM,
    votes = state + 8 * TERM;
  for (let x = 0; x < width; x += GROUP) {
    const second = firstLayer<S>(state, terms, above, stride, x, 1, OLD_LEFT, weights);
    squash(state + TERM, 3);
    const third = dense(hidden, state, 4, second);
    squash(hidden, 4);
    dense(votes, state, 8, third);
    for (let half = 0; half < 2; half++) {
      const at = votes + 16 * half;
      const easy = f32x4.pmax(v128.load(at), v128.load(at, TERM));
      const hard = f32x4.pmax(v128.load(at, 2 * TERM), v128.load(at, 3 * TERM));
      list = append(list, i32x4.bitmask(f32x4.gt(hard, easy)), x + 4 * half, width);
    }
  }
  return list;
}

/** Lists the hard columns by a new network, which judges four pixels at once. Returns the list's end. */
export function screenFours<S>(
  list: usize,
  above: usize,
  stride: usize,
  width: i32,
  weights: usize,
  state: usize,
  terms: usize,
): usize {
  const votes = state + 4 * TERM;
  for (let x = 0; x < width; x += 4 * GROUP) {
    const second = firstLayer<S>(state, terms, above, stride, x, 4, NEW_LEFT, weights);
    squash(state, 4);
    dense(votes, state, 4, second);
    // Each vote sets its pixel's bit in a lane, and the lanes are then joined.
    let hard = i32x4.splat(0);
    for (let pixel = 0; pixel < 4; pixel++) {
      const at = votes + pixel * TERM;
      const low = v128.and(f32x4.le(v128.load(at), f32x4.splat(0)), i32x4(1, 1 << 4, 1 << 8, 1 << 12));
      const high = v128.and(f32x4.le(v128.load(at, 16), f32x4.splat(0)), i32x4(1 << 16, 1 << 20, 1 << 24, 1 << 28));
      hard = v128.or(hard, i32x4.shl(v128.or(low, high), pixel));
    }
    const joined = i64x2.extract_lane(hard, 0) | i64x2.extract_lane(hard, 1);
    list = append(list, <u32>(joined | (joined >>> 32)), x, width);
  }
  return list;
}
