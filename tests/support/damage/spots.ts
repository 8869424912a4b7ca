// Dropouts, dirt, scratches and flicker, of more shapes, strengths and colours than one tape or film would have.
import type { Clip } from '../../../src/engine/clip.ts';
import type { Engine } from '../../../src/engine/engine.ts';
import { peakOf, planeSize } from '../../../src/engine/format.ts';
import { rawClip, renderRaw, samplesOf, seededRandom } from '../clips.ts';

/** One frame to draw on. Places are in luma pixels, and levels from 0 to 1. */
export interface Canvas {
  readonly n: number;
  readonly width: number;
  readonly height: number;
  /** Rows from one of a field to the next. */
  readonly rowStep: number;
  change(plane: number, x: number, y: number, to: (level: number) => number): void;
  between(low: number, high: number): number;
}

export type Drawing = (canvas: Canvas) => void;

/** An integer clip with the drawings on each of its frames. */
export async function drawnOn(engine: Engine, clip: Clip, drawings: readonly Drawing[], seed = 1): Promise<Clip> {
  const { format, width, height, numFrames, props } = clip;
  const samples = samplesOf(clip, await renderRaw(engine, clip));
  const [random, peak] = [seededRandom(seed), peakOf(format)];
  const chroma = planeSize(clip, 1);
  const rowStep = props.fieldOrder === 'progressive' ? 1 : 2;
  for (let n = 0; n < numFrames; n++) {
    const change: Canvas['change'] = (plane, x, y, to) => {
      const [across, down] = plane === 0 ? [1, 1] : [2 ** format.subW, 2 ** format.subH];
      const [line, parity] = [Math.floor(y / rowStep), y % rowStep];
      if (plane >= format.numPlanes || x < 0 || y < 0 || x >= width || y >= height || x % across || line % down) return;
      const start =
        (n * samples.length) / numFrames + (plane && width * height + (plane - 1) * chroma.width * chroma.height);
      const at = start + ((line / down) * rowStep + parity) * (plane ? chroma.width : width) + x / across;
      samples[at] = Math.round(peak * Math.max(0, Math.min(to(samples[at] / peak), 1)));
    };
    const between = (low: number, high: number) => low + (high - low) * random();
    for (const draw of drawings) draw({ n, width, height, rowStep, change, between });
  }
  return rawClip(clip, new Uint8Array(samples.buffer), props);
}

const towards = (target: number, share: number) => (level: number) => level + (target - level) * share;

/** `count` streaks a frame: solid, fading either way or sparkling, of one to `thickest` rows of a field. */
export const streaks =
  (count: number, { thickest = 3, planes = [0] } = {}): Drawing =>
  ({ width, height, rowStep, change, between }) => {
    for (let streak = 0; streak < count; streak++) {
      const [left, top, rows] = [between(0, width - 20), between(0, height), between(1, thickest + 1)].map(Math.floor);
      const [length, style] = [Math.floor(between(24, width / 2)), Math.floor(between(0, 4))];
      const levels = planes.map(() => (between(0, 1) < 0.6 ? between(0.85, 1) : between(0, 0.12)));
      for (let step = 0; step < length * rows; step++) {
        const along = (step % length) / length;
        const share = [1, Math.exp(-2 * along), Math.min(1, 3 * along), between(0.4, 1)][style];
        const y = top + rowStep * Math.floor(step / length);
        planes.forEach((plane, index) => change(plane, left + (step % length), y, towards(levels[index], share)));
      }
    }
  };

/** An ellipse whose edge fades over `soft` pixels, and which hides the colour too. */
export function blot({ change }: Canvas, x: number, y: number, [rx, ry]: number[], level: number, cover = 1, soft = 1) {
  for (let row = Math.floor(y - ry - soft); row <= y + ry + soft; row++) {
    for (let column = Math.floor(x - rx - soft); column <= x + rx + soft; column++) {
      const inside = (1 - Math.hypot((column - x) / rx, (row - y) / ry)) * Math.min(rx, ry);
      const share = cover * Math.max(0, Math.min(inside / soft + 0.5, 1));
      [level, 0.5, 0.5].forEach((target, plane) => change(plane, column, row, towards(target, share)));
    }
  }
}

/** `count` pieces of dirt a frame: sharp and soft specks, and curling hairs. */
export const specks =
  (count: number): Drawing =>
  (canvas) => {
    const { width, height, between } = canvas;
    for (let speck = 0; speck < count; speck++) {
      let [x, y, angle] = [between(0, width), between(0, height), between(0, 7)];
      const level = between(0, 1) < 0.6 ? between(0, 0.12) : between(0.88, 1);
      if (between(0, 1) < 0.8)
        blot(canvas, x, y, [between(1, 5), between(1, 5)], level, between(0.6, 1), between(1, 3));
      else {
        for (let step = 0; step < 24; step++, angle += between(-0.3, 0.4)) {
          blot(canvas, (x += Math.cos(angle)), (y += Math.sin(angle)), [0.8, 0.8], level, 0.8);
        }
      }
    }
  };

/** A line down the whole picture, which sways by `sway` pixels over the frames. */
export const scratch =
  (column: number, { level = 0.95, cover = 0.6, breadth = 1, sway = 0 } = {}): Drawing =>
  ({ n, height, change }) => {
    const left = Math.round(column + sway * Math.sin(2 * n));
    for (let y = 0; y < height; y++) {
      for (let x = left; x < left + breadth; x++) change(0, x, y, towards(level, cover));
    }
  };

/** Gives each luma sample the gain and the offset that `exposure` asks for there. x and y go from -1 to 1. */
export const exposed =
  (
    exposure: (canvas: Canvas) => (x: number, y: number, row: number) => readonly [gain: number, offset?: number],
  ): Drawing =>
  (canvas) => {
    const { width, height, change } = canvas;
    const at = exposure(canvas);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const [gain, offset = 0] = at((2 * x) / width - 1, (2 * y) / height - 1, y);
        change(0, x, y, (level) => 1 / 16 + (level - 1 / 16) * gain + offset);
      }
    }
  };

/** Flicker of up to this share of the gain, with tilts, a hot spot and fog that change as well. */
export const flickering = (depth: number): Drawing =>
  exposed(({ between }) => {
    const [gain, across, down, spot, fog] = [1, 0.5, 0.5, 0.4, 0.15].map((share) => share * between(-depth, depth));
    return (x, y) => [1 + gain + across * x + down * y + spot * (x * x + y * y - 0.7), fog];
  });
