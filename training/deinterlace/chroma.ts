// Gives a grey reel the chroma of 4:1:1: false colour that moves with the picture, at a quarter of its width.
import type { Random } from '../lib/random.ts';
import { interlace, type Reel } from '../footage/reels.ts';
import { HEIGHT, SHOT_FRAMES, WIDTH } from '../footage/shot.ts';

const STEP = 4;
const NARROW = WIDTH / STEP;
/** What cameras and converters do before they drop three samples in four, from careful to careless. */
const ACROSS = [
  [1, 2, 3, 4, 3, 2, 1],
  [1, 2, 3, 4, 3, 2, 1],
  [1, 2, 2, 2, 1],
  [1, 2, 1],
];
/** Colour is mostly softer than luma from row to row as well, and then a field alone tells much of it. */
const DOWN = [[1], [1], [1, 6, 1], [1, 2, 1], [1, 4, 6, 4, 1], [1, 4, 6, 4, 1], [1, 6, 15, 20, 15, 6, 1]];

/** The weighted mean around place `centre` of a line of `length` values. */
function weighed(taps: readonly number[], centre: number, length: number, valueAt: (place: number) => number): number {
  let sum = 0;
  let total = 0;
  for (let tap = 0; tap < taps.length; tap++) {
    sum += taps[tap] * valueAt(Math.max(0, Math.min(centre + tap - (taps.length >> 1), length - 1)));
    total += taps[tap];
  }
  return sum / total;
}

/** Turns the frames of one shot into their chroma. */
function randomColourist(random: Random): (luma: Uint8Array) => Uint8Array {
  const [size, rate, phase] = [random.scale(30, 110), random.scale(0.008, 0.05), random.between(0, 7)];
  const colours = Float32Array.from({ length: 256 }, (_, level) => 128 + size * Math.sin(rate * level + phase));
  const [across, down] = [random.pick(ACROSS), random.pick(DOWN)];
  return (luma) => {
    const sharp = new Float32Array(NARROW * HEIGHT);
    const chroma = new Uint8Array(sharp.length);
    for (let y = 0; y < HEIGHT; y++) {
      const colourAt = (x: number) => colours[luma[y * WIDTH + x]];
      for (let x = 0; x < NARROW; x++) sharp[y * NARROW + x] = weighed(across, STEP * x, WIDTH, colourAt);
    }
    for (let x = 0; x < NARROW; x++) {
      const colourAt = (y: number) => sharp[y * NARROW + x];
      for (let y = 0; y < HEIGHT; y++) chroma[y * NARROW + x] = Math.round(weighed(down, y, HEIGHT, colourAt));
    }
    return chroma;
  };
}

const piecesOf = (bytes: Uint8Array, size: number): Uint8Array[] =>
  Array.from({ length: bytes.length / size }, (_, n) => bytes.subarray(n * size, (n + 1) * size));

export function withNarrowChroma(grey: Reel, random: Random): Reel {
  const shots = piecesOf(grey.truth, SHOT_FRAMES * WIDTH * HEIGHT);
  const truth = Buffer.concat(shots.flatMap((shot) => piecesOf(shot, WIDTH * HEIGHT).map(randomColourist(random))));
  const chroma = piecesOf(interlace(truth, NARROW), NARROW * HEIGHT);
  const planes = piecesOf(grey.interlaced, WIDTH * HEIGHT).flatMap((luma, n) => [luma, chroma[n], chroma[n]]);
  return { format: 'YUV411P8', interlaced: Buffer.concat(planes), truth };
}
