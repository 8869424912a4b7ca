// NNEDI3 in two passes, on the tables of pack.ts. The first lists the pixels that need the predictor, so that in the
// second no thread idles beside a busy one.
import { type GpuKernel, gpuKernel } from '../../../gpu/kernel.ts';
import { type Architecture, nameOf, NEW_SCREEN, OLD_SCREEN } from './layout.ts';

/** `hard` holds a count, and then positions. `rowStep` is 1 where all of `source` is the kept field, else 2. */
const FIELD_ARGUMENTS = {
  result: 'output',
  source: 'plane',
  hard: 'buffer<atomic<u32>>',
  kept: 'i32',
  rowStep: 'i32',
  height: 'i32',
} as const;

const FIELD = /* wgsl */ `
fn field(at: vec2i) -> f32 {
  let row = clamp(at.y, 0, ((args.height + 1 - args.kept) >> 1) - 1);
  return read(source, vec2i(at.x, row * args.rowStep + args.kept * (args.rowStep - 1)));
}

fn elliott(z: vec4f) -> vec4f {
  return z / (abs(z) + 1);
}`;

/** Runs over groups of four columns and two rows. It multiplies as the WASM kernel does, so as to pick the same pixels. */
export const prescreen = gpuKernel(
  'nnedi3 prescreener',
  { ...FIELD_ARGUMENTS, network: 'table<vec4i>', pscrn: 'i32', floats: 'i32', showMask: 'i32', peak: 'f32' },
  /* wgsl */ `${FIELD}
// How far the table has been read.
var<private> place: i32;

fn take() -> vec4f {
  place++;
  return bitcast<vec4f>(network[place - 1]);
}

fn firstLayer(above: vec2i, left: i32) -> vec4f {
  let base = field(above);
  var sums = vec4f(0);
  var whole = vec4i(0);
  place = 0;
  for (var input = 0; input < ${NEW_SCREEN.width * NEW_SCREEN.height}; input += 2) {
    let at = above + vec2i(input % ${NEW_SCREEN.width} - left, input / ${NEW_SCREEN.width} - 1);
    let pair = vec2f(field(at), field(at + vec2i(1, 0))) - base;
    if (args.floats == 1) {
      sums += take() * pair.x;
      sums += take() * pair.y;
    } else {
      let weights = network[place];
      whole += ((weights << vec4u(16)) >> vec4u(16)) * i32(pair.x) + (weights >> vec4u(16)) * i32(pair.y);
      place++;
    }
  }
  let scaled = (sums + vec4f(whole)) * take();
  return scaled + take();
}

fn dense(inputs: vec4f) -> vec4f {
  let products = vec4f(dot(take(), inputs), dot(take(), inputs), dot(take(), inputs), dot(take(), inputs));
  return products + take();
}

fn isHardByOldNetwork(above: vec2i) -> bool {
  let first = firstLayer(above, ${OLD_SCREEN.left});
  let state = vec4f(first.x, elliott(first).yzw);
  let hidden = elliott(dense(state));
  var votes: vec4f;
  for (var neuron = 0; neuron < 4; neuron++) { votes[neuron] = dot(take(), state) + dot(take(), hidden); }
  votes += take();
  return max(votes.z, votes.w) > max(votes.x, votes.y);
}

fn pixel(group: vec2i) {
  let first = 4 * group.x;
  let keptRow = 2 * group.y + args.kept;
  let missingRow = keptRow ^ 1;
  var areHard = vec4(true);
  if (args.pscrn > 1) {
    areHard = dense(elliott(firstLayer(vec2i(first, group.y - args.kept), ${NEW_SCREEN.left}))) <= vec4f(0);
  }
  for (var x = first; x < min(first + 4, sizeOf(source).x); x++) {
    if (keptRow < args.height) { write_result(vec2i(x, keptRow), field(vec2i(x, group.y))); }
    if (missingRow >= args.height) { continue; }
    let above = vec2i(x, group.y - args.kept);
    var isHard = areHard[x - first];
    if (args.pscrn == 1) { isHard = isHardByOldNetwork(above); }
    if (!isHard) {
      let near = field(above) + field(above + vec2i(0, 1));
      let far = field(above - vec2i(0, 1)) + field(above + vec2i(0, 2));
      write_result(vec2i(x, missingRow), (19 * near - 3 * far) / 32);
    } else if (args.showMask == 1) {
      write_result(vec2i(x, missingRow), args.peak);
    } else {
      atomicStore(&hard[1 + atomicAdd(&hard[0], 1)], u32((missingRow << 16) | x));
    }
  }
}`,
);

const PREDICTOR_ARGUMENTS = { ...FIELD_ARGUMENTS, weights: 'table<vec4f>', networks: 'i32' } as const;

/** The predictor's workgroups are rows of this many pixels of the list. */
export const PREDICTOR_GROUP = 64;

const predictorCode = ({ width, height, neurons }: Architecture): string => /* wgsl */ `${FIELD}
const AREA = ${width * height};
// A block is four neurons: their weights for each input, their scales and their biases.
const BLOCK = AREA + 2;
const BLOCKS = ${neurons / 4};

@compute @workgroup_size(${PREDICTOR_GROUP})
fn main(@builtin(global_invocation_id) id: vec3u) {
  let index = id.y * u32(args.over.x) * ${PREDICTOR_GROUP} + id.x;
  if (index >= atomicLoad(&hard[0])) { return; }
  let position = i32(atomicLoad(&hard[1 + index]));
  let at = vec2i(position & 0xffff, position >> 16);
  let above = vec2i(at.x, (at.y >> 1) - args.kept);
  let base = field(above);

  var window: array<f32, AREA>;
  var moments = vec2f(0);
  for (var input = 0; input < AREA; input++) {
    let value = field(above + vec2i(input % ${width} - ${width / 2 - 1}, input / ${width} - ${height / 2 - 1})) - base;
    window[input] = value;
    moments += vec2f(value, value * value);
  }
  let mean = moments.x / AREA;
  let variance = moments.y / AREA - mean * mean;
  if (variance < ${2 ** -23}) {
    write_result(at, base + mean);
    return;
  }

  let deviation = sqrt(variance);
  var mixed = 0.0;
  for (var network = 0; network < args.networks; network++) {
    var sums = vec2f(0);
    for (var block = 0; block < BLOCKS; block++) {
      let firstGate = (2 * network * BLOCKS + block) * BLOCK;
      let firstValue = firstGate + BLOCKS * BLOCK;
      var gates = vec4f(0);
      var values = vec4f(0);
      for (var input = 0; input < AREA; input++) {
        gates += weights[firstGate + input] * window[input];
        values += weights[firstValue + input] * window[input];
      }
      gates = gates * weights[firstGate + AREA] / deviation + weights[firstGate + AREA + 1];
      gates = exp2(clamp(gates, vec4f(-60), vec4f(${80 * Math.LOG2E})));
      values = elliott(values * weights[firstValue + AREA] / deviation + weights[firstValue + AREA + 1]);
      sums += vec2f(dot(gates, values), dot(gates, vec4f(1)));
    }
    mixed += sums.x / sums.y;
  }
  write_result(at, base + mean + 5 * deviation * mixed / f32(args.networks));
}`;

const predictors = new Map<string, GpuKernel<typeof PREDICTOR_ARGUMENTS>>();

/** Takes the table in floats. */
export function predictorFor(architecture: Architecture): GpuKernel<typeof PREDICTOR_ARGUMENTS> {
  const name = `nnedi3 ${nameOf(architecture)}`;
  const kernel = predictors.get(name) ?? gpuKernel(name, PREDICTOR_ARGUMENTS, predictorCode(architecture));
  predictors.set(name, kernel);
  return kernel;
}
