// How pictures lie in a model's tensors. Outside the worker, a tile is just its planes, one after another.
import { MAX_SIDE } from '../../engine/clip.ts';
import type { Size } from '../../engine/format.ts';
import { UserError } from '../../platform/errors.ts';
import type { Port, Signature } from './onnx-file.ts';

export type SampleType = 'fp32' | 'fp16';
/** Half floats come as their bits. */
export type Floats = Float32Array | Uint16Array;

export interface Tile extends Size {
  /** Frame by frame, and within a frame channel by channel. */
  readonly planes: number;
  readonly samples: Floats;
}

/** One way to read a tensor's axes: N is the batch, T frames, C channels, H rows and W columns. */
export interface InputLayout {
  readonly name: string;
  readonly type: SampleType;
  readonly axes: string;
  /** Undefined for H and W where the model takes any size. */
  readonly sizes: readonly (number | undefined)[];
}

export interface Layout {
  readonly inputs: readonly InputLayout[];
  readonly output: { readonly name: string; readonly type: SampleType };
  /** Of all inputs together. */
  readonly planes: number;
  readonly fixed: Partial<Size>;
  /** The model loses this many pixels at each edge, so each tile is given as many more. */
  readonly margin?: number;
}

const ORDERS: Record<number, readonly string[] | undefined> = {
  2: ['HW'],
  3: ['CHW', 'HWC'],
  4: ['NCHW', 'NHWC'],
  5: ['NTCHW', 'NCTHW', 'NTHWC'],
};
const MOST_PLANES = 64;
/** Tried in turn where a model leaves them open. */
const CHANNEL_GUESSES = [3, 1];
const FRAME_GUESS = 3;

export const newFloats = (type: SampleType, length: number): Floats =>
  type === 'fp16' ? new Uint16Array(length) : new Float32Array(length);

const planesOf = (axes: string, sizes: InputLayout['sizes']): number =>
  sizes.reduce<number>((count, size = 1, axis) => ('HW'.includes(axes[axis]) ? count : count * size), 1);

const describeSizes = (sizes: InputLayout['sizes']): string => `[${sizes.map((size) => size ?? '?').join(', ')}]`;

/** The orders that fit a shape, the likeliest first: channels are few, and are rarely left open. */
function ordersFor(sizes: InputLayout['sizes']): string[] {
  const sizeOf = (axes: string, axis: string) => sizes[axes.indexOf(axis)];
  const fits = (axes: string) =>
    planesOf(axes, sizes) <= MOST_PLANES &&
    [...'HW'].every((axis) => (sizeOf(axes, axis) ?? MAX_SIDE) > 4 && (sizeOf(axes, axis) ?? 0) <= MAX_SIDE);
  const doubt = (axes: string) =>
    (CHANNEL_GUESSES.includes(sizeOf(axes, 'C') ?? 3) ? 0 : 1) +
    planesOf(axes, sizes) / MOST_PLANES / 2 +
    (sizeOf(axes, 'C') === undefined ? 2 : 0);
  return (ORDERS[sizes.length] ?? []).filter(fits).sort((a, b) => doubt(a) - doubt(b));
}

function typeOf(file: string, role: string, { name, type }: Port): SampleType {
  if (type === 'fp32' || type === 'fp16') return type;
  throw new UserError(`${file} has the ${type} ${role} "${name}", but only fp32 and fp16 pictures can be used.`);
}

function readingsOf(file: string, port: Port): InputLayout[] {
  const { name, sizes = [undefined, undefined, undefined, undefined] } = port;
  const orders = ordersFor(sizes);
  if (orders.length === 0) {
    throw new UserError(`${file} has the input "${name}" of shape ${describeSizes(sizes)}, which is not a picture.`);
  }
  const type = typeOf(file, 'input', port);
  const isOpen = (axes: string) => axes.includes('C') && sizes[axes.indexOf('C')] === undefined;
  return (isOpen(orders[0]) ? orders : orders.slice(0, 1)).flatMap((axes) =>
    (isOpen(axes) ? CHANNEL_GUESSES : [1]).map((channels) => {
      const guesses: Record<string, number | undefined> = { N: 1, T: FRAME_GUESS, C: channels };
      return { name, type, axes, sizes: sizes.map((size, axis) => size ?? guesses[axes[axis]]) };
    }),
  );
}

/** The layouts that a model may have. There are several only where it leaves its channels open. */
export function layoutsOf(file: string, signature: Signature): Layout[] {
  const readings = signature.inputs.map((port) => readingsOf(file, port));
  const output = { name: signature.output.name, type: typeOf(file, 'output', signature.output) };
  return readings[0].map((_, guess) => {
    const inputs = readings.map((each) => each[Math.min(guess, each.length - 1)]);
    if (inputs.some(({ type }) => type !== inputs[0].type)) throw new UserError(`${file} mixes fp32 and fp16 inputs.`);
    const fixed = (axis: string) => inputs.map(({ axes, sizes }) => sizes[axes.indexOf(axis)]).find(Boolean);
    const planes = inputs.reduce((sum, { axes, sizes }) => sum + planesOf(axes, sizes), 0);
    return { inputs, output, planes, fixed: { width: fixed('W'), height: fixed('H') } };
  });
}

/** Copies samples from one order of axes to another. `sizes` goes with `from`. */
function reordered(samples: Floats, sizes: readonly number[], from: string, to: string): Floats {
  if (from === to) return samples;
  const result = samples.slice();
  const lengths = [...to].map((axis) => sizes[from.indexOf(axis)]);
  const strides = [...to].map((axis) => sizes.slice(from.indexOf(axis) + 1).reduce((a, b) => a * b, 1));
  let written = 0;
  function copy(axis: number, start: number): void {
    const [length, stride] = [lengths[axis], strides[axis]];
    if (axis < to.length - 1) for (let i = 0; i < length; i++) copy(axis + 1, start + i * stride);
    else for (let i = 0; i < length; i++) result[written++] = samples[start + i * stride];
  }
  copy(0, 0);
  return result;
}

function withMargin(tile: Tile, margin = 0): Tile {
  if (margin === 0) return tile;
  const [width, height] = [tile.width + 2 * margin, tile.height + 2 * margin];
  const samples = newFloats(tile.samples instanceof Float32Array ? 'fp32' : 'fp16', tile.planes * width * height);
  for (let plane = 0, at = 0; plane < tile.planes; plane++) {
    for (let y = -margin; y < tile.height + margin; y++, at += width) {
      const from = (plane * tile.height + Math.max(0, Math.min(y, tile.height - 1))) * tile.width;
      const row = tile.samples.subarray(from, from + tile.width);
      samples.fill(row[0], at, at + margin).set(row, at + margin);
      samples.fill(row[tile.width - 1], at + margin + tile.width, at + width);
    }
  }
  return { ...tile, width, height, samples };
}

const planarOrder = (axes: string): string => [...'NTCHW'].filter((axis) => axes.includes(axis)).join('');

/** A tile as the tensors of the model's inputs, which take its planes in order. */
export function toTensors({ inputs, margin }: Layout, tile: Tile): { data: Floats; dims: number[] }[] {
  const { width, height, samples } = withMargin(tile, margin);
  let taken = 0;
  return inputs.map(({ axes, sizes }) => {
    const dims = sizes.map((size, axis) => size ?? (axes[axis] === 'W' ? width : height));
    const own = samples.subarray(taken, (taken += planesOf(axes, sizes) * width * height));
    const planar = planarOrder(axes);
    const planarDims = [...planar].map((axis) => dims[axes.indexOf(axis)]);
    return { data: reordered(own, planarDims, planar, axes), dims };
  });
}

/** The model's result as a tile. Its layout need not be the input's. */
export function fromTensor({ inputs }: Layout, data: Floats, dims: readonly number[]): Tile {
  const orders = ORDERS[dims.length] ?? [];
  const fewest = Math.min(...orders.map((axes) => planesOf(axes, dims)));
  // A tiny tile can be narrower than its channels are many, so the input's order wins wherever it could be right.
  const couldBe = (axes: string) => planesOf(axes, dims) === fewest || [1, 3].includes(dims[axes.indexOf('C')]);
  const likeInput = (axes: string) =>
    Number(axes.slice(-3) === inputs[0].axes.slice(-3)) + Number(axes === inputs[0].axes);
  const [axes] = orders.filter(couldBe).sort((a, b) => likeInput(b) - likeInput(a));
  const [width, height] = [...'WH'].map((axis) => dims[axes?.indexOf(axis)]);
  if (!axes || planesOf(axes, dims) > MOST_PLANES || !(width * height > 0)) {
    throw new UserError(`gives a result of shape ${describeSizes(dims)}, which is not a picture.`);
  }
  return { width, height, planes: planesOf(axes, dims), samples: reordered(data, dims, axes, planarOrder(axes)) };
}
