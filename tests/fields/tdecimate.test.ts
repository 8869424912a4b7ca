import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { rational } from '../../src/engine/rational.ts';
import { allSpans, durationOf, frameDuration } from '../../src/engine/timeline.ts';
import { tdecimate } from '../../src/filters/fields/tdecimate/tdecimate.ts';
import { tfm } from '../../src/filters/fields/tfm/tfm.ts';
import { noiseClip, renderRaw } from '../support/clips.ts';
import { clipOf, identify, pictures, range, SHAPE, split, spread, textFile } from './footage.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const film = pictures(120);
const telecined = spread(film, [2, 3]);

test.each([0, 1] as const)('mode %i gives film back at 24000/1001, over the same moments', async (mode) => {
  const source = clipOf(telecined.slice(0, 30));
  const clip = tdecimate({ clip: tfm({ clip: source }), mode });
  expect(identify(await renderRaw(engine, clip), film)).toEqual(range(0, 24));
  expect(clip.timeline.fps).toEqual(rational(24000, 1001));
  expect(allSpans(clip.timeline)).toEqual(allSpans(source.timeline));
});

test('any cycle drops the duplicates, and keeps the order', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 2, max: 12 }),
      fc.nat(),
      fc.nat(11),
      fc.constantFrom(0, 1),
      async (cycle, seed, extra, mode) => {
        const cycleR = 1 + (seed % (cycle - 1));
        const kept = cycle - cycleR;
        const numbers = range(0, 2 * cycle + extra).map((n) => Math.floor((n * kept) / cycle));
        const clip = tdecimate({ clip: clipOf(numbers.map((n) => film[n])), cycle, cycleR, mode });
        const shown = identify(await renderRaw(engine, clip), film);
        expect(shown.length).toBe(Math.floor((numbers.length * kept) / cycle));
        expect(shown.slice(0, 2 * kept)).toEqual(range(0, 2 * kept));
      },
    ),
    { numRuns: 25 },
  );
});

test('overrides force drops and keeps, and clip2 supplies the frames', async () => {
  const clip = clipOf([0, 1, 1, 2, 3, 4, 5, 5, 6, 7].map((n) => film[n]));
  const clip2 = noiseClip(SHAPE, 10);
  const raw = await renderRaw(engine, tdecimate({ clip, clip2, ovr: textFile('0,4 ++++-\n5,9 +\n6 -') }));
  expect(identify(raw, split(await renderRaw(engine, clip2)))).toEqual([0, 1, 2, 3, 5, 7, 8, 9]);
});

test('with cuts, no edit doubles, loses or combs a frame away from itself', async () => {
  for (const end of range(15, 5)) {
    for (const start of range(100, 5)) {
      const source = clipOf([...telecined.slice(0, end), ...telecined.slice(start, start + 35 - end)]);
      const shown = identify(await renderRaw(engine, tdecimate({ clip: tfm({ clip: source }), cuts: true })), film);
      const cut = shown.findIndex((n) => n < 0 || n > 50);
      const faults = range(1, shown.length - 1).filter((n) => shown[n] !== shown[n - 1] + 1 && Math.abs(n - cut) > 1);
      expect(faults, `${end} to ${start}: ${shown}`).toEqual([]);
    }
  }
});

const mixed = clipOf([...telecined.slice(0, 20), ...film.slice(40, 55), ...telecined.slice(100, 120)]);

test('hybrid keeps video whole, at a variable rate', async () => {
  const { clip } = await tdecimate.build({ clip: tfm({ clip: mixed }), hybrid: 2 }, { engine });
  expect(identify(await renderRaw(engine, clip), film)).toEqual([...range(0, 16), ...range(40, 15), ...range(80, 16)]);
  expect([15, 16, 30, 31].map((n) => frameDuration(clip.timeline, n).den)).toEqual([24000, 30000, 30000, 24000]);
  expect(durationOf(clip.timeline)).toEqual(durationOf(mixed.timeline));
});

test('overrides say what is film and what is video', async () => {
  const args = { clip: tfm({ clip: mixed }), ovr: textFile('0,4 v\n20,34 f') };
  expect((await tdecimate.build({ ...args, hybrid: 2 }, { engine })).clip.numFrames).toBe(45);
  expect((await tdecimate.build(args, { engine })).advice?.message).toContain('unless hybrid is 2');
});

test('says so if cuts has no hints to go by', async () => {
  const { advice } = await tdecimate.build({ clip: tfm({ clip: mixed }), cuts: true, hint: false }, { engine });
  expect(advice?.message).toContain('does nothing while hint is off');
});

test.each([
  [{ cycleR: 5 }, 'cycleR must be less than cycle'],
  [{ cycleR: 2, cuts: true }, 'cuts needs a cycleR of 1'],
  [{ ovr: textFile('3 x') }, 'line 1 of overrides.txt has "x", which is not f, v or a run of + and -.'],
  [{ clip: clipOf([film[0]]) }, 'no frames would be left'],
])('refuses %#', (args, message) => expect(() => tdecimate({ clip: mixed, ...args })).toThrow(message));
