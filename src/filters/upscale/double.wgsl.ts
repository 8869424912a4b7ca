// The network of wasm/upscale/network.ts, a pass for each layer. It reads the same table and works in the same whole
// numbers, so the two give the same picture.
import type { GpuJob, GpuPlane } from '../../engine/gpu-path.ts';
import type { Table } from '../../engine/kernel.ts';
import { type GpuKernel, gpuKernel } from '../../gpu/kernel.ts';
import { WORKING_BITS } from '../motion/pictures.ts';
import { BLOCK, WEIGHT_ONE } from '../network.ts';
import { type Design, layersOf, PHASES } from './networks.ts';

/** The hidden levels are kept for a band of about this many pixels at a time, whatever the picture's size. */
const BAND_PIXELS = 2 ** 19;
const HEADER_WORDS = 3;

/**
 * `before` and `after` hold a word for each pair of a level and each pixel of the band, with `beyond` + 1 and `beyond`
 * more pixels all round. `first` is where the layer starts in the table.
 */
const ARGUMENTS = {
  result: 'output',
  source: 'plane',
  plain: 'plane',
  inStep: 'plane',
  outOfStep: 'plane',
  network: 'table<i32>',
  before: 'buffer<i32>',
  after: 'buffer<i32>',
  first: 'i32',
  top: 'i32',
  beyond: 'i32',
  bits: 'u32',
} as const;

const KEEP = /* wgsl */ `
  for (var block = 0; block < BLOCKS; block++) {
    let values = clamp(sums[block] >> vec4u(WEIGHT_BITS), vec4i(0), vec4i(0x7fff));
    let to = (2 * block * args.over.y + place.y) * args.over.x + place.x;
    after[to] = values.x | (values.y << 16);
    after[to + args.over.x * args.over.y] = values.z | (values.w << 16);
  }`;

const CORRECT = /* wgsl */ `
  let corrections = clamp(sums[0] >> vec4u(WEIGHT_BITS), vec4i(-0x7fff), vec4i(0x7fff));
  let values = read(source, at) + floor(vec4f(corrections << vec4u(args.bits)) / ${2 ** WORKING_BITS} + 0.5);
  for (var phase = 0; phase < 4; phase++) { write_result(2 * at + vec2i(phase & 1, phase >> 1), values[phase]); }`;

const layerCode = (outputs: number): string => /* wgsl */ `
const BLOCKS = ${outputs / BLOCK};
const WEIGHT_BITS = ${Math.log2(WEIGHT_ONE)};

fn four(at: i32) -> vec4i {
  return vec4i(network[at], network[at + 1], network[at + 2], network[at + 3]);
}

fn working(at: vec2i) -> i32 {
  return i32(min((u32(read(source, at)) << ${WORKING_BITS}) >> args.bits, ${2 ** WORKING_BITS - 1}));
}

fn hint(plane: texture_2d<f32>, at: vec2i) -> vec2i {
  let left = clamp(at, vec2i(0), sizeOf(source) - 1) * vec2i(2, 1);
  return (vec2i(vec2f(read(plane, left), read(plane, left + vec2i(1, 0)))) << vec2u(16)) >> vec2u(16);
}

fn input(pair: i32, at: vec2i) -> vec2i {
  switch (pair) {
    case 0: { return vec2i(working(at), working(at + vec2i(1, 0))); }
    case 1: { return hint(plain, at); }
    case 2: { return hint(inStep, at); }
    default: { return hint(outOfStep, at); }
  }
}

fn hidden(pair: i32, place: vec2i) -> vec2i {
  let word = before[(pair * (args.over.y + 2) + place.y + 1) * (args.over.x + 2) + place.x + 1];
  return vec2i(word & 0xffff, word >> 16);
}

fn pixel(place: vec2i) {
  let at = place + vec2i(0, args.top) - args.beyond;
  let count = network[args.first];
  let terms = args.first + ${HEADER_WORDS};
  let weights = terms + count + 4 * BLOCKS;
  var sums: array<vec4i, BLOCKS>;
  for (var block = 0; block < BLOCKS; block++) { sums[block] = four(terms + count + 4 * block); }
  for (var index = 0; index < count; index++) {
    let term = (vec4i(network[terms + index]) << vec4u(24, 16, 8, 0)) >> vec4u(24);
    var pair: vec2i;
    if (term.x == 0) { pair = input(term.y, at + term.zw); } else { pair = hidden(term.y, place + term.zw); }
    for (var block = 0; block < BLOCKS; block++) {
      let both = four(weights + 4 * (block * count + index));
      sums[block] += ((both << vec4u(16)) >> vec4u(16)) * pair.x + (both >> vec4u(16)) * pair.y;
    }
  }
${outputs === PHASES ? CORRECT : KEEP}
}`;

const kernels: Partial<Record<number, GpuKernel<typeof ARGUMENTS>>> = {};

const layerKernel = (outputs: number): GpuKernel<typeof ARGUMENTS> =>
  (kernels[outputs] ??= gpuKernel(`upscale layer of ${outputs}`, ARGUMENTS, layerCode(outputs)));

interface Doubling {
  readonly result: GpuPlane;
  readonly source: GpuPlane;
  readonly hints?: readonly GpuPlane[];
  readonly design: Design;
  readonly network: Table;
}

export function doubleOnGpu(job: GpuJob, { result, source, hints, design, network }: Doubling): void {
  const { width, height } = source;
  const depth = design.channels.length;
  const rows = Math.min(height, Math.ceil(BAND_PIXELS / width));
  const bytes = 2 * Math.max(...design.channels) * (width + 2 * depth) * (rows + 2 * depth);
  const levels = [job.buffer(bytes), job.buffer(bytes)];
  // Without hints their planes are never read, but something has to be bound.
  const [plain, inStep, outOfStep] = hints ?? [source, source, source];
  const common = { result, source, plain, inStep, outOfStep, network, bits: source.depth.bits };
  for (let top = 0; top < height; top += rows) {
    let first = 0;
    layersOf(design).forEach(({ terms, outputs }, index) => {
      const beyond = depth - index;
      const over = { width: width + 2 * beyond, height: Math.min(rows, height - top) + 2 * beyond };
      const [before, after] = [levels[index % 2], levels[1 - (index % 2)]];
      job.run(layerKernel(outputs)({ ...common, before, after, first, top, beyond }, over));
      first += HEADER_WORDS + terms.length + outputs + terms.length * outputs;
    });
  }
}
