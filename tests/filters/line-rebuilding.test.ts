import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { packPlanes } from '../../src/engine/frame.ts';
import { rational } from '../../src/engine/rational.ts';
import { eedi3, nnedi3, sangNom } from '../../src/filters/fields/index.ts';
import { findFilter } from '../../src/filters/registry.ts';
import { point } from '../../src/filters/resize/index.ts';
import { crop, expr, interleave, separateFields, shufflePlanes } from '../../src/filters/std/index.ts';
import { noiseClip, readY4m, renderRaw, shapeOf } from '../support/clips.ts';
import { compareClips, rings, samplesOfClip, sceneClip, syntheticWeights } from '../support/lines.ts';
import { referenceCases, referencePath } from '../support/reference.ts';
import { hasShared } from '../support/shared.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const weights = syntheticWeights();
const largestGap = async (a: Clip, b: Clip) => (await compareClips(engine, a, b)).largest;
const planeOf = (clips: Clip, planes: number) => shufflePlanes({ clips, planes, colorfamily: 'gray' });

describe.skipIf(!hasShared)('the reference outputs', () => {
  const cases = referenceCases(/^(znedi3|eedi3m|sangnom)\./);
  test('are all there', () => expect(cases).toHaveLength(20));
  test.for(cases)('$name', async ({ filter, params, inputs, inputRoles = ['clip'], output }) => {
    const isNetwork = filter.startsWith('znedi3');
    const clips = Object.fromEntries(
      inputs.map((path, index) => [inputRoles[index], readY4m(referencePath(path)).clip]),
    );
    const { clip } = await findFilter(filter).build({ ...params, ...clips, ...(isNetwork && { weights }) }, { engine });
    expect(await largestGap(clip, readY4m(referencePath(output)).clip)).toBeLessThanOrEqual(isNetwork ? 1 : 0);
  });
});

interface Options {
  clip: Clip;
  field: 0 | 1;
  dh?: boolean;
  planes?: number[];
}

describe.each([
  ['NNEDI3', (options: Options) => nnedi3({ ...options, weights })],
  ['EEDI3', (options: Options) => eedi3({ ...options, hp: options.field === 0 })],
  ['SangNom', ({ field, ...options }: Options) => sangNom({ ...options, order: field ? 1 : 2 })],
])('%s', (_, rebuild) => {
  test('gives the same pixels at any size for a window, for junk around it and for preview bands', async () => {
    const side = fc.integer({ min: 1, max: 70 });
    const formats = fc.constantFrom('GRAY8', 'YUV420P8', 'YUV410P10', 'YUV422P16');
    const property = fc.asyncProperty(
      formats,
      side,
      side,
      fc.constantFrom(0, 1),
      fc.boolean(),
      async (format, width, height, field, dh) => {
        const clip = crop({ clip: noiseClip(shapeOf(format, width + 4, height + 4), 1), left: 4, top: 4 });
        const copy = expr({ clips: clip, expr: 'x' });
        using frame = await engine.frame(rebuild({ clip, field, dh }), 0, { interactive: true });
        expect(
          Buffer.compare(packPlanes(frame.planes), await renderRaw(engine, rebuild({ clip: copy, field, dh }))),
        ).toBe(0);
      },
    );
    await fc.assert(property, {
      seed: 6,
      numRuns: 40,
      examples: [
        ['YUV420P8', 1, 1, 0, false],
        ['YUV410P10', 2, 3, 0, true],
      ],
    });
  });

  test('copies the planes that are not chosen, and repeats their rows with dh', async () => {
    const clip = noiseClip(shapeOf('YUV420P8', 24, 16), 1);
    expect(await largestGap(planeOf(rebuild({ clip, field: 1, planes: [0] }), 2), planeOf(clip, 2))).toBe(0);
    const doubled = rebuild({ clip, field: 1, dh: true, planes: [0] });
    expect(await largestGap(planeOf(doubled, 1), point({ clip: planeOf(clip, 1), height: 16 }))).toBe(0);
    expect(doubled.props.sar).toEqual(rational(2));
  });
});

describe.each([
  ['NNEDI3', (options: { clip: Clip; field?: -2 | 0 | 1 | 2; dh?: boolean }) => nnedi3({ ...options, weights })],
  ['EEDI3', eedi3],
] as const)('the fields of %s', (_, rebuild) => {
  const clip = noiseClip(shapeOf('YUV420P8', 40, 24), 2, 1, { fieldOrder: 'bff' });

  test('come at double rate, in the order of the flags', async () => {
    const both = interleave({ clips: [rebuild({ clip, field: 0 }), rebuild({ clip, field: 1 })] });
    expect(await largestGap(rebuild({ clip }), both)).toBe(0);
    expect(rebuild({ clip }).props.fieldOrder).toBe('progressive');
  });

  test('go back to their own rows when they were separated', async () => {
    const doubled = rebuild({ clip: separateFields({ clip }), dh: true });
    expect(await largestGap(doubled, rebuild({ clip }))).toBe(0);
    expect(doubled.props).toEqual({ ...clip.props, fieldOrder: 'progressive' });
    expect(() => rebuild({ clip, field: 2, dh: true })).toThrow(/field must be 0 or 1/);
  });
});

describe('EEDI3', () => {
  const clip = sceneClip(shapeOf('GRAY8', 120, 48), rings);
  const everywhere = (value: number) => expr({ clips: clip, expr: `${value}` });

  test('follows edges better than cubic interpolation, in whole and in half steps', async () => {
    const stripes = sceneClip(clip, (x, y) => ((y + 0.3 * x) % 16 < 8 ? 0.2 : 0.8));
    const psnr = async (options: object) =>
      (await compareClips(engine, eedi3({ clip: stripes, field: 1, ...options }), stripes)).psnr;
    const [cubic, whole, half] = await Promise.all([{ mclip: everywhere(0) }, {}, { hp: true }].map(psnr));
    expect(Math.min(whole, half)).toBeGreaterThan(cubic + 1);
    expect(half).not.toBe(whole);
  });

  test('searches within mdis of the mask only', async () => {
    const options = { clip, field: 1, mdis: 8 } as const;
    const [full, none] = [eedi3(options), eedi3({ ...options, mclip: everywhere(0) })];
    expect(await largestGap(eedi3({ ...options, mclip: everywhere(1) }), full)).toBe(0);
    const half = eedi3({ ...options, mclip: sceneClip(clip, (x) => Number(x < 60), 1) });
    expect(await largestGap(crop({ clip: half, left: 68 }), crop({ clip: none, left: 68 }))).toBe(0);
    expect(await largestGap(crop({ clip: half, right: 80 }), crop({ clip: full, right: 80 }))).toBe(0);
  });

  test('gives floats what it gives 16 bits', async () => {
    const [deep, floats] = await Promise.all(
      ['GRAY16', 'GRAYS'].map((format) =>
        samplesOfClip(engine, eedi3({ clip: sceneClip(shapeOf(format, 120, 48), rings), field: 0 })),
      ),
    );
    const far = [...deep].filter((value, index) => Math.abs(value / 65535 - floats[index]) > 1 / 255);
    expect(far.length / deep.length).toBeLessThan(0.01);
  });

  test('refuses what cannot work', () => {
    expect(() => eedi3({ clip, alpha: 0.8, beta: 0.3 })).toThrow('EEDI3: alpha + beta must be at most 1');
    expect(() => eedi3({ clip, field: 1, dh: true, sclip: clip })).toThrow('sclip must be 120x96 GRAY8');
    expect(() => eedi3({ clip, field: 3, sclip: clip })).toThrow('sclip must have 2 frames');
  });
});
