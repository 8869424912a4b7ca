import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { fillBorders } from '../../src/filters/borders/index.ts';
import { expr } from '../../src/filters/std/index.ts';
import { difference, noiseClip, rawClip, renderRaw, shapeOf } from '../support/clips.ts';
import { gridsOf, mapGrid } from '../support/planes.ts';
import { ffmpeg } from '../support/tools.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const MODES = ['repeat', 'mirror', 'fillmargins', 'fixborders'] as const;
const BORDERS = { left: 2, right: 6, top: 4, bottom: 2 };

test.each([
  ['repeat', 'smear'],
  ['mirror', 'mirror'],
] as const)("%s gives native FFmpeg's %s at 16 bits", async (mode, theirs) => {
  const clip = noiseClip(shapeOf('YUV420P16', 38, 22), 1);
  const input = ['-f', 'rawvideo', '-pix_fmt', 'yuv420p16le', '-s', '38x22', '-i', '-'];
  const expected = ffmpeg(
    [...input, '-vf', `fillborders=2:6:4:2:${theirs}`, '-f', 'rawvideo', '-'],
    await renderRaw(engine, clip),
  );
  expect(await renderRaw(engine, fillBorders({ clip, mode, ...BORDERS }))).toEqual(expected);
});

test('whatever the borders, the inside stays and nothing of the dirt shows', async () => {
  const side = fc.tuple(fc.nat(9), fc.integer({ min: 1, max: 14 }), fc.nat(9));
  const choices = [fc.constantFrom(...MODES), fc.constantFrom(0 as const, 1 as const)] as const;
  const property = fc.asyncProperty(
    side,
    side,
    ...choices,
    async ([left, width, right], [top, height, bottom], mode, interlaced) => {
      const shape = shapeOf('GRAY8', left + width + right, top + height + bottom);
      const [clean] = await gridsOf(engine, noiseClip(shape, 1));
      const isInside = (x: number, y: number) => x >= left && x < left + width && y >= top && y < top + height;
      const [black, white] = await Promise.all(
        [0, 255].map(async (dirt) => {
          const clip = rawClip(
            shape,
            Uint8Array.from(mapGrid(clean, (x, y) => (isInside(x, y) ? clean[y][x] : dirt)).flat()),
          );
          return (await gridsOf(engine, fillBorders({ clip, left, right, top, bottom, mode, interlaced })))[0];
        }),
      );
      expect(black).toEqual(white);
      expect(black).toEqual(mapGrid(black, (x, y) => (isInside(x, y) ? clean : black)[y][x]));
    },
  );
  await fc.assert(property, { numRuns: 300 });
});

test('floats are blended as integers are', async () => {
  const clip = noiseClip(shapeOf('GRAY16', 40, 20), 1);
  const clips = [clip, expr({ clips: clip, expr: 'x', format: 'GRAYS' })];
  const [[whole], [exact]] = await Promise.all(
    clips.map((clip) => gridsOf(engine, fillBorders({ clip, mode: 'fillmargins', top: 1 }))),
  );
  expect(difference(whole.flat(), exact.flat()).largest).toBeLessThanOrEqual(0.5);
});

test.each([
  ['progressive', 0],
  ['bff', 1],
] as const)('interlaced -1 follows a %s tag', async (fieldOrder, same) => {
  const clip = noiseClip(shapeOf('GRAY8', 20, 20), 1, 1, { fieldOrder });
  const [tagged, fixed] = [-1 as const, same].map((interlaced) => fillBorders({ clip, interlaced, ...BORDERS }));
  expect(await gridsOf(engine, tagged)).toEqual(await gridsOf(engine, fixed));
});

test('borders that leave no picture are refused', () => {
  const clip = noiseClip(shapeOf('GRAY8', 8, 8), 1);
  expect(() => fillBorders({ clip, ...BORDERS })).toThrow(
    'FillBorders: left and right must add up to less than 8, got 8.',
  );
});
