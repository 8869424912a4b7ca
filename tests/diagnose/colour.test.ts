import { afterAll, describe, expect, test } from 'vitest';
import { borders } from '../../src/diagnose/borders.ts';
import { cast } from '../../src/diagnose/cast.ts';
import { strongestEdges } from '../../src/diagnose/excerpts.ts';
import { shape } from '../../src/diagnose/shape.ts';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { peakOf } from '../../src/engine/format.ts';
import { rational } from '../../src/engine/rational.ts';
import { fixCast } from '../../src/filters/colour/index.ts';
import { repairPictures } from '../../src/project/findings.ts';
import type { Step } from '../../src/project/schema.ts';
import { difference, noiseClip, renderRaw, samplesOf, shapeOf } from '../support/clips.ts';
import { painted, type Painter, patches, sunset, withBorders, withCast, withTear } from '../support/damage/colour.ts';
import { examined } from '../support/findings.ts';

const engine = new Engine({ threads: 1 });
afterAll(() => engine[Symbol.dispose]());

const samples = async (clip: Clip) => samplesOf(clip, await renderRaw(engine, clip));
const psnr = async (a: Clip, b: Clip) => difference(await samples(a), await samples(b), peakOf(a.format)).psnr;
const withSteps = async (clip: Clip, steps: readonly Step[]) =>
  (await repairPictures({ clip }, steps, { engine })).output;

describe('a cast', () => {
  test.each([
    ['Orange', [0.93, 0.82, 0.68], 0.07, 'YUV420P8', 'progressive'],
    ['Blue', [0.72, 0.85, 1], 0, 'YUV422P10', 'tff'],
    ['Green', [0.75, 0.95, 0.78], 0.11, 'YUV411P8', 'bff'],
    ['Magenta', [1, 0.75, 0.98], 0.03, 'YUV420P16', 'tff'],
    ['Yellow', [1, 0.98, 0.65], 0, 'RGB24', 'progressive'],
  ] as const)('%s is found, is not sure, and is repaired by 4 dB', async (hue, gains, black, format, fieldOrder) => {
    const options = { format, props: { fieldOrder } };
    const [clean, damaged] = [painted(patches(), options), painted(withCast(patches(), gains, black), options)];
    const { found, fixed } = await examined(engine, cast, damaged);
    expect(found).toMatchObject({ title: `${hue} cast`, sure: false });
    expect(await psnr(fixed!, clean)).toBeGreaterThan((await psnr(damaged, clean)) + 4);
  });

  test('grey blacks and dull whites are put right without one', async () => {
    const [clean, damaged] = [patches(), withCast(patches(), [0.91, 0.91, 0.91], 0.07)].map((paint) =>
      painted(paint, { format: 'GRAY8' }),
    );
    const { found, fixed } = await examined(engine, cast, damaged);
    expect(found?.title).toBe('Washed out');
    expect(await psnr(fixed!, clean)).toBeGreaterThan((await psnr(damaged, clean)) + 4);
  });

  const leaves = patches();
  const lawn = withCast((x, y, n) => [0, 1, 2].map(() => leaves(x, y, n)[1]), [0.35, 0.8, 0.15]);
  test.each(Object.entries({ 'a clean scene': patches(), 'a sunset': sunset, 'a lawn': lawn }))(
    'is not what %s has',
    async (_, paint) => {
      const clip = painted(paint, { frames: 1 });
      expect((await examined(engine, cast, clip)).found).toBeUndefined();
      expect(await psnr(fixCast({ clip }), clip)).toBe(Infinity);
    },
  );

  test('gets a steady correction within a scene, and another from the cut on', async () => {
    const [CUT, size] = [12, { width: 96, height: 64, frames: 24, format: 'RGB24' }];
    const scenes = [patches(1), patches(5)];
    const withCard: Painter = (x, y, n) =>
      x < 8 && y < 8 ? [0.5, 0.5, 0.5] : scenes[Number(n >= CUT)](x, y + (n < CUT ? 0 : 40), n / 4);
    const casts = [withCast(withCard, [0.93, 0.82, 0.7], 0.06), withCast(withCard, [0.7, 0.82, 0.93], 0.06)];
    const fixed = await samples(fixCast({ clip: painted((x, y, n) => casts[Number(n >= CUT)](x, y, n), size) }));
    const cards = Array.from({ length: size.frames }, (_, n) =>
      [0, 1, 2].map((plane) => fixed[(3 * n + plane) * 96 * 64]),
    );
    cards.forEach((card, n) => {
      expect(Math.max(...card) - Math.min(...card), `the tint of frame ${n}`).toBeLessThan(10);
      expect(difference(card, cards[n < CUT ? 0 : CUT]).largest, `the drift of frame ${n}`).toBeLessThanOrEqual(1);
    });
  });

  test('is not corrected twice by two steps', async () => {
    const once = fixCast({ clip: painted(withCast(patches(), [0.93, 0.82, 0.68], 0.07)) });
    expect(await psnr(fixCast({ clip: once }), once)).toBeGreaterThan(45);
  });
});

describe('borders', () => {
  const size = { width: 192, height: 144 };
  const sided = (paint: Painter) => withBorders(paint, { left: 5, right: 188 });

  test.each(['pushed', 'skewed', 'noise', 'grey'] as const)('and %s rows at the bottom are cropped', async (kind) => {
    const paint = withCast(patches(), [0.6, 1, 0.5], 0.1);
    const { found, fixed } = await examined(engine, borders, painted(sided(withTear(paint, 138, kind)), size));
    expect(found).toMatchObject({ title: 'Black borders and a torn edge', sure: true });
    expect(fixed!.width).toBe(182);
    expect(fixed!.height).toBeLessThanOrEqual(138);
    expect(fixed!.height).toBeGreaterThanOrEqual(134);
  });

  test('keep the fields and the pixel shape, whichever way they go', async () => {
    const props = { fieldOrder: 'bff', sar: rational(8, 9) } as const;
    const clip = painted(withBorders(patches(), { top: 17, bottom: 127 }), { ...size, props });
    const { found } = await examined(engine, borders, clip);
    expect(found?.sure).toBe(false);
    const [cropped, masked] = await Promise.all(found!.ways!.map(({ steps }) => withSteps(clip, steps)));
    expect(cropped).toMatchObject({ width: 192, height: 104, props });
    expect(masked).toMatchObject({ ...size, props });
    const rows = await samples(masked);
    expect(new Set(rows.subarray(0, 20 * 192))).toEqual(new Set([16]));
    expect(rows.subarray(20 * 192, 124 * 192)).toEqual((await samples(clip)).subarray(20 * 192, 124 * 192));
  });

  const clean = patches();
  const scenes: Record<string, Painter> = {
    'a full picture': clean,
    'a title on black': (x, y) => (y > 60 && y < 80 && x > 70 && x < 120 && x % 7 < 3 ? [1, 1, 1] : [0, 0, 0]),
    'a lamp in the dark': (x, y) =>
      [1, 0.9, 0.7].map((level) => level * Math.exp(-(Math.hypot(x - 96, y - 72) ** 2) / 2500)),
    'a ledge at the bottom': (x, y, n) => (y < 136 ? clean(x, y, n) : [0.5, 0.4, 0.3]),
    'bars in one scene only': (x, y, n) => (n === 0 ? clean : withBorders(clean, { top: 16, bottom: 128 }))(x, y, n),
  };
  test.each(Object.keys(scenes))('are not seen in %s', async (name) => {
    expect((await examined(engine, borders, painted(scenes[name], size))).found).toBeUndefined();
  });

  test('are seen in a washed-out picture, where they are grey', async () => {
    const clip = painted(withCast(sided(clean), [0.9, 0.8, 0.7], 0.09), size);
    expect((await examined(engine, borders, clip)).fixed?.width).toBe(182);
  });

  test('leave an unflagged capture interlaced for the steps that follow, at a height that encoders take', async () => {
    const combed = withBorders((x, y, n) => clean(x + 4 * (y & 1), y, 4 * n), { top: 5 });
    const clip = painted(combed, { ...size, frames: 8, format: 'YUV422P8' });
    const ids = ['CropBorders', 'AddGrain', 'Sharpen', 'Colour', 'SetShape', 'Rotate'];
    const turned = await withSteps(
      clip,
      ids.map((id) => ({ filter: `reweave.${id}` })),
    );
    expect(turned).toMatchObject({ width: 136, numFrames: 16 });
  });

  test('are seen despite a blue screen', async () => {
    const clip = painted((x, y, n) => (n === 0 ? [0, 0, 1] : sided(clean)(x, y, n)), size);
    expect((await examined(engine, borders, clip)).fixed?.width).toBe(182);
  });
});

describe('the shape', () => {
  const frame = (width: number, height: number, props = {}) => noiseClip(shapeOf('GRAY8', width, height), 1, 1, props);

  test.each([
    [720, 480, rational(8, 9), rational(32, 27)],
    [704, 576, rational(12, 11), rational(16, 11)],
    [352, 480, rational(20, 11), rational(80, 33)],
  ])('of %ix%i is offered both ways, and a crop before it changes nothing', async (width, height, ...aspects) => {
    const clip = frame(width, height);
    const { found } = await examined(engine, shape, clip);
    expect(found).toMatchObject({ sure: false, ways: [{ label: '4:3' }, { label: '16:9' }] });
    for (const [way, { steps }] of found!.ways!.entries()) {
      for (const before of [[], [{ filter: 'std.Crop', args: { left: 10, top: 60, bottom: 60 } }]]) {
        expect((await withSteps(clip, [...before, ...steps])).props.sar).toEqual(aspects[way]);
      }
    }
  });

  test('is shown in a frame that is not blank', async () => {
    const paint: Painter = (x, y, n) => (n < 5 ? [((x + 9 * n) % 64) / 64, y / 480, 0.5] : [0, 0, 1]);
    const { found } = await examined(engine, shape, painted(paint, { width: 352, height: 480, frames: 14 }));
    expect(found?.frame).toBeLessThan(5);
  });

  test('is left alone where it is stated, or the pixels are square', async () => {
    for (const clip of [
      frame(720, 480, { sar: rational(10, 11) }),
      frame(640, 480),
      frame(352, 288),
      frame(768, 576),
    ]) {
      expect((await examined(engine, shape, clip)).found).toBeUndefined();
    }
  });

  test('follows a resize and a turn, or is that of the cropped picture if asked', async () => {
    const sarAfter = async (steps: Step[], args = {}) =>
      (await withSteps(frame(72, 48), [...steps, { filter: 'reweave.SetShape', args }])).props.sar;
    const crop = { filter: 'std.Crop', args: { top: 12 } };
    expect(await sarAfter([{ filter: 'resize.Bicubic', args: { width: 64 } }, crop])).toEqual(rational(1));
    expect(await sarAfter([{ filter: 'reweave.Rotate' }, crop])).toEqual(rational(9, 8));
    expect(await sarAfter([crop], { of: 'picture' })).toEqual(rational(2, 3));
  });
});

test('the evidence of a fault that needs edges is taken where there are some', async () => {
  const paint: Painter = (x, y) => (x > 250 && y > 170 ? [1, 0, 0] : [0.5, 0.5, 0.5]);
  const clip = painted(paint, { width: 320, height: 240, frames: 1 });
  for (const plane of [0, 2]) {
    const { left, top, width, height } = await engine.withJob({}, (job) => strongestEdges(job, clip, 0, plane));
    expect([left < 250, left + width > 250, top + height > 200]).toEqual([true, true, true]);
  }
});
