// Corrects the missing rows with a network.
import { MARGIN, pad } from '../motion/layout';
import { corrected, LAYER_BYTES, prepareLayers, startNeurons } from '../network/corrector';
import { describe } from './describe';
import { edgeCue, measureRow, motionCues } from './measure';
import { Scene } from './scene';

/**
 * Writes rows `top` to `bottom` of a better picture. `scene` is from `describeScene`. `values` has room for five layers,
 * and a word for each neuron and cell of a row.
 */
export function rebuild(
  target: usize,
  sceneAddress: usize,
  kept: i32,
  top: i32,
  bottom: i32,
  weights: usize,
  filters: i32,
  neurons: i32,
  depth: i32,
  values: usize,
): void {
  const scene = changetype<Scene>(sceneAddress);
  const starts = values + 5 * LAYER_BYTES;
  prepareLayers(values);
  let started = -1;
  for (let y = top; y < bottom; y++) {
    const from = scene.own + y * scene.stride,
      to = target + y * scene.stride;
    if ((y & 1) === kept) {
      for (let x = 0; x < 2 * scene.width; x += 16) v128.store(to + x, v128.load(from + x));
      continue;
    }
    measureRow(scene, y);
    const cells = (y & ~7) + <i32>(edgeCue(scene, y) !== 0);
    for (let x = 0; x < scene.width; x += 8) {
      const start = starts + 4 * neurons * (x >> 3);
      if (cells !== started)
        startNeurons(start, edgeCue(scene, y), motionCues(scene, x), weights, scene.taps, filters, neurons);
      const factors = describe(values, scene, x, y),
        samples = v128.load(from + 2 * x);
      v128.store(to + 2 * x, corrected(samples, factors, values, start, weights, scene.taps, filters, neurons, depth));
    }
    started = cells;
  }
  pad(target, scene.stride, scene.width, scene.height, top, bottom, MARGIN);
}
