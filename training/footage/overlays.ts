// What stays put while a shot moves: logos and captions, and the black lines at the edges of a recording.
import type { Size } from '../../src/engine/format.ts';
import { SIDE } from './pictures.ts';
import type { Random } from '../lib/random.ts';

/** A level, and how much it covers, for each pixel. */
export interface Overlay {
  readonly levels: Float32Array;
  readonly covers: Float32Array;
}

export function randomOverlay(
  random: Random,
  pictures: readonly Uint8Array[],
  { width, height }: Size,
  edged: number,
): Overlay {
  const [levels, covers] = [new Float32Array(width * height), new Float32Array(width * height)];
  function fill(left: number, top: number, right: number, bottom: number, paint: (x: number, y: number) => number[]) {
    for (let y = top; y < Math.min(bottom, height); y++) {
      for (let x = left; x < Math.min(right, width); x++) [levels[y * width + x], covers[y * width + x]] = paint(x, y);
    }
  }
  for (let logos = random.pick([0, 0, 0, 1, 2]); logos > 0; logos--) {
    const [left, top, picture] = [random.below(width - 20), random.below(height - 8), random.pick(pictures)];
    const [step, ink, boxed] = [random.pick([1, 2, 2]), random.pick([20, 235, 235]), random.chance(0.5)];
    const opacity = random.pick([1, 1, 1, 0.6]);
    fill(left, top, left + 15 + random.below(70), top + 6 + random.below(20), (x, y) => {
      const level = picture[step * (y * SIDE + x)];
      return boxed ? [level, opacity] : [ink, opacity * Math.max(0, Math.min(1, (110 - level) / 60))];
    });
  }
  if (random.chance(edged)) {
    const black = [random.between(0, 24), 1];
    const [left, top, right, bottom] = [0, 1, 2, 3].map(() => random.pick([0, 0, 1, 1, 2, 3 + random.below(9)]));
    fill(0, 0, left, height, () => black);
    fill(width - right, 0, width, height, () => black);
    fill(0, 0, random.pick([width, width / 2]), top, () => black);
    fill(random.pick([0, width / 2]), height - bottom, width, height, () => black);
  }
  return { levels, covers };
}
