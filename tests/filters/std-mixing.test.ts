// std filters that mix frames or clips, on rows of samples that can be worked out by hand.
import { afterAll, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { bob } from '../../src/filters/fields/index.ts';
import * as std from '../../src/filters/std/index.ts';
import { noiseClip, rawClip, renderRaw, samplesOf, shapeOf } from '../support/clips.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());

const values = async (clip: Clip) => [...samplesOf(clip, await renderRaw(engine, clip))];
/** Frames of one pixel. */
const pixels = (format: string, ...samples: number[]) => {
  const shape = shapeOf(format, 1, 1);
  const typed = samplesOf(shape, new Uint8Array(samples.length * shape.format.bytes));
  typed.set(samples);
  return rawClip(shape, new Uint8Array(typed.buffer));
};

test('AverageFrames weighs neighbours, up to a cut if asked', async () => {
  const clip = pixels('GRAY8', 8, 16, 24, 200, 208);
  const weights = [1, 2, 1];
  expect(await values(std.averageFrames({ clips: clip, weights }))).toEqual([10, 16, 66, 158, 206]);
  const withinScenes = std.averageFrames({ clips: std.scDetect({ clip }), weights, scenechange: true });
  expect(await values(withinScenes)).toEqual([10, 16, 22, 202, 206]);
  const farthest = [...Array<number>(30).fill(0), 1];
  expect(await values(std.averageFrames({ clips: clip, weights: farthest }))).toEqual([208, 208, 208, 208, 208]);
});

test('AverageFrames scales chroma about grey, and lasts as long as the longest clip', async () => {
  const clips = [pixels('YUV444P8', 40, 128, 100), pixels('YUV444P8', 80, 128, 140, 0, 128, 100)];
  expect(await values(std.averageFrames({ clips, weights: [1, 1], scale: 4 }))).toEqual([30, 128, 124, 10, 128, 114]);
});

test.each(['YUV420P8', 'GRAY16', 'RGB30'])('a whole difference loses nothing in %s', async (format) => {
  const [clipa, clipb] = [1, 2].map((seed) => noiseClip(shapeOf(format, 18, 4), 1, seed));
  const restored = std.mergeFullDiff({ clipa: clipb, clipb: std.makeFullDiff({ clipa, clipb }) });
  expect(await values(restored)).toEqual(await values(clipa));
});

test('Lut2 has a row for each sample of clipb', async () => {
  const [clipa, clipb] = ['GRAY8', 'GRAY9'].map((format) => noiseClip(shapeOf(format, 19, 3), 1));
  const lutf = Array.from({ length: 2 ** 17 }, (_, index) => index);
  const [a, b] = await Promise.all([clipa, clipb].map(values));
  expect(await values(std.lut2({ clipa, clipb, lutf }))).toEqual(a.map((x, i) => 256 * b[i] + x));
});

test('PreMultiply fades to black and grey', async () => {
  const faded = std.preMultiply({ clip: pixels('YUV444P8', 216, 28, 228), alpha: pixels('GRAY8', 51) });
  expect(await values(faded)).toEqual([56, 108, 148]);
});

test("a float mask's colour planes run from 0 to 1", async () => {
  const clip = pixels('YUV444PS', 0.75, 0.25, 1);
  expect(await values(std.invertMask({ clip }))).toEqual([0.25, 0.75, 0]);
  expect(await values(std.binarizeMask({ clip }))).toEqual([1, 0, 1]);
});

test('PEMVerifier names the first sample out of range', async () => {
  const clip = std.pemVerifier({ clip: pixels('YUV444P8', 16, 240, 16, 235, 241, 16), upper: [235, 240], lower: 16 });
  await expect(values(clip)).rejects.toThrow('plane 1 of frame 1 has the sample 241, outside 16 to 240.');
});

test('Bob puts the rows of each field where they were, in chroma too', async () => {
  const ramp = (rows: number, width: number) =>
    Array.from({ length: rows * width }, (_, i) => 8 * Math.floor(i / width));
  const frame = [...ramp(16, 2), ...ramp(8, 1), ...ramp(8, 1)];
  const clip = bob({
    clip: rawClip(shapeOf('YUV420P8', 2, 16), Uint8Array.from(frame), { fieldOrder: 'bff' }),
    filter: 'bilinear',
  });
  const inner = (samples: number[]) => [...samples.slice(2, 30), ...samples.slice(33, 39)];
  const both = await values(clip);
  expect([inner(both), inner(both.slice(48))]).toEqual([inner(frame), inner(frame)]);
  expect([clip.props.fieldOrder, clip.props.sar.num, clip.timeline.fps?.num]).toEqual(['progressive', 1, 50]);
});
