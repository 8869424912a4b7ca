// Reads what an ONNX file says of itself. It is a Protocol Buffers message, and the numbers here are those of onnx.proto.
import type { FileArgument } from '../../engine/params.ts';
import { concat } from '../../platform/bytes.ts';
import { UserError } from '../../platform/errors.ts';

/** An input or an output. A size that the model leaves open is undefined. */
export interface Port {
  readonly name: string;
  readonly type: string;
  readonly sizes?: readonly (number | undefined)[];
}

export interface Signature {
  readonly inputs: readonly Port[];
  readonly output: Port;
}

/** `whole` has its key and its length too. */
type Field = readonly [id: number, value: number | Uint8Array, whole: Uint8Array];

// prettier-ignore
const TYPES = [
  'untyped', 'fp32', 'uint8', 'int8', 'uint16', 'int16', 'int32', 'int64', 'string', 'bool', 'fp16', 'fp64', 'uint32',
  'uint64', 'complex64', 'complex128', 'bf16',
];
const WIRE = { varint: 0, bytes: 2 };
const FIXED_LENGTHS: Record<number, number | undefined> = { 1: 8, 5: 4 };
const MODEL = { graph: 7 };
const GRAPH = { initializer: 5, input: 11, output: 12, valueInfo: 13 };
/** From an input or an output to its type, its tensor type and its shape. */
const SHAPE_PATH = [2, 1, 2];
const TENSOR = { name: 8, externalData: 13, dataLocation: 14 };

type Kind = 'model' | 'function' | 'graph' | 'node' | 'attribute' | 'sparse' | 'tensor';

/** Every way from a model to a tensor. */
const HOLDERS: Record<Exclude<Kind, 'tensor'>, Record<number, Kind | undefined>> = {
  model: { 7: 'graph', 25: 'function' },
  function: { 7: 'node', 11: 'attribute' },
  graph: { 1: 'node', 5: 'tensor', 15: 'sparse' },
  node: { 5: 'attribute' },
  attribute: { 5: 'tensor', 6: 'graph', 10: 'tensor', 11: 'graph', 22: 'sparse', 23: 'sparse' },
  sparse: { 1: 'tensor', 2: 'tensor' },
};

/** Files that are often mistaken for a model, by how they start. */
const LOOKALIKES: readonly (readonly [RegExp, string])[] = [
  [/^$/, 'is empty'],
  [/^version https:\/\/git-lfs/, 'is only a Git LFS pointer. Download the model itself'],
  [/^\s*<(!doctype|html)/i, 'is a web page. Download the model itself'],
  [/^PK|^\ufffd.\ufffd\n/s, 'is an archive or a PyTorch file. Unpack it, or convert it to ONNX'],
  [/^.{8}\{"/s, 'is a safetensors file. Convert it to ONNX'],
];

class Damaged extends Error {}

function fieldsOf(message: Uint8Array): Field[] {
  let at = 0;
  function varint(): number {
    for (let value = 0, weight = 1; at < message.length; weight *= 128) {
      const byte = message[at++];
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
    throw new Damaged('is cut short or damaged. Download it again');
  }
  const fields: Field[] = [];
  while (at < message.length) {
    const [start, key] = [at, varint()];
    const [id, wire] = [Math.floor(key / 8), key % 8];
    const length = wire === WIRE.varint ? 0 : wire === WIRE.bytes ? varint() : FIXED_LENGTHS[wire];
    if (id === 0 || length === undefined) throw new Damaged('is damaged, or is not an ONNX model');
    if (at + length > message.length) throw new Damaged('is cut short or damaged. Download it again');
    const value = wire === WIRE.varint ? varint() : message.subarray(at, (at += length));
    fields.push([id, value, message.subarray(start, at)]);
  }
  return fields;
}

const valuesOf = (message: Uint8Array | undefined, wanted: number) =>
  (message ? fieldsOf(message) : []).filter(([id]) => id === wanted).map(([, value]) => value);
const partsOf = (message: Uint8Array | undefined, id: number) =>
  valuesOf(message, id).filter((value) => typeof value !== 'number');
const numberOf = (message: Uint8Array | undefined, id: number) =>
  valuesOf(message, id).findLast((value) => typeof value === 'number');
const textOf = (message: Uint8Array | undefined, id: number) => new TextDecoder().decode(partsOf(message, id).at(-1));

function portOf(info: Uint8Array): Port {
  const [type, tensorType, shapeId] = SHAPE_PATH;
  const [tensor] = partsOf(partsOf(info, type)[0], tensorType);
  const [shape] = partsOf(tensor, shapeId);
  // Some exporters write 0 or -1 for an open size.
  const sizeOf = (size = 0) => (size > 0 && size < 2 ** 31 ? size : undefined);
  return {
    name: textOf(info, 1),
    type: TYPES[numberOf(tensor, 1) ?? 0] ?? 'unusual',
    sizes: shape && partsOf(shape, 1).map((dimension) => sizeOf(numberOf(dimension, 1))),
  };
}

/** The name of a file that holds some of the model's weights. */
function externalFile(model: Uint8Array): string | undefined {
  const open: [Kind, Uint8Array][] = [['model', model]];
  for (const [kind, message] of open) {
    if (kind !== 'tensor') {
      for (const [id, value] of fieldsOf(message)) {
        const inner = HOLDERS[kind][id];
        if (inner && typeof value !== 'number') open.push([inner, value]);
      }
    } else if (numberOf(message, TENSOR.dataLocation)) {
      const location = partsOf(message, TENSOR.externalData).find((entry) => textOf(entry, 1) === 'location');
      return textOf(location, 2);
    }
  }
  return undefined;
}

function signatureOf(model: Uint8Array): Signature {
  const start = new TextDecoder().decode(model.subarray(0, 64));
  const lookalike = LOOKALIKES.find(([pattern]) => pattern.test(start));
  if (lookalike) throw new Damaged(lookalike[1]);
  const [graph] = partsOf(model, MODEL.graph);
  if (!graph) throw new Damaged('has no graph, so it is cut short or is not an ONNX model');
  const external = externalFile(model);
  if (external !== undefined) {
    throw new Damaged(
      `keeps its weights as external data, in ${JSON.stringify(external.slice(0, 200))}, and a model may not read other files. Save it as one file`,
    );
  }
  // Older exporters list the weights among the inputs.
  const weights = new Set(partsOf(graph, GRAPH.initializer).map((tensor) => textOf(tensor, TENSOR.name)));
  const inputs = partsOf(graph, GRAPH.input)
    .map(portOf)
    .filter(({ name }) => !weights.has(name));
  const [output] = partsOf(graph, GRAPH.output).map(portOf);
  if (inputs.length === 0 || !output) throw new Damaged(`has no ${output ? 'input' : 'output'}`);
  return { inputs, output };
}

export function readSignature({ name, bytes }: FileArgument): Signature {
  try {
    return signatureOf(bytes);
  } catch (error) {
    throw error instanceof Damaged ? new UserError(`${name} ${error.message}.`) : error;
  }
}

const varintBytes = (value: number): number[] =>
  value < 128 ? [value] : [(value % 128) | 128, ...varintBytes(Math.floor(value / 128))];

/** A message without the fields that a path of ids leads to. */
function without(message: Uint8Array, [first, ...rest]: readonly number[]): Uint8Array {
  return concat(
    fieldsOf(message).flatMap(([id, value, whole]) => {
      if (id !== first || typeof value === 'number') return [whole];
      if (rest.length === 0) return [];
      const inner = without(value, rest);
      return [Uint8Array.from([8 * id + WIRE.bytes, inner.length].flatMap(varintBytes)), inner];
    }),
  );
}

/**
 * The model without the shapes that it claims for its results. Many upscalers give their output's sides the names of
 * their input's, and the runtime then takes the two to be equal.
 */
export const withoutClaimedShapes = (model: Uint8Array): Uint8Array =>
  without(without(model, [MODEL.graph, GRAPH.valueInfo]), [MODEL.graph, GRAPH.output, ...SHAPE_PATH]);
