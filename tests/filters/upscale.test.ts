import { statSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { peakOf } from '../../src/engine/format.ts';
import { rational } from '../../src/engine/rational.ts';
import { rpow2 } from '../../src/filters/fields/nnedi3/rpow2.ts';
import { toHd } from '../../src/filters/fit/fit.ts';
import { bicubic, lanczos } from '../../src/filters/resize/index.ts';
import { shufflePlanes, trim } from '../../src/filters/std/index.ts';
import { upscale } from '../../src/filters/upscale/upscale.ts';
import { frameBytes, rawClip, renderRaw, samplesOf, shapeOf } from '../support/clips.ts';
import { rings } from '../support/lines.ts';
import { cut, type Film, filmed, texture } from '../support/moving.ts';

const engine = new Engine({ threads: 1 });
afterAll(() => engine[Symbol.dispose]());

const [WIDTH, HEIGHT] = [120, 96];
const drawing: Film = (x, y, n) => rings(x + 0.7 * n, y + 0.4 * n);
const shot = (film: Film, format = 'GRAY8', frames = 5) => filmed(shapeOf(format, WIDTH, HEIGHT), frames, film);
const reduced = (clip: Clip, by = 2) =>
  bicubic({ clip, width: WIDTH / by, height: HEIGHT / by, filter_param_a: 0, filter_param_b: 0.6 });
const byLanczos = (clip: Clip) => lanczos({ clip, width: WIDTH, height: HEIGHT });
const frameOf = (clip: Clip, n: number) => trim({ clip, first: n, last: n });
const samples = async (clip: Clip) => [...samplesOf(clip, await renderRaw(engine, clip))];
const rms = (values: number[]) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);

async function errors(clip: Clip, truth: Clip): Promise<number[]> {
  const wanted = await samples(truth);
  return (await samples(clip)).map((sample, at) => (sample - wanted[at]) / peakOf(truth.format));
}

const psnr = async (clip: Clip, truth: Clip) => -20 * Math.log10(rms(await errors(clip, truth)));

test.each(['fast', 'best'] as const)('%s comes closer to the original than Lanczos and NNEDI3', async (quality) => {
  const truth = shot(drawing);
  const clip = reduced(truth);
  const ours = await psnr(upscale({ clip, quality }), truth);
  expect(ours).toBeGreaterThan((await psnr(byLanczos(clip), truth)) + 1.5);
  expect(ours).toBeGreaterThan(await psnr(rpow2({ clip, cshift: 'spline36' }), truth));
});

test('the neighbouring frames add detail to a pan, and nothing across a cut', async () => {
  const truth = shot(texture(1, 0.6, 0.5));
  const clip = reduced(truth);
  const alone = upscale({ clip: frameOf(clip, 2) });
  const middle = frameOf(truth, 2);
  expect(await psnr(frameOf(upscale({ clip }), 2), middle)).toBeGreaterThan((await psnr(alone, middle)) + 0.3);

  const edited = reduced(shot(cut(texture(1, 0.6, 0.5), 3, drawing)));
  const firstShot = (whole: Clip) => trim({ clip: whole, last: 2 });
  expect(await samples(firstShot(upscale({ clip: edited })))).toEqual(
    await samples(upscale({ clip: firstShot(edited) })),
  );
});

test('a pan flickers no more than with Lanczos', async () => {
  const truth = shot(drawing);
  const clip = reduced(truth);
  async function flicker(large: Clip) {
    const all = await errors(large, truth);
    return rms(all.slice(WIDTH * HEIGHT).map((error, at) => error - all[at]));
  }
  expect(await flicker(upscale({ clip }))).toBeLessThanOrEqual(await flicker(byLanczos(clip)));
});

test.each([
  ['YUV420P8', 1.5],
  ['YUV422P10', 2],
  ['RGB24', 3],
  ['YUV444P16', 4],
  ['YUV444PS', 2],
])('every plane of %s is in place after growing by %d', async (format, by) => {
  const truth = bicubic({
    clip: shot((x, y, n) => drawing(x / 2, y / 2, n), 'YUV444P16', 2),
    format,
    matrix_in_s: '709',
  });
  const clip = reduced(truth, by);
  const large = upscale({ clip, width: WIDTH });
  expect(large).toMatchObject({ format: truth.format, width: WIDTH, height: HEIGHT });
  for (const planes of [0, 1, 2]) {
    const [ours, plain, wanted] = [large, byLanczos(clip), truth].map((clips) =>
      shufflePlanes({ clips, planes, colorfamily: 'gray' }),
    );
    expect(await psnr(ours, wanted), `plane ${planes}`).toBeGreaterThan(await psnr(plain, wanted));
  }
});

test('a flat picture stays exactly as it is, at any depth and size', async () => {
  const side = fc.integer({ min: 1, max: 40 });
  const formats = fc.constantFrom('GRAY8', 'GRAY10', 'GRAY12', 'GRAY16');
  const qualities = fc.constantFrom('fast' as const, 'best' as const);
  await fc.assert(
    fc.asyncProperty(formats, side, side, fc.nat(), qualities, async (format, width, height, seed, quality) => {
      const shape = shapeOf(format, width, height);
      const level = seed % (peakOf(shape.format) + 1);
      const raw = new Uint8Array(samplesOf(shape, new Uint8Array(2 * frameBytes(shape))).fill(level).buffer);
      expect(new Set(await samples(upscale({ clip: rawClip(shape, raw), quality })))).toEqual(new Set([level]));
    }),
    { numRuns: 30, seed: 1 },
  );
});

test('a side that is not given follows the other, and the shape on screen stays', () => {
  const shape = shapeOf('YUV420P8', 720, 480);
  const clip = rawClip(shape, new Uint8Array(frameBytes(shape)), { sar: rational(8, 9) });
  expect(upscale({ clip })).toMatchObject({ width: 1440, height: 960, props: { sar: rational(8, 9) } });
  expect(upscale({ clip, width: 1000 })).toMatchObject({ width: 1000, height: 666 });
  expect(upscale({ clip, height: 1080 })).toMatchObject({ width: 1620, height: 1080 });
  expect(upscale({ clip, width: 1440, height: 1080 }).props.sar).toEqual(rational(1));
});

test('Enlarge to HD uses it, unless NNEDI3 is asked for', async () => {
  const shape = shapeOf('YUV420P8', WIDTH / 2, HEIGHT / 2);
  const raw = await renderRaw(engine, reduced(shot(drawing, 'YUV420P8', 2)));
  const clip = rawClip(shape, raw, { matrix: 1, primaries: 1, transfer: 1 });
  const hd = (args = {}) => samples(toHd({ clip, lines: HEIGHT, ...args }));
  const installed = { name: 'nnedi3_weights.bin', bytes: new Uint8Array(), standby: true };
  expect(await hd()).toEqual(await samples(upscale({ clip })));
  expect(await hd({ weights: installed })).toEqual(await hd());
  expect(await hd({ quality: 'fast' })).toEqual(await samples(upscale({ clip, quality: 'fast' })));
  expect(await hd({ nns: 1 })).toEqual(await samples(rpow2({ clip, nns: 1, cshift: 'spline36' })));
  expect(() => toHd({ clip, nns: 1, quality: 'fast' })).toThrow('choose NNEDI3 instead');
});

test('the weights take less than a megabyte', () => {
  expect(statSync('src/filters/upscale/weights.json').size).toBeLessThan(1e6);
});
