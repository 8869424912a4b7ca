// The shift and roll that most of a picture's vectors agree on.
import { solve, sum } from '../../../engine/statistics.ts';

/** A shift right and down, in square pixels as tall as a frame's row, and a clockwise roll about the centre, in radians. */
export type Pose = readonly [x: number, y: number, roll: number];

/** The matrix xx, xy, yy that weighs a vector's error: along a straight edge, a vector can slide and not be wrong. */
export type Grip = readonly [xx: number, xy: number, yy: number];

/** From the mean products of a place's slopes. They are squared, as the steps in a slanted edge are no real grip. */
export function gripOf(xx: number, xy: number, yy: number): Grip {
  const most = (xx + yy) / 2 + Math.hypot((xx - yy) / 2, xy);
  const scale = 1 / (most * most + 1e-9);
  return [(xx * xx + xy * xy) * scale, xy * (xx + yy) * scale, (yy * yy + xy * xy) * scale];
}

/** A vector (u, v) at a place (x, y), which is measured from the centre. */
export interface Sample {
  readonly x: number;
  readonly y: number;
  readonly u: number;
  readonly v: number;
  readonly weight: number;
  readonly grip: Grip;
}

/** A pose and a zoom. The zoom is fitted so that it does not mislead, and then dropped. */
type Model = readonly [...Pose, zoom: number];

const GUESSES = 32;
/** Of the samples, for choosing among the guesses. */
const MOST_JUDGES = 200;
const ROUNDS = 4;
const LEAST_GRIP = 0.003;
/** In radians. A camera turns less between two pictures. */
const MOST_ROLL = 0.1;

/** 1 for a sample that the model predicts, and a quarter for one that is `tolerance` away. */
function agreement({ x, y, u, v, grip }: Sample, model: Model, tolerance: number): number {
  const across = u - model[0] + model[2] * y - model[3] * x;
  const down = v - model[1] - model[2] * x - model[3] * y;
  const miss = grip[0] * across * across + 2 * grip[1] * across * down + grip[2] * down * down;
  const near = 1 / (1 + miss / (tolerance * tolerance));
  return near * near;
}

/** Solves four equations, each a row of four factors and a sum. They must be symmetric and positive. */
function solved(rows: number[][]): Model {
  const [x, y, roll, zoom] = solve(
    rows,
    rows.map((row) => row[4]),
  );
  return [x, y, roll, zoom];
}

/** Weighted least squares. What the samples leave open is 0. `near` is about the picture's size. */
function fitted(samples: readonly Sample[], weightOf: (sample: Sample) => number, near: number): Model {
  const rows = [0, 1, 2, 3].map(() => [0, 0, 0, 0, 0]);
  const add = (row: number[], across: number, down: number, { x, y, u, v }: Sample) => {
    row[0] += across;
    row[1] += down;
    row[2] += down * x - across * y;
    row[3] += across * x + down * y;
    row[4] += across * u + down * v;
  };
  for (const sample of samples) {
    const { x, y, grip } = sample;
    const weight = weightOf(sample);
    const xx = weight * (grip[0] + LEAST_GRIP);
    const xy = weight * grip[1];
    const yy = weight * (grip[2] + LEAST_GRIP);
    add(rows[0], xx, xy, sample);
    add(rows[1], xy, yy, sample);
    add(rows[2], xy * x - xx * y, yy * x - xy * y, sample);
    add(rows[3], xx * x + xy * y, xy * x + yy * y, sample);
  }
  const hold = 1e-4 * (rows[0][0] + rows[1][1]) + 1e-12;
  rows.forEach((row, index) => (row[index] += index < 2 ? hold : hold * near * near));
  return solved(rows);
}

function support(samples: readonly Sample[], model: Model, tolerance: number): number {
  let total = 0;
  for (const sample of samples) total += sample.weight * agreement(sample, model, tolerance);
  return total;
}

/** Guesses from pairs of samples, which are spread by weight. */
function guessesFrom(samples: readonly Sample[], total: number, near: number): Model[] {
  const picked: Sample[] = [];
  let passed = 0;
  for (const sample of samples) {
    passed += sample.weight;
    while (picked.length + 0.5 < (passed / total) * GUESSES) picked.push(sample);
  }
  return picked.map((sample, index) => fitted([sample, picked[(5 * index + 13) % picked.length]], () => 1, near));
}

/** `tolerance` is about how far a good vector may be off. Undefined if less than the share `leastSupport` agree. */
export function commonPose(samples: readonly Sample[], tolerance: number, leastSupport = 0.06): Pose | undefined {
  const total = sum(samples.map(({ weight }) => weight));
  if (total < 0.5) return undefined;
  const near = 1000 * tolerance;
  const step = Math.ceil(samples.length / MOST_JUDGES) | 1;
  const judges = samples.filter((_, index) => index % step === 0);
  const guesses = guessesFrom(samples, total, near);
  const scores = guesses.map((guess) => support(judges, guess, 1.5 * tolerance));
  let model = guesses[scores.indexOf(Math.max(...scores))];
  for (let round = 0; round < ROUNDS; round++) {
    const before = model;
    model = fitted(samples, (sample) => sample.weight * agreement(sample, before, tolerance), near);
  }
  const [x, y, roll] = model;
  const agreed = support(samples, model, 2 * tolerance) > leastSupport * total;
  return agreed && Math.abs(roll) < MOST_ROLL ? [x, y, roll] : undefined;
}
