// The networks that double a plane. The kernels, the shaders and the trainer in training/upscale all follow this plan.
// Values come in pairs of channels. Level 0 is the input, and each layer but the last makes the next level.

export interface Design {
  /** Whether it is given what the neighbouring frames show: see hints.ts. */
  readonly hinted: boolean;
  /** The channels of each hidden level, in multiples of 8. */
  readonly channels: readonly number[];
}

export const QUALITIES = ['fast', 'best'] as const;

export type Quality = (typeof QUALITIES)[number];

export const DESIGNS: Record<Quality, Design> = {
  fast: { hinted: false, channels: [16, 8, 8] },
  best: { hinted: true, channels: [32, 24, 24, 24] },
};

/** Pair 0 of the input is a pixel and the one to its right. These follow it. */
export const HINT_PAIRS = 3;
/** The last layer gives what to add to a pixel for each of the four that replace it, in reading order. */
export const PHASES = 4;

/** A pair of channels that a layer reads, and where that is from the pixel that it makes. */
export type Term = readonly [level: number, pair: number, x: number, y: number];

export interface Layer {
  readonly terms: readonly Term[];
  readonly outputs: number;
}

/** A round window of 40 pixels, with its centre first. */
export const WINDOW: readonly Term[] = [
  ...[0, -4, -2, 2].map((x): Term => [0, 0, x, 0]),
  ...[-2, -1, 1, 2].flatMap((y) => [-2, 0, 2].map((x): Term => [0, 0, x, y])),
  ...[-3, 3].flatMap((y) => [-1, 1].map((x): Term => [0, 0, x, y])),
];

/** `pairs` pairs from `first` on, at 3x3 places. */
const around = (level: number, pairs: number, first = 0): Term[] =>
  [-1, 0, 1].flatMap((y) =>
    [-1, 0, 1].flatMap((x) => Array.from({ length: pairs }, (_, pair): Term => [level, first + pair, x, y])),
  );

/** The last layer reads the input too, so the hidden ones need only learn what a linear filter gets wrong. */
export function layersOf({ hinted, channels }: Design): Layer[] {
  const input = hinted ? [...WINDOW, ...around(0, HINT_PAIRS, 1)] : WINDOW;
  const hidden = channels.map((count, index) => around(index + 1, count / 2));
  return [
    ...channels.map((outputs, index) => ({ terms: index === 0 ? input : hidden[index - 1], outputs })),
    { terms: [...input, ...hidden[hidden.length - 1]], outputs: PHASES },
  ];
}
