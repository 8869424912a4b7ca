import fc from 'fast-check';
import { KERNEL_NAMES } from '../../src/filters/placebo/resample/kinds.ts';
import { afterAll, describe, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { rational } from '../../src/engine/rational.ts';
import { resample } from '../../src/filters/placebo/index.ts';
import { makeKernel } from '../../src/filters/placebo/resample/kernels.ts';
import { relativeLight } from '../../src/filters/placebo/resample/light.ts';
import { CURVES } from '../../src/filters/placebo/transfers.ts';
import { difference, noise, noiseClip, rawClip, renderRaw, samplesOf, shapeOf } from '../support/clips.ts';
import { gridsOf, mapGrid, replicated } from '../support/planes.ts';
import { hasJudge, libplacebo } from './judge.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());

const PLAIN = { clamp: 0, taper: 0, blur: 0, lut_entries: 256, cutoff: 0 };

describe.skipIf(!hasJudge)("is within one 8-bit code value of FFmpeg's libplacebo", () => {
  const shape = shapeOf('RGB48', 40, 30);
  const raw = noise(shape, 1);
  const [UP, DOWN] = [
    { width: 100, height: 75 },
    { width: 24, height: 18 },
  ];
  const SIGNAL = 'disable_linear=1:sigmoid=0:disable_builtin=1';
  // FFmpeg goes through linear light to shrink, and through the sigmoid too to enlarge.
  test.each([
    [{ ...UP, cutoff: 0 }, 'upscaler=ewa_lanczos', 'bt709'],
    [
      { ...UP, filter: 'ewa_robidouxsharp', cutoff: 0, linearize: false },
      `upscaler=ewa_robidouxsharp:${SIGNAL}`,
      'bt709',
    ],
    [
      { ...UP, filter: 'ginseng', antiring: 0.8, linearize: false },
      `upscaler=ginseng:antiringing=0.8:${SIGNAL}`,
      'bt709',
    ],
    [{ ...UP, filter: 'spline36', linearize: false }, `upscaler=spline36:${SIGNAL}`, 'bt709'],
    [{ ...DOWN, filter: 'mitchell', sigmoidize: false }, 'downscaler=mitchell', 'bt709'],
    [{ ...DOWN, filter: 'gaussian', sigmoidize: false, trc: 2 }, 'downscaler=gaussian', 'iec61966-2-1'],
  ] as const)('%j', async (args, options, transfer) => {
    const ours = samplesOf(shape, await renderRaw(engine, resample({ clip: rawClip(shape, raw), ...args })));
    const tags = `color_trc=${transfer}:color_primaries=bt709`;
    expect(
      difference(ours, libplacebo(shape, raw, tags, `w=${args.width}:h=${args.height}:${options}`)).largest,
    ).toBeLessThan(257);
  });
});

test('a round kernel gives the weighted mean of the samples in its ellipse, at any size and shift', async () => {
  const { weight, support } = makeKernel({ ...PLAIN, filter: 'ewa_robidoux' });
  const [side, shift] = [
    fc.integer({ min: 1, max: 21 }),
    fc.integer({ min: -40, max: 40 }).map((eighths) => eighths / 8),
  ];
  const property = fc.asyncProperty(side, side, shift, shift, async (width, height, sx, sy) => {
    const clip = noiseClip(shapeOf('GRAYS', 13, 11), 1);
    const [source] = await gridsOf(engine, clip);
    const [scaled] = await gridsOf(
      engine,
      resample({ clip, width, height, sx, sy: sy + 0.01, ...PLAIN, filter: 'ewa_robidoux' }),
    );
    const [stepX, stepY] = [13 / width, 11 / height];
    fc.pre(stepX * support <= 13 && stepY * support <= 11);
    const expected = mapGrid(scaled, (x, y) => {
      let [sum, total] = [0, 0];
      for (let row = -25; row < 35; row++) {
        for (let column = -25; column < 35; column++) {
          const dx = (column + 0.5 - sx - (x + 0.5) * stepX) / Math.max(stepX, 1);
          const share = weight(Math.hypot(dx, (row + 0.49 - sy - (y + 0.5) * stepY) / Math.max(stepY, 1)));
          sum += share * replicated(source, column, row);
          total += share;
        }
      }
      return sum / total;
    });
    expect(difference(scaled.flat(), expected.flat()).largest).toBeLessThan(1e-4);
  });
  await fc.assert(property, { numRuns: 12 });
});

test.each(KERNEL_NAMES)('%s keeps a slope where it is, at a ratio with no period', async (filter) => {
  const clip = rawClip(
    shapeOf('GRAYS', 100, 2),
    new Uint8Array(new Float32Array(200).map((_, i) => (i % 100) + 0.5).buffer),
  );
  const [[row]] = await gridsOf(engine, resample({ clip, width: 211, filter }));
  const errors = row.map((value, x) => value - ((x + 0.5) * 100) / 211).slice(10, -10);
  expect(Math.abs(errors.reduce((a, b) => a + b) / errors.length)).toBeLessThan(0.01);
  expect(Math.max(...errors.map(Math.abs))).toBeLessThanOrEqual(0.5);
});

test('radius, clamp, taper, blur, cutoff and the parameters shape the kernel', () => {
  const weightOf = (settings: object, x: number) => makeKernel({ ...PLAIN, filter: 'triangle', ...settings }).weight(x);
  expect(weightOf({ radius: 4 }, 1)).toBeCloseTo(0.75);
  expect(weightOf({ radius: 4, blur: 0.5 }, 1)).toBeCloseTo(0.5);
  expect([0.5, 0.75].map((x) => weightOf({ taper: 0.5 }, x))).toEqual([expect.closeTo(1), expect.closeTo(0.5)]);
  expect(weightOf({ filter: 'catmull_rom', clamp: 0.25 }, 1.5)).toBeCloseTo(-0.75 / 16, 4);
  expect(weightOf({ filter: 'bicubic', param1: 0, param2: 1 }, 1.5)).toBeCloseTo(-1 / 8, 4);
  expect(weightOf({ filter: 'gaussian', param1: 2 }, 1)).toBeCloseTo(Math.exp(-1), 4);
  expect(weightOf({ filter: 'ewa_jinc' }, 1.2197)).toBeCloseTo(0, 3);
  expect(makeKernel({ ...PLAIN, filter: 'ewa_lanczos', cutoff: 0.02 }).support).toBeLessThan(2.24);
});

test.each([
  [{ filter: 'spline36', radius: 2 }, 'radius is always 3 for the spline36 kernel'],
  [{ param1: 1 }, 'param1 means nothing to the ewa_lanczos kernel'],
  [{ filter: 'triangle', taper: 1 }, "taper must be less than the kernel's radius"],
  [{ blur: 0.3 }, 'leave gaps between the pixels'],
] as const)('refuses %j', (args, message) => {
  expect(() => resample({ clip: noiseClip(shapeOf('GRAY8', 8, 8), 1), width: 16, ...args })).toThrow(message);
});

test.each(['ewa_lanczos', 'lanczos'] as const)('antiring takes back the halos of %s', async (filter) => {
  const clip = rawClip(
    shapeOf('GRAY8', 12, 4),
    new Uint8Array(48).map((_, i) => (i % 12 < 6 ? 50 : 200)),
  );
  const peakWith = async (antiring: number) =>
    Math.max(...(await gridsOf(engine, resample({ clip, width: 36, height: 12, filter, antiring }))).flat(2)) - 200;
  const halo = await peakWith(0);
  expect(halo).toBeGreaterThan(8);
  expect(Math.abs((await peakWith(0.5)) - halo / 2)).toBeLessThanOrEqual(1);
  expect(await peakWith(1)).toBe(0);
});

test('every transfer curve is undone by its inverse, and has its published mid grey', () => {
  for (const { encode, decode } of Object.values(CURVES).map(relativeLight)) {
    for (const signal of [0.01, 0.1, 0.5, 1]) expect(encode(decode(signal))).toBeCloseTo(signal, 6);
  }
  // The cameras' figures are 10-bit codes for a card of 18%, which Sony measures against a white of 90%.
  const logs = [
    CURVES.vlog.curve().encode(0.18) * 1023,
    ...[CURVES.slog1, CURVES.slog2].map((log) => 64 + 876 * log.curve().encode(0.2)),
  ];
  expect(logs.map(Math.round)).toEqual([433, 394, 347]);
});

test('in linear light, fine stripes keep their brightness, in YUV too', async () => {
  const stripes = new Uint8Array(3 * 64).map((_, i) => (i >= 64 ? 128 : i % 2 ? 235 : 16));
  const clip = rawClip(shapeOf('YUV444P8', 16, 4), stripes);
  const middle = async (args: object) =>
    (await gridsOf(engine, resample({ clip, width: 8, filter: 'box', ...args })))[0][2][4];
  expect(await middle({})).toBeCloseTo(125.5, -0.1);
  expect(await middle({ linearize: true, sigmoidize: false, trc: 5 })).toBe(Math.round(16 + 219 * Math.SQRT1_2));
});

test.each([
  [0, 0.5, 0.5],
  [1, 1, 0.5],
  [2, 0.5, 0],
] as const)('chroma at cplace %i stays where it is', async (cplace, left, siting) => {
  // Each chroma sample holds its own place in luma pixels: across in U, and down in V.
  const top = 0.5 + siting;
  const raw = new Float32Array(384).map((_, i) => (i < 320 ? left + 2 * (i % 8) : top + 2 * ((i - 320) >> 3)));
  const clip = rawClip(shapeOf('YUV420PS', 16, 16), new Uint8Array(raw.buffer));
  const scaled = resample({ clip, width: 32, height: 64, filter: 'triangle', cplace });
  const [, u, v] = await gridsOf(engine, scaled);
  expect([u[9][7], v[9][7]]).toEqual([expect.closeTo((left + 14) / 2, 3), expect.closeTo((top + 18) / 4, 3)]);
  expect(scaled.props.sar).toEqual(rational(2));
});

test('the fields of an interlaced frame do not mix', async () => {
  const woven = new Uint8Array(64).map((_, i) => ((i >> 3) % 2 ? 200 : 50));
  const clip = rawClip(shapeOf('GRAY8', 8, 8), woven, { fieldOrder: 'tff' });
  const [grid] = await gridsOf(engine, resample({ clip, width: 11, height: 13, antiring: 0.5 }));
  expect(grid).toEqual(mapGrid(grid, (_, y) => (y % 2 ? 200 : 50)));
});
