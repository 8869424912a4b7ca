// The networks, laid out as in tritical's nnedi3_weights.bin. The trainer writes our own in the same form.
import { UserError } from '../../../platform/errors.ts';

/** Width and height, by `nsize`. */
export const WINDOWS = [
  [8, 6],
  [16, 6],
  [32, 6],
  [48, 6],
  [8, 4],
  [16, 4],
  [32, 4],
] as const;
/** By `nns`. */
export const NEURONS = [16, 32, 64, 128, 256] as const;

export interface Architecture {
  readonly width: number;
  readonly height: number;
  readonly neurons: number;
}

/** Both kinds of prescreener start with four neurons on a window. */
export const SCREEN_NEURONS = 4;
export const OLD_SCREEN = { width: 12, height: 4, left: 5, floats: 252 };
export const NEW_SCREEN = { width: 16, height: 4, left: 6, floats: 280 };

/** Where a new prescreener keeps the weight from an input to a neuron of its first layer. */
export const newScreenIndex = (neuron: number, input: number): number => 32 * (input >> 3) + 8 * neuron + (input & 7);

export const architectureOf = (nsize: number, nns: number): Architecture => ({
  width: WINDOWS[nsize][0],
  height: WINDOWS[nsize][1],
  neurons: NEURONS[nns],
});

export const nameOf = ({ width, height, neurons }: Architecture): string => `${width}x${height}x${neurons}`;

/** A network is its gates' kernels, its values' kernels, and then the biases in the same order. */
export const networkFloats = ({ width, height, neurons }: Architecture): number => 2 * neurons * (width * height + 1);

/** In the order of the file, which holds two networks of each, for one `etype` and then for the other. */
const ARCHITECTURES = NEURONS.flatMap((_, nns) => WINDOWS.map((_, nsize) => architectureOf(nsize, nns)));

const pairsFloats = (list: readonly Architecture[]): number =>
  list.reduce((sum, each) => sum + 2 * networkFloats(each), 0);

export const screenOffset = (pscrn: number): number =>
  pscrn === 1 ? 0 : OLD_SCREEN.floats + (pscrn - 2) * NEW_SCREEN.floats;

export const predictorOffset = (nsize: number, nns: number, etype: number): number =>
  screenOffset(5) +
  etype * pairsFloats(ARCHITECTURES) +
  pairsFloats(ARCHITECTURES.slice(0, nns * WINDOWS.length + nsize));

export const FILE_BYTES = 4 * predictorOffset(0, 0, 2);
export const WEIGHTS_FILE = 'nnedi3_weights.bin';

export function checkWeightsSize(name: string, size: number): void {
  if (size !== FILE_BYTES)
    throw new UserError(`${name} is not NNEDI3's weights file: it has ${size} bytes, not ${FILE_BYTES}.`);
}
