import { afterAll, describe, expect, test } from 'vitest';
import { flicker } from '../../src/diagnose/flicker.ts';
import { dirt, dropouts } from '../../src/diagnose/spots.ts';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { peakOf } from '../../src/engine/format.ts';
import { deflicker, fixDropouts, removeDirt } from '../../src/filters/spots/index.ts';
import { difference, renderRaw, samplesOf, shapeOf } from '../support/clips.ts';
import { blot, type Drawing, drawnOn, exposed, flickering, scratch, specks, streaks } from '../support/damage/spots.ts';
import { examined } from '../support/findings.ts';
import { cut, type Film, filmed, grainy, interlaced, texture } from '../support/moving.ts';

const engine = new Engine({ threads: 1 });
afterAll(() => engine[Symbol.dispose]());

const FRAMES = 10;
const [pan, other] = [texture(1, 1.5, 0.4), texture(7, -1, 1)];
const shot = (film = pan, format = 'GRAY8', frames = FRAMES) => filmed(shapeOf(format, 160, 112), frames, film);
const [panning, sky] = [shot(), shot((x, y) => 0.55 + y / 900 + 0.01 * Math.sin(x / 9))];
const fields = (format: string, film = pan) => interlaced(shapeOf(format, 160, 112), 2 * FRAMES, film, 'bff');

const samples = async (clip: Clip) => samplesOf(clip, await renderRaw(engine, clip));
const compared = async (a: Clip, b: Clip) => difference(await samples(a), await samples(b), peakOf(a.format));

/** How many dB nearer to the clean clip the repair brings it. */
async function gainOf(repair: (args: { clip: Clip }) => Clip, clean: Clip, ...damage: Drawing[]) {
  const clip = await drawnOn(engine, clean, damage);
  return (await compared(clean, repair({ clip }))).psnr - (await compared(clean, clip)).psnr;
}

/** Rows that slide, as on a tape. */
const wobbling =
  (film: Film): Film =>
  (x, y, n) =>
    film(x + Math.sin(y * 1.7 + n * 5) * 0.8, y, n);

describe('dropouts', () => {
  test.each([
    ['single rows', () => panning, streaks(3, { thickest: 1 })],
    ['several rows in 16 bits', () => shot(pan, 'GRAY16'), streaks(2, { thickest: 4 })],
    ['luma and colour in 4:1:1 fields', () => fields('YUV411P8'), streaks(2, { planes: [0, 1, 2] })],
    ['colour alone', () => shot(pan, 'YUV420P10'), streaks(3, { planes: [1, 2] })],
    ['noisy, wobbling fields', () => fields('GRAY8', grainy(wobbling(pan), 5)), streaks(3, { thickest: 2 })],
  ])('are filled in %s', async (_, clean, damage) => {
    expect(await gainOf(fixDropouts, clean(), damage)).toBeGreaterThan(8);
  });

  test('a thin line that passes from field to field stays', async () => {
    const clip = fields('GRAY8', (x, y, n) => (Math.floor(y) === 40 + (n >> 1) && x > 30 && x < 110 ? 0.95 : 0.3));
    expect((await compared(clip, fixDropouts({ clip }))).largest).toBe(0);
  });
});

describe('dirt', () => {
  test.each([
    ['grey', () => panning],
    ['10-bit colour', () => shot(pan, 'YUV422P10')],
    ['fields', () => fields('YUV420P8')],
    ['grain', () => shot(grainy(pan, 4))],
  ])('is filled in %s', async (_, clean) => {
    expect(await gainOf(removeDirt, clean(), specks(3))).toBeGreaterThan(8);
  });

  test('is filled through flicker', async () => {
    expect(await gainOf(removeDirt, await drawnOn(engine, panning, [flickering(0.1)]), specks(3))).toBeGreaterThan(8);
  });

  const tall = filmed(shapeOf('GRAY8', 128, 360), 6, pan);
  test.each([
    ['a bright, still one', scratch(70)],
    ['a dark, wide one that sways', scratch(50, { level: 0.05, cover: 0.9, breadth: 3, sway: 2 })],
    ['a faint one', scratch(100, { cover: 0.25, breadth: 2 })],
  ])('lasting scratches go: %s', async (_, damage) => {
    expect(await gainOf(removeDirt, tall, damage)).toBeGreaterThan(5);
  });

  test('scratches can be left', async () => {
    const clip = await drawnOn(engine, sky, [scratch(70)]);
    expect((await compared(clip, removeDirt({ clip, scratches: false }))).largest).toBe(0);
  });

  test('a pole that pans with the picture stays', async () => {
    const slow = texture(2, 1, 0);
    const clip = shot((x, y, n) => (x === 60 + n ? 0.05 : slow(x, y, n)));
    expect((await compared(removeDirt({ clip, scratches: false }), removeDirt({ clip }))).largest).toBe(0);
  });
});

describe.each([
  ['dropouts', fixDropouts, streaks(2, { thickest: 1 })],
  ['dirt', removeDirt, specks(2)],
])('the repair of %s', (_, repair, damage) => {
  test('mends the frames at the ends of scenes, and little but the damage', async () => {
    const clean = shot(cut(pan, 5, other));
    const atEnds: Drawing = (canvas) => void ([0, 4, 5, 9].includes(canvas.n) && damage(canvas));
    expect(await gainOf(repair, clean, atEnds)).toBeGreaterThan(8);
    const clip = await drawnOn(engine, clean, [atEnds]);
    expect((await compared(clip, repair({ clip }))).share).toBeLessThan(2 * (await compared(clip, clean)).share);
  });

  const ball: Drawing = (canvas) => blot(canvas, 10 + 15 * canvas.n, 90 - 14 * canvas.n + canvas.n ** 2, [4, 4], 0.95);
  const bounce: Drawing = (canvas) => blot(canvas, 20 + 11 * canvas.n, 95 - 13 * Math.abs(canvas.n - 4), [3, 3], 0.05);
  const bird: Drawing = (canvas) => {
    const [x, y] = [15 + 14 * canvas.n, 30 + canvas.n];
    blot(canvas, x, y, [5, 1.5], 0.1);
    blot(canvas, x, y + 2 * Math.sin(canvas.n), [1.5, 2], 0.1);
  };
  const rain: Drawing = ({ width, height, change, between }) => {
    for (let drop = 0; drop < 25; drop++) {
      const [x, y, length] = [between(0, width), between(0, height), between(6, 14)].map(Math.floor);
      for (let step = 0; step < length; step++) change(0, x + (step >> 2), y + step, (level) => level + 0.25);
    }
  };
  const flash = exposed(({ n }) => (x, y) => [n === 4 ? 1.9 - 0.4 * (x * x + y * y) : 1]);
  test.each(Object.entries({ ball, bounce, bird, rain, flash }))('keeps a %s', async (_, thing) => {
    for (const scene of [sky, panning]) {
      const clip = await drawnOn(engine, scene, [thing]);
      expect((await compared(clip, repair({ clip }))).largest).toBe(0);
    }
  });
});

describe('flicker', () => {
  const long = shot(pan, 'GRAY8', 24);
  const fade = exposed(({ n }) => () => [Math.min(1, (24 - n) / 14)]);
  const flash = exposed(({ n }) => () => [n === 9 ? 1.7 : 1]);
  const lamp = exposed(({ n }) => () => [n < 11 ? 0.55 : 1]);

  test.each([
    ['uneven flicker', () => long, flickering(0.1)],
    ['faint flicker in 10-bit colour', () => shot(pan, 'YUV420P10', 16), flickering(0.025)],
    ['the beat of a lamp', () => long, exposed(({ n }) => () => [1 + 0.08 * Math.sin(n)])],
    [
      'fields that flicker apart',
      () => fields('GRAY8'),
      exposed(({ between }) => {
        const gains = [between(0.9, 1.1), between(0.9, 1.1)];
        return (_x, _y, row) => [gains[row % 2]];
      }),
    ],
    [
      'two scenes',
      () =>
        shot(
          cut(pan, 12, (...place) => 0.6 * other(...place)),
          'GRAY8',
          24,
        ),
      flickering(0.1),
    ],
  ])('evens out %s', async (_, clean, damage) => {
    expect(await gainOf(deflicker, clean(), damage)).toBeGreaterThan(6);
  });

  test.each(Object.entries({ fade, flash, lamp }))('keeps a %s, with flicker and without', async (_, light) => {
    const clip = await drawnOn(engine, long, [light]);
    expect((await compared(clip, deflicker({ clip }))).psnr).toBeGreaterThan(50);
    expect(await gainOf(deflicker, clip, flickering(0.08))).toBeGreaterThan(3);
  });

  test('keeps a pan into the light', async () => {
    const scene = texture(3, -4, 0);
    const clip = shot((x, y, n) => scene(x, y, n) * (0.3 + (x + 4 * n) / 220), 'GRAY8', 12);
    expect((await compared(clip, deflicker({ clip }))).psnr).toBeGreaterThan(50);
  });

  test('half the amount takes out half', async () => {
    expect(await gainOf(({ clip }) => deflicker({ clip, amount: 0.5 }), long, flickering(0.1))).toBeCloseTo(5, 0);
  });
});

test.each([
  ['nothing', [], []],
  ['dropouts', [streaks(3)], ['dropouts']],
  ['dirt', [specks(4)], ['dirt']],
  ['flicker', [flickering(0.1)], ['flicker']],
  ['all three', [streaks(3), specks(6), flickering(0.1)], ['dropouts', 'dirt', 'flicker']],
])('%s is found, and nothing else', async (_, damage, expected) => {
  const clip = await drawnOn(engine, panning, damage);
  for (const kind of [dropouts, dirt, flicker]) {
    const { found, fixed } = await examined(engine, kind, clip);
    expect(found?.sure, kind.kind).toBe(expected.includes(kind.kind) ? true : undefined);
    if (fixed) expect((await compared(panning, fixed)).psnr).toBeGreaterThan((await compared(panning, clip)).psnr);
  }
});

test('a scratch alone is offered, and not applied', async () => {
  const { found } = await examined(engine, dirt, await drawnOn(engine, panning, [scratch(70)]));
  expect(found).toMatchObject({ title: 'Scratches', sure: false });
});
