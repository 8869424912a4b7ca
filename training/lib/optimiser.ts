// Adam on whitened inputs, with each step made orthogonal as in Keller Jordan's Muon. Neighbouring pixels
// are so alike that plain Adam learns the fine differences between them only slowly.
import { WEIGHT_ONE } from '../../src/filters/network.ts';
import { blend, entryOf, inverseRoot, type Matrix, matrix, multiply } from './matrix.ts';

const MOMENTUM = 0.9;
const MEMORY = 0.99;
const WEIGHT_DECAY = 0.01;
/** Added to the inputs' variances, so that whitening does not blow up directions that hold next to nothing. */
const DAMPING = 0.03;
/** An odd polynomial whose repetition drives every singular value towards 1. */
const QUINTIC = [3.4445, -4.775, 2.0315];
const ROUNDS = 5;
const LARGEST_WEIGHT = 7.9;

/** Gives a function that brings the singular values of `count` columns of `step` to about the same size, in place. */
function orthogonaliser(step: Matrix, count: number): (firstColumn: number) => void {
  // The work grows with the square of the number of columns, so the block is stood upright.
  const [long, short] = [Math.max(step.rows, count), Math.min(step.rows, count)];
  const [down, across] = step.rows >= count ? [step.stride, 1] : [1, step.stride];
  const [block, change] = [matrix(long, short), matrix(long, short)];
  const [gram, polynomial] = [matrix(short, short), matrix(short, short)];
  return (firstColumn) => {
    let squares = Number.EPSILON;
    for (let row = 0; row < long; row++) {
      for (let column = 0; column < short; column++) {
        const value = step.data[firstColumn + row * down + column * across];
        block.data[row * block.stride + column] = value;
        squares += value * value;
      }
    }
    blend(block, 0, block, 1 / Math.sqrt(squares));
    for (let round = 0; round < ROUNDS; round++) {
      multiply(gram, block, block, { transposed: true });
      multiply(polynomial, gram, gram);
      blend(polynomial, QUINTIC[2], gram, QUINTIC[1]);
      multiply(change, block, polynomial);
      blend(block, QUINTIC[0], change, 1);
    }
    blend(block, 0, block, Math.sqrt(long));
    for (let row = 0; row < long; row++) {
      for (let column = 0; column < short; column++) {
        step.data[firstColumn + row * down + column * across] = entryOf(block, row, column);
      }
    }
  };
}

/**
 * Gives a function that moves `weights` one step. `covariance` is that of the inputs, if they are to be whitened.
 * The columns are of `kinds` kinds, side by side.
 */
export function optimiser(weights: Matrix, covariance?: Matrix, kinds = 2): (gradient: Matrix, rate: number) => void {
  const { rows, columns } = weights;
  const whitening =
    covariance && inverseRoot(matrix(rows, rows, (y, x) => entryOf(covariance, y, x) + (y === x ? DAMPING : 0)));
  const [white, mean, square, step] = Array.from({ length: 4 }, () => matrix(rows, columns));
  const orthogonalise = orthogonaliser(step, columns / kinds);
  const whiten = (source: Matrix) => (whitening ? multiply(white, whitening, source) : blend(white, 0, source, 1));
  return (gradient, rate) => {
    whiten(gradient);
    blend(mean, MOMENTUM, white, 1 - MOMENTUM);
    for (let i = 0; i < step.data.length; i++) {
      const slope = white.data[i];
      square.data[i] = MEMORY * square.data[i] + (1 - MEMORY) * slope * slope;
      step.data[i] = (MOMENTUM * mean.data[i] + (1 - MOMENTUM) * slope) / (Math.sqrt(square.data[i]) + 1e-9);
    }
    for (let kind = 0; kind < kinds; kind++) orthogonalise((kind * columns) / kinds);
    whiten(step);
    blend(weights, 1 - rate * WEIGHT_DECAY, white, -rate);
  };
}

/** Keeps the weights within what a layer of whole numbers can hold. */
export function limit({ data }: Matrix): void {
  for (let at = 0; at < data.length; at++) data[at] = Math.max(-LARGEST_WEIGHT, Math.min(LARGEST_WEIGHT, data[at]));
}

export const wholeWeight = (weights: Matrix, input: number, output: number): number =>
  Math.round(WEIGHT_ONE * entryOf(weights, input, output));
