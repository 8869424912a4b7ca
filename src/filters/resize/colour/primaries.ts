import { diagonal, IDENTITY, inverse, type Matrix, product, transform, transposed, type Vector } from './matrix3.ts';

/** A set of primaries, as the matrix from its linear RGB to XYZ. */
export type Primaries = Matrix;

const xyz = ([x, y]: Vector): Vector => [x / y, 1, (1 - x - y) / y];

export function gamut(white: Vector, ...colours: Vector[]): Primaries {
  const unscaled = transposed(colours.map(xyz));
  return product(unscaled, diagonal(transform(inverse(unscaled), xyz(white))));
}

export const D65 = [0.3127, 0.329];
const ILLUMINANT_C = [0.31, 0.316];
const DCI_WHITE = [0.314, 0.351];

const SMPTE_C = gamut(D65, [0.63, 0.34], [0.31, 0.595], [0.155, 0.07]);
const p3 = (white: Vector) => gamut(white, [0.68, 0.32], [0.265, 0.69], [0.15, 0.06]);

/** By VapourSynth's name, with the H.273 code point. */
export const PRIMARIES = {
  '709': [1, gamut(D65, [0.64, 0.33], [0.3, 0.6], [0.15, 0.06])],
  '470m': [4, gamut(ILLUMINANT_C, [0.67, 0.33], [0.21, 0.71], [0.14, 0.08])],
  '470bg': [5, gamut(D65, [0.64, 0.33], [0.29, 0.6], [0.15, 0.06])],
  '170m': [6, SMPTE_C],
  '240m': [7, SMPTE_C],
  film: [8, gamut(ILLUMINANT_C, [0.681, 0.319], [0.243, 0.692], [0.145, 0.049])],
  '2020': [9, gamut(D65, [0.708, 0.292], [0.17, 0.797], [0.131, 0.046])],
  st428: [10, IDENTITY],
  xyz: [10, IDENTITY],
  'st431-2': [11, p3(DCI_WHITE)],
  'st432-1': [12, p3(D65)],
  'ebu3213-e': [22, gamut(D65, [0.63, 0.34], [0.295, 0.605], [0.155, 0.077])],
} as const satisfies Record<string, readonly [number, Primaries]>;

const BRADFORD: Matrix = [
  [0.8951, 0.2664, -0.1614],
  [-0.7502, 1.7135, 0.0367],
  [0.0389, -0.0685, 1.0296],
];

/** From one linear RGB to another. White stays white, by Bradford's adaptation. */
export function gamutMatrix(from: Primaries, to: Primaries): Matrix {
  const [before, after] = [from, to].map((primaries) => transform(product(BRADFORD, primaries), [1, 1, 1]));
  const adaptation = diagonal(after.map((cone, index) => cone / before[index]));
  return product(inverse(to), inverse(BRADFORD), adaptation, BRADFORD, from);
}
