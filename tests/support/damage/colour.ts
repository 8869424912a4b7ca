// Pictures that are painted pixel by pixel, and the faults of colour and edges that can be done to them.
import type { Clip } from '../../../src/engine/clip.ts';
import type { FrameProps } from '../../../src/engine/props.ts';
import { bilinear } from '../../../src/filters/resize/index.ts';
import { rawClip, seededRandom, shapeOf } from '../clips.ts';

/** The red, green and blue of a pixel in frame `n`, from 0 to 1. */
export type Painter = (x: number, y: number, n: number) => readonly number[];

export function painted(
  paint: Painter,
  { width = 160, height = 128, frames = 3, format = 'YUV420P8', props = {} as Partial<FrameProps> } = {},
): Clip {
  const samples = new Float32Array(3 * width * height * frames);
  for (let n = 0; n < frames; n++) {
    for (let at = 0; at < width * height; at++) {
      const colour = paint(at % width, Math.floor(at / width), n);
      colour.forEach(
        (level, plane) => (samples[(3 * n + plane) * width * height + at] = Math.max(0, Math.min(level, 1))),
      );
    }
  }
  const clip = rawClip(shapeOf('RGBS', width, height), new Uint8Array(samples.buffer), props);
  return bilinear({ clip, format, ...(!format.startsWith('RGB') && { matrix_s: '170m', range_s: 'limited' }) });
}

/** A pan over shaded patches, grey and coloured, from black to white. */
export function patches(seed = 1): Painter {
  const random = seededRandom(seed);
  const colours = Array.from({ length: 61 }, (_, index) => {
    const level = index % 7 === 0 ? 1 : index % 7 === 3 ? 0.01 : 0.2 + 0.7 * random();
    return [0, 1, 2].map(() => level * (index % 7 > 3 ? 0.3 + 0.7 * random() : 1));
  });
  return (x, y, n) => {
    const along = Math.abs(x + 2 * n);
    const shade = 0.88 + 0.12 * Math.sin(along / 2.3 + Math.sin(along / 7) + y / 19);
    return colours[(Math.floor(along / 13) + 17 * Math.floor(y / 29)) % colours.length].map((level) => level * shade);
  };
}

/** A low sun in an orange sky that turns to dusk, over dark hills. */
export const sunset: Painter = (x, y) => {
  if (y > 90 + 8 * Math.sin(x / 15)) return [0.05, 0.03, 0.02];
  const [glow, low] = [Math.exp(-(Math.hypot(x - 90, y - 75) ** 2) / 900), y / 90];
  const cloud = 1 - 0.15 * Math.sin(y / 3 + Math.sin(x / 20)) ** 2;
  return [0.45 + 0.5 * low + glow, 0.25 + 0.2 * low + 0.5 * glow, 0.35 - 0.25 * low + 0.45 * glow].map(
    (level) => level * cloud,
  );
};

export const withCast =
  (paint: Painter, gains: readonly number[], black = 0): Painter =>
  (x, y, n) =>
    paint(x, y, n).map((level, channel) => black + (1 - black) * gains[channel] * level);

/** Black outside a rectangle. */
export const withBorders =
  (paint: Painter, { left = 0, top = 0, right = Infinity, bottom = Infinity }): Painter =>
  (x, y, n) =>
    x < left || x >= right || y < top || y >= bottom ? [0, 0, 0] : paint(x, y, n);

/** What head switching does to the rows from `first` on. */
export function withTear(paint: Painter, first: number, kind: 'pushed' | 'skewed' | 'noise' | 'grey'): Painter {
  const random = seededRandom(first);
  return (x, y, n) => {
    if (y < first) return paint(x, y, n);
    if (kind === 'pushed' || kind === 'skewed') return paint(x - (kind === 'pushed' ? 9 : 2 * (y - first + 1)), y, n);
    const [red, green, blue] = paint(x, y, n);
    const level = kind === 'noise' ? random() : 0.299 * red + 0.587 * green + 0.114 * blue;
    return [level, level, level];
  };
}
