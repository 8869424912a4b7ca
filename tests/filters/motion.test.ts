import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { peakOf } from '../../src/engine/format.ts';
import { medianBy } from '../../src/engine/statistics.ts';
import {
  chainedMotion,
  type Motion,
  refineMotion,
  reversedMotion,
  roughMotion,
} from '../../src/filters/motion/motion.ts';
import { pyramids, widened } from '../../src/filters/motion/pictures.ts';
import { degrain } from '../../src/filters/noise/degrain.ts';
import { difference, renderRaw, shapeOf } from '../support/clips.ts';
import { cut, filmed, grainy, texture } from '../support/moving.ts';
import { gridsOf } from '../support/planes.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());

const GREY = shapeOf('GRAY8', 112, 96);
const pan = texture(1, 2.3, -1.4);

test('a zoom is followed over three frames, and backwards, from the vectors of single steps', async () => {
  const [still, growth] = [texture(3, 0, 0), 1.04];
  const zoom = filmed(GREY, 4, (x, y, n) => still((x - 56) / growth ** n, (y - 48) / growth ** n, 0));
  const levels = pyramids(widened(zoom));
  const step = refineMotion(roughMotion(levels, 1), levels, ['adopt', 'solve']);
  async function growthOf({ vectors }: Motion, n: number): Promise<number> {
    const [rows] = await gridsOf(engine, vectors, n);
    // Nodes 3 and 11 are 64 pixels apart, and each has an x and a y.
    const spreads = rows.slice(3, -3).map((row) => row[2 * 11] - row[2 * 3]);
    return 1 + medianBy(spreads, Number) / 64;
  }
  const [first, second, third] = await Promise.all([0, 1, 2].map((n) => growthOf(step, n)));
  expect(first).toBeCloseTo(growth, 2);
  expect(await growthOf(chainedMotion(step, levels, 3), 0)).toBeCloseTo(first * second * third, 2);
  expect(await growthOf(reversedMotion(step, levels), 1)).toBeCloseTo(1 / first, 2);
});

test('a shift of up to 12 pixels is found to a tenth of one', async () => {
  const shift = fc.integer({ min: -120, max: 120 }).map((tenths) => tenths / 10);
  await fc.assert(
    fc.asyncProperty(shift, shift, async (dx, dy) => {
      const levels = pyramids(widened(filmed(GREY, 2, texture(2, dx, dy))));
      const { vectors } = refineMotion(roughMotion(levels, 1), levels, ['adopt', 'solve']);
      const [rows] = await gridsOf(engine, vectors);
      const inner = rows.slice(4, -4).flatMap((row) => row.slice(8, -8));
      const errors = inner.map((value, index) => Math.abs(value - (index % 2 ? dy : dx))).sort((a, b) => a - b);
      expect(errors[Math.floor(0.9 * errors.length)]).toBeLessThan(0.1);
    }),
    { numRuns: 15 },
  );
});

describe('Degrain', () => {
  async function scores(clip: Clip, truth: Clip): Promise<number[]> {
    const [ours, theirs] = [await gridsOf(engine, clip, 3), await gridsOf(engine, truth, 3)];
    return ours.map((plane, index) => difference(plane.flat(), theirs[index].flat(), peakOf(clip.format)).psnr);
  }

  test.each(['YUV420P8', 'YUV422P16'])('takes noise out of a %s pan, and more with a larger radius', async (format) => {
    const shape = shapeOf(format, 112, 96);
    const [clip, truth] = [filmed(shape, 7, grainy(pan, 8)), filmed(shape, 7, pan)];
    const noisy = await scores(clip, truth);
    const [near, far] = await Promise.all(
      [1, 3].map((radius) => scores(degrain({ clip, strength: 8, radius }), truth)),
    );
    // The mean of three frames can gain 4.8 dB at the most.
    expect(near[0] - noisy[0]).toBeGreaterThan(3.5);
    expect(far[0] - near[0]).toBeGreaterThan(2);
    expect(Math.min(near[1] - noisy[1], near[2] - noisy[2])).toBeGreaterThan(1);
  });

  test('leaves a still picture, and the planes that were not chosen, as they are', async () => {
    const still = filmed(shapeOf('YUV420P16', 40, 32), 3, texture(3, 0, 0));
    expect(await renderRaw(engine, degrain({ clip: still }))).toEqual(await renderRaw(engine, still));
    const clip = filmed(shapeOf('YUV444P8', 40, 32), 3, grainy(pan, 4));
    const [before, after] = [await gridsOf(engine, clip, 1), await gridsOf(engine, degrain({ clip, planes: [1] }), 1)];
    expect(after.map((plane, index) => `${plane}` === `${before[index]}`)).toEqual([true, false, true]);
  });

  test('does not look past a cut, even where the scene comes back', async () => {
    const middle = (seed: number) => {
      const film = cut(grainy(pan, 4), 2, cut(texture(seed, 0, 0), 3, grainy(pan, 4, seed)));
      return gridsOf(engine, degrain({ clip: filmed(GREY, 5, film), strength: 20, radius: 3 }), 1);
    };
    expect(await middle(4)).toEqual(await middle(5));
  });
});
