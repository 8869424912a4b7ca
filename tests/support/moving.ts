// Footage with known motion, in any integer format.
import type { Clip } from '../../src/engine/clip.ts';
import { peakOf, planeSize, type Shape } from '../../src/engine/format.ts';
import type { FrameProps } from '../../src/engine/props.ts';
import { frameBytes, rawClip, samplesOf, seededRandom } from './clips.ts';

/** A level from 0 to 1 at a place, in luma pixels, in frame `n`. */
export type Film = (x: number, y: number, n: number) => number;

/** Waves in all directions, some too fine for one field to hold, moving by (dx, dy) pixels a frame. */
export function texture(seed: number, dx: number, dy: number): Film {
  const random = seededRandom(seed);
  const waves = Array.from({ length: 14 }, (_, index) => {
    const [rate, angle] = [0.08 * 1.29 ** index, 7 * random()];
    return { across: rate * Math.cos(angle), down: rate * Math.sin(angle), phase: 7 * random() };
  });
  return (x, y, n) =>
    waves.reduce(
      (sum, wave) => sum + 0.034 * Math.sin(wave.across * (x - dx * n) + wave.down * (y - dy * n) + wave.phase),
      0.5,
    );
}

/** Subsampled chroma is filtered first, as in a camera. */
function filtered(film: Film, across: number, x: number, y: number, n: number): number {
  let sum = 0;
  for (let tap = 1 - across; tap < across; tap++) sum += (across - Math.abs(tap)) * film(x + tap, y, n);
  return sum / across ** 2;
}

function rawOf(shape: Shape, frames: number, momentOf: (n: number, row: number) => number, film: Film): Uint8Array {
  const samples = samplesOf(shape, new Uint8Array(frames * frameBytes(shape)));
  const peak = peakOf(shape.format);
  let at = 0;
  for (let n = 0; n < frames; n++) {
    for (let plane = 0; plane < shape.format.numPlanes; plane++) {
      const { width, height } = planeSize(shape, plane);
      const [across, down] = plane === 0 ? [1, 1] : [2 ** shape.format.subW, 2 ** shape.format.subH];
      for (let y = 0; y < height; y++) {
        for (let x = 0; x < width; x++) {
          const level = filtered(film, across, across * x + 100 * plane, down * (y + 0.5), momentOf(n, y));
          samples[at++] = Math.round(peak * Math.max(0, Math.min(1, level)));
        }
      }
    }
  }
  return new Uint8Array(samples.buffer);
}

export const filmed = (shape: Shape, frames: number, film: Film): Clip =>
  rawClip(
    shape,
    rawOf(shape, frames, (n) => n, film),
  );

/** Each of the film's `frames` gives one field. The rows of every plane alternate, as in MPEG-2. */
export function interlaced(
  shape: Shape,
  frames: number,
  film: Film,
  fieldOrder: FrameProps['fieldOrder'] = 'tff',
): Clip {
  const late = fieldOrder === 'bff' ? 0 : 1;
  return rawClip(
    shape,
    rawOf(shape, frames / 2, (n, row) => 2 * n + Number(row % 2 === late), film),
    { fieldOrder },
  );
}

/** The same film with noise of this standard deviation, on the 8-bit scale. */
export function grainy(film: Film, deviation: number, seed = 1): Film {
  const random = seededRandom(seed);
  return (x, y, n) => film(x, y, n) + (2 * deviation * (random() + random() + random() - 1.5)) / 255;
}

/** `first` until frame `at`, and then `second`. */
export const cut =
  (first: Film, at: number, second: Film): Film =>
  (x, y, n) =>
    (n < at ? first : second)(x, y, n);
