import { afterAll, expect, test } from 'vitest';
import { noise } from '../../src/diagnose/noise.ts';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { deinterlace } from '../../src/filters/fields/deinterlace/deinterlace.ts';
import { autoDenoise } from '../../src/filters/noise/denoise.ts';
import { degrain, denoise as bm3d } from '../../src/filters/noise/index.ts';
import { frameNoiseOf } from '../../src/filters/noise/measure-noise.ts';
import { deviationOf } from '../../src/filters/noise/spectra.ts';
import { splice } from '../../src/filters/std/splice.ts';
import { trim } from '../../src/filters/std/trim.ts';
import { rawClip, shapeOf } from '../support/clips.ts';
import { type NoiseKind, psnrOf, TAPE_NOISE, withNoise } from '../support/damage/noise.ts';
import { examined } from '../support/findings.ts';
import { type Film, filmed, interlaced, texture } from '../support/moving.ts';
import { filteredNatively } from '../support/native.ts';
import { gridsOf } from '../support/planes.ts';
import { hasShared, shared } from '../support/shared.ts';

const engine = new Engine({ threads: 1 });
afterAll(() => engine[Symbol.dispose]());

const SHAPE = shapeOf('YUV420P8', 128, 96);
const white = (deviation: number): NoiseKind => ({ deviation: [deviation, deviation] });

/** A pan over texture, under a plain sky. */
function landscape(seed: number): Film {
  const ground = texture(seed, 1.3, 0.4);
  return (x, y, n) => (y - 0.4 * n < 36 ? 0.6 + y / 500 : ground(x, y, n));
}
const clean = filmed(SHAPE, 12, landscape(1));

const psnr = (clip: Clip, truth: Clip) => psnrOf(engine, clip, truth);

const gainOn = async (truth: Clip, noisy: Clip) =>
  (await psnr(autoDenoise({ clip: noisy }), truth)) - (await psnr(noisy, truth));

test.each([white(3), white(20), TAPE_NOISE, { deviation: [2, 7], along: [0, 0.8], down: [0, 0.8] }] as NoiseKind[])(
  'the noise %j is measured, found and removed',
  async (kind) => {
    const noisy = withNoise(clean, kind);
    const [{ spectra }] = await frameNoiseOf(noisy).read({ engine }, 6, 1);
    for (const plane of [0, 1])
      expect(Math.abs(Math.log(deviationOf(spectra[plane]) / kind.deviation[plane]))).toBeLessThan(0.3);
    expect((await examined(engine, noise, noisy)).found).toMatchObject({ sure: true });
    expect(await gainOn(clean, noisy)).toBeGreaterThan(4);
  },
);

test.skipIf(!hasShared).each([4, 15])(
  'unaided, it beats Degrain and BM3D that are told the deviation, %i',
  async (deviation) => {
    const [raw] = filteredNatively(['-i', shared('samples/video/truth_foreman_cif.264')], ['trim=end_frame=12']);
    const truth = rawClip(shapeOf('YUV420P8', 352, 288), raw);
    const noisy = withNoise(truth, white(deviation));
    const tuned = bm3d({ clip: degrain({ clip: noisy, strength: deviation, radius: 3 }), sigma: 0.6 * deviation });
    expect(await psnr(autoDenoise({ clip: noisy }), truth)).toBeGreaterThan(await psnr(tuned, truth));
  },
);

test.each(['GRAY16', 'YUV411P8', 'YUV422P10'])('it cleans %s', async (format) => {
  const truth = filmed(shapeOf(format, 96, 64), 8, landscape(2));
  expect(await gainOn(truth, withNoise(truth, TAPE_NOISE))).toBeGreaterThan(4);
});

test('clean texture is not taken for noise, and stays', async () => {
  const truth = filmed(shapeOf('GRAY8', 128, 96), 10, texture(3, 0.7, 0.3));
  expect((await examined(engine, noise, truth)).found).toBeUndefined();
  expect(await psnr(autoDenoise({ clip: truth }), truth)).toBeGreaterThan(45);
});

test('noise hides neither behind combing nor after the deinterlacer', async () => {
  const [truth, fields] = [filmed(SHAPE, 20, landscape(4)), interlaced(SHAPE, 20, landscape(4))];
  const noisy = withNoise(fields, { deviation: [6, 0] });
  const plain = deinterlace({ clip: withNoise(fields, white(6)), field: 3 });
  for (const clip of [noisy, plain]) expect((await examined(engine, noise, clip)).found?.sure).toBe(true);
  expect(await gainOn(fields, noisy)).toBeGreaterThan(2.5);
  expect(await gainOn(truth, plain)).toBeGreaterThan(2.5);
});

test('film grain is offered, and never sure', async () => {
  const film = withNoise(clean, { deviation: [7, 1.5], along: [0.3, 0.3], down: [0.3, 0.3] });
  expect((await examined(engine, noise, film)).found).toMatchObject({ title: 'Film grain', sure: false });
});

test('each scene gets its own strength, and nothing crosses the cut', async () => {
  const dark = landscape(5);
  const other = filmed(SHAPE, 9, (x, y, n) => dark(x, y, n) - 0.25);
  const joined = autoDenoise({ clip: splice({ clips: [clean, withNoise(other, white(15))] }) });
  const alone = autoDenoise({ clip: clean });
  expect(await psnr(trim({ clip: joined, last: 11 }), alone)).toBe(Infinity);
  expect(await psnr(trim({ clip: joined, first: 12 }), other)).toBeGreaterThan(31);
});

test('a small, fast ball stays, and leaves no trail', async () => {
  const ballAt = (n: number) => 10 + 11 * n;
  const truth = filmed(shapeOf('GRAY8', 128, 48), 10, (x, y, n) =>
    Math.hypot(x - ballAt(n), y - 24) < 4 ? 0.65 : 0.45,
  );
  const [luma] = await gridsOf(engine, autoDenoise({ clip: withNoise(truth, white(8)) }), 5);
  const [wanted] = await gridsOf(engine, truth, 5);
  for (const n of [2, 4, 5, 6, 8]) expect(Math.abs(luma[24][ballAt(n)] - wanted[24][ballAt(n)])).toBeLessThan(8);
});

test('less leaves more of the noise', async () => {
  const noisy = withNoise(clean, TAPE_NOISE);
  const [less, usual] = [0.5, 1].map((amount) => autoDenoise({ clip: noisy, amount }));
  expect(await psnr(less, noisy)).toBeGreaterThan((await psnr(usual, noisy)) + 3);
});
