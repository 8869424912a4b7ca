import { afterAll, describe, expect, test } from 'vitest';
import { blocks } from '../../src/diagnose/blocks.ts';
import { noise } from '../../src/diagnose/noise.ts';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { deinterlace } from '../../src/filters/fields/deinterlace/deinterlace.ts';
import { deblock } from '../../src/filters/noise/deblock.ts';
import { blocksOf } from '../../src/filters/noise/measure-blocks.ts';
import { point } from '../../src/filters/resize/index.ts';
import { crop } from '../../src/filters/std/crop.ts';
import { splice } from '../../src/filters/std/splice.ts';
import { trim } from '../../src/filters/std/trim.ts';
import { rawClip, renderRaw, shapeOf } from '../support/clips.ts';
import { psnrOf, throughCodec, withNoise } from '../support/damage/noise.ts';
import { examined } from '../support/findings.ts';
import { type Film, filmed, interlaced, texture } from '../support/moving.ts';
import { filteredNatively, rawInput } from '../support/native.ts';
import { hasShared, shared } from '../support/shared.ts';

const engine = new Engine({ threads: 1 });
afterAll(() => engine[Symbol.dispose]());

const SHAPE = shapeOf('YUV420P8', 160, 128);
const psnr = (clip: Clip, truth: Clip) => psnrOf(engine, clip, truth);
const gain = async (after: Clip, before: Clip, truth: Clip) => (await psnr(after, truth)) - (await psnr(before, truth));

/** Shaded patches with clear outlines, in a pan. */
function patches(seed: number): Film {
  const waves = texture(seed, 0.45, 0.2);
  return (x, y, n) => {
    const level = waves(x / 3, y / 3, n);
    return level + 0.1 * Math.tanh(40 * (level - 0.5));
  };
}
const clean = filmed(SHAPE, 10, patches(1));
const coded = await throughCodec(engine, clean, '-q:v 12');

test.each([3, 8, 25])('the quantiser %i is read from the pixels', async (quantiser) => {
  const [{ grid, step }] = await blocksOf(await throughCodec(engine, clean, `-qmin 1 -q:v ${quantiser}`), false).read(
    { engine },
    0,
    1,
  );
  expect([grid, step]).toEqual([[0, 0], 2 * quantiser]);
});

test.each(['mpeg2video', 'mpeg4'])('the blocks of %s are found and removed', async (codec) => {
  const clip = await throughCodec(engine, clean, '-q:v 12', codec);
  const { found, fixed } = await examined(engine, blocks, clip);
  expect(found).toMatchObject({ title: 'Blocky picture', sure: true });
  expect(await gain(fixed!, clip, clean)).toBeGreaterThan(1);
});

test('blocks are left to Denoise where the noise is the larger', async () => {
  const noisy = await throughCodec(engine, withNoise(clean, { deviation: [7, 7] }), '-q:v 4');
  expect((await examined(engine, noise, noisy)).found).toMatchObject({ sure: true });
  expect((await examined(engine, blocks, noisy)).found).toMatchObject({ sure: false });
});

test('a crop moves the grid, and more bits change nothing', async () => {
  const [truth, clip] = [clean, coded].map((each) =>
    point({ clip: crop({ clip: each, left: 6, top: 2 }), format: 'YUV420P16' }),
  );
  expect((await blocksOf(clip, false).read({ engine }, 0, 1))[0]).toMatchObject({ grid: [2, 6], step: 24 });
  expect(await gain(deblock({ clip }), clip, truth)).toBeGreaterThan(
    (await gain(deblock({ clip: coded }), coded, clean)) - 0.2,
  );
});

test('less, and the quick way, each do a part', async () => {
  const whole = await gain(deblock({ clip: coded }), coded, clean);
  for (const args of [{ amount: 0.3 }, { quick: true }]) {
    const part = await gain(deblock({ clip: coded, ...args }), coded, clean);
    expect(part).toBeGreaterThan(0);
    expect(part).toBeLessThan(whole);
  }
});

test('clean and noisy pictures have no blocks, and stay as they are, even beside a scene that has', async () => {
  for (const clip of [clean, withNoise(clean, { deviation: [5, 5] })])
    expect((await examined(engine, blocks, clip)).found).toBeUndefined();
  const other = patches(2);
  const dark = filmed(SHAPE, 8, (x, y, n) => other(x, y, n) / 2);
  expect(await psnr(trim({ clip: deblock({ clip: splice({ clips: [coded, dark] }) }), first: 10 }), dark)).toBe(
    Infinity,
  );
});

test('interlaced video is mended as it is, and better after the deinterlacer', async () => {
  const film = patches(3);
  const [truth, fields] = [filmed(SHAPE, 16, film), interlaced(SHAPE, 16, film)];
  const clip = await throughCodec(engine, fields, '-q:v 4');
  expect((await examined(engine, blocks, clip)).found?.sure).toBe(true);
  expect(await gain(deblock({ clip }), clip, fields)).toBeGreaterThan(0.5);
  const plain = deinterlace({ clip, field: 3 });
  expect(await gain(deblock({ clip: plain }), plain, truth)).toBeGreaterThan(0.5);
  const single = deinterlace({ clip, field: 1 });
  const halved = filmed(SHAPE, 8, (x, y, n) => film(x, y, 2 * n));
  expect(await gain(deblock({ clip: single }), single, halved)).toBeGreaterThan(0.5);
});

describe.skipIf(!hasShared)('on real footage', () => {
  test("it is half a decibel above the best of FFmpeg's spp", async () => {
    const [raw] = filteredNatively(['-i', shared('samples/video/truth_foreman_cif.264')], ['trim=end_frame=10']);
    const truth = rawClip(shapeOf('YUV420P8', 352, 288), raw);
    const clip = await throughCodec(engine, truth, '-q:v 14');
    const peers = filteredNatively(
      rawInput('yuv420p', clip),
      ['spp=5:qp=5', 'spp=5:qp=8'],
      await renderRaw(engine, clip),
    );
    for (const peer of peers) expect(await gain(deblock({ clip }), rawClip(truth, peer), truth)).toBeGreaterThan(0.5);
  });
});
