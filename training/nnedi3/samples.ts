// Pixels to learn from, drawn mostly where interpolation is hard and weighted to undo that bias.
import { SIDE } from '../footage/pictures.ts';
import type { Random } from '../lib/random.ts';

/** Room for the largest window. */
export const MARGIN_X = 16;
export const MARGIN_Y = 5;
const SAMPLES_OF_A_PICTURE = 48_000;
/** Keeps a nearly flawless picture from outweighing the rest. */
const ERROR_FLOOR = 10;

export interface Samples {
  /** Where each pixel is in the kernels' memory. */
  readonly addresses: Int32Array;
  readonly truths: Uint8Array;
  readonly weights: Float32Array;
}

export const cubicAt = (p: Uint8Array, at: number): number =>
  (19 * (p[at - SIDE] + p[at + SIDE]) - 3 * (p[at - 3 * SIDE] + p[at + 3 * SIDE])) / 32;

const across = (p: Uint8Array, at: number, step: number): number => Math.abs(p[at - step] - p[at + step]);

/** Roughly the size of a pixel's gradient: its error times the contrast around it. */
function hardness(p: Uint8Array, at: number): number {
  const contrast = across(p, at, SIDE) + across(p, at, SIDE - 2) + across(p, at, SIDE + 2) + across(p, at, 1);
  const error = Math.abs(p[at] - cubicAt(p, at));
  return (error + contrast / 16 + 1) * Math.sqrt(contrast + error + 8);
}

/** The pictures must be in the kernels' memory. */
export function drawSamples(pictures: Uint8Array[], random: Random): Samples {
  const total = pictures.length * SAMPLES_OF_A_PICTURE;
  const samples = { addresses: new Int32Array(total), truths: new Uint8Array(total), weights: new Float32Array(total) };
  const inner = Int32Array.from({ length: SIDE * SIDE }, (_, at) => at).filter(
    (at) =>
      Math.min(at % SIDE, SIDE - 1 - (at % SIDE)) >= MARGIN_X && at >= MARGIN_Y * SIDE && at < (SIDE - MARGIN_Y) * SIDE,
  );
  const odds = new Float32Array(inner.length);
  pictures.forEach((picture, index) => {
    let allOdds = 0;
    let squaredError = 0;
    for (let i = 0; i < inner.length; i++) {
      odds[i] = hardness(picture, inner[i]);
      allOdds += odds[i];
      squaredError += (picture[inner[i]] - cubicAt(picture, inner[i])) ** 2;
    }
    // A mean of PSNRs counts each picture's error relative to that picture's own.
    const weight = allOdds / (squaredError + ERROR_FLOOR * inner.length);
    for (let n = 0, i = 0, passed = odds[0]; n < SAMPLES_OF_A_PICTURE; n++) {
      const mark = (allOdds * (n + random.between(0, 1))) / SAMPLES_OF_A_PICTURE;
      while (passed < mark && i < inner.length - 1) passed += odds[++i];
      const slot = n * pictures.length + index;
      samples.addresses[slot] = picture.byteOffset + inner[i];
      samples.truths[slot] = picture[inner[i]];
      samples.weights[slot] = weight / odds[i];
    }
  });
  return shuffled(samples, random);
}

function shuffled(samples: Samples, random: Random): Samples {
  const { addresses, truths, weights } = samples;
  for (let i = addresses.length - 1; i > 0; i--) {
    const j = random.below(i + 1);
    const address = addresses[i],
      truth = truths[i],
      weight = weights[i];
    addresses[i] = addresses[j];
    truths[i] = truths[j];
    weights[i] = weights[j];
    addresses[j] = address;
    truths[j] = truth;
    weights[j] = weight;
  }
  return samples;
}
