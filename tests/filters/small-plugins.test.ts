// The small plugins that VapourSynth scripts lean on: descale, cas, grain and text.
import { afterAll, describe, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { ONE } from '../../src/engine/rational.ts';
import { addNoise, cas } from '../../src/filters/colour/index.ts';
import * as descale from '../../src/filters/descale/index.ts';
import { findFilter } from '../../src/filters/registry.ts';
import { bicubic, bilinear } from '../../src/filters/resize/index.ts';
import { addBorders, blankClip, setFrameProp, trim } from '../../src/filters/std/index.ts';
import { strokesOf } from '../../src/filters/text/font.ts';
import { frameNum, frameProps, writeText } from '../../src/filters/text/index.ts';
import { difference, noiseClip, rawClip, renderRaw, samplesOf, shapeOf } from '../support/clips.ts';
import { ffmpeg } from '../support/tools.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());

const samples = async (clip: Clip) => samplesOf(clip, await renderRaw(engine, clip));
const largestGap = async (a: Clip, b: Clip) => difference(await samples(a), await samples(b)).largest;

describe('descale', () => {
  const size = { width: 38, height: 22 };
  const small = noiseClip(shapeOf('YUV420PS', size.width, size.height), 1);

  test.each<[string, object, object]>([
    ['Bilinear', {}, {}],
    ['Bicubic', { filter_param_a: 1 / 3, filter_param_b: 1 / 3 }, { b: 1 / 3, c: 1 / 3 }],
    ['Lanczos', { filter_param_a: 4 }, { taps: 4 }],
    ['Spline16', {}, {}],
    ['Spline36', {}, {}],
    ['Spline64', {}, {}],
  ])('gives back the noise that %s enlarged', async (kernel, scaling, settings) => {
    const window = { src_left: 0.2, src_top: -0.1, src_width: 37.6 };
    const large = { clip: small, width: 58, height: 34, ...window, ...scaling };
    const args = {
      src: (await findFilter(`resize.${kernel}`).build(large, undefined)).clip,
      ...size,
      ...window,
      ...settings,
    };
    const named = await findFilter(`descale.De${kernel.toLowerCase()}`).build(args, undefined);
    const general = await descale.descale.build({ ...args, kernel: kernel.toLowerCase() }, undefined);
    expect(await largestGap(named.clip, small)).toBeLessThan(1e-4);
    expect(await largestGap(general.clip, named.clip)).toBe(0);
  });

  test('keeps the shape of things, and an integer format', async () => {
    const clip = noiseClip(shapeOf('GRAY16', size.width, size.height), 1);
    const back = descale.debilinear({ src: bilinear({ clip, width: 57, height: 44 }), ...size });
    expect(back.props.sar).toEqual(ONE);
    expect(await largestGap(back, clip)).toBeLessThanOrEqual(16);
  });

  test('border_handling 1 undoes an enlargement that saw black around the picture', async () => {
    const clip = noiseClip(shapeOf('GRAYS', size.width, size.height), 1);
    const framed = addBorders({ clip, left: 4, right: 4, top: 4, bottom: 4 });
    const src = bicubic({
      clip: framed,
      width: 57,
      height: 33,
      src_left: 4,
      src_top: 4,
      src_width: 38,
      src_height: 22,
    });
    expect(await largestGap(descale.debicubic({ src, ...size, border_handling: 1 }), clip)).toBeLessThan(1e-4);
    expect(await largestGap(descale.debicubic({ src, ...size }), clip)).toBeGreaterThan(0.05);
  });

  test('leaves a direction whose size stays, unless forced', async () => {
    expect(descale.debicubic({ src: small, ...size, b: 1, c: 0 })).toBe(small);
    expect(
      await largestGap(descale.debicubic({ src: small, ...size, b: 1, c: 0, force_v: true }), small),
    ).toBeGreaterThan(0.1);
  });
});

test.each([0, 0.5, 1])("CAS at %f is within 1 of FFmpeg's, away from the edges", async (sharpness) => {
  const raw = ffmpeg([
    '-f',
    'lavfi',
    '-i',
    'testsrc2=s=96x64,gblur,format=gray',
    '-frames:v',
    '1',
    '-f',
    'rawvideo',
    '-',
  ]);
  // FFmpeg's strength runs over a wider range of weights, from 16 to 4.01.
  const filter = `cas=${(sharpness * 11) / 11.99}`;
  const theirs = ffmpeg(
    ['-f', 'rawvideo', '-pix_fmt', 'gray', '-s', '96x64', '-i', '-', '-vf', filter, '-f', 'rawvideo', '-'],
    raw,
  );
  const ours = await renderRaw(engine, cas({ clip: rawClip(shapeOf('GRAY8', 96, 64), raw), sharpness }));
  const inner = (plane: Buffer) => plane.filter((_, i) => i % 96 > 0 && i % 96 < 95).subarray(94, -94);
  expect(difference(inner(ours), inner(theirs)).largest).toBeLessThanOrEqual(1);
  expect(difference(ours, raw).largest).toBeGreaterThan(2);
});

describe('grain.Add', () => {
  const [SIDE, AREA] = [128, 128 * 128];
  const clip = blankClip({ format: 'YUV444P16', width: SIDE, height: SIDE, length: 2, color: [32768, 32768, 32768] });
  /** In 8-bit steps, with the planes of both frames in a row. */
  const noiseOf = async (noisy: Clip) => Float64Array.from(await samples(noisy), (sample) => sample / 256 - 128);
  const product = (noise: Float64Array, plane: number, lag: number) =>
    noise
      .subarray(plane * AREA, (plane + 1) * AREA)
      .reduce((sum, value, i) => sum + value * noise[plane * AREA + i + lag], 0) / AREA;

  test('has the variances asked for, and is new in each plane, frame and step', async () => {
    const noise = await noiseOf(addNoise({ clip: addNoise({ clip, var: 4, uvar: 1 }), var: 4 }));
    expect(product(noise, 0, 0) / 8).toBeCloseTo(1, 1);
    expect(product(noise, 1, 0)).toBeCloseTo(1, 1);
    for (const lag of [1, SIDE, AREA, 3 * AREA]) expect(product(noise, 1, lag)).toBeCloseTo(0, 1);
  });

  test('hcorr and vcorr are the correlations of neighbours', async () => {
    const noise = await noiseOf(addNoise({ clip, var: 100, hcorr: 0.7, vcorr: 0.3 }));
    const correlations = [1, 5, SIDE].map((lag) => product(noise, 0, lag) / product(noise, 0, 0));
    [0.7, 0.7 ** 5, 0.3].forEach((expected, i) => expect(correlations[i]).toBeCloseTo(expected, 1));
  });

  test('constant repeats one pattern, which the seed picks', async () => {
    const [one, other] = await Promise.all([1, 2].map((seed) => noiseOf(addNoise({ clip, seed, constant: true }))));
    expect(difference(one.subarray(0, AREA), one.subarray(3 * AREA, 4 * AREA)).largest).toBe(0);
    expect(difference(one, other).largest).toBeGreaterThan(1);
  });
});

describe('text', () => {
  const clip = blankClip({ format: 'YUV444P8', width: 240, height: 60, length: 13, color: [99, 50, 200] });
  const last = (clip: Clip) => trim({ clip, first: 12 });

  async function boxOf(lettered: Clip) {
    const [y, u] = [0, 1].map((plane) => plane * 240 * 60);
    const drawn = await samples(last(lettered));
    const places = [...drawn.subarray(y, u).keys()].filter((i) => drawn[i] !== 99);
    expect(new Set(places.map((i) => `${drawn[i]} ${drawn[u + i]}`))).toEqual(new Set(['16 128', '235 128']));
    return [places[0], places[places.length - 1]].flatMap((i) => [i % 240, Math.floor(i / 240)]);
  }

  test('goes where alignment says, in white on black, and breaks long lines', async () => {
    expect(await boxOf(writeText({ clip, text: 'ab' }))).toEqual([0, 0, 25, 19]);
    expect(await boxOf(writeText({ clip, text: 'ab', alignment: 3, scale: 2 }))).toEqual([188, 20, 239, 59]);
    expect(await boxOf(writeText({ clip, text: 'x'.repeat(20), alignment: 5 }))).toEqual([5, 10, 126, 49]);
  });

  test('FrameNum and FrameProps write what belongs to the frame', async () => {
    expect(await largestGap(last(frameNum({ clip })), last(writeText({ clip, text: '12' })))).toBe(0);
    const listed = frameProps({ clip: setFrameProp({ clip, prop: 'A', floatval: [0.5, 2] }), props: ['A', 'Absent'] });
    expect(await largestGap(listed, writeText({ clip, text: 'Frame properties:\nA: 0.5 2' }))).toBe(0);
  });

  test('every printable letter has a shape of its own', () => {
    const letters = [...Array.from({ length: 95 }, (_, i) => String.fromCharCode(32 + i)), 'é'];
    expect(new Set(letters.map((letter) => JSON.stringify(strokesOf(letter)))).size).toBe(96);
  });
});
