import { afterAll, describe, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import type { AnyFilter } from '../../src/engine/define-filter.ts';
import { Engine } from '../../src/engine/engine.ts';
import { eedi3Resize, hiaa, maa2 } from '../../src/filters/aa/index.ts';
import { spline64 } from '../../src/filters/resize/index.ts';
import { crop, expr, shufflePlanes } from '../../src/filters/std/index.ts';
import { shapeOf } from '../support/clips.ts';
import { compareClips, rings, samplesOfClip, type Scene, sceneClip } from '../support/lines.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const shape = shapeOf('YUV420P8', 96, 64);
const [jagged, smooth] = [sceneClip(shape, rings, 1), sceneClip(shape, rings)];
const planeOf = (clips: Clip, planes: number) => shufflePlanes({ clips, planes, colorfamily: 'gray' });
const compare = (a: Clip, b: Clip, plane = 0) => compareClips(engine, planeOf(a, plane), planeOf(b, plane));
const apply = async (filter: AnyFilter, args: object) =>
  (await filter.build({ clip: jagged, ...args }, { engine })).clip;

async function expectChange(filter: AnyFilter, base: object, change: object) {
  const [before, after] = [await apply(filter, base), await apply(filter, { ...base, ...change })];
  expect((await compareClips(engine, before, after)).largest).toBeGreaterThan(0);
}

describe('anti-aliasing', () => {
  test.each([
    [maa2, {}],
    [maa2, { ss: 3, mask: 0 }],
    [hiaa, {}],
    [hiaa, { aa: 'nnedi3' }],
    [hiaa, { aa: 'eedi3', mask: 'precise-cmb' }],
    [hiaa, { aa: 'eedi3+sangnom2', mask: 'simple-cmb', sharp: true }],
    [hiaa, { ss: 'Spline64', noring: true, mask: false, sharp: 'lsfmod' }],
    [hiaa, { sharp: 'awarpsharp2' }],
    [hiaa, { sharp: 'awarp4' }],
    [hiaa, { sharp: 'msharpen' }],
  ])('case %# brings jagged lines nearer to smooth ones, and leaves chroma alone', async (filter, args) => {
    const result = await apply(filter, args);
    expect((await compare(result, smooth)).psnr).toBeGreaterThan((await compare(jagged, smooth)).psnr + 1);
    expect((await compare(result, jagged, 1)).largest).toBe(0);
    expect(result.props).toEqual(jagged.props);
  });

  test.each([
    [{}, { preaa: 'hor' }],
    [{ preaa: 'ver' }, { preaa: true }],
    [{}, { ssf: 3 }],
    [{}, { mask: 'lines' }],
    [{}, { mthr: 250 }],
    [{}, { show: true }],
    [{}, { sa_aa: false }],
    [{ u: 3 }, { sa_aac: true }],
    [{ u: 3 }, { v: 2 }],
    [{}, { kernel_d: 'bilinear' }],
    [{}, { nn_nsize: 4 }],
    [{ aa: 'eedi3' }, { ee_fac: 3 }],
    [{ aa: 'eedi3' }, { ee_hp: true }],
    [{ sharp: true }, { cs_limit: 'src' }],
    [{ sharp: true }, { cs_limit: false }],
    [{ sharp: 'lsfmod' }, { lsf_defaults: 'slow' }],
    [{ sharp: 'awarp4' }, { aw_depth: 8 }],
    [{ sharp: 'msharpen' }, { ms_threshold: 100 }],
  ])('HiAA with %j heeds %j', (base, change) => expectChange(hiaa, base, change));

  test.each([
    [{}, { chroma: true }],
    [{ chroma: true }, { aac: 0 }],
    [{}, { mask: -100 }],
    [{ show: 1 }, { show: 2 }],
  ])('MAA2 with %j heeds %j', (base, change) => expectChange(maa2, base, change));

  test("HiAA changes nothing outside a user's mask, unless the plane's mode is 4", async () => {
    const mclip = sceneClip(shapeOf('GRAY16', 96, 64), (x) => Number(x < 48), 1);
    const gap = async (args: object, side: object) =>
      (await compare(crop({ clip: await apply(hiaa, { mclip, ...args }), ...side }), crop({ clip: jagged, ...side })))
        .largest;
    expect(await gap({}, { left: 48 })).toBe(0);
    expect(await gap({}, { right: 48 })).toBeGreaterThan(0);
    expect(await gap({ y: 4 }, { left: 48 })).toBeGreaterThan(0);
    expect(() => hiaa({ clip: jagged, mclip: crop({ clip: mclip, top: 2 }) })).toThrow('HiAA: mclip must be 96x64');
  });

  test('HiAA fills planes and converts its result', async () => {
    const deep = hiaa({ clip: jagged, u: -128, fmt_out: 'YUV420P10' });
    expect(new Set(await samplesOfClip(engine, planeOf(deep, 2)))).toEqual(new Set([512]));
  });
});

describe('eedi3_resize', () => {
  const size = { target_width: 192, target_height: 128 };

  test('draws edges better than the kernel alone', async () => {
    const large = eedi3Resize({ clip: smooth, ...size });
    const truth = sceneClip(large, (x, y) => rings(x / 2, y / 2), 3);
    const edgesOnly = eedi3Resize({ clip: jagged, ...size });
    const plain = spline64({ clip: jagged, width: 192, height: 128 });
    expect((await compare(edgesOnly, truth)).psnr).toBeGreaterThan((await compare(plain, truth)).psnr);
    expect((await compare(large, spline64({ clip: smooth, width: 192, height: 128 }), 1)).largest).toBeLessThanOrEqual(
      1,
    );
  });

  test.each(['YUV420P16', 'YUV444P16'])('puts every plane of a cropped picture in its place in %s', async (output) => {
    const blob: Scene = (x, y) => 0.2 + 0.6 * Math.exp(-((x - 24) ** 2 + (y - 20) ** 2) / 90);
    const clip = sceneClip(shapeOf('YUV420P16', 48, 40), blob, 1);
    const window = { src_left: 4, src_top: 2.5, src_width: -4, src_height: 35 };
    const large = eedi3Resize({ clip, target_width: 120, target_height: 70, ...window, u: 3, mixed: false, output });
    const truth = (shift: number) => sceneClip(large, (x, y) => blob((x + shift) / 3 + 4, (y + shift) / 2 + 2.5), 1);
    for (const plane of [0, 1]) {
      expect((await compare(large, truth(0), plane)).psnr).toBeGreaterThan(
        (await compare(large, truth(0.5), plane)).psnr + 6,
      );
    }
  });

  test.each([
    [{}, { sharp: 100 }],
    [{}, { noring: true }],
    [{}, { splinesclip: false }],
    [{}, { vthreshmul: 0.1 }],
    [{}, { thr: 30 }],
    [{}, { ratiothr: 2 }],
    [{}, { curve: 709 }],
    [{ curve: 'srgb' }, { gcor: 1.5 }],
    [{}, { cplace: 'mpeg1' }],
    [{}, { dither: -1 }],
    [{ output: 'RGB24' }, { matrix: '709' }],
    [{ output: 'RGB24' }, { tv_range: false }],
  ])('with %j heeds %j', (base, change) => expectChange(eedi3Resize, { ...size, ...base }, change));

  test('heeds a mask', () =>
    expectChange(eedi3Resize, size, { mclip: expr({ clips: planeOf(jagged, 0), expr: '0' }) }));

  test('keeps flat areas at their level in linear light', async () => {
    const flat = eedi3Resize({ clip: sceneClip(shape, () => 0.4), ...size, curve: '709', gcor: 1.2, dither: -1 });
    expect(new Set(await samplesOfClip(engine, flat))).toEqual(new Set([102]));
  });
});
