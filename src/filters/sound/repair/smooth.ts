// Draws a smooth curve through readings of very unequal worth, as stiff as the readings themselves make likely.

/** What the curve is charged for: any change, or any bend. */
export const CHANGES = [1, -1];
export const BENDS = [1, -2, 1];

function fitCurve(readings: Float64Array, weights: Float64Array, charge: readonly number[], stiffness: number) {
  const { length } = readings;
  // The three diagonals of a symmetric matrix, which become its factors in place.
  const bands = [weights.map((weight) => weight + 1e-3), new Float64Array(length), new Float64Array(length)];
  for (let start = 0; start + charge.length <= length; start++) {
    for (let a = 0; a < charge.length; a++) {
      for (let b = a; b < charge.length; b++) bands[b - a][start + a] += stiffness * charge[a] * charge[b];
    }
  }
  const [diagonal, first, second] = bands;
  const curve = readings.map((reading, n) => reading * weights[n]);
  // Twice the negative log of the likelihood, but for a constant.
  let cost = -(length - charge.length + 1) * Math.log(stiffness);
  for (let n = 0; n < length; n++) {
    const [one, two] = [first[n] / diagonal[n], second[n] / diagonal[n]];
    cost += Math.log(diagonal[n]) - curve[n] ** 2 / diagonal[n];
    if (n + 1 < length) {
      diagonal[n + 1] -= one * first[n];
      first[n + 1] -= one * second[n];
      curve[n + 1] -= one * curve[n];
    }
    if (n + 2 < length) {
      diagonal[n + 2] -= two * second[n];
      curve[n + 2] -= two * curve[n];
    }
  }
  for (let n = length - 1; n >= 0; n--) {
    curve[n] = (curve[n] - first[n] * (curve[n + 1] ?? 0) - second[n] * (curve[n + 2] ?? 0)) / diagonal[n];
  }
  return { curve, cost };
}

/** `weights` are the inverse variances of the readings. `sizes` are the usual sizes of a change or a bend to choose from. */
export function smooth(
  readings: Float64Array,
  weights: Float64Array,
  charge: readonly number[],
  sizes: readonly number[],
): Float64Array {
  const fits = sizes.map((size) => fitCurve(readings, weights, charge, 1 / size ** 2));
  return fits.reduce((best, fit) => (fit.cost < best.cost ? fit : best)).curve;
}
