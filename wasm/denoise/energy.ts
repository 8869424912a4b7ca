// One coefficient says little about its own variance, so it is pooled with those around it, and with the whole block.
import { sumOf } from '../lib/floats';
import { normAt, SIDE } from './transform';

/** A map holds, for each 4x4 cell, the share of the noise's variance that is left. This is all of it. */
export const WHOLE: f32 = 4096;

/** The cell for the block whose corner is at (x, y). A map is a working picture, and cells reach into its margin. */
@inline
export function cellOf(map: usize, stride: i32, x: i32, y: i32): usize {
  return map + ((y + 2) >> 2) * stride + 2 * ((x + 2) >> 2);
}

/** The share of the noise that is left around the block at (x, y). With no map it is all there. */
@inline
export function shareLeft(map: usize, stride: i32, x: i32, y: i32): f32 {
  return map ? <f32>load<u16>(cellOf(map, stride, max(x, 0), max(y, 0))) / WHOLE : 1;
}

/** As `Rule` in src/filters/noise/wiener.ts. 256 bytes on, it has one over the noise's variance at each frequency. */
@unmanaged
export class Rule {
  own: f32;
  near: f32;
  block: f32;
  floor: f32;
  steepness: f32;
}

/** Writes those precisions on the transform's scale: for each column four even frequencies, and then four odd ones. */
export function preparePrecisions(target: usize, rule: Rule): void {
  for (let at = 0; at < SIDE * SIDE; at++) {
    const precision = load<f32>(changetype<usize>(rule) + 4 * at, 256) * normAt(at >> 3) * normAt(at & 7);
    store<f32>(target + 4 * ((at & -SIDE) + 4 * (at & 1) + ((at & 7) >> 1)), precision);
  }
}

/** Each group of 2x2 frequencies counts this much in the groups beside it. */
const SPREAD: f32 = 0.2;
/** It keeps products finite. */
const MOST_EXCESS: f32 = 1e4;

/** The rule's numbers in all lanes. */
@unmanaged
export class Lanes {
  floor: v128;
  steepness: v128;
  most: v128;
  spread: v128;
}

export function lanesAt(address: usize, rule: Rule): Lanes {
  const lanes = changetype<Lanes>(address);
  lanes.floor = f32x4.splat(rule.floor);
  lanes.steepness = f32x4.splat(rule.steepness);
  lanes.most = f32x4.splat(MOST_EXCESS);
  lanes.spread = f32x4.splat(SPREAD);
  return lanes;
}


@inline
function spread(own: v128, before: v128, after: v128, share: v128): v128 {
  return f32x4.add(own, f32x4.mul(f32x4.add(before, after), share));
}


@inline
function spreadDown(groups: v128, share: v128): v128 {
  const before = v128.shuffle<f32>(groups, groups, 0, 0, 1, 2);
  return spread(groups, before, v128.shuffle<f32>(groups, groups, 1, 2, 3, 3), share);
}

/**
 * `groups` are four vectors: the summed energies of a block's groups of 2x2 frequencies. Each becomes `near` times
 * the mean around it and `block` times the block's, in units of `noise`, less the floor. Gives the block's mean.
 */
@inline
export function pool(groups: usize, noise: f32, near: f32, block: f32, lanes: Lanes): f32 {
  const share = lanes.spread;
  const first = spreadDown(v128.load(groups), share),
    second = spreadDown(v128.load(groups, 16), share),
    third = spreadDown(v128.load(groups, 32), share),
    fourth = spreadDown(v128.load(groups, 48), share);
  const width: f32 = 1 + 2 * SPREAD,
    unit: f32 = 1 / (4 * width * width * noise);
  const mean = sumOf(f32x4.add(f32x4.add(first, second), f32x4.add(third, fourth))) * (unit * (width / 16));
  const scale = f32x4.splat(near * unit),
    base = f32x4.sub(f32x4.splat(block * mean), lanes.floor);
  v128.store(groups, f32x4.add(f32x4.mul(spread(first, first, second, share), scale), base));
  v128.store(groups, f32x4.add(f32x4.mul(spread(second, first, third, share), scale), base), 16);
  v128.store(groups, f32x4.add(f32x4.mul(spread(third, second, fourth, share), scale), base), 32);
  v128.store(groups, f32x4.add(f32x4.mul(spread(fourth, third, fourth, share), scale), base), 48);
  return mean;
}

/** How much of a pooled energy counts as more than noise. */
@inline
export function excess(energy: v128, lanes: Lanes): v128 {
  const above = f32x4.pmin(f32x4.pmax(energy, f32x4.splat(0)), lanes.most);
  return f32x4.add(above, f32x4.mul(f32x4.mul(above, above), lanes.steepness));
}
