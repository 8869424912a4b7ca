// What the learned filters share on this side of wasm/network/layer.ts: the order of a layer's weights, and their loading.
import { fromBase64, type Table, table } from '../engine/kernel.ts';
import { importOnce } from '../platform/import-once.ts';

/** A weight of 1, in a layer of whole numbers. */
export const WEIGHT_ONE = 2 ** 12;
/** The neurons that a layer works out together. */
export const BLOCK = 4;

/** A layer's 16-bit weights in the kernel's order: for each block of neurons and each pair of inputs, a pair for each neuron. */
export function inBlocks(inputs: number, neurons: number, weight: (input: number, neuron: number) => number): number[] {
  return Array.from({ length: inputs * neurons }, (_, at) => {
    const [block, within] = [Math.floor(at / (BLOCK * inputs)), at % (BLOCK * inputs)];
    return weight(2 * (within >> 3) + (within & 1), BLOCK * block + ((within >> 1) & 3));
  });
}

export type Weights<Name> = (name: Name) => Promise<Table>;

/** The tables in a trainer's file, which is fetched when the first is needed. */
export function storedWeights<Name extends string>(
  load: () => Promise<{ default: Record<Name, string> }>,
): Weights<Name> {
  const importStored = importOnce(load);
  const tables: Partial<Record<Name, Table>> = {};
  return async (name) => {
    const stored = (await importStored()).default;
    return (tables[name] ??= table(() => fromBase64(stored[name])));
  };
}
