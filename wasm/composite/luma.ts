// Takes the dots out of the luma, and puts back the detail that the decoder's notch took with them.
import { roundToInteger, storeFour } from '../lib/samples';
import { detail, filter, loadChroma, loadLuma, modulate, Picture, rowOf, smoothed, startOf } from './rows';

const SOURCE = 2;
const U = 3;
const V = 4;
const WIRE = 5;
const NOTCHED = 6;
const RESULT = 7;
const ENERGY = 8;
const WEIGHTS = 9;
const SPARE = 10;

/** The rounds of `fillNotch`, and the energy below which a place counts as flat. */
const ROUNDS = 2;
const FLAT: f32 = 0.1;

/** `a` and so much of `b`. */
function mix(target: usize, a: usize, b: usize, share: f32, bytes: usize): void {
  for (let x: usize = 0; x < bytes; x += 16) {
    v128.store(target + x, f32x4.add(v128.load(a + x), f32x4.mul(v128.load(b + x), f32x4.splat(share))));
  }
}

/**
 * A notch spreads each edge into ripples at the carrier's frequency. They show where the picture is otherwise flat,
 * and what cancels them there is what the edge lost. `pull` is how much of that to add in each round.
 */
function fillNotch(picture: Picture, band: usize, around: usize, pull: f32): void {
  const bytes = picture.bytes;
  const result = rowOf(picture, RESULT);
  const energy = rowOf(picture, ENERGY);
  const weights = rowOf(picture, WEIGHTS);
  const spare = rowOf(picture, SPARE);
  const ripples = rowOf(picture, WIRE);
  for (let round = 0; round < ROUNDS; round++) {
    for (let x: usize = 0; x < bytes; x += 16) {
      const fine = detail(result + x, 4);
      v128.store(spare + x, fine);
      v128.store(energy + x, f32x4.mul(fine, fine));
    }
    for (let x: usize = 0; x < bytes; x += 16) {
      const nearby = f32x4.add(smoothed(energy + x, 4), smoothed(energy + x, 8));
      const weight = f32x4.div(f32x4.splat(1), f32x4.add(nearby, f32x4.splat(FLAT)));
      v128.store(weights + x, weight);
      v128.store(spare + x, f32x4.mul(weight, v128.load(spare + x)));
    }
    filter(ripples, spare, bytes, band);
    filter(energy, weights, bytes, around);
    for (let x: usize = 0; x < bytes; x += 16)
      v128.store(ripples + x, f32x4.div(v128.load(ripples + x), v128.load(energy + x)));
    mix(spare, result, ripples, -pull, bytes);
    filter(ripples, spare, bytes, band);
    mix(result, rowOf(picture, NOTCHED), ripples, 1, bytes);
  }
}

/** What lay beyond the picture rang into it, and is not known. */
function fadeAtEnds(row: usize, source: usize, width: i32, edge: i32): void {
  for (let x = 0; x < 2 * edge; x++) {
    const inward = x >> 1;
    const at = 4 * (x & 1 ? width - 1 - inward : inward);
    const share = <f32>(inward * inward) / <f32>(edge * edge);
    store<f32>(row + at, load<f32>(source + at) + share * (load<f32>(row + at) - load<f32>(source + at)));
  }
}

/**
 * `cleared` is the same picture with its rainbows gone. `dots` are the taps that make dots of modulated chroma. `band`
 * passes what the notch stops, and `around` is its envelope. `filling` is how much of the lost detail to put back.
 */
export function clearLuma(
  target: usize,
  stride: usize,
  address: usize,
  cleared: usize,
  phases: usize,
  dots: usize,
  band: usize,
  around: usize,
  pull: f32,
  removing: f32,
  filling: f32,
  edge: i32,
  top: i32,
  bottom: i32,
): void {
  const picture = changetype<Picture>(address);
  const bytes = picture.bytes;
  const source = rowOf(picture, SOURCE);
  const u = rowOf(picture, U);
  const v = rowOf(picture, V);
  const wire = rowOf(picture, WIRE);
  const notched = rowOf(picture, NOTCHED);
  const result = rowOf(picture, RESULT);
  const spare = rowOf(picture, SPARE);
  const scale = f32x4.splat(<f32>(1 << picture.bits) / 256);
  const peak = f32x4.splat(<f32>((1 << picture.bits) - 1));
  for (let y = top; y < bottom; y++) {
    loadLuma(source, picture, y);
    loadChroma(u, v, changetype<Picture>(cleared), y);
    modulate(wire, picture, u, v, phases + 16 * y);
    filter(spare, wire, bytes, dots);
    mix(notched, source, spare, -removing, bytes);
    if (filling > 0) {
      // The rainbows were the luma's own detail.
      loadChroma(u, v, picture, y);
      modulate(spare, picture, u, v, phases + 16 * y);
      mix(spare, spare, wire, -1, bytes);
      mix(spare, spare, notched, 1, bytes);
      filter(wire, spare, bytes, band);
      mix(result, notched, wire, 1, bytes);
      fillNotch(picture, band, around, pull);
      mix(result, result, notched, -1, bytes);
      mix(notched, notched, result, filling, bytes);
    }
    fadeAtEnds(startOf(notched), startOf(source), picture.width, edge);
    for (let x = 0; x < picture.width; x += 4) {
      const levels = roundToInteger(f32x4.pmin(f32x4.mul(v128.load(startOf(notched) + 4 * x), scale), peak));
      if (picture.bits === 8) storeFour<u8>(target + y * stride + x, levels);
      else storeFour<u16>(target + y * stride + 2 * x, levels);
    }
  }
}
