import { kernels } from '#kernels/nnedi3-training';
import type { Architecture } from '../../src/filters/fields/nnedi3/layout.ts';
import { type Lesson, rateAt } from '../lib/lesson.ts';
import { blend, direct, entryOf, type Matrix, matrix, multiply, rowAddress, simd } from '../lib/matrix.ts';
import { optimiser } from '../lib/optimiser.ts';
import { SIDE } from '../footage/pictures.ts';
import type { Random } from '../lib/random.ts';
import type { Samples } from './samples.ts';

const loops = await direct(kernels);

/** Samples in one matrix product, few enough to stay in the nearest cache. */
export const CHUNK = 64;
/** The bias is the weight of an input that is always 1. Seven more keep the sizes multiples of 8. */
const EXTRA_INPUTS = 8;
const OUTPUT_GAIN = 5;
const WARM_UP_STEPS = 100;

/** `weights` has a row for each input, and a column for each gate and then each value. */
export interface Predictor extends Architecture {
  readonly weights: Matrix;
}

export interface PredictorLesson extends Lesson {
  /** Errors well above this many code values count by their size, smaller ones by their square. */
  readonly knee: number;
}

export function predictor(shape: Architecture, weight: (input: number, column: number) => number): Predictor {
  const { width, height, neurons } = shape;
  const area = width * height;
  const weights = matrix(area + EXTRA_INPUTS, 2 * neurons, (row, column) => (row > area ? 0 : weight(row, column)));
  return { width, height, neurons, weights };
}

/** A predictor that starts out computing nearly what `parent` does, with new taps at zero and its neurons cloned. */
export function grown(parent: Predictor, shape: Architecture, random: Random): Predictor {
  const jitter = shape.neurons > parent.neurons ? 0.05 : 0;
  return predictor(shape, (input, column) => {
    const from = (column % parent.neurons) + (column < shape.neurons ? 0 : parent.neurons);
    if (input === shape.width * shape.height) return entryOf(parent.weights, parent.width * parent.height, from);
    const x = (input % shape.width) - (shape.width - parent.width) / 2;
    const y = Math.floor(input / shape.width) - (shape.height - parent.height) / 2;
    if (x < 0 || x >= parent.width || y < 0 || y >= parent.height) return 0;
    return entryOf(parent.weights, y * parent.width + x, from) + random.between(-jitter, jitter);
  });
}

/** The working memory for running a predictor on `CHUNK` pixels at once. */
export function chunkOf({ width, height, neurons, weights }: Predictor) {
  const inputs = matrix(CHUNK, weights.rows, (_, column) => Number(column === width * height));
  const slopes = matrix(CHUNK, weights.columns);
  const means = matrix(1, CHUNK);
  const gains = new Float32Array(CHUNK);
  return {
    inputs,
    /** After `predict`, the derivatives of each result with respect to its neurons' sums, over its gain. */
    slopes,
    gains,
    /** Bit 0 of `flips` mirrors the window and bit 1 turns it upside down. */
    load(slot: number, address: number, flips: number): void {
      const [stride, target] = [flips & 2 ? -SIDE : SIDE, rowAddress(inputs, slot)];
      gains[slot] =
        OUTPUT_GAIN * loops.gather(address, stride, (flips & 1) > 0, width, height, target, means.address + 4 * slot);
    },
    predict(): Float32Array {
      multiply(slopes, inputs, weights);
      for (let slot = 0; slot < CHUNK; slot++)
        means.data[slot] += gains[slot] * loops.mix(rowAddress(slopes, slot), neurons);
      return means.data;
    },
  };
}

/** Improves `net` in place, and returns its error over the last tenth of the steps, in dB below that of cubic interpolation. */
export function train(net: Predictor, samples: Samples, lesson: PredictorLesson, random: Random): number {
  const { steps, batch, knee } = lesson;
  const chunk = chunkOf(net);
  const { rows, columns } = net.weights;
  const { addresses, truths, weights } = samples;
  let first = CHUNK * random.below(addresses.length / CHUNK);
  function loadNext(): void {
    first = (first + CHUNK) % addresses.length;
    for (let slot = 0; slot < CHUNK; slot++) chunk.load(slot, addresses[first + slot], random.below(4));
  }

  const covariance = matrix(rows, rows);
  const surveyed = 500;
  for (let n = 0; n < surveyed; n++) {
    loadNext();
    multiply(covariance, chunk.inputs, chunk.inputs, { transposed: true, add: true });
  }
  blend(covariance, 0, covariance, 1 / (surveyed * CHUNK));

  const descend = optimiser(net.weights, covariance);
  const gradient = matrix(rows, columns);
  let loss = 0;
  for (let step = 0; step < steps; step++) {
    for (let done = 0; done < batch; done += CHUNK) {
      loadNext();
      const results = chunk.predict();
      for (let slot = 0; slot < CHUNK; slot++) {
        const error = results[slot] - truths[first + slot];
        const weight = weights[first + slot];
        const pull = (weight * chunk.gains[slot] * error) / Math.sqrt(1 + (error / knee) ** 2);
        const row = rowAddress(chunk.slopes, slot);
        simd.blend(row, 0, row, pull, columns);
        if (step >= 0.9 * steps) loss += weight * error * error;
      }
      multiply(gradient, chunk.inputs, chunk.slopes, { transposed: true, add: done > 0 });
    }
    descend(gradient, rateAt(lesson, step, step / WARM_UP_STEPS));
  }
  return -10 * Math.log10(loss / (0.1 * steps * batch));
}

/** The network in the layout of the original file. */
export function flattened({ width, height, weights }: Predictor): Float32Array {
  const area = width * height;
  const kernels = Array.from({ length: area * weights.columns }, (_, i) =>
    entryOf(weights, i % area, Math.floor(i / area)),
  );
  return Float32Array.from([
    ...kernels,
    ...Array.from({ length: weights.columns }, (_, n) => entryOf(weights, area, n)),
  ]);
}
