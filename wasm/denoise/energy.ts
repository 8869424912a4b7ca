// One coefficient says little about its own variance, so it is pooled with those around it, and with the whole block.
import { sumOf } from '../lib/floats';
import { BLOCK, COLUMN } from './dct';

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

/** As `Rule` in src/filters/noise/wiener.ts. A block on, it has one over the noise's variance at each frequency. */
@unmanaged
export class Rule {
  own: f32;
  near: f32;
  block: f32;
  floor: f32;
  steepness: f32;
}


@inline
function energyAt(coefficients: usize, precisions: usize): v128 {
  const value = v128.load(coefficients);
  return f32x4.mul(f32x4.mul(value, value), v128.load(precisions));
}

/**
 * Writes a block's pooled energies, in units of `noise` times the spectrum, and gives their mean.
 * `spare` holds a block and two columns.
 */
export function pool(target: usize, block: usize, noise: f32, rule: Rule, spare: usize): f32 {
  const precisions = changetype<usize>(rule) + BLOCK;
  let total = f32x4.splat(0);
  for (let at: usize = 0; at < <usize>BLOCK; at += COLUMN) {
    const low = energyAt(block + at, precisions + at),
      high = energyAt(block + at + 16, precisions + at + 16);
    v128.store(target + at, low);
    v128.store(target + at, high, 16);
    total = f32x4.add(total, f32x4.add(low, high));
    // The first and last frequencies are mirrored, here and below.
    const lowSides = f32x4.add(v128.shuffle<f32>(low, low, 1, 0, 1, 2), v128.shuffle<f32>(low, high, 1, 2, 3, 4));
    const highSides = f32x4.add(v128.shuffle<f32>(low, high, 3, 4, 5, 6), v128.shuffle<f32>(high, high, 1, 2, 3, 2));
    v128.store(spare + at, f32x4.add(low, lowSides), COLUMN);
    v128.store(spare + at, f32x4.add(high, highSides), COLUMN + 16);
  }
  for (let half = spare; half < spare + COLUMN; half += 16) {
    v128.store(half, v128.load(half, 2 * COLUMN));
    v128.store(half, v128.load(half, 7 * COLUMN), 9 * COLUMN);
  }
  const own = f32x4.splat(rule.own / noise),
    near = f32x4.splat(rule.near / (9 * noise));
  const mean = sumOf(total) / (64 * noise),
    base = f32x4.splat(rule.block * mean);
  for (const end = target + BLOCK; target < end; target += 16, spare += 16) {
    const nine = f32x4.add(f32x4.add(v128.load(spare), v128.load(spare, COLUMN)), v128.load(spare, 2 * COLUMN));
    v128.store(target, f32x4.add(f32x4.add(f32x4.mul(v128.load(target), own), f32x4.mul(nine, near)), base));
  }
  return mean;
}

/** What is left of a pooled energy when the noise's part is taken off. It is capped, so that products stay finite. */
@inline
export function excess(energy: v128, floor: v128, steepness: v128, zero: v128, most: v128): v128 {
  const above = f32x4.pmin(f32x4.pmax(f32x4.sub(energy, floor), zero), most);
  return f32x4.add(above, f32x4.mul(f32x4.mul(above, above), steepness));
}

export const MOST_EXCESS: f32 = 1e4;
