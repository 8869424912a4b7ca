import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { FORMATS, peakOf } from '../../src/engine/format.ts';
import { packPlanes } from '../../src/engine/frame.ts';
import { rational } from '../../src/engine/rational.ts';
import * as resize from '../../src/filters/resize/index.ts';
import * as std from '../../src/filters/std/index.ts';
import { difference, noiseClip, rawClip, renderRaw, samplesOf, shapeOf } from '../support/clips.ts';

const { bicubic, bilinear, point, spline36 } = resize;

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const samples = async (clip: Clip) => samplesOf(clip, await renderRaw(engine, clip));
const largest = async (a: Clip, b: Clip) => difference(await samples(a), await samples(b)).largest;
const floats = (width: number, values: ArrayLike<number>) =>
  rawClip(shapeOf('GRAYS', width, values.length / width), new Uint8Array(Float32Array.from(values).buffer));

const side = fc.integer({ min: 1, max: 70 });
const anyResize = fc.record({
  filter: fc.constantFrom(...Object.values(resize)),
  from: fc.record({ format: fc.constantFrom(...FORMATS), width: side, height: side }),
  to: fc.record({
    format: fc.constantFrom(...FORMATS),
    width: side,
    height: side,
    src_top: fc.constantFrom(0, 0.3, -90),
  }),
  dither_type: fc.constantFrom('none', 'ordered', 'random', 'error_diffusion'),
  fieldOrder: fc.constantFrom('progressive', 'tff'),
});

test('any format and size converts to any other: grey stays grey, and bands change nothing', async () => {
  using alone = new Engine({ threads: 1, checked: true });
  const property = fc.asyncProperty(anyResize, async ({ filter, from, to, dither_type, fieldOrder }) => {
    const clip = filter({ clip: noiseClip(from, 1, 1, { fieldOrder }), ...to, dither_type });
    using frame = await engine.frame(clip, 0, { interactive: true });
    expect(Buffer.compare(packPlanes(frame.planes), await renderRaw(alone, clip))).toBe(0);

    const grey = point({ clip: floats(1, [0.6]), ...from });
    const back = point({ clip: filter({ clip: grey, ...to, dither_type }), format: 'RGBS' });
    expect((await samples(back)).every((value) => Math.abs(value - 0.6) < 2 / 255)).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test.each(['GRAY8', 'GRAY10', 'GRAY16'])('%s agrees with floats for any number of taps', async (format) => {
  // Mid-range noise, so that nothing clips between the passes.
  const faint = (await samples(noiseClip(shapeOf('GRAYS', 61, 47), 1))).map((value) => 0.45 + value / 10);
  const clip = point({ clip: floats(61, faint), format });
  for (const [width, height] of [
    [61, 100],
    [130, 47],
    [45, 33],
    [7, 5],
  ]) {
    for (const filter of Object.values(resize)) {
      const exact = point({ clip: filter({ clip, width, height, format: 'GRAYS' }), format });
      expect(await largest(filter({ clip, width, height }), exact)).toBeLessThanOrEqual(1);
    }
  }
});

test('Gauss has the weights that its sharpness gives', async () => {
  const impulse = floats(9, [0, 0, 0, 0, 1, 0, 0, 0, 0]);
  const row = await samples(resize.gauss({ clip: impulse, src_left: 1, filter_param_a: 10 }));
  expect([row[4] / row[3], row[5] / row[3]]).toEqual([expect.closeTo(1 / 2), expect.closeTo(1 / 16)]);
});

describe('fields', () => {
  test('do not mix, and keep their places', async () => {
    // A ramp down the frame, with the bottom field 100 brighter.
    const ramp = floats(
      1,
      Array.from({ length: 32 }, (_, y) => y + 0.5 + 100 * (y % 2)),
    );
    const rows = await samples(bilinear({ clip: std.setFieldBased({ clip: ramp, value: 2 }), height: 64 }));
    for (let y = 4; y < 60; y++) expect(rows[y]).toBeCloseTo((y + 0.5) / 2 + 100 * (y % 2), 3);
  });

  test('give the same pixels woven or separated', async () => {
    const clip = noiseClip(shapeOf('YUV420P8', 24, 32), 2, 1, { fieldOrder: 'bff' });
    const fields = spline36({ clip: std.separateFields({ clip }), height: 26 });
    const woven = std.selectEvery({ clip: std.doubleWeave({ clip: fields }), cycle: 2, offsets: 0 });
    expect(await largest(woven, spline36({ clip, height: 52 }))).toBe(0);
  });

  test('bring advice only where the height changes', async () => {
    const clip = noiseClip(shapeOf('YUV420P8', 16, 16), 1, 1, { fieldOrder: 'tff' });
    expect((await spline36.build({ clip, height: 8 }, { engine })).advice?.fix).toEqual({
      filter: 'reweave.Deinterlace',
    });
    expect((await spline36.build({ clip, width: 8 }, { engine })).advice).toBeUndefined();
  });
});

test.each(['ordered', 'random', 'error_diffusion'] as const)(
  '%s dither keeps a level that lies between two codes',
  async (dither_type) => {
    const clip = std.blankClip({ format: 'GRAY16', width: 128, height: 128, length: 1, color: 100.3 * 256 });
    const dithered = [...(await samples(point({ clip, format: 'GRAY8', dither_type })))];
    expect(new Set(dithered)).toEqual(new Set([100, 101]));
    expect(dithered.reduce((sum, value) => sum + value) / dithered.length).toBeCloseTo(100.3, 2);
  },
);

test("error diffusion is Floyd and Steinberg's", async () => {
  const [width, height] = [13, 10];
  const clip = noiseClip(shapeOf('GRAY16', width, height), 1);
  const wanted = Array.from(await samples(clip), (value) => value / 256);
  const expected = wanted.map((_, at) => {
    const value = Math.max(0, Math.min(wanted[at], 255));
    for (const [right, down, share] of [
      [1, 0, 7],
      [-1, 1, 3],
      [0, 1, 5],
      [1, 1, 1],
    ]) {
      const [x, to] = [(at % width) + right, at + down * width + right];
      if (x >= 0 && x < width && to < wanted.length) wanted[to] += ((value - Math.round(value)) * share) / 16;
    }
    return Math.round(value);
  });
  expect([...(await samples(point({ clip, format: 'GRAY8', dither_type: 'error_diffusion' })))]).toEqual(expected);
});

test('every half float survives a trip through floats, and floats round to the nearest even one', async () => {
  const isNumber = (bits: number) => (bits & 0x7fff) <= 0x7c00 && bits !== 0x8000;
  const all = Uint16Array.from({ length: 2 ** 16 }, (_, bits) => (isNumber(bits) ? bits : 0));
  const clip = rawClip(shapeOf('GRAYH', 256, 256), new Uint8Array(all.buffer));
  expect(await largest(point({ clip: point({ clip, format: 'GRAYS' }), format: 'GRAYH' }), clip)).toBe(0);
  const halves = await samples(
    point({ clip: floats(5, [-2, 1 + 2 ** -11, 1 + 3 * 2 ** -11, 2 ** -24, 1e9]), format: 'GRAYH' }),
  );
  expect([...halves]).toEqual([0xc000, 0x3c00, 0x3c02, 1, 0x7c00]);
});

test('depth and range conversions keep black and white', async () => {
  const clip = rawClip(shapeOf('GRAY8', 2, 1), Uint8Array.of(16, 235));
  expect([...(await samples(point({ clip, format: 'GRAY10' })))]).toEqual([64, 940]);
  const full = point({ clip, format: 'GRAY16', range: 1 });
  expect([...(await samples(full))]).toEqual([0, peakOf(full.format)]);
  expect([...(await samples(point({ clip: full, format: 'GRAY8' })))]).toEqual([0, 255]);
});

describe('properties', () => {
  const blank = (width: number, height: number) =>
    std.blankClip({ format: 'YUV420P8', width, height, length: 1, color: [100, 80, 190] });

  test('the pixel aspect keeps the shape of the picture', () => {
    const clip = std.setFrameProps({ clip: blank(720, 480), _SARNum: 10, _SARDen: 11 });
    expect(spline36({ clip, width: 640, src_left: 8, src_width: 704 }).props.sar).toEqual(rational(1));
    expect(spline36({ clip, width: 1440, height: 960 }).props.sar).toEqual(rational(10, 11));
  });

  test.each([
    [720, 576, '170m'],
    [1280, 720, '709'],
  ])('an untagged %ix%i picture is read as %s, even once resized', async (width, height, matrix_in_s) => {
    const clip = blank(width, height);
    const toRgb = { width: 2, height: 2, format: 'RGB24' };
    const expected = point({ clip, ...toRgb, matrix_in_s });
    expect(await largest(point({ clip, ...toRgb }), expected)).toBe(0);
    expect(await largest(point({ clip: point({ clip, width: 2000 - width, height: 16 }), ...toRgb }), expected)).toBe(
      0,
    );
  });

  test("each frame's own tags count, unless an argument overrides them", async () => {
    const [sd, hd] = [6, 1].map((_Matrix) => std.setFrameProps({ clip: blank(2, 2), _Matrix }));
    const toRgb = (clip: Clip, args = {}) => point({ clip, format: 'RGB24', ...args });
    expect(await largest(toRgb(std.splice({ clips: [sd, hd] })), std.splice({ clips: [toRgb(sd), toRgb(hd)] }))).toBe(
      0,
    );
    expect(await largest(toRgb(sd, { matrix_in: 1 }), toRgb(hd))).toBe(0);
    expect(await largest(toRgb(sd, { matrix_in: 1, prefer_props: true }), toRgb(sd))).toBe(0);
    expect(toRgb(sd).props).toMatchObject({ matrix: 0, range: 'full' });
  });

  test('frames are converted even where the clip as a whole needs nothing', async () => {
    const [sd, hd] = [6, 1].map((_Matrix) => std.setFrameProps({ clip: blank(2, 2), _Matrix }));
    const clip = point({ clip: std.splice({ clips: [hd, sd] }), matrix_s: '709' });
    expect(await largest(clip, std.splice({ clips: [hd, point({ clip: sd, matrix_s: '709' })] }))).toBe(0);
  });

  test('a resize that changes nothing is no step', () => {
    const clip = blank(8, 8);
    expect(bicubic({ clip, width: 8, format: 'YUV420P8' })).toBe(clip);
  });
});

test.each([
  [{ matrix: 1, matrix_s: '709' }, 'Spline36: give matrix or matrix_s, not both.'],
  [{ format: 'RGB24', matrix_s: '709' }, 'matrix must be rgb for RGB24.'],
  [{ resample_filter_uv: 'lanczos', filter_param_a_uv: 0.5 }, 'filter_param_a_uv must be a whole number from 1 to 16'],
  [{ filter_param_b_uv: 1 }, 'filter_param_b_uv means nothing to the spline36 kernel.'],
  [{ src_width: 100 }, 'src_width must be at most 24'],
] as const)('%j is refused', (args, message) => {
  expect(() => spline36({ clip: noiseClip(shapeOf('YUV420P8', 8, 8), 1), ...args })).toThrow(message);
});
