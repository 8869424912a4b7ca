import { afterAll, describe, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { peakOf } from '../../src/engine/format.ts';
import { packPlanes } from '../../src/engine/frame.ts';
import { basic, bilateral, denoise, final } from '../../src/filters/noise/index.ts';
import { findFilter } from '../../src/filters/registry.ts';
import { bicubic } from '../../src/filters/resize/index.ts';
import { blankClip, shufflePlanes } from '../../src/filters/std/index.ts';
import {
  difference,
  noiseClip,
  rawClip,
  readY4m,
  renderRaw,
  samplesOf,
  seededRandom,
  shapeOf,
} from '../support/clips.ts';
import { type ReferenceCase, referenceCases, referencePath } from '../support/reference.ts';
import { hasShared } from '../support/shared.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const samples = async (clip: Clip) => samplesOf(clip, await renderRaw(engine, clip));
const compare = async (a: Clip, b: Clip) => difference(await samples(a), await samples(b), peakOf(a.format));
const planeOf = (clips: Clip, planes: number) => shufflePlanes({ clips, planes, colorfamily: 'gray' });

describe.skipIf(!hasShared)("the plugins' stored outputs", () => {
  const stored = (path: string) => readY4m(referencePath(path)).clip;
  async function ours({ filter, inputs, params }: ReferenceCase) {
    const [input, ref] = inputs.map(stored);
    return (await findFilter(filter).build({ input, ref, ...params }, { engine })).clip;
  }

  test('are all there', () => expect(referenceCases(/^(bilateral|bm3d)\./).length).toBe(16));

  test.each(referenceCases(/^bilateral\./))('$name is within 1', async (each) => {
    expect((await compare(await ours(each), stored(each.output))).largest).toBeLessThanOrEqual(1);
  });

  test.each(referenceCases(/^bm3d\./))('$name is as near to the clean picture, within 0.3 dB', async (each) => {
    const { psnr } = await compare(planeOf(await ours(each), 0), planeOf(stored(each.clean as string), 0));
    expect(Math.abs(psnr - (each.lumaPsnrOutput as number))).toBeLessThan(0.3);
  });
});

/** Smooth blobs, and the same with noise whose standard deviation is 8/255. */
async function noisyPair(format: string) {
  const clean = bicubic({ clip: noiseClip(shapeOf('RGB24', 6, 5), 1), width: 93, height: 75, format });
  const random = seededRandom(7);
  const peak = peakOf(clean.format);
  const noisy = (await samples(clean)).map((value) =>
    Math.max(peak === 1 ? -1 : 0, Math.min(value + (random() - random()) * 0.077 * peak, peak)),
  );
  return { clean, noisy: rawClip(clean, new Uint8Array(noisy.buffer)) };
}

test.each(['YUV420P8', 'YUV422P10', 'YUV444PS', 'GRAY16', 'RGB24'])(
  'Remove noise cleans every plane of %s',
  async (format) => {
    const { clean, noisy } = await noisyPair(format);
    const cleaned = denoise({ clip: noisy, sigma: 12 });
    for (let plane = 0; plane < clean.format.numPlanes; plane++) {
      const [before, after] = await Promise.all(
        [noisy, cleaned].map((clip) => compare(planeOf(clip, plane), planeOf(clean, plane))),
      );
      expect(after.psnr - before.psnr).toBeGreaterThan(4);
    }
  },
);

test.each([1, 3, 8, 11, 16])('with nothing to remove, blocks of %i give the picture back', async (block_size) => {
  const input = noiseClip(shapeOf('YUV420P16', 37, 23), 1);
  const same = basic({ input, block_size, group_size: 7, hard_thr: 0, th_mse: 60000 });
  expect((await compare(same, input)).largest).toBe(0);
});

test.each<[string, (input: Clip) => Clip]>([
  ['Basic', (input) => basic({ input, sigma: 60, bm_range: 3 })],
  ['Final', (input) => final({ input, ref: input, profile: 'vn', sigma: 60, bm_range: 4, bm_step: 2 })],
  ['Bilateral 1', (input) => bilateral({ input, algorithm: 1, sigmaS: 64, planes: [0, 1, 2] })],
  ['Bilateral 2', (input) => bilateral({ input, algorithm: 2, sigmaR: 0.3, planes: [0, 1, 2] })],
])('%s leaves a flat picture as it is, and does not depend on the threads', async (_, filter) => {
  for (const [width, height] of [
    [1, 1],
    [9, 3],
    [41, 90],
  ]) {
    const flat = blankClip({ format: 'YUV420P16', width, height, length: 1, color: [300, 32000, 65535] });
    expect((await compare(filter(flat), flat)).largest).toBe(0);
    const clip = filter(noiseClip(flat, 1));
    using alone = new Engine({ threads: 1, checked: true });
    using frame = await engine.frame(clip, 0, { interactive: true });
    expect(Buffer.compare(packPlanes(frame.planes), await renderRaw(alone, clip))).toBe(0);
  }
});

test('no strength is no step, and arguments that clash are refused', () => {
  const input = noiseClip(shapeOf('YUV420P8', 16, 16), 1);
  expect(denoise({ clip: input, sigma: 0 })).toBe(input);
  expect(bilateral({ input, sigmaS: 0 })).toBe(input);
  expect(() => basic({ input, block_step: 9 })).toThrow('Basic: block_step must be from 1 to block_size (8), got 9.');
  expect(() => final({ input, ref: planeOf(input, 0) })).toThrow('ref must be 16x16 YUV420P8');
});
