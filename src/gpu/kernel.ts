import type { Size } from '../engine/format.ts';
import type { Depth, GpuCall, GpuPlane, GpuProgram } from '../engine/gpu-path.ts';
import type { Table } from '../engine/kernel.ts';

type Scalar = 'f32' | 'i32' | 'u32';
type Vector = `vec${2 | 3 | 4}${'f' | 'i'}`;

/**
 * What an argument `NAME` is, and how WGSL reaches it.
 * - `plane`: a `texture_2d<f32>`. `read(NAME, at)` repeats its edges, and `sizeOf(NAME)` is its size.
 * - `output`: `write_NAME(at, value)` rounds and clamps to the plane's depth. At most four.
 * - `table<T>` and `buffer<T>`: an `array<T>`, read-only or from `job.buffer`.
 * - A scalar or a vector: `args.NAME`.
 */
export type ArgumentKind = 'plane' | 'output' | `table<${string}>` | `buffer<${string}>` | Scalar | Vector;

type ValueOf<Kind> = Kind extends 'plane' | 'output'
  ? GpuPlane
  : Kind extends Scalar
    ? number | boolean
    : Kind extends Vector
      ? readonly number[]
      : Kind extends `table<${string}>`
        ? Table
        : GPUBuffer;

/** `over` is the grid that `pixel` runs on, by default the first output's. With a `main` it counts workgroups. */
export type GpuKernel<Kinds> = { readonly program: GpuProgram } & ((
  values: { readonly [Name in keyof Kinds]: ValueOf<Kinds[Name]> },
  over?: Size,
) => GpuCall);

/** Every number starts on this boundary, which suits all their types. */
const SLOT = 16;
const [GROUP_WIDTH, GROUP_HEIGHT] = [16, 8];

const PRELUDE = /* wgsl */ `
fn sizeOf(plane: texture_2d<f32>) -> vec2i {
  return vec2i(textureDimensions(plane));
}

fn read(plane: texture_2d<f32>, at: vec2i) -> f32 {
  return textureLoad(plane, clamp(at, vec2i(0), sizeOf(plane) - 1), 0).r;
}

fn quantised(value: f32, peak: f32) -> f32 {
  if (peak > 0) { return select(0, round(min(value, peak)), value > 0); }
  if (peak < 0) { return quantizeToF16(clamp(value, -65504, 65504)); }
  return value;
}`;

const EACH_PIXEL = /* wgsl */ `
@compute @workgroup_size(${GROUP_WIDTH}, ${GROUP_HEIGHT})
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (all(vec2i(id.xy) < args.over)) { pixel(vec2i(id.xy)); }
}`;

/** A depth as `quantised` takes it. */
const peakFor = ({ sampleType, bits }: Depth): number =>
  sampleType === 'integer' ? 2 ** bits - 1 : bits === 16 ? -1 : 0;

const isResource = (kind: ArgumentKind): boolean => /^(plane|output|table|buffer)/.test(kind);

function declare(name: string, kind: ArgumentKind): string {
  if (kind === 'plane') return `var ${name}: texture_2d<f32>;`;
  if (kind === 'output') {
    return `var ${name}: texture_storage_2d<r32float, write>;
fn write_${name}(at: vec2i, value: f32) { textureStore(${name}, at, vec4f(quantised(value, args.${name}))); }`;
  }
  // Read-only is the default, and cannot be spelt out beside a function called `read`.
  return `var<storage${kind.startsWith('table') ? '' : ', read_write'}> ${name}: array${kind.slice(kind.indexOf('<'))};`;
}

/**
 * A compute shader, called like a function. `code` defines `fn pixel(at: vec2i)`, which runs once for each pixel,
 * or else an entry point `main` of its own. It is compiled on first use.
 */
export function gpuKernel<const Kinds extends Record<string, ArgumentKind>>(
  name: string,
  kinds: Kinds,
  code: string,
): GpuKernel<Kinds> {
  const entries = Object.entries<ArgumentKind>(kinds);
  const resources = entries.filter(([, kind]) => isResource(kind));
  const numbers = entries.filter(([, kind]) => kind === 'output' || !isResource(kind));
  const fields = numbers.map(([field, kind]) => `@align(${SLOT}) ${field}: ${kind === 'output' ? 'f32' : kind}`);
  const hasMain = code.includes('@compute');
  const program: GpuProgram = {
    name,
    code: [
      code,
      `struct Arguments { ${['over: vec2i', ...fields].join(', ')} }`,
      '@group(0) @binding(0) var<uniform> args: Arguments;',
      ...resources.map(([field, kind], index) => `@group(0) @binding(${index + 1}) ${declare(field, kind)}`),
      PRELUDE,
      hasMain ? '' : EACH_PIXEL,
    ].join('\n'),
    bindings: resources.map(([, kind]) => kind.split('<')[0] as GpuProgram['bindings'][number]),
  };
  const output = entries.find(([, kind]) => kind === 'output')?.[0] ?? '';

  const call = (values: Record<string, unknown>, { width, height } = values[output] as Size): GpuCall => {
    const bytes = new Uint8Array(SLOT * (numbers.length + 1));
    const [floats, integers] = [new Float32Array(bytes.buffer), new Int32Array(bytes.buffer)];
    integers.set([width, height]);
    numbers.forEach(([field, kind], index) => {
      const value = kind === 'output' ? peakFor((values[field] as GpuPlane).depth) : values[field];
      const words = /^[iu]32$|i$/.test(kind) ? integers : floats;
      words.set([value].flat().map(Number), ((index + 1) * SLOT) / 4);
    });
    return {
      program,
      numbers: bytes,
      resources: resources.map(([field]) => values[field] as GpuCall['resources'][number]),
      groups: hasMain ? [width, height] : [Math.ceil(width / GROUP_WIDTH), Math.ceil(height / GROUP_HEIGHT)],
    };
  };
  return Object.assign(call, { program });
}
