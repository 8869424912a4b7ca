// TFM's three ways to compare matches, against the rules written out plainly. On noise every verdict is a close one.
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { weaveOf } from '../../src/filters/fields/hints.ts';
import { prefersSecond } from '../../src/filters/fields/tfm/compare.ts';
import { rawClip, seededRandom, shapeOf } from '../support/clips.ts';
import { range } from './footage.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());

const [WIDTH, HEIGHT, MARGIN, FRAMES] = [43, 20, 8, 60];
const random = seededRandom(4);
const frames = range(0, FRAMES).map((n) => range(0, WIDTH * HEIGHT).map(() => Math.floor(random() * (25 + n))));

type Picture = (x: number, y: number) => number;
const picture =
  (n: number): Picture =>
  (x, y) =>
    frames[n][y * WIDTH + x];

/** Whether a pixel of the candidates' rows is part of any, a solid or a thin disagreement. */
function flagsOf(a: Picture, b: Picture, slow: number, x: number, y: number): boolean[] {
  const gap = (dx: number, dy: number) => Math.abs(a(x + dx, y + 2 * dy) - b(x + dx, y + 2 * dy)) || 0;
  if (slow === 0) return [gap(0, 0) > 3, gap(0, 0) > 19, false];
  if (y < 2 || y >= HEIGHT - 2) return [false, false, false];
  const ring = range(0, 9).flatMap((i) => (i === 4 ? [] : [gap((i % 3) - 1, Math.floor(i / 3) - 1)]));
  const crowd = gap(0, 0) > 19 ? ring.filter((each) => each > 19).length : 0;
  const [up2, up, down, down2] = [-2, -1, 1, 2].map((dy) => range(-4, 9).some((dx) => gap(dx, dy) > 19));
  const solid = crowd >= 3 && ((up && down) || (up && up2) || (down && down2));
  return [gap(0, 0) > 3 && ring.some((each) => each > 3), solid, crowd >= 5 && !solid];
}

const zigzag = (own: Picture, other: Picture, x: number, y: number) =>
  Math.abs(own(x, y - 2) + 4 * own(x, y) + own(x, y + 2) - 3 * (other(x, y - 1) + other(x, y + 1)));

function secondFitsBetter(n: number, field: number, slow: number): boolean {
  const [kept, before] = [picture(n), picture(n - 1)];
  const totals = [0, 1, 2].map(() => [0, 0]);
  for (let y = 2; y < HEIGHT - 2; y++) {
    const isKept = y % 2 !== field;
    for (const x of isKept || slow === 2 ? range(MARGIN, WIDTH - 2 * MARGIN) : []) {
      const flags = (isKept ? [y - 1, y + 1] : [y]).map((row) => flagsOf(kept, before, slow, x, row));
      [kept, before].forEach((candidate, side) => {
        const error = isKept ? zigzag(kept, candidate, x, y) : zigzag(candidate, kept, x, y);
        [23, 42, 42].forEach((floor, kind) => {
          if (error > floor && flags.some((each) => each[kind])) totals[kind][side] += error;
        });
      });
    }
  }
  const [any, solid, thin] = totals;
  const byThin = Math.max(...solid) < 500 && Math.max(...thin) >= 500 && Math.max(...thin) > 3 * Math.min(...thin);
  const [overall, motion] = [any, byThin ? thin : solid].map((pair) => pair.map((sum) => Math.round(sum / 6)));
  const [high, low] = [Math.max(...motion), Math.min(...motion)];
  const decides =
    (high >= 1000 && high > 1.5 * low) ||
    (high >= 2000 && high > 1.25 * low) ||
    (high >= 4000 && high / low > Math.max(...overall) / Math.min(...overall)) ||
    (high > 150 && high > 2 * low);
  const [first, second] = decides ? motion : overall;
  return second < first;
}

test.each([0, 1, 2] as const)('slow %i follows its rules, at 8 bits and at 16', async (slow) => {
  const numbers = range(1, FRAMES - 1);
  const expected = numbers.map((n) => secondFitsBetter(n, n % 2, slow));
  expect(new Set(expected).size).toBe(2);
  const deep = Uint16Array.from(frames.flat(), (sample) => sample << 8);
  for (const clip of [
    rawClip(shapeOf('GRAY8', WIDTH, HEIGHT), Uint8Array.from(frames.flat())),
    rawClip(shapeOf('GRAY16', WIDTH, HEIGHT), new Uint8Array(deep.buffer)),
  ]) {
    const options = { mChroma: true, y0: 0, y1: 0, slow };
    const verdicts = numbers.map((n) =>
      engine.withJob({}, (job) => prefersSecond(job, clip, n, [weaveOf('c', n % 2), weaveOf('p', n % 2)], options)),
    );
    expect(await Promise.all(verdicts)).toEqual(expected);
  }
});
