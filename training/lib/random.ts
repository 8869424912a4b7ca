export interface Random {
  /** Uniform in [low, high). */
  between(low: number, high: number): number;
  /** Uniform in the logarithm, for sizes. */
  scale(low: number, high: number): number;
  below(count: number): number;
  chance(probability: number): boolean;
  pick<T>(choices: readonly T[]): T;
}

/** A Weyl sequence put through an integer hash. */
export function seeded(seed: number): Random {
  let state = Math.imul(seed + 1, 0x2c1b3c6d);
  function next(): number {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  }
  return {
    between: (low, high) => low + (high - low) * next(),
    scale: (low, high) => low * (high / low) ** next(),
    below: (count) => Math.floor(next() * count),
    chance: (probability) => next() < probability,
    pick: (choices) => choices[Math.floor(next() * choices.length)],
  };
}

/** Nearly normal, with a deviation of 1. */
export const gaussian = (random: Random): number =>
  2 * (random.between(0, 1) + random.between(0, 1) + random.between(0, 1) - 1.5);
