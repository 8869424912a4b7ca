import { expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { findFilter } from '../../src/filters/registry.ts';
import type { Language } from '../../src/filters/stand-ins/given.ts';
import { nearestStep, STAND_IN_NAMES, standInFor } from '../../src/filters/stand-ins/stand-ins.ts';
import { noise, rawClip, shapeOf } from '../support/clips.ts';

const size = shapeOf('YUV420P8', 64, 48);
const call = (language: Language, name: string, positional: unknown[] = [], named = {}) =>
  standInFor({ language, name, size, positional, named });

test('the steps of every stand-in can be built', async () => {
  using engine = new Engine({ threads: 1 });
  const source = rawClip(size, noise(size, 6));
  for (const name of STAND_IN_NAMES) {
    let clip = source;
    const { steps } = call('vapoursynth', name, name.endsWith('Depth') ? [16] : [])!;
    for (const { filter, args } of steps) ({ clip } = await findFilter(filter).build({ clip, ...args }, { engine }));
    expect([name, steps.length > 0, clip.width, clip.height]).toEqual([name, true, 64, 48]);
  }
});

test('arguments carry over by position or by name, and the rest are listed', () => {
  expect(call('vapoursynth', 'havsfunc.QTGMC', ['very slow', 2], { TFF: false, FPSDivisor: 2, Sharpness: 1 })).toEqual({
    steps: [{ filter: 'reweave.Deinterlace', args: { quality: 'best', field: 0 } }],
    unused: ['TR0', 'Sharpness'],
    notice:
      'QTGMC is replaced by "Deinterlace" (reweave.Deinterlace), so the pixels differ. These arguments had no effect: TR0, Sharpness.',
  });
  expect(call('avisynth', 'qtgmc', [2])).toMatchObject({ steps: [{ args: { field: -2 } }], unused: ['TR0'] });
  expect(call('avisynth', 'QTGMC', [], { inputtype: 1 })?.steps[0].filter).toBe('reweave.Degrain');
  expect(call('avisynth', 'Yadif', [1, 0])?.steps[0].args).toEqual({ field: 2 });
  expect(call('avisynth', 'SMDegrain', [3, 500], { plane: 0 })?.steps[0].args).toEqual({
    strength: 5,
    radius: 3,
    planes: [0],
  });
  expect(call('avisynth', 'ChromaShift', [], { C: -4, L: -2 })?.steps[0].args).toMatchObject({ right: 4, down: 2 });
  expect(call('avisynth', 'Stab', [1])?.unused).toEqual(['argument 2']);
});

test('an argument that would change the frames in another way is refused', () => {
  expect(() => call('avisynth', 'srestore', [12])).toThrow('srestore: frate must be 18,');
  expect(() => call('avisynth', 'QTGMC', [], { Preset: 'Quick' })).toThrow('QTGMC: Preset must be Placebo,');
  expect(call('avisynth', 'Subtitle')).toBeUndefined();
});

test.each([
  ['mv.Degrain2', 'reweave.Degrain'],
  ['VagueDenoiser', 'reweave.Denoise'],
  ['DePanStabilize', 'reweave.Stabilise'],
  ['acrop.AutoCrop', 'reweave.CropBorders'],
  ['ColorYUV', 'reweave.Colour'],
  ['Xyzzy', undefined],
])('the step nearest to %s is %s', (name, id) => expect(nearestStep(name)?.id).toBe(id));
