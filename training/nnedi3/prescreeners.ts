// Both kinds of prescreener are trained as four squashed neurons and a linear vote for each pixel.
// A pixel should be called hard when the predictor and cubic interpolation disagree on it by more than a tolerance.
import { NEW_SCREEN, newScreenIndex, OLD_SCREEN, SCREEN_NEURONS } from '../../src/filters/fields/nnedi3/layout.ts';
import { SIDE } from '../footage/pictures.ts';
import { CHUNK, chunkOf, type Predictor } from './predictor.ts';
import { type Random, seeded } from '../lib/random.ts';
import { cubicAt, MARGIN_X, MARGIN_Y } from './samples.ts';

/** Squared code values, for `pscrn` 1 to 4. */
const TOLERANCES = [1.5, 2.5, 1.5, 0.8];
/** No pixel counts for more than this squared disagreement. */
const CAP = 200;
const PLACES = 2 ** 18;
const RUN = 4;
const STEPS = 4000;
const BATCH = 256;
const RATE = 0.02;
/** Inputs are in units of this many code values while training, and of half the range in the file. */
const UNIT = 16;
const FILE_UNIT = 127.5;

type Screen = typeof OLD_SCREEN;

/** Runs of four pixels, drawn evenly, since every pixel that is called hard costs the same time. */
interface Runs {
  readonly pictures: Uint8Array[];
  readonly places: Int32Array;
  readonly disagreements: Float32Array;
}

function survey(pictures: Uint8Array[], teacher: Predictor, random: Random): Runs {
  const inside = (margin: number) => margin + random.below(SIDE - 2 * margin);
  const places = Int32Array.from({ length: PLACES }, () => inside(MARGIN_Y) * SIDE + inside(MARGIN_X));
  const disagreements = new Float32Array(RUN * PLACES);
  const chunk = chunkOf(teacher);
  for (let first = 0; first < disagreements.length; first += CHUNK) {
    for (let slot = 0; slot < CHUNK; slot++) {
      const run = Math.floor((first + slot) / RUN);
      const [picture, at] = [pictures[run % pictures.length], places[run] + (slot % RUN)];
      chunk.load(slot, picture.byteOffset + at, 0);
      disagreements[first + slot] = cubicAt(picture, at);
    }
    chunk
      .predict()
      .forEach((value, slot) => (disagreements[first + slot] = (value - disagreements[first + slot]) ** 2));
  }
  return { pictures, places, disagreements };
}

function readWindow(inputs: Float64Array, picture: Uint8Array, at: number, { width, height, left }: Screen): void {
  const area = width * height;
  let sum = 0;
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++) sum += inputs[i++] = picture[at + (2 * y + 1 - height) * SIDE + x - left];
  }
  for (let i = 0; i < area; i++) inputs[i] = (inputs[i] - sum / area) / UNIT;
}

/** A layer's weights, neuron by neuron, each ending in its bias. Its inputs end in a 1. */
function layer(inputs: Float64Array, neurons: number, random: Random) {
  const size = inputs.length;
  const weights = Float64Array.from({ length: neurons * size }, () => random.between(-1, 1) / Math.sqrt(size));
  const [gradient, mean, square] = Array.from({ length: 3 }, () => new Float64Array(weights.length));
  return {
    weights,
    sum(neuron: number): number {
      let sum = 0;
      for (let i = 0; i < size; i++) sum += weights[neuron * size + i] * inputs[i];
      return sum;
    },
    blame(neuron: number, slope: number): void {
      for (let i = 0; i < size; i++) gradient[neuron * size + i] += slope * inputs[i];
    },
    /** One step of Adam. */
    descend(rate: number): void {
      gradient.forEach((slope, i) => {
        mean[i] += 0.1 * (slope - mean[i]);
        square[i] += 0.01 * (slope * slope - square[i]);
        weights[i] -= (rate * mean[i]) / (Math.sqrt(square[i]) + 1e-9);
      });
      gradient.fill(0);
    },
  };
}

/** Gives the rows of both layers. A positive vote calls its pixel easy. */
function fit(runs: Runs, screen: Screen, votes: number, tolerance: number, random: Random): [number[][], number[][]] {
  const inputs = new Float64Array(screen.width * screen.height + 1).fill(1);
  const hidden = new Float64Array(SCREEN_NEURONS + 1).fill(1);
  const [first, second] = [layer(inputs, SCREEN_NEURONS, random), layer(hidden, votes, random)];
  // Monotonic neurons can only fence in the easy pixels from all sides if each starts on its outer flank.
  for (let n = 0; n < SCREEN_NEURONS; n++) first.weights[(n + 1) * inputs.length - 1] = 1;
  second.weights.fill(1);
  const slopes = new Float64Array(SCREEN_NEURONS);
  for (let step = 0; step < STEPS; step++) {
    for (let done = 0; done < BATCH; done++) {
      const run = random.below(PLACES);
      readWindow(inputs, runs.pictures[run % runs.pictures.length], runs.places[run], screen);
      for (let n = 0; n < SCREEN_NEURONS; n++) {
        const sum = first.sum(n);
        hidden[n] = sum / (1 + Math.abs(sum));
        slopes[n] = 0;
      }
      for (let vote = 0; vote < votes; vote++) {
        // Logistic loss, weighted by what the wrong decision would cost.
        const stake = Math.min(runs.disagreements[RUN * run + vote], CAP) - tolerance;
        const slope = Math.abs(stake) * (1 / (1 + Math.exp(-second.sum(vote))) - Number(stake < 0));
        second.blame(vote, slope);
        for (let n = 0; n < SCREEN_NEURONS; n++) slopes[n] += slope * second.weights[vote * hidden.length + n];
      }
      for (let n = 0; n < SCREEN_NEURONS; n++) first.blame(n, slopes[n] * (1 - Math.abs(hidden[n])) ** 2);
    }
    for (const each of [first, second]) each.descend(RATE * (1 - step / STEPS));
  }
  const rows = (weights: Float64Array, size: number) =>
    Array.from({ length: weights.length / size }, (_, n) => [...weights.subarray(n * size, (n + 1) * size)]);
  return [rows(first.weights, inputs.length), rows(second.weights, hidden.length)];
}

const kernelOf = (row: number[]): number[] => row.slice(0, -1).map((weight) => (weight * FILE_UNIT) / UNIT);
const biasOf = (row: number[]): number => row[row.length - 1];
const zeros = (count: number): number[] => new Array<number>(count).fill(0);

/** The old layout leaves neuron 0 linear, so its second layer squashes that one. Outputs 0 and 1 both carry the vote. */
function asOld([neurons, [vote]]: [number[][], number[][]]): Float32Array {
  const second = [1, ...zeros(15), ...zeros(4)];
  const easy = [0, vote[1], vote[2], vote[3], vote[0], ...zeros(3)];
  const third = [...easy, ...easy, ...zeros(16), biasOf(vote), biasOf(vote), 0, 0];
  return Float32Array.of(...neurons.flatMap(kernelOf), ...neurons.map(biasOf), ...second, ...third);
}

function asNew([neurons, votes]: [number[][], number[][]]): Float32Array {
  const first: number[] = [];
  neurons.forEach((row, n) => kernelOf(row).forEach((weight, input) => (first[newScreenIndex(n, input)] = weight)));
  const second = neurons.flatMap((_, n) => votes.map((vote) => vote[n]));
  return Float32Array.of(...first, ...neurons.map(biasOf), ...second, ...votes.map(biasOf));
}

/** For `pscrn` 1 to 4, in the layout of the original file. */
export function trainPrescreeners(pictures: Uint8Array[], teacher: Predictor): Float32Array[] {
  const runs = survey(pictures, teacher, seeded(0));
  return TOLERANCES.map((tolerance, index) =>
    index === 0
      ? asOld(fit(runs, OLD_SCREEN, 1, tolerance, seeded(1)))
      : asNew(fit(runs, NEW_SCREEN, RUN, tolerance, seeded(1))),
  );
}
