import { afterAll, expect, test } from 'vitest';
import { chromaShift } from '../../src/diagnose/chroma-shift.ts';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { crop } from '../../src/filters/std/crop.ts';
import { trim } from '../../src/filters/std/trim.ts';
import { alignChroma } from '../../src/filters/steady/align-chroma.ts';
import { difference, renderRaw, samplesOf } from '../support/clips.ts';
import { painted, type Painter } from '../support/damage/colour.ts';
import { TAPE_NOISE, withNoise } from '../support/damage/noise.ts';
import { interlaced, panned, scenery, withLateColour } from '../support/damage/steady.ts';
import { examined } from '../support/findings.ts';

const engine = new Engine({ threads: 1 });
afterAll(() => engine[Symbol.dispose]());

const SIZE = { width: 192, height: 128, frames: 3 };
const pan = panned(scenery(), 4);
const GAIN = 8;

/** Luma is the same in all of these clips, so a change in this is the chroma's. */
async function psnr(a: Clip, b: Clip): Promise<number> {
  const margins = { left: 16, right: 16, top: 8, bottom: 8 };
  const inner = async (clip: Clip) => samplesOf(clip, await renderRaw(engine, crop({ clip, ...margins })));
  return difference(await inner(a), await inner(b)).psnr;
}

const gain = async (clean: Clip, damaged: Clip, fixed: Clip) =>
  (await psnr(clean, fixed)) - (await psnr(clean, damaged));

test.each([
  [4.6, 1.7, 'YUV420P8', '5 pixels to the right and 2 pixels too low'],
  [-5.2, 0, 'YUV422P10', '5 pixels to the left,'],
  [0, -4, 'YUV444P16', 'lies 4 pixels too high'],
  [12, 0, 'YUV411P8', '12 pixels to the right,'],
])('colour that lies %f right and %f down in %s is found and moved back', async (right, down, format, words) => {
  const [clean, damaged] = [pan, withLateColour(pan, right, down)].map((paint) => painted(paint, { ...SIZE, format }));
  const { found, fixed } = await examined(engine, chromaShift, damaged);
  expect(found).toMatchObject({ sure: true, summary: expect.stringContaining(words) });
  expect(await gain(clean, damaged, fixed!)).toBeGreaterThan(GAIN);
});

test.each(['YUV420P8', 'YUV422P8'])('the fields of %s keep their own colour', async (format) => {
  const [clean, damaged] = [pan, withLateColour(pan, 4, 3)].map((paint) =>
    painted(interlaced(paint), { ...SIZE, format, props: { fieldOrder: 'tff' } }),
  );
  expect(await gain(clean, damaged, alignChroma({ clip: damaged }))).toBeGreaterThan(GAIN);
});

test('late colour is found under the noise of a tape', async () => {
  const damaged = withNoise(painted(withLateColour(pan, 6, 0, 6), SIZE), TAPE_NOISE);
  expect((await examined(engine, chromaShift, damaged)).found?.sure).toBe(true);
});

test('a smear is offered, and tightened', async () => {
  const [clean, damaged] = [pan, withLateColour(pan, 0, 0, 8)].map((paint) => painted(paint, SIZE));
  const { found, fixed } = await examined(engine, chromaShift, damaged);
  expect(found).toMatchObject({ title: 'Smeared colour', sure: false });
  expect(await gain(clean, damaged, fixed!)).toBeGreaterThan(1);
  expect(await psnr(damaged, alignChroma({ clip: damaged, tighten: false }))).toBe(Infinity);
});

test('a shift can be given by hand', async () => {
  const [clean, moved] = [pan, withLateColour(pan, -3, 2)].map((paint) => painted(paint, SIZE));
  expect(await gain(moved, clean, alignChroma({ clip: clean, right: 3, down: -2 }))).toBeGreaterThan(GAIN);
});

test.each(['YUV420P8', 'YUV411P8', 'YUV444P10', 'GRAY8'])('clean %s is left alone', async (format) => {
  const clip = withNoise(painted(pan, { ...SIZE, format }), { deviation: [2, 1] });
  expect((await examined(engine, chromaShift, clip)).found).toBeUndefined();
  expect(await psnr(clip, alignChroma({ clip }))).toBe(Infinity);
});

test('each scene has its own shift', async () => {
  const [late, next] = [withLateColour(pan, 6, 0), scenery(2)];
  const paint: Painter = (x, y, n) => (n < 8 ? late : next)(x, y, n);
  const clip = painted(paint, { ...SIZE, frames: 11 });
  expect(await psnr(trim({ clip, first: 8 }), trim({ clip: alignChroma({ clip }), first: 8 }))).toBe(Infinity);
});
