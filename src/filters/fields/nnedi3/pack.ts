// Turns networks into the tables that wasm/network/layer.ts reads.
import { sum } from '../../../engine/statistics.ts';
import { BLOCK } from '../../network.ts';
import { type Architecture, NEW_SCREEN, newScreenIndex, OLD_SCREEN, SCREEN_NEURONS } from './layout.ts';

const MAX_INT16 = 2 ** 15 - 1;
/** Half the range, which leaves room for the rounding of the weights. */
const MAX_SUM = 2 ** 30;

/** How the kernels multiply: in floats, or in 16-bit integers with samples up to `peak`. */
export interface Arithmetic {
  readonly floats: boolean;
  readonly peak: number;
  /** Stores integer weights as floats, for the GPU, which then agrees with the integer kernel. */
  readonly asFloats?: boolean;
}

interface Neuron {
  readonly kernel: readonly number[];
  readonly bias: number;
}

/** A kernel whose weights add up to 0 gives the same for raw samples as for samples less their mean. */
function centred(kernel: readonly number[], gain = 1): number[] {
  const mean = sum(kernel) / kernel.length;
  return kernel.map((weight) => (weight - mean) * gain);
}

/** The smallest unit in which each weight fits 16 bits and no dot product overflows. */
function unitOf(kernel: readonly number[], peak: number): number {
  const sizes = kernel.map(Math.abs);
  return Math.max(Math.max(...sizes) / MAX_INT16, (sum(sizes) * peak) / MAX_SUM) || 1;
}

/** The table of a layer, with `after` appended as it is. */
function packLayer(
  neurons: readonly Neuron[],
  { floats, peak, asFloats = floats }: Arithmetic,
  after: readonly number[] = [],
): Float32Array {
  const perLane = asFloats ? 1 : 2;
  const blockLanes = BLOCK * (neurons[0].kernel.length / perLane + 2);
  const packed = new Float32Array((neurons.length / BLOCK) * blockLanes + after.length);
  const integers = new Int16Array(packed.buffer);
  neurons.forEach(({ kernel, bias }, index) => {
    const first = Math.floor(index / BLOCK) * blockLanes + (index % BLOCK);
    const unit = floats ? 1 : unitOf(kernel, peak);
    kernel.forEach((weight, input) => {
      const stored = floats ? weight : Math.round(weight / unit);
      if (asFloats) packed[first + BLOCK * input] = stored;
      else integers[2 * (first + BLOCK * (input >> 1)) + (input & 1)] = stored;
    });
    packed[first + blockLanes - 2 * BLOCK] = unit;
    packed[first + blockLanes - BLOCK] = bias;
  });
  packed.set(after, packed.length - after.length);
  return packed;
}

function neuronsOf(network: Float32Array, { width, height, neurons }: Architecture): Neuron[] {
  const area = width * height;
  const all = Array.from({ length: 2 * neurons }, (_, n) => [
    ...network.subarray(n * area, (n + 1) * area),
    network[2 * neurons * area + n],
  ]);
  const gates = all.slice(0, neurons);
  // Only the differences between gates matter. They are taken about their mean, and in powers of two.
  const mean = gates[0].map((_, input) => sum(gates.map((gate) => gate[input])) / neurons);
  const relative = gates.map((gate) => gate.map((weight, input) => (weight - mean[input]) * Math.LOG2E));
  return [...relative, ...all.slice(neurons)].map((weights) => ({
    kernel: centred(weights.slice(0, area)),
    bias: weights[area],
  }));
}

export const packPredictors = (
  networks: readonly Float32Array[],
  architecture: Architecture,
  arithmetic: Arithmetic,
): Float32Array =>
  packLayer(
    networks.flatMap((network) => neuronsOf(network, architecture)),
    arithmetic,
  );

export function packPrescreener(network: Float32Array, arithmetic: Arithmetic): Float32Array {
  const isOld = network.length === OLD_SCREEN.floats;
  const { width, height } = isOld ? OLD_SCREEN : NEW_SCREEN;
  const area = width * height;
  const neurons = Array.from({ length: SCREEN_NEURONS }, (_, n) => {
    const weights = Array.from(
      { length: area },
      (_, input) => network[isOld ? n * area + input : newScreenIndex(n, input)],
    );
    const kernel = centred(weights, 2 / arithmetic.peak);
    // The kernels read both windows at the wider one's width.
    const widened = Array.from({ length: NEW_SCREEN.width * height }, (_, input) => {
      const [x, y] = [input % NEW_SCREEN.width, Math.floor(input / NEW_SCREEN.width)];
      return x < width ? kernel[y * width + x] : 0;
    });
    return { kernel: widened, bias: network[SCREEN_NEURONS * area + n] };
  });
  const rest = [...network.subarray(SCREEN_NEURONS * (area + 1))];
  if (isOld) return packLayer(neurons, arithmetic, rest);
  // The new networks list their last weights input by input, and the kernels want them neuron by neuron.
  const transposed = rest.map((weight, index) =>
    index < BLOCK * BLOCK ? rest[BLOCK * (index % BLOCK) + Math.floor(index / BLOCK)] : weight,
  );
  return packLayer(neurons, arithmetic, transposed);
}
