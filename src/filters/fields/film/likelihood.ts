// How likely a few samples are, if they show given places in a film. Each pixel's steps from picture to picture are
// taken to be Gaussian, of any size, and each sample has noise of its own. A place between two pictures is a blend.
import type { FieldOrder } from '../../../engine/props.ts';
import type { Series } from '../diagnosis/distances.ts';

/** How much each step is like the one before: below 0 in fast motion, and near 1 in slow. */
const STEADINESS = [-0.35, 0.2, 0.65, 0.9];
/** The noise's power, against that of a step between pictures. */
const NOISES = [0.0005, 0.003, 0.015, 0.07, 0.3, 1.5, 10];

const FRAME_TRIALS = NOISES.map((noise) => ({ noise, aliasing: 0 }));
/** Fine detail sets the top fields apart from the bottom ones: a second film, which each field shows with its own sign. */
const FIELD_TRIALS = NOISES.flatMap((noise) => [0.1, 5].map((times) => ({ noise, aliasing: times * noise })));
/** The power of that film's first picture, against that of a step. */
const STILL_ALIASING = 30;
/** Added to every distance, so that a change that nobody could see proves nothing. */
export const FAINT = 0.05;

/** The products of the steps within `size` samples from `first`: the lower triangle, by rows. */
export function stepProducts({ between }: Series, first: number, size: number): Float64Array {
  const apart = (a: number, b: number) => (a === b ? 0 : between(first + a, first + b) + FAINT);
  const products = new Float64Array((size * (size - 1)) / 2);
  for (let a = 1, at = 0; a < size; a++) {
    for (let b = 1; b <= a; b++) {
      products[at++] = (apart(a, b - 1) + apart(a - 1, b) - apart(a, b) - apart(a - 1, b - 1)) / 2;
    }
  }
  return products;
}

/** Inverts a positive definite matrix in place, and gives its determinant. */
export function invert(matrix: Float64Array, size: number): number {
  let determinant = 1;
  for (let pivot = 0; pivot < size; pivot++) {
    const own = pivot * size;
    const value = matrix[own + pivot];
    determinant *= value;
    matrix[own + pivot] = 1;
    for (let column = 0; column < size; column++) matrix[own + column] /= value;
    for (let row = 0; row < size * size; row += size) {
      const factor = matrix[row + pivot];
      if (row === own || factor === 0) continue;
      matrix[row + pivot] = 0;
      for (let column = 0; column < size; column++) matrix[row + column] -= factor * matrix[own + column];
    }
  }
  return determinant;
}

/** The products to expect of the steps between `places`, with no noise. */
function expectedProducts(places: readonly number[], steadiness: number): Float64Array {
  const size = places.length - 1;
  // Each step between samples covers parts of at most two steps between pictures.
  const parts = places.slice(1).map((to, index) => {
    const from = places[index];
    const picture = Math.floor(from);
    return { picture, first: Math.min(to, picture + 1) - from, second: Math.max(0, to - picture - 1) };
  });
  const likeness = Array.from({ length: size + 3 }, (_, gap) => steadiness ** gap);
  return new Float64Array(size * size).map((_, at) => {
    const [a, b] = [parts[Math.floor(at / size)], parts[at % size]];
    const gap = a.picture - b.picture;
    return (
      (a.first * b.first + a.second * b.second) * likeness[Math.abs(gap)] +
      a.second * b.first * likeness[Math.abs(gap + 1)] +
      a.first * b.second * likeness[Math.abs(gap - 1)]
    );
  });
}

/** The same for a film whose sign changes with each sample. A step then holds the sum of two samples of it. */
function aliasedProducts(expected: Float64Array, size: number): Float64Array {
  const summedAcross = (matrix: Float64Array) =>
    matrix.map((_, at) => {
      const [row, column] = [Math.floor(at / size), at % size];
      let sum = 0;
      for (let step = 0; step < size; step++) sum += Math.sign(row - step) * matrix[column * size + step];
      return sum;
    });
  const signOf = (at: number) => ((Math.floor(at / size) + (at % size)) % 2 === 0 ? 1 : -1);
  return summedAcross(summedAcross(expected)).map((product, at) => signOf(at) * (product + STILL_ALIASING));
}

export interface Explanation {
  /** The negative log likelihood for each step, at the steadiness and the noise that suit best. */
  misfit(products: Float64Array): number;
  /** That noise. */
  noise(products: Float64Array): number;
}

/** `places` rise by at most 1 from each sample to the next. */
export function explanationBy(places: readonly number[], order: FieldOrder): Explanation {
  const size = places.length - 1;
  const terms = (size * (size + 1)) / 2;
  const trials = order === 'progressive' ? FRAME_TRIALS : FIELD_TRIALS;
  const weights = new Float64Array(STEADINESS.length * trials.length * terms);
  const matrix = new Float64Array(size * size);
  const ofNoise = matrix.map((_, at) => [2, -1][Math.abs(Math.floor(at / size) - (at % size))] ?? 0);
  let filled = 0;
  for (const steadiness of STEADINESS) {
    const expected = expectedProducts(places, steadiness);
    const ofAliasing = aliasedProducts(expected, size);
    for (const { noise, aliasing } of trials) {
      for (let at = 0; at < matrix.length; at++)
        matrix[at] = expected[at] + noise * ofNoise[at] + aliasing * ofAliasing[at];
      const scale = invert(matrix, size) ** (1 / size);
      for (let a = 0; a < size; a++) {
        for (let b = 0; b <= a; b++) weights[filled++] = (a === b ? 1 : 2) * scale * matrix[a * size + b];
      }
    }
  }
  function best(products: Float64Array) {
    let [least, trial] = [Infinity, 0];
    for (let at = 0; at < weights.length; at += terms) {
      let sum = 0;
      for (let term = 0; term < terms; term++) sum += weights[at + term] * products[term];
      if (sum < least) {
        least = sum;
        trial = at / terms;
      }
    }
    return { least, trial };
  }
  return {
    misfit: (products) => Math.log(Math.max(best(products).least, FAINT)) / 2,
    noise: (products) => trials[best(products).trial % trials.length].noise,
  };
}
