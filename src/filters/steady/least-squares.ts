// Fitting a series of values to conditions that each tie up to three neighbours together.

export const SLOPE = [-1, 1];
export const BEND = [1, -2, 1];

export class SeriesFit {
  /** The main diagonal of the normal equations, and the two beside it. */
  private readonly diagonals: Float64Array[];
  private readonly side: Float64Array;

  constructor(readonly length: number) {
    this.diagonals = [0, 1, 2].map(() => new Float64Array(length + 2));
    this.side = new Float64Array(length + 2);
  }

  /** Asks that the values from `first` on, times `taps`, add up to `wanted`. `weight` is one over the variance. */
  ask(first: number, taps: readonly number[], wanted: number, weight: number): void {
    for (let i = 0; i < taps.length; i++) {
      this.side[first + i] += weight * taps[i] * wanted;
      for (let j = i; j < taps.length; j++) this.diagonals[j - i][first + i] += weight * taps[i] * taps[j];
    }
  }

  /** Can be called once. */
  solve(): Float64Array {
    const { length, side } = this;
    const [main, near, far] = this.diagonals;
    for (let i = 0; i < length; i++) {
      const first = near[i] / main[i];
      const second = far[i] / main[i];
      main[i + 1] -= first * near[i];
      near[i + 1] -= first * far[i];
      main[i + 2] -= second * far[i];
      side[i + 1] -= first * side[i];
      side[i + 2] -= second * side[i];
    }
    for (let i = length - 1; i >= 0; i--) side[i] = (side[i] - near[i] * side[i + 1] - far[i] * side[i + 2]) / main[i];
    return side.subarray(0, length);
  }
}
