export type Vector = readonly number[];
/** Three rows of three. */
export type Matrix = readonly Vector[];

const INDICES = [0, 1, 2];

export const diagonal = (values: Vector): Matrix => INDICES.map((i) => INDICES.map((j) => (i === j ? values[i] : 0)));

export const IDENTITY = diagonal([1, 1, 1]);

export const transposed = (matrix: Matrix): Matrix => INDICES.map((j) => matrix.map((row) => row[j]));

export const transform = (matrix: Matrix, vector: Vector): Vector =>
  matrix.map((row) => row[0] * vector[0] + row[1] * vector[1] + row[2] * vector[2]);

/** The last matrix acts first. */
export const product = (...matrices: Matrix[]): Matrix =>
  matrices.reduce((left, right) => left.map((row) => transform(transposed(right), row)));

const cross = (a: Vector, b: Vector): Vector =>
  INDICES.map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);

export function inverse(matrix: Matrix): Matrix {
  const cofactors = INDICES.map((i) => cross(matrix[(i + 1) % 3], matrix[(i + 2) % 3]));
  const [determinant] = transform(matrix, cofactors[0]);
  return transposed(cofactors).map((row) => row.map((value) => value / determinant));
}
