// The networks of src/filters/upscale/networks.ts in floats, with their gradients. A level is a matrix with a row for
// each pixel of a patch, so three pixels side by side are one long row, and a 3x3 convolution is three products.
import { kernels } from '#kernels/upscale-training';
import { inBlocks, WEIGHT_ONE } from '../../src/filters/network.ts';
import { type Design, layersOf, PHASES, WINDOW } from '../../src/filters/upscale/networks.ts';
import { bytesOf, type Lesson, rateAt } from '../lib/lesson.ts';
import { blend, direct, entryOf, type Matrix, matrix, multiply, resident, simd, span } from '../lib/matrix.ts';
import { limit, optimiser, wholeWeight } from '../lib/optimiser.ts';
import type { Random } from '../lib/random.ts';
import { EXAMPLE_BYTES, LEVEL, MARGIN, PITCH, PLANE_BYTES, SMALL, TRUTH_AT } from './examples.ts';

const loops = await direct(kernels);

const [COLUMNS, ROWS] = [40, 28];
/** The odds of a patch at an edge, against those of any other place, less one. */
const PUSH = 4;
/** An input of 1 is this many 8-bit levels. */
const UNIT = 8;
/** The input whose weights are the first layer's biases. */
const CONSTANT = 0.5;
/** Keeps patches that are nearly perfect from taking over. In squared levels. */
const FLOOR = 0.5;
/** At 1 the mean of the patches' PSNRs is raised, and at 0 the PSNR of all together. A clip's lies between. */
const EVENNESS = 0.7;
/** The largest hidden value seen, of the 256 that fit. */
const PEAK = 100;
const WARM_UP_STEPS = 100;
const RECTIFY = 0;

/** The products work on eight columns at a time. */
const padded = (count: number): number => 8 * Math.ceil(count / 8);

/** `rows` rows from `first` on. With `columns`, each runs on into the next. */
function part(whole: Matrix, first: number, rows: number, columns = whole.columns): Matrix {
  const { stride, address, data } = whole;
  const [from, to] = [first * stride, (first + rows) * stride];
  return { rows, columns, stride, address: address + 4 * from, data: data.subarray(from, to) };
}

/** A value for each pixel of a patch and channel, with two spare rows above and below. */
function level(channels: number) {
  const all = matrix((ROWS + 4) * COLUMNS, channels);
  const rows = (border: number, shift: number, columns: number) =>
    part(all, (2 + border) * COLUMNS + shift, (ROWS - 2 * border) * COLUMNS, columns);
  return {
    inside: (border: number) => rows(border, 0, channels),
    /** For those pixels, the three above, the three around and the three below. */
    around: (border: number) => [-1, 0, 1].map((y) => rows(border, y * COLUMNS - 1, 3 * channels)),
  };
}

const thirds = (kernel: Matrix): Matrix[] => [0, 1, 2].map((y) => part(kernel, (y * kernel.rows) / 3, kernel.rows / 3));

/** The first layer, the 3x3 kernels, and the last layer's weights for the input. */
function randomWeights(design: Design, random: Random): Matrix[] {
  const { channels } = design;
  const inputs = 2 * layersOf(design)[0].terms.length;
  const drawn = (rows: number, columns: number, gain: number) =>
    matrix(padded(rows), padded(columns), (y, x) =>
      y < rows && x < columns ? (gain * random.between(-1, 1)) / Math.sqrt(rows) : 0,
    );
  return [
    drawn(inputs, channels[0], 1),
    ...channels.slice(1).map((count, index) => drawn(9 * channels[index], count, 2)),
    drawn(9 * channels[channels.length - 1], PHASES, 0.1),
    drawn(inputs, PHASES, 0),
  ];
}

/** Passes over one patch. Each kernel leaves a pixel less at the borders. */
function passes(design: Design, weights: readonly Matrix[], gradients: readonly Matrix[]) {
  const depth = design.channels.length;
  const { terms } = layersOf(design)[0];
  const places = terms.map(([, pair, x, y]) => pair * PLANE_BYTES + 4 * (y * PITCH + x));
  const offsets = resident(bytesOf(Int32Array.from([...places, 0]))).byteOffset;
  const input = level(weights[0].rows);
  const [values, slopes] = [0, 1].map(() => weights.slice(0, -1).map(({ columns }) => level(columns)));
  const convolutions = weights.slice(1, -1).map((kernel, before) => {
    const border = before + 1;
    const turned = matrix(9 * kernel.columns, kernel.rows / 9);
    return {
      kernel,
      turned,
      kernels: thirds(kernel),
      turnedKernels: thirds(turned),
      gradients: thirds(gradients[border]),
      input: values[before].inside(before),
      inputs: values[before].around(border),
      inputSlopes: slopes[before].inside(before),
      output: values[border].inside(border),
      outputSlopes: slopes[border].inside(border),
      slopesAround: slopes[border].around(before),
    };
  });
  const [whole, inner] = [input.inside(0), input.inside(depth)];
  const { output: results, outputSlopes: resultSlopes } = convolutions[depth - 1];
  return {
    whole,
    hidden: convolutions.map(({ input }) => input),
    results,
    /** For the caller to fill in before `backward`. */
    resultSlopes,
    /** Slopes go back through a kernel that is turned about its centre, with inputs for outputs. */
    turn() {
      for (const { kernel, turned } of convolutions) {
        for (let y = 0; y < turned.rows; y++) {
          const first = (8 - Math.floor(y / kernel.columns)) * turned.columns;
          for (let x = 0; x < turned.columns; x++)
            turned.data[y * turned.stride + x] = entryOf(kernel, first + x, y % kernel.columns);
        }
      }
    },
    /** `corner` is the address of the first pixel. With a `sign` of -1 the patch is its own negative. */
    load(corner: number, sign: number) {
      const how = [offsets, terms.length, WINDOW.length, sign / (UNIT * LEVEL), CONSTANT] as const;
      for (let y = 0; y < ROWS; y++)
        loops.gather(...span(whole, y * COLUMNS * whole.stride), corner + 4 * y * PITCH, COLUMNS, ...how);
    },
    forward() {
      multiply(convolutions[0].input, whole, weights[0]);
      for (const { input, inputs, output, kernels } of convolutions) {
        simd.fold(...span(input), ...span(input), input.rows, input.columns, RECTIFY);
        kernels.forEach((kernel, y) => multiply(output, inputs[y], kernel, { add: y > 0 }));
      }
      multiply(results, inner, weights[depth + 1], { add: true });
    },
    backward(add: boolean) {
      multiply(gradients[depth + 1], inner, resultSlopes, { transposed: true, add });
      for (const each of [...convolutions].reverse()) {
        for (let y = 0; y < 3; y++) {
          multiply(each.gradients[y], each.inputs[y], each.outputSlopes, { transposed: true, add });
          multiply(each.inputSlopes, each.slopesAround[y], each.turnedKernels[y], { add: y > 0 });
        }
        simd.unfold(each.inputSlopes.address, each.input.address, each.input.data.length, RECTIFY);
      }
      multiply(gradients[0], whole, convolutions[0].inputSlopes, { transposed: true, add });
    },
  };
}

/**
 * `examples` are in the kernels' memory. Gives the weights, and the mean PSNR of the patches of the last twentieth of
 * the steps. `report` is told the same of each twentieth.
 */
export function train(
  design: Design,
  examples: readonly Uint8Array[],
  lesson: Lesson,
  random: Random,
  report?: (psnr: number) => void,
): [Matrix[], number] {
  const weights = randomWeights(design, random);
  const gradients = weights.map(({ rows, columns }) => matrix(rows, columns));
  const net = passes(design, weights, gradients);
  const depth = design.channels.length;

  /** Some patches are pushed against an edge, which would otherwise hardly ever be seen. */
  function placeIn(side: number, patch: number): number {
    const room = side - patch + 2 * depth;
    return Math.max(0, Math.min(random.below(room + 2 * PUSH + 1) - PUSH, room)) - depth;
  }

  function loadPatch() {
    const reel = random.pick(examples);
    const start = EXAMPLE_BYTES * random.below(reel.length / EXAMPLE_BYTES);
    const [left, top] = [placeIn(SMALL.width, COLUMNS), placeIn(SMALL.height, ROWS)];
    const sign = random.pick([1, 1, 1, -1]);
    net.load(reel.byteOffset + start + 4 * ((MARGIN + top) * PITCH + MARGIN + left), sign);
    return { example: reel.subarray(start), left, top, sign };
  }

  /** Sets the results' slopes, and gives the patch's PSNR. */
  function judge({ example, left, top, sign }: ReturnType<typeof loadPatch>): number {
    const pairs = new Int16Array(example.buffer, example.byteOffset, PLANE_BYTES / 2);
    const { results, resultSlopes } = net;
    let squares = 0;
    for (let y = depth; y < ROWS - depth; y++) {
      for (let x = depth; x < COLUMNS - depth; x++) {
        const own = pairs[2 * ((MARGIN + top + y) * PITCH + MARGIN + left + x)] / LEVEL;
        const truth = TRUTH_AT + 4 * (top + y) * SMALL.width + 2 * (left + x);
        for (let phase = 0, at = ((y - depth) * COLUMNS + x) * results.stride; phase < PHASES; phase++, at++) {
          const wanted = example[truth + (phase >> 1) * 2 * SMALL.width + (phase & 1)] - own;
          const error = UNIT * results.data[at] - sign * wanted;
          resultSlopes.data[at] = error;
          squares += error * error;
        }
      }
    }
    const mean = squares / (PHASES * (ROWS - 2 * depth) * (COLUMNS - 2 * depth)) + FLOOR;
    blend(resultSlopes, 0, resultSlopes, mean ** -EVENNESS);
    return 10 * Math.log10(255 ** 2 / mean);
  }

  // Only the input is whitened, as what the later layers see changes while they learn.
  const covariance = matrix(net.whole.columns, net.whole.columns);
  const surveyed = Math.min(lesson.steps, 400);
  for (let patch = 0; patch < surveyed; patch++) {
    loadPatch();
    multiply(covariance, net.whole, net.whole, { transposed: true, add: true });
  }
  blend(covariance, 0, covariance, 1 / (surveyed * net.whole.rows));
  const optimisers = weights.map((layer, index) => optimiser(layer, index % (depth + 1) ? undefined : covariance, 1));

  const stretch = lesson.steps / 20;
  let [psnr, sum] = [0, 0];
  for (let step = 0; step < lesson.steps; step++) {
    net.turn();
    for (let done = 0; done < lesson.batch; done++) {
      const patch = loadPatch();
      net.forward();
      sum += judge(patch);
      net.backward(done > 0);
    }
    weights.forEach((layer, index) => {
      optimisers[index](gradients[index], rateAt(lesson, step, (step + 1) / WARM_UP_STEPS));
      limit(layer);
    });
    // With no bias above zero, no neuron stirs on a flat picture, which so stays exactly as it is.
    for (let x = 0; x < weights[0].columns; x++) weights[0].data[x] = Math.min(weights[0].data[x], 0);
    weights[depth + 1].data.fill(0, 0, PHASES);
    if ((step + 1) % stretch > 0) continue;
    [psnr, sum] = [sum / (stretch * lesson.batch), 0];
    report?.(psnr);
  }

  // A level can be scaled freely, if the layer after it is scaled back. That makes it fit 16 bits.
  const peaks = net.hidden.map(() => PEAK);
  for (let patch = 0; patch < surveyed; patch++) {
    loadPatch();
    net.forward();
    net.hidden.forEach(({ data }, index) => (peaks[index] = data.reduce((a, b) => Math.max(a, b), peaks[index])));
  }
  peaks.forEach((peak, index) => {
    blend(weights[index], 0, weights[index], PEAK / peak);
    blend(weights[index + 1], 0, weights[index + 1], peak / PEAK);
  });
  return [weights, psnr];
}

/** The table that wasm/upscale/network.ts reads. */
export function packed(design: Design, weights: readonly Matrix[]): Uint8Array {
  const depth = design.channels.length;
  const inputs = 2 * layersOf(design)[0].terms.length;
  /** The kernels do not take the centre off the window, so its weight cancels those of the others. */
  function ofInput(layer: Matrix, input: number, output: number): number {
    if (input > 0) return wholeWeight(layer, input, output);
    const others = Array.from({ length: 2 * WINDOW.length - 1 }, (_, at) => wholeWeight(layer, at + 1, output));
    return -others.reduce((a, b) => a + b);
  }
  const parts = layersOf(design).flatMap(({ terms, outputs }, index) => {
    const direct = index === 0 || index === depth ? inputs : 0;
    const values = inBlocks(2 * terms.length, outputs, (input, output) =>
      input < direct
        ? ofInput(weights[index === 0 ? 0 : depth + 1], input, output)
        : wholeWeight(weights[index], input - direct, output),
    );
    if (values.some((value) => Math.abs(value) >= 2 ** 15)) throw new Error('A weight does not fit in 16 bits.');
    const bias = (output: number) => (index === 0 ? wholeWeight(weights[0], 0, output) * CONSTANT * UNIT * LEVEL : 0);
    const body = [
      Int8Array.from(terms.flat()),
      Int32Array.from({ length: outputs }, (_, output) => WEIGHT_ONE / 2 + bias(output)),
      Int16Array.from(values),
    ];
    const bytes = body.reduce((total, { byteLength }) => total + byteLength, 12);
    return [Int32Array.of(terms.length, outputs, bytes), ...body].map(bytesOf);
  });
  return Buffer.concat(parts);
}
