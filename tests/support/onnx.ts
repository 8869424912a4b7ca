// Writes tiny ONNX models, and runs a model in onnxruntime directly, as the judge of `ort.Model`.
import { halfBits, halfValue } from '../../src/engine/half.ts';
import type { FileArgument } from '../../src/engine/params.ts';
import { seededRandom } from './clips.ts';

function varint(value: number): Buffer {
  const bytes = [];
  for (let rest = BigInt.asUintN(64, BigInt(value)); ; rest >>= 7n) {
    bytes.push(Number(rest & 127n) | (rest > 127n ? 128 : 0));
    if (rest <= 127n) return Buffer.from(bytes);
  }
}

/** A field of a Protocol Buffers message. A list is a message within it. */
export function field(id: number, value: number | string | Uint8Array | Buffer[]): Buffer {
  if (typeof value === 'number') return Buffer.concat([varint(8 * id), varint(value)]);
  const bytes = Array.isArray(value) ? Buffer.concat(value) : Buffer.from(value);
  return Buffer.concat([varint(8 * id + 2), varint(bytes.length), bytes]);
}

export const TYPES = { fp32: 1, uint8: 2, int64: 7, bool: 9, fp16: 10 };
/** A name stands for an open size. */
type Sizes = readonly (number | string)[];

export function port(name: string, sizes: Sizes | undefined, type = TYPES.fp32): Buffer[] {
  const shape = sizes?.map((size) => field(1, [field(typeof size === 'number' ? 1 : 2, size)]));
  return [field(1, name), field(2, [field(1, [field(1, type), ...(shape ? [field(2, shape)] : [])])])];
}

export function weights(name: string, sizes: number[], values: Float32Array | BigInt64Array): Buffer {
  const type = values instanceof Float32Array ? TYPES.fp32 : TYPES.int64;
  const dims = sizes.map((size) => field(1, size));
  return field(5, [...dims, field(2, type), field(8, name), field(9, new Uint8Array(values.buffer))]);
}

export const integers = (name: string, ...values: number[]) =>
  weights(name, [values.length], BigInt64Array.from(values, BigInt));

/** An attribute is a number, a list of them, or a graph. */
export function node(
  op: string,
  inputs: string,
  output: string,
  attributes: Record<string, number | number[] | Buffer> = {},
) {
  const encoded = Object.entries(attributes).map(([name, value]) => {
    if (Buffer.isBuffer(value)) return field(5, [field(1, name), field(6, value), field(20, 5)]);
    const isOne = typeof value === 'number';
    return field(5, [
      field(1, name),
      ...[value].flat().map((each) => field(isOne ? 3 : 8, each)),
      field(20, isOne ? 2 : 7),
    ]);
  });
  return field(1, [...inputs.split(' ').map((name) => field(1, name)), field(2, output), field(4, op), ...encoded]);
}

/** `parts` are nodes and weights that lead to `y`, whose shape is left unsaid unless it is `claimed`. */
export function onnx(inputs: Buffer[][], parts: Buffer[], type = TYPES.fp32, claimed?: Sizes): FileArgument {
  const graph = [
    ...parts,
    field(2, 'test'),
    ...inputs.map((input) => field(11, input)),
    field(12, port('y', claimed, type)),
  ];
  return {
    name: 'test.onnx',
    bytes: new Uint8Array(Buffer.concat([field(1, 8), field(7, graph), field(8, [field(2, 13)])])),
  };
}

interface Convolution {
  readonly from: number;
  readonly to: number;
  readonly side?: number;
  readonly dilation?: number;
  readonly stride?: number;
  readonly padded?: boolean;
}

/** A random weighted mean, padded with zeros, so that every tap matters. */
export function convolution(input: string, output: string, options: Convolution): Buffer[] {
  const { from, to, side = 3, dilation = 1, stride = 1, padded = true } = options;
  const random = seededRandom(from + 10 * to + 100 * side);
  const taps = from * side * side;
  const values = Float32Array.from({ length: to * taps }, () => (0.2 + 1.4 * random()) / taps);
  const pad = padded ? ((side - 1) / 2) * dilation : 0;
  const attributes = { pads: [pad, pad, pad, pad], dilations: [dilation, dilation], strides: [stride, stride] };
  return [
    weights(`${output}.w`, [to, from, side, side], values),
    node('Conv', `${input} ${output}.w`, output, attributes),
  ];
}

interface Upscaler extends Partial<Convolution> {
  readonly scale?: number;
  readonly channelsLast?: boolean;
  readonly half?: boolean;
  /** Height and width. */
  readonly size?: Sizes;
  readonly extra?: Buffer[];
}

/** A convolution and a pixel shuffle, in any layout and type. */
export function upscaler(options: Upscaler = {}): FileArgument {
  const { from = 3, to = from, scale = 2, channelsLast, half, size = ['h', 'w'], extra = [] } = options;
  const type = half ? TYPES.fp16 : TYPES.fp32;
  const parts = [
    node('Cast', 'x', 'a', { to: TYPES.fp32 }),
    node('Transpose', 'a', 'b', { perm: channelsLast ? [0, 3, 1, 2] : [0, 1, 2, 3] }),
    ...convolution('b', 'c', { ...options, from, to: to * scale * scale }),
    node('DepthToSpace', 'c', 'd', { blocksize: scale }),
    node('Transpose', 'd', 'e', { perm: channelsLast ? [0, 2, 3, 1] : [0, 1, 2, 3] }),
    node('Cast', 'e', 'y', { to: type }),
  ];
  return onnx(
    [port('x', channelsLast ? ['n', ...size, from] : ['n', from, ...size], type)],
    [...parts, ...extra],
    type,
  );
}

export const identity = (channels: number) => onnx([port('x', [1, channels, 'h', 'w'])], [node('Identity', 'x', 'y')]);

/** Counts for ever. */
export function endless(): FileArgument {
  const body = [
    node('Identity', 'go', 'on'),
    node('Neg', 'old', 'new'),
    field(2, 'body'),
    ...[port('i', [], TYPES.int64), port('go', [], TYPES.bool), port('old', undefined)].map((each) => field(11, each)),
    ...[port('on', [], TYPES.bool), port('new', undefined)].map((each) => field(12, each)),
  ];
  const loop = node('Loop', 'count always x', 'y', { body: Buffer.concat(body) });
  return onnx(
    [port('x', [1, 3, 'h', 'w'])],
    [weights('count', [], BigInt64Array.of(2n ** 60n)), node('Cast', 'count', 'always', { to: TYPES.bool }), loop],
  );
}

/** The model's answer to one NCHW picture. */
export async function runDirectly({ bytes }: FileArgument, samples: Float32Array, dims: number[], half = false) {
  const { env, InferenceSession, Tensor } = await import('onnxruntime-web');
  env.wasm.numThreads = 1;
  const session = await InferenceSession.create(bytes, { logSeverityLevel: 3 });
  const input = half ? new Tensor('float16', Uint16Array.from(samples, halfBits), dims) : new Tensor(samples, dims);
  const { data } = (await session.run({ [session.inputNames[0]]: input }))[session.outputNames[0]];
  await session.release();
  return data instanceof Uint16Array ? Float32Array.from(data, halfValue) : Float32Array.from(data as Float32Array);
}
