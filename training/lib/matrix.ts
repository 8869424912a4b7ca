// Matrices in the kernels' memory. Nothing is freed: a whole run allocates a few hundred megabytes.
import { kernels } from '#kernels/training';
import type { KernelCall } from '../../src/engine/kernel.ts';

const PAGES = 32000;
const memory = new WebAssembly.Memory({ initial: PAGES, maximum: 65536, shared: true });

type Direct<Kernels> = {
  [Name in keyof Kernels]: Kernels[Name] extends (...args: infer Args) => KernelCall
    ? (...args: Args) => number
    : never;
};

/** A module's kernels, called directly on this memory. */
export async function direct<Kernels extends Record<string, (...args: never[]) => KernelCall>>(
  bindings: Kernels,
): Promise<Direct<Kernels>> {
  const module = await Object.values(bindings)[0]().module.compile();
  return new WebAssembly.Instance(module, { env: { memory } }).exports as Direct<Kernels>;
}

export const simd = await direct(kernels);

let used = 64;

export function allocate(bytes: number): Uint8Array {
  const block = new Uint8Array(memory.buffer, used, bytes);
  used += Math.ceil(bytes / 64) * 64;
  return block;
}

/** A copy in the kernels' memory. */
export function resident(bytes: Uint8Array): Uint8Array {
  const copy = allocate(bytes.length);
  copy.set(bytes);
  return copy;
}

export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  /** Floats from one row to the next. */
  readonly stride: number;
  readonly data: Float32Array;
  readonly address: number;
}

export function matrix(rows: number, columns: number, entry?: (row: number, column: number) => number): Matrix {
  // Rows that are a large power of two apart would compete for the same cache lines.
  const stride = columns % 64 ? columns : columns + 16;
  const address = allocate(4 * rows * stride).byteOffset;
  const data = new Float32Array(memory.buffer, address, rows * stride);
  for (let row = 0; entry && row < rows; row++) {
    for (let column = 0; column < columns; column++) data[row * stride + column] = entry(row, column);
  }
  return { rows, columns, stride, data, address };
}

export const entryOf = (m: Matrix, row: number, column: number): number => m.data[row * m.stride + column];

export const rowAddress = (m: Matrix, row: number): number => m.address + 4 * row * m.stride;

/** The address and the stride in bytes, from `column` on, as kernels take them. */
export const span = ({ address, stride }: Matrix, column = 0): [number, number] => [address + 4 * column, 4 * stride];

/** product = a b, or aᵀ b when `transposed`; added to what is there when `add`. */
export function multiply(product: Matrix, a: Matrix, b: Matrix, { transposed = false, add = false } = {}): void {
  const down = transposed ? 4 : 4 * a.stride;
  const across = transposed ? 4 * a.stride : 4;
  const { address, stride, rows, columns } = product;
  simd.multiply(a.address, down, across, b.address, 4 * b.stride, address, 4 * stride, rows, b.rows, columns, add);
}

/** target = keep target + gain source. */
export function blend(target: Matrix, keep: number, source: Matrix, gain: number): void {
  simd.blend(target.address, keep, source.address, gain, target.data.length);
}

/** The inverse square root of a symmetric, positive definite matrix, by the Newton-Schulz iteration. */
export function inverseRoot(m: Matrix): Matrix {
  const size = m.rows;
  const norm = Math.hypot(...m.data);
  const identity = matrix(size, size, (row, column) => Number(row === column));
  const root = matrix(size, size, (row, column) => entryOf(m, row, column) / norm);
  const [inverse, step, product] = [matrix(size, size), matrix(size, size), matrix(size, size)];
  blend(inverse, 0, identity, 1);
  for (let round = 0; round < 24; round++) {
    multiply(step, inverse, root);
    blend(step, -0.5, identity, 1.5);
    multiply(product, root, step);
    blend(root, 0, product, 1);
    multiply(product, step, inverse);
    blend(inverse, 0, product, 1);
  }
  blend(product, 0, inverse, norm ** -0.5);
  return product;
}
