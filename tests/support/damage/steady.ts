// Scenery that can be looked at from any place, and the faults that move its rows, its colour or its camera.
import { seededRandom } from '../clips.ts';
import type { Painter } from './colour.ts';

const SIDE = 512;

function normal(random: () => number): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** Overlapping discs of many sizes and colours, which stand still and repeat every 512 pixels. */
export function scenery(seed = 1): Painter {
  const random = seededRandom(seed);
  const levels = new Float32Array(3 * SIDE * SIDE).fill(0.5);
  const at = (x: number, y: number) => 3 * ((y & (SIDE - 1)) * SIDE + (x & (SIDE - 1)));
  for (let disc = 0; disc < 2500; disc++) {
    const [left, top, radius] = [SIDE * random(), SIDE * random(), 3 + 22 * random() ** 3];
    const grey = 0.3 + 0.55 * random();
    const colour = [0, 1, 2].map(() => grey + 0.3 * (random() - 0.5));
    for (let y = Math.floor(top - radius) - 1; y < top + radius + 1; y++) {
      for (let x = Math.floor(left - radius) - 1; x < left + radius + 1; x++) {
        const cover = Math.max(0, Math.min(0.5 + (radius - Math.hypot(x - left, y - top)) / 2, 1));
        colour.forEach((level, plane) => (levels[at(x, y) + plane] += cover * (level - levels[at(x, y) + plane])));
      }
    }
  }
  return (x, y) => {
    const [left, top] = [Math.floor(x), Math.floor(y)];
    const along = (row: number, plane: number) =>
      levels[at(left, row) + plane] * (left + 1 - x) + levels[at(left + 1, row) + plane] * (x - left);
    return [0, 1, 2].map((plane) => along(top, plane) * (top + 1 - y) + along(top + 1, plane) * (y - top));
  };
}

/** In pixels a frame. */
export const panned =
  (paint: Painter, right: number, down = 0): Painter =>
  (x, y, n) =>
    paint(x + right * n, y + down * n, n);

/** The odd rows are half a frame later. */
export const interlaced =
  (paint: Painter): Painter =>
  (x, y, n) =>
    paint(x, y, n + (y % 2) / 2);

/** How far a row of frame `n` lies to the right. */
export type RowShift = (y: number, n: number) => number;

/** Each row keeps the share `memory` of the shift of the one above. */
export function roughRows(deviation: number, memory: number, seed = 1): RowShift {
  const frames: number[][] = [];
  return (y, n) => {
    if (!frames[n]) {
      const random = seededRandom(1009 * seed + n);
      let shift = normal(random);
      frames[n] = Array.from(
        { length: 1200 },
        () => (shift = memory * shift + Math.sqrt(1 - memory ** 2) * normal(random)),
      );
    }
    return deviation * frames[n][y];
  };
}

/** A wave of about `rows` rows, which moves on by `pace` radians a frame. */
export const wavyRows =
  (pixels: number, rows: number, pace: number): RowShift =>
  (y, n) =>
    pixels * Math.sin((2 * Math.PI * y) / rows + pace * n + (pace > 1 ? n * n : 0));

export const withJitter =
  (paint: Painter, shift: RowShift): Painter =>
  (x, y, n) =>
    paint(x - shift(y, n), y, n);

/** The picture starts this far in, with the soft rise of an analogue signal. */
export const withBlackSide =
  (paint: Painter, pixels: number): Painter =>
  (x, y, n) =>
    paint(x, y, n).map((level) => level * Math.max(0, Math.min((x - pixels) / 2, 1)));

const lumaOf = ([red, green, blue]: readonly number[]) => 0.299 * red + 0.587 * green + 0.114 * blue;

/** The colour is moved, and averaged over `smear` pixels to either side. */
export const withLateColour =
  (paint: Painter, right: number, down: number, smear = 0): Painter =>
  (x, y, n) => {
    const colour = [0, 0, 0];
    for (let tap = -smear; tap <= smear; tap += 2) {
      paint(x - right + tap, y - down, n).forEach((level, plane) => (colour[plane] += level / (smear + 1)));
    }
    const brighter = lumaOf(paint(x, y, n)) - lumaOf(colour);
    return colour.map((level) => level + brighter);
  };

/** Where a camera that trembles around `centre` is looking. Each half frame has a jolt of its own. */
export function shakyCamera(pixels: number, roll: number, centre: readonly [number, number], seed = 1) {
  const random = seededRandom(seed);
  const poses = Array.from({ length: 512 }, () => [
    pixels * normal(random),
    pixels * normal(random),
    roll * normal(random),
  ]);
  return (x: number, y: number, n: number): [number, number] => {
    const [right, down, turn] = poses[(2 * n) % poses.length];
    return [x + right - turn * (y - centre[1]), y + down + turn * (x - centre[0])];
  };
}
