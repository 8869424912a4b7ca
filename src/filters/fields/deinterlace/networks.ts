// The networks, and the passes in which each quality uses them. training/deinterlace makes their weights.
import type { VideoFormat } from '../../../engine/format.ts';
import { table } from '../../../engine/kernel.ts';
import type { Refinement } from '../../motion/motion.ts';
import { storedWeights } from '../../network.ts';

/** Sizes are multiples of 8, and a network has at most 64 taps and 48 filters. */
export interface Design {
  /** How many of `TAPS` it reads. */
  readonly taps: number;
  readonly filters: number;
  /** In each of `depth` hidden layers. */
  readonly neurons: number;
  readonly depth: number;
}

export const DESIGNS = {
  small: { taps: 16, filters: 8, neurons: 16, depth: 1 },
  medium: { taps: 32, filters: 16, neurons: 16, depth: 2 },
  large: { taps: 56, filters: 32, neurons: 48, depth: 2 },
  smallNarrow: { taps: 16, filters: 16, neurons: 16, depth: 1 },
  mediumNarrow: { taps: 32, filters: 16, neurons: 32, depth: 2 },
} satisfies Record<string, Design>;

export type NetworkName = keyof typeof DESIGNS;

export interface Pass {
  /** What is done to the motion first. */
  readonly refinement: Refinement;
  readonly network: NetworkName;
  /** For the chroma of YUV. */
  readonly chroma: NetworkName;
  /**
   * For chroma of a quarter of the width. It aliases sideways, so a neighbour that was moved by part of a sample
   * is wrong in a way that networks which learned on luma have never seen.
   */
  readonly narrow: NetworkName;
}

const FAST: Pass = { refinement: ['solveOverTwo'], network: 'small', chroma: 'small', narrow: 'smallNarrow' };
const BALANCED: Pass = { ...FAST, refinement: ['adopt', 'solveOverTwo'], network: 'medium' };
const AGAIN: Pass = {
  refinement: ['solveOverTwo', 'adopt', 'solveOverTwo'],
  network: 'large',
  chroma: 'large',
  narrow: 'mediumNarrow',
};

export const QUALITIES = ['fast', 'balanced', 'best'] as const;

export type Quality = (typeof QUALITIES)[number];

export const PASSES: Record<Quality, readonly Pass[]> = {
  fast: [FAST],
  balanced: [BALANCED],
  best: [BALANCED, AGAIN],
};

export function networkFor(pass: Pass, { family, subW }: VideoFormat, plane: number): NetworkName {
  if (plane === 0 || family !== 'yuv') return pass.network;
  return subW > 1 ? pass.narrow : pass.chroma;
}

/** The scratch that wasm/network/corrector.ts needs. */
export const LAYERS_BYTES = 10_240;
export const CUES = 24;

/** The pictures, in the order of `Scene` in wasm/deinterlace/scene.ts. */
const [OWN, MOVED_BACK, MOVED_ON, BACK, ON] = [0, 1, 2, 3, 4];

type Tap = [picture: number, x: number, y: number];

/** A place and its mirror images. */
export const mirrored = (picture: number, x: number, y: number): Tap[] =>
  [...new Set([x, 0 - x])].flatMap((across) => [...new Set([y, 0 - y])].map((down): Tap => [picture, across, down]));

const moved = (x: number, y: number): Tap[] => [...mirrored(MOVED_BACK, x, y), ...mirrored(MOVED_ON, x, y)];

/** Where the networks look, around a missing pixel. The most useful come first. */
export const TAPS = table(() =>
  Int8Array.from(
    [
      [moved(0, 0), moved(0, 1), moved(0, 2), mirrored(OWN, 0, 1), mirrored(OWN, 0, 2)],
      [mirrored(BACK, 0, 0), mirrored(ON, 0, 0)],
      [mirrored(OWN, 1, 1), mirrored(OWN, 2, 1), mirrored(OWN, 0, 3), mirrored(OWN, 1, 0), moved(1, 0)],
      [moved(0, 3), mirrored(OWN, 3, 1), mirrored(OWN, 1, 2), mirrored(OWN, 2, 3), moved(1, 1)],
    ].flat(3),
  ),
);

/** The inputs and outputs of each layer. */
export const layersOf = ({ taps, filters, neurons, depth }: Design): [inputs: number, outputs: number][] => [
  [taps, filters],
  [CUES + filters, neurons],
  ...Array.from({ length: depth - 1 }, (): [number, number] => [neurons, neurons]),
  [neurons, filters],
];

export const builtInWeights = storedWeights<NetworkName>(() => import('./weights.json'));
