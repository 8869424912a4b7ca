// Where the networks come from: the user's nnedi3_weights.bin, or our own, which training/ makes.
import { fromBase64 } from '../../../engine/kernel.ts';
import { anyOf, type FileArgument } from '../../../engine/params.ts';
import { UserError } from '../../../platform/errors.ts';
import { importOnce } from '../../../platform/import-once.ts';
import {
  type Architecture,
  architectureOf,
  checkWeightsSize,
  nameOf,
  networkFloats,
  NEURONS,
  NEW_SCREEN,
  OLD_SCREEN,
  predictorOffset,
  screenOffset,
  WEIGHTS_FILE,
  WINDOWS,
} from './layout.ts';

const importWeights = importOnce(() => import('./weights.json'));

/** The values of `nns` that our own weights have, by `nsize`. */
export const BUILT_IN: Readonly<Record<number, readonly number[]>> = { 0: [1, 2, 3, 4], 4: [1], 5: [1], 6: [1] };

/** No trained weight comes near this. Other data of the same length does, or is not a number at all. */
const LARGEST_WEIGHT = 1e6;

export interface NetworkChoice {
  readonly nsize: number;
  readonly nns: number;
  readonly qual: number;
  readonly etype: number;
  readonly pscrn: number;
  readonly weights?: FileArgument;
}

export interface Networks {
  /** Absent when `pscrn` is 0. */
  readonly prescreener?: Float32Array;
  /** One for each step of `qual`. */
  readonly predictors: readonly Float32Array[];
}

function fromFile({ name, bytes }: FileArgument, { nsize, nns, qual, etype, pscrn }: NetworkChoice): Networks {
  checkWeightsSize(name, bytes.length);
  function floatsAt(offset: number, count: number): Float32Array {
    const floats = new Float32Array(new Uint8Array(bytes.subarray(4 * offset, 4 * (offset + count))).buffer);
    if (floats.every((weight) => Math.abs(weight) < LARGEST_WEIGHT)) return floats;
    throw new UserError(`${name} is damaged: it holds numbers that cannot be weights.`);
  }
  const length = networkFloats(architectureOf(nsize, nns));
  return {
    prescreener: pscrn ? floatsAt(screenOffset(pscrn), (pscrn === 1 ? OLD_SCREEN : NEW_SCREEN).floats) : undefined,
    predictors: Array.from({ length: qual }, (_, n) =>
      floatsAt(predictorOffset(nsize, nns, etype) + n * length, length),
    ),
  };
}

/** The network that gives for a window what `network` gives for that window upside down. */
function upsideDown(network: Float32Array, { width, height, neurons }: Architecture): Float32Array {
  return network.map((weight, index) => {
    const row = Math.floor(index / width) % height;
    return index < 2 * neurons * width * height ? network[index + (height - 1 - 2 * row) * width] : weight;
  });
}

const decode = (base64: string): Float32Array => new Float32Array(fromBase64(base64).buffer);

async function loadBuiltIn({ nsize, nns, qual, etype, pscrn }: NetworkChoice): Promise<Networks> {
  const stored: Record<string, string[]> = (await importWeights()).default;
  const architecture = architectureOf(nsize, nns);
  const network = decode(stored[nameOf(architecture)][etype]);
  return {
    prescreener: pscrn ? decode(stored.prescreeners[pscrn - 1]) : undefined,
    predictors: qual === 1 ? [network] : [network, upsideDown(network, architecture)],
  };
}

function missing({ nsize, nns }: NetworkChoice): UserError {
  const asked = `nsize ${nsize} (${WINDOWS[nsize].join('x')}) with nns ${nns} (${NEURONS[nns]} neurons)`;
  const offered = Object.entries(BUILT_IN).map(([size, counts]) => `nsize ${size} with nns ${anyOf(counts)}`);
  return new UserError(
    `the built-in weights lack ${asked}; drop the original ${WEIGHTS_FILE} on the studio or pass it as weights, or choose ${offered.join('; ')}.`,
  );
}

/** Checks that the chosen networks exist, and gives a function that loads them. */
export function findNetworks(choice: NetworkChoice): () => Promise<Networks> {
  const isBuiltIn = BUILT_IN[choice.nsize]?.includes(choice.nns);
  // A file that is merely installed must not change the pixels of a recipe that works without it.
  if (choice.weights && !(choice.weights.standby && isBuiltIn)) {
    const networks = fromFile(choice.weights, choice);
    return async () => networks;
  }
  if (!isBuiltIn) throw missing(choice);
  return () => loadBuiltIn(choice);
}
