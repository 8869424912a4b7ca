export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** The value with this share of the others below it. */
export const quantile = (sorted: ArrayLike<number>, share: number): number =>
  sorted[Math.round(share * (sorted.length - 1))];

/** Of two in the middle, the higher. */
export const median = (values: readonly number[]): number | undefined =>
  Float64Array.from(values).sort()[values.length >> 1];

/** The item whose value is the median. There must be one. */
export const medianBy = <T>(items: readonly T[], valueOf: (item: T) => number): T =>
  items.toSorted((a, b) => valueOf(a) - valueOf(b))[items.length >> 1];

export const decibels = (power: number): number => 10 * Math.log10(power);

/** 0 at `from` and 1 at `to`, which may be the lower. It is straight between them, and flat beyond. */
export const ramp = (value: number, from: number, to: number): number =>
  Math.max(0, Math.min((value - from) / (to - from), 1));

/** Solves the normal equations of a least-squares fit, whose matrix is positive definite. It overwrites both arguments. */
export function solve(matrix: number[][], sums: number[]): number[] {
  for (let pivot = 0; pivot < sums.length; pivot++) {
    for (let row = 0; row < sums.length; row++) {
      if (row === pivot) continue;
      const share = matrix[row][pivot] / matrix[pivot][pivot];
      for (let column = pivot; column < sums.length; column++) matrix[row][column] -= share * matrix[pivot][column];
      sums[row] -= share * sums[pivot];
    }
  }
  return sums.map((value, row) => value / matrix[row][row]);
}
