// The network of wasm/network/corrector.ts in floats, with its gradients.
import { kernels } from '#kernels/deinterlace-training';
import { CUES, type Design, layersOf } from '../../src/filters/fields/deinterlace/networks.ts';
import { inBlocks } from '../../src/filters/network.ts';
import { type Lesson, rateAt } from '../lib/lesson.ts';
import { blend, direct, entryOf, type Matrix, matrix, multiply, simd, span } from '../lib/matrix.ts';
import { limit, optimiser, wholeWeight } from '../lib/optimiser.ts';
import type { Random } from '../lib/random.ts';
import type { Examples } from './examples.ts';

const loops = await direct(kernels);

/** Examples at a time, few enough to stay in the nearest caches. */
const CHUNK = 128;
/** Errors beyond this, on the scale of the taps, cannot be foreseen, and pull no harder. */
const KNEE = 2;
const WARM_UP_STEPS = 50;
const [RECTIFY, SIZE] = [0, -1];

export interface ShotLesson extends Lesson {
  /** A shot's squared error counts against this floor, so that shots which are nearly perfect do not take over. */
  readonly floor: number;
}

/** Passes over a chunk of examples. Layer `i` multiplies `inputs[i]` by `weights[i]` into `outputs[i]`. */
function passes(design: Design, weights: readonly Matrix[], examples: Examples) {
  const { taps, filters } = design;
  const last = weights.length - 1;
  const inputs = weights.map(({ rows }) => matrix(CHUNK, rows));
  const [outputs, slopes] = [0, 1].map(() => weights.map(({ columns }) => matrix(CHUNK, columns)));
  const transposed = weights.map(({ rows, columns }, layer) => matrix(columns, layer === 1 ? filters : rows));
  const [results, throughSizes] = [matrix(1, CHUNK), matrix(CHUNK, filters)];
  const rowBytes = 2 * (taps + CUES);
  return {
    inputs,
    /** After `forward` the corrections, which the caller replaces by the loss's slopes before `backward`. */
    results: results.data,
    transpose() {
      transposed.forEach(({ rows, columns, stride, data }, layer) => {
        const skipped = weights[layer].rows - columns;
        for (let y = 0; y < rows; y++) {
          for (let x = 0; x < columns; x++) data[y * stride + x] = entryOf(weights[layer], skipped + x, y);
        }
      });
    },
    forward(first: number) {
      const source = examples.values.byteOffset + first * rowBytes;
      loops.toFloats(...span(inputs[0]), source, rowBytes, CHUNK, taps);
      loops.toFloats(...span(inputs[1]), source + 2 * taps, rowBytes, CHUNK, CUES);
      outputs.forEach((output, layer) => {
        multiply(output, inputs[layer], weights[layer]);
        if (layer === last) return;
        const [column, slope] = layer === 0 ? [CUES, SIZE] : [0, RECTIFY];
        simd.fold(...span(inputs[layer + 1], column), ...span(output), CHUNK, output.columns, slope);
      });
      loops.rowProducts(results.address, outputs[0].address, ...span(outputs[last]), CHUNK, filters);
    },
    backward(gradients: readonly Matrix[], add: boolean) {
      // The result is the product of the first layer's outputs and the last's, so each is the other's slope.
      blend(slopes[last], 0, outputs[0], 1);
      blend(slopes[0], 0, outputs[last], 1);
      for (const layer of [0, last]) loops.scaleRows(...span(slopes[layer]), results.address, CHUNK, filters);
      for (let layer = last; layer > 0; layer--) {
        const before = layer === 1 ? throughSizes : slopes[layer - 1];
        multiply(before, slopes[layer], transposed[layer]);
        simd.unfold(before.address, outputs[layer - 1].address, before.data.length, layer === 1 ? SIZE : RECTIFY);
      }
      blend(slopes[0], 1, throughSizes, 1);
      gradients.forEach((gradient, layer) =>
        multiply(gradient, inputs[layer], slopes[layer], { transposed: true, add }),
      );
    },
  };
}

/** Raises the mean of the shots' PSNRs. Gives the weights, and the decibels that they gain. */
export function train(design: Design, examples: Examples, lesson: ShotLesson, random: Random): [Matrix[], number] {
  const layers = layersOf(design);
  const weights = layers.map(([inputs, outputs], layer) => {
    const size = (layer === layers.length - 1 ? 0.1 : 2) / Math.sqrt(inputs);
    return matrix(inputs, outputs, () => random.between(-size, size));
  });
  const gradients = layers.map((size) => matrix(...size));
  const net = passes(design, weights, examples);
  const chunks = Math.floor(examples.count / CHUNK);

  // Only the taps and cues are whitened, as what the later layers see changes while they learn.
  const covariances = layers.map(([inputs], layer) => matrix(inputs, inputs, (y, x) => Number(layer > 1 && x === y)));
  const surveyed = Math.min(chunks, 200);
  covariances.slice(0, 2).forEach((sum, layer) => {
    for (let chunk = 0; chunk < surveyed; chunk++) {
      net.forward(chunk * CHUNK);
      multiply(sum, net.inputs[layer], net.inputs[layer], { transposed: true, add: true });
    }
    blend(sum, 0, sum, 1 / (surveyed * CHUNK));
  });
  const optimisers = weights.map((layer, index) => optimiser(layer, covariances[index], 1));

  const before = new Float64Array(examples.shots);
  examples.targets.forEach((target, at) => (before[examples.shotOf[at]] += examples.weights[at] * target ** 2));
  let [errors, running, chunk] = [before, new Float64Array(examples.shots), 0];
  for (let step = 0; step < lesson.steps; step++) {
    net.transpose();
    for (let done = 0; done < lesson.batch; done += CHUNK) {
      net.forward(chunk * CHUNK);
      for (let row = 0, at = chunk * CHUNK; row < CHUNK; row++, at++) {
        const error = net.results[row] - examples.targets[at];
        const shot = examples.shotOf[at];
        running[shot] += examples.weights[at] * error * error;
        net.results[row] =
          (examples.weights[at] * Math.max(-KNEE, Math.min(KNEE, error))) / (errors[shot] + lesson.floor);
      }
      net.backward(gradients, done > 0);
      if (++chunk === chunks) [errors, running, chunk] = [running, new Float64Array(examples.shots), 0];
    }
    weights.forEach((layer, index) => {
      optimisers[index](gradients[index], rateAt(lesson, step, (step + 1) / WARM_UP_STEPS));
      limit(layer);
    });
  }
  const gains = before.map((error, shot) => 10 * Math.log10((error + lesson.floor) / (errors[shot] + lesson.floor)));
  return [weights, gains.reduce((a, b) => a + b) / examples.shots];
}

/** These cues are the same for a whole cell, and the kernel weighs them apart from the other inputs. */
const isCellCue = (input: number): boolean => input < 2 || (input >= CUES - 8 && input < CUES);

/** In the order that the kernel reads them. */
export function packed(weights: readonly Matrix[]): Int16Array {
  const values = weights.flatMap((layer, index) => {
    const all = Array.from({ length: layer.rows }, (_, input) => input);
    const parts = index === 1 ? [all.filter(isCellCue), all.filter((input) => !isCellCue(input))] : [all];
    return parts.flatMap((inputs) =>
      inBlocks(inputs.length, layer.columns, (input, neuron) => wholeWeight(layer, inputs[input], neuron)),
    );
  });
  return Int16Array.from(values);
}
