// The inner loops of the trainer in training/deinterlace. The product never loads them. Strides are in bytes.
import { describe } from './deinterlace/describe';
import { edgeCue, measureRow, motionCues } from './deinterlace/measure';
import { Scene } from './deinterlace/scene';
import { sumLanes } from './lib/floats';
import { ONE, writeExamples } from './network/inputs';

/** Writes for each pixel of row `y` its taps, its cues, their factor and a gap, as 16-bit integers. */
export function describeRow(target: usize, sceneAddress: usize, y: i32, values: usize): void {
  const scene = changetype<Scene>(sceneAddress);
  measureRow(scene, y);
  for (let x = 0; x < scene.width; x += 8) {
    const factors = describe(values, scene, x, y);
    target = writeExamples(target, values, scene.taps, factors, edgeCue(scene, y), motionCues(scene, x));
  }
}

/** Turns `columns` described values of each row into floats. */
export function toFloats(target: usize, stride: i32, source: usize, sourceStride: i32, rows: i32, columns: i32): void {
  const scale = f32x4.splat(<f32>1 / <f32>ONE);
  for (; rows--; target += stride, source += sourceStride) {
    for (let x = 0; x < columns; x += 4) {
      v128.store(target + 4 * x, f32x4.mul(f32x4.convert_i32x4_s(v128.load16x4_s(source + 2 * x)), scale));
    }
  }
}

/** Takes the dot product of each row of `a` and `b` as a float. */
export function rowProducts(target: usize, a: usize, b: usize, stride: i32, rows: i32, columns: i32): void {
  for (; rows--; target += 4, a += stride, b += stride) {
    let sum = f32x4.splat(0);
    for (let x = 0; x < 4 * columns; x += 16) sum = f32x4.add(sum, f32x4.mul(v128.load(a + x), v128.load(b + x)));
    v128.store32_lane(target, sumLanes(sum), 0);
  }
}

/** Multiplies each row by its own float of `factors`. */
export function scaleRows(values: usize, stride: i32, factors: usize, rows: i32, columns: i32): void {
  for (; rows--; values += stride, factors += 4) {
    const factor = v128.load32_splat(factors);
    for (let x = 0; x < 4 * columns; x += 16) v128.store(values + x, f32x4.mul(v128.load(values + x), factor));
  }
}
