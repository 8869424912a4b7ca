import { expect, test } from 'vitest';
import { deriveClip } from '../../src/engine/clip.ts';
import type { Rect } from '../../src/engine/format.ts';
import { shownPart } from '../../src/engine/framing.ts';
import { noiseClip, shapeOf } from '../support/clips.ts';
import { outputOf } from '../script/support.ts';

const source = noiseClip(shapeOf('YUV420P8', 80, 40), 4);

function inPixels({ left, top, width, height }: Rect): number[] {
  return [80 * left, 40 * top, 80 * width, 40 * height].map((pixels) => Number(pixels.toFixed(6)) + 0);
}

test.each([
  ['std.Crop({ left: 8, bottom: 4 })', [8, 0, 72, 36]],
  ['std.CropAbs({ width: 20, height: 10, left: 6, top: 2 })', [6, 2, 20, 10]],
  ['std.AddBorders({ left: 8, bottom: 4 })', [-8, 0, 88, 44]],
  ['resize.Bicubic({ width: 160, height: 20 }).std.Crop({ left: 8, top: 2 })', [4, 4, 76, 36]],
  ['resize.Bicubic({ src_left: 1.5, src_width: 40, src_height: 30 })', [1.5, 0, 40, 30]],
  ['placebo.Resample({ sx: 2, sy: -1 })', [2, -1, 80, 40]],
  ['nnedi3.rpow2({ rfactor: 4, cshift: "spline36" }).std.Crop({ left: 8 })', [2, 0, 78, 40]],
  ['std.Crop({ left: 8 }).tivtc.TFM({ order: 1 }).reweave.Degrain().slice(1)', [8, 0, 72, 40]],
  ['std.Transpose().std.Crop({ top: 8 }).std.Transpose()', [8, 0, 72, 40]],
  ['std.FlipHorizontal().std.Crop({ left: 8 }).std.FlipHorizontal()', [0, 0, 72, 40]],
  ['std.Turn180().std.Crop({ left: 8, top: 2 }).std.Turn180()', [0, 0, 72, 38]],
  ['std.FlipHorizontal().std.Crop({ left: 8 })', [8, 0, 72, 40]],
  ['std.Crop({ left: 8 }).std.FlipHorizontal()', [8, 0, 72, 40]],
])('source.%s shows the pixels %j', async (calls, expected) => {
  const clip = await outputOf(`source.${calls}.setOutput()`, { source });
  expect(inPixels(shownPart(clip, source))).toEqual(expected);
});

test('a clip takes nothing over from the framing or the inputs of the one that it is modelled on', async () => {
  const cropped = await outputOf('source.std.Crop({ left: 8 }).setOutput()', { source });
  const derived = deriveClip(cropped, {}, (n, job) => job.frame(cropped, n));
  expect(derived.inputs).toEqual([cropped]);
  expect(inPixels(shownPart(derived, source))).toEqual([8, 0, 72, 40]);
  expect(inPixels(shownPart(derived, cropped))).toEqual([0, 0, 80, 40]);
});
