// Turns draws into WebGPU pipelines, and lookups into textures. Each device keeps its own.
import { halfBits } from '../../engine/half.ts';
import { messageOf } from '../../platform/errors.ts';
import { errorAt } from './blocks.ts';
import type { Draw, Image } from './draw.ts';
import type { Lookup } from './lookup.ts';
import { cannotRun, translate } from './translate.ts';

export interface Compiled {
  readonly pipeline: GPUComputePipeline | GPURenderPipeline;
  readonly layout: GPUBindGroupLayout;
}

/** Enough for the largest networks, so that moving a slider compiles at most what it changes. */
const MOST_PIPELINES = 512;
const CHANNELS = { 1: 'r', 2: 'rg', 4: 'rgba' } as const;

/** One triangle that covers the whole result. */
export const COVER = /* wgsl */ `
@vertex
fn rw_cover(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
  return vec4f(f32(corner & 1) * 4 - 1, f32(corner & 2) * 2 - 1, 0, 1);
}`;

/** Shaders sample between pixels, which not every device can do with 32-bit floats. */
const isPrecise = (device: GPUDevice): boolean => device.features.has('float32-filterable');

export const formatOf = (device: GPUDevice, { channels }: Image): GPUTextureFormat =>
  isPrecise(device) ? `${CHANNELS[channels]}32float` : 'rgba16float';

const dimensionOf = ({ size }: Lookup) => `${size.length}d` as GPUTextureDimension;

/** Makes a function that remembers its result for each object. */
export function keptFor<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const kept = new WeakMap<Key, Value>();
  return (key) => kept.get(key) ?? (kept.set(key, make(key)).get(key) as Value);
}

function uploadLookup(device: GPUDevice, lookup: Lookup): [GPUTextureView, GPUSampler] {
  const { size, channels, samples, filter, border } = lookup;
  const halved = filter === 'linear' && !isPrecise(device);
  const data = halved ? Uint16Array.from(samples, halfBits) : samples;
  const texture = device.createTexture({
    size,
    dimension: dimensionOf(lookup),
    format: `${CHANNELS[channels]}${halved ? 16 : 32}float`,
    usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
  });
  const layout = { bytesPerRow: size[0] * channels * data.BYTES_PER_ELEMENT, rowsPerImage: size[1] };
  device.queue.writeTexture({ texture }, data, layout, size);
  const sampling = {
    magFilter: filter,
    minFilter: filter,
    addressModeU: border,
    addressModeV: border,
    addressModeW: border,
  };
  return [texture.createView(), device.createSampler(sampling)];
}

export const lookupsOn = keptFor((device: GPUDevice) => keptFor((lookup: Lookup) => uploadLookup(device, lookup)));

export const samplerOn = keptFor((device: GPUDevice) =>
  device.createSampler({ magFilter: 'linear', minFilter: 'linear' }),
);

function layoutOf({ inputs, groups }: Draw, format: GPUTextureFormat): GPUBindGroupLayoutEntry[] {
  const visibility = groups ? GPUShaderStage.COMPUTE : GPUShaderStage.FRAGMENT;
  const entries = inputs.flatMap((input, slot): GPUBindGroupLayoutEntry[] => {
    const filters = !('filter' in input) || input.filter === 'linear';
    const viewDimension = 'size' in input ? dimensionOf(input) : '2d';
    return [
      {
        binding: 2 + 2 * slot,
        visibility,
        texture: { viewDimension, sampleType: filters ? 'float' : 'unfilterable-float' },
      },
      { binding: 3 + 2 * slot, visibility, sampler: { type: filters ? 'filtering' : 'non-filtering' } },
    ];
  });
  return [
    { binding: 0, visibility, buffer: {} },
    ...(groups ? [{ binding: 1, visibility, storageTexture: { format } }] : []),
    ...entries,
  ];
}

function checkLimits({ limits }: GPUDevice, { place, inputs, output }: Draw): void {
  const sides = [limits.maxTextureDimension1D, limits.maxTextureDimension2D, limits.maxTextureDimension3D];
  for (const texture of [...inputs, output]) {
    const size = 'size' in texture ? texture.size : [texture.width, texture.height];
    const limit = sides[size.length - 1];
    if (Math.max(...size) > limit) {
      throw errorAt(place, `this pass needs a texture of ${size.join('x')}, but this GPU's limit is ${limit} a side.`);
    }
  }
}

async function build(device: GPUDevice, draw: Draw, format: GPUTextureFormat): Promise<Compiled> {
  const { glsl, groups, place } = draw;
  const wgsl = await translate(glsl, groups ? 'compute' : 'fragment', place);
  // An error outside a scope of our own would count as a lost device.
  device.pushErrorScope('validation');
  const module = device.createShaderModule({
    code: groups ? wgsl.replace('<rgba32float,', `<${format},`) : wgsl + COVER,
  });
  const layout = device.createBindGroupLayout({ entries: layoutOf(draw, format) });
  const common = { layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }) };
  const made = groups
    ? device.createComputePipelineAsync({ ...common, compute: { module } })
    : device.createRenderPipelineAsync({ ...common, vertex: { module }, fragment: { module, targets: [{ format }] } });
  const [pipeline, refusal] = await Promise.all([made.catch(messageOf), device.popErrorScope().catch(() => null)]);
  if (typeof pipeline !== 'string') return { pipeline, layout };
  const { messages } = await module.getCompilationInfo();
  throw cannotRun(place, messages.find(({ type }) => type === 'error')?.message ?? refusal?.message ?? pipeline);
}

const pipelinesOn = keptFor<GPUDevice, Map<string, Compiled>>(() => new Map());

/** Throws a UserError that gives a line of the user's file. */
export async function compile(device: GPUDevice, draw: Draw): Promise<Compiled> {
  checkLimits(device, draw);
  const format = formatOf(device, draw.output);
  const key = JSON.stringify(layoutOf(draw, format)) + format + draw.glsl;
  const known = pipelinesOn(device);
  const compiled = known.get(key) ?? (await build(device, draw, format));
  known.delete(key);
  known.set(key, compiled);
  if (known.size > MOST_PIPELINES) known.delete(known.keys().next().value as string);
  return compiled;
}
