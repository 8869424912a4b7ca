// The slow part of jitter. Followed from frame to frame, a row moves smoothly with the scene, and jumps with the tape.
import { sum } from '../../../engine/statistics.ts';
import { addTo, bandsOf, between, meanProduct, powerOf, type Rows } from './rows.ts';

/** How each row of a frame moves by the next. */
export interface Moves {
  readonly right: Rows;
  readonly down: Rows;
}

/** For each frame, the row in it that shows each row of frame `own`. `moves[k]` leads from frame k to the next. */
export function rowsFollowed(moves: readonly Moves[], own: number, height: number): Rows[] {
  const rows = Array.from({ length: moves.length + 1 }, () => new Float32Array(height));
  for (let y = 0; y < height; y++) rows[own][y] = y;
  for (let k = own; k < moves.length; k++) {
    const [from, to, { down }] = [rows[k], rows[k + 1], moves[k]];
    for (let y = 0; y < height; y++) to[y] = from[y] + between(down, from[y]);
  }
  for (let k = own; k > 0; k--) {
    const [from, to, { down }] = [rows[k], rows[k - 1], moves[k - 1]];
    for (let y = 0; y < height; y++) to[y] = from[y] - between(down, from[y] - between(down, from[y]));
  }
  return rows;
}

/** The cosine transform's weight for frame `k` of `count`. */
const cosine = (frequency: number, k: number, count: number): number =>
  Math.sqrt(2 / count) * Math.cos((Math.PI * frequency * (k + 0.5)) / count);

/** The variances of the scene's own speed and acceleration that are tried, as multiples of the jitter's. */
const SPEEDS = [0.004, 0.02, 0.1, 0.5, 2.5, 12];
const ACCELERATIONS = [0, 3e-4, 3e-3, 0.03, 0.3, 3];

interface Model {
  /** For each frequency from 1 up, the share of its power that is jitter. */
  readonly shares: readonly number[];
  readonly logShares: number;
}

function modelsFor(count: number): Model[] {
  const steps = Array.from({ length: count - 1 }, (_, index) => 2 - 2 * Math.cos((Math.PI * (index + 1)) / count));
  return SPEEDS.flatMap((speed) =>
    ACCELERATIONS.map((acceleration) => {
      const shares = steps.map((step) => 1 / (1 + speed / step + acceleration / step ** 2));
      return { shares, logShares: sum(shares.map(Math.log)) };
    }),
  );
}

/** The models' shares, weighted by how likely each makes `powers`, which are in jitter variances and from `samples` each. */
function likelyShares(models: readonly Model[], powers: readonly number[], samples: number): Float32Array {
  const scores = models.map(({ shares, logShares }) => {
    let score = logShares;
    for (let f = 0; f < powers.length; f++) score -= powers[f] * shares[f];
    return 0.5 * samples * score;
  });
  const best = Math.max(...scores);
  const result = new Float32Array(powers.length);
  let total = 0;
  models.forEach(({ shares }, index) => {
    if (scores[index] < best - 8) return;
    const weight = Math.exp(scores[index] - best);
    total += weight;
    for (let f = 0; f < result.length; f++) result[f] += weight * shares[f];
  });
  return result.map((share) => share / total);
}

/** Rows are judged in blocks, as some part of the picture may move more wildly than another. */
const SHORTEST_BLOCK = 32;
/** The rows of a block move together, so they count as no more samples than this. */
const MOST_SAMPLES = 4;

/**
 * The jitter of frame `own`. `paths[k]` says how far to the right each of its rows is in frame k, and `variances` how
 * strong the jitter is in each band.
 */
export function jitterAlong(paths: readonly Rows[], own: number, variances: readonly number[]): Rows {
  const [count, height] = [paths.length, paths[0].length];
  const jitter = new Float32Array(height);
  const models = modelsFor(count);
  const spectrum = paths.slice(1).map((_, index) => {
    const part = new Float32Array(height);
    paths.forEach((path, k) => addTo(part, path, cosine(index + 1, k, count)));
    return bandsOf(part);
  });
  variances.forEach((variance, band) => {
    if (variance <= 0) return;
    const blocks = Math.ceil(height / Math.max(SHORTEST_BLOCK, 8 << band));
    const edge = (block: number) => Math.round((block * height) / blocks);
    const samples = Math.max(1, Math.min(height / blocks / (2 << band), MOST_SAMPLES));
    const shares = Array.from({ length: blocks }, (_, block) => {
      const powers = spectrum.map(
        (bands) => meanProduct(bands[band], bands[band], edge(block), edge(block + 1)) / variance,
      );
      return likelyShares(models, powers, samples);
    });
    spectrum.forEach((bands, index) => {
      const weight = cosine(index + 1, own, count);
      if (Math.abs(weight) < 1e-6) return;
      const [part, gains] = [bands[band], Float32Array.from(shares, (each) => weight * each[index])];
      for (let y = 0; y < height; y++) jitter[y] += part[y] * between(gains, (y * blocks) / height - 0.5);
    });
  });
  return jitter;
}

/**
 * A slanted outline draws the shifts of `shiftsWithinFrame` the same way in every frame, where jitter would average
 * out. This is that part of them. `shifts[k]` are frame k's, at the rows that show those of frame `own`.
 */
export function outlinesIn(shifts: readonly Rows[], own: number): Rows {
  const [mean, outlines] = [0, 1].map(() => new Float32Array(shifts[0].length));
  if (shifts.length < 4) return outlines;
  for (const each of shifts) addTo(mean, each, 1 / shifts.length);
  const changing = bandsOf(addTo(shifts[own].slice(), mean, -1));
  bandsOf(mean).forEach((band, index) => {
    const [lasting, byChance] = [powerOf(band), powerOf(changing[index]) / (shifts.length - 1)];
    if (lasting > byChance) addTo(outlines, band, 1 - byChance / lasting);
  });
  return outlines;
}
