import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { type Clip, createClip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import type { FrameProps } from '../../src/engine/props.ts';
import { tonemap } from '../../src/filters/placebo/index.ts';
import { TONE_CURVES, toneCurve } from '../../src/filters/placebo/tonemap/curves.ts';
import { PQ } from '../../src/filters/placebo/transfers.ts';
import { bicubic } from '../../src/filters/resize/index.ts';
import { difference, noiseClip, rawClip, renderRaw, samplesOf, shapeOf } from '../support/clips.ts';
import { gridsOf } from '../support/planes.ts';
import { render } from '../support/render.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffmpeg, ffprobe, run, scratchFolder } from '../support/tools.ts';
import { hasJudge, libplacebo } from './judge.ts';

const engine = new Engine({ threads: 1, checked: true });
const folder = scratchFolder();
afterAll(() => {
  engine[Symbol.dispose]();
  folder.remove();
});

const HDR10 = { matrix: 9, primaries: 9, transfer: 16 };
const FIXED = { dynamic_peak_detection: false };
const samples = async (clip: Clip) => samplesOf(clip, await renderRaw(engine, clip));

/** One row of pixels for each frame, in cd/m²: a grey, or red, green and blue. */
function lights(frames: (number | number[])[][], props: Partial<FrameProps> = {}) {
  const values = frames.flatMap((row) =>
    [0, 1, 2].flatMap((plane) => row.map((light) => PQ.encode((Array.isArray(light) ? light[plane] : light) / 203))),
  );
  const raw = new Uint8Array(Float32Array.from(values).buffer);
  return rawClip(shapeOf('RGBS', frames[0].length, 1), raw, { ...HDR10, matrix: 0, ...props });
}

/** A frame's pixels, as 8-bit red, green and blue. */
async function colours(clip: Clip, n = 0) {
  const planes = await gridsOf(engine, clip, n);
  return planes[0][0].map((_, x) => planes.map(([row]) => Math.round(255 * row[x])));
}

describe.skipIf(!hasJudge)("is within one 8-bit code value of FFmpeg's libplacebo", () => {
  // Ramps from black to the peak, in eight hues and with rising saturation.
  const rgb = new Uint16Array(3 * 2048).map((_, i) => {
    const [x, y, plane] = [i % 64, (i >> 6) % 32, i >> 11];
    return x * 1040 * (1 - (y / 100) * ((y >> plane) & 1));
  });
  const yuv = bicubic({
    clip: rawClip(shapeOf('RGB48', 64, 32), new Uint8Array(rgb.buffer)),
    format: 'YUV444P16',
    matrix: 9,
  });

  test.each([
    ...['bt.2390', 'spline', 'hable', 'mobius', 'reinhard', 'clip'].map(
      (curve) => [curve, 'smpte2084', 'clip'] as const,
    ),
    ['bt.2390', 'arib-std-b67', 'desaturate'],
  ])('%s from %s, with the gamut mode %s', async (curve, transfer, gamut) => {
    const raw = await renderRaw(engine, yuv);
    const isPq = transfer === 'smpte2084';
    const ours = tonemap({
      clip: rawClip(yuv, raw, { ...HDR10, transfer: isPq ? 16 : 18 }),
      ...FIXED,
      src_peak: isPq ? 10000 / 203 : undefined,
      tone_mapping_algo: curve,
      gamut_mode: gamut === 'clip' ? 0 : 3,
      // Each channel alone, which both can do.
      desaturation_strength: 1,
      desaturation_exponent: 0,
    });
    const theirs = libplacebo(
      yuv,
      raw,
      `color_trc=${transfer}:color_primaries=bt2020:colorspace=bt2020nc:range=tv`,
      'colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv:peak_detect=0:tonemapping_crosstalk=0' +
        `:tonemapping_mode=rgb:tonemapping=${curve}:gamut_mode=${gamut}`,
    );
    expect(difference(await samples(ours), theirs).largest).toBeLessThan(256);
  });
});

test('every curve stays within the display, and ends at its white', () => {
  const curve = fc.integer({ min: 0, max: TONE_CURVES.length - 1 });
  const property = fc.property(curve, fc.double({ min: 1, max: 49, noNaN: true }), (algorithm, white) => {
    const tone = toneCurve(algorithm, 0)({ black: 2e-5, white }, { black: 0.001, white: 1 });
    const mapped = Array.from({ length: 65 }, (_, step) => tone(white * (step / 64) ** 4));
    expect(mapped).toEqual(mapped.toSorted((a, b) => a - b));
    expect([mapped[0], mapped[64]]).toEqual([expect.closeTo(0.001, 4), expect.closeTo(1, 3)]);
  });
  fc.assert(property);
});

test.each([
  ['YUV420P10', {}],
  ['YUV420P10', { chromaLocation: 'topleft', fieldOrder: 'tff', range: 'full' }],
  ['YUV420P10', { chromaLocation: 'center' }],
  ['YUV422P8', {}],
] as const)('subsampled chroma in %s %j is scaled as the resizers scale it', async (format, props) => {
  const clip = noiseClip(shapeOf(format, 301, 8), 1, 1, { ...HDR10, ...props });
  const fused = tonemap({ clip, ...FIXED, format: 'YUV420P16' });
  // Chroma is clipped after each direction, so the order is made the same.
  const wide = bicubic({ clip: bicubic({ clip, format: 'YUV422P16' }), format: 'YUV444P16' });
  const stepwise = bicubic({ clip: tonemap({ clip: wide, ...FIXED }), format: 'YUV420P16' });
  expect(difference(await samples(fused), await samples(stepwise)).largest).toBeLessThan(256);
});

test('BT.709 SDR comes out as it went in', async () => {
  const clip = noiseClip(shapeOf('RGB48', 32, 8), 1, 1, { primaries: 1, transfer: 1 });
  expect(difference(await samples(tonemap({ clip })), await samples(clip)).largest).toBeLessThan(16);
});

test.each([8, 9, 10] as const)('SDR taken to transfer %i and back is unchanged', async (transfer) => {
  const clip = noiseClip(shapeOf('RGBS', 32, 8), 1, 1, { primaries: 1, transfer: 1 });
  const there = tonemap({ clip, dstt: transfer, dstp: 5, tone_mapping_algo: 'clip', desaturation_strength: 0 });
  const back = tonemap({ clip: there, srct: transfer, ...FIXED, tone_mapping_algo: 'clip', gamut_mode: 0 });
  // Colours are measured from the display's black on one side only, which shows in the darkest channels.
  const [ours, original] = [await samples(back), await samples(clip)];
  expect(
    difference(
      ...([ours, original].map((all) => all.filter((_, i) => original[i] > 0.25)) as [Float32Array, Float32Array]),
    ).largest,
  ).toBeLessThan(0.01);
});

test('the peak comes from the arguments, or else MaxCLL or the mastering display, or is 1000 cd/m²', async () => {
  const [red, green, blue, white] = Array(4).fill([0.3, 0.3]);
  const display = (luminanceMax: number) => ({ mastering: { red, green, blue, white, luminanceMax, luminanceMin: 0 } });
  const greyWith = async (props: Partial<FrameProps>, src_peak?: number) =>
    (await colours(tonemap({ clip: lights([[300]], props), ...FIXED, src_peak })))[0][0];
  const [at400, at1000, at4000] = await Promise.all(
    [400, 1000, 4000].map((peak) => greyWith({ maxCll: 99 }, peak / 203)),
  );
  expect(Math.min(at400 - at1000, at1000 - at4000)).toBeGreaterThan(10);
  expect(await greyWith({ maxCll: 400, ...display(4000) })).toBe(at400);
  expect(await greyWith({ maxCll: 0, ...display(4000) })).toBe(at4000);
  expect(await greyWith(display(0.1))).toBe(at1000);
});

describe('peak detection', () => {
  /** A grey card of 150 cd/m² among other greys. Every fourth pixel is measured. */
  const scene = (rest: number, peak: number) =>
    [150, rest, peak].flatMap((light, i) => Array(i === 1 ? 56 : 4).fill(light));
  const card = async (clip: Clip, n: number) => (await colours(clip, n))[0][0];
  const steady = (peak: number) => card(tonemap({ clip: lights([scene(1, 1)]), ...FIXED, src_peak: peak / 203 }), 0);
  const twoParts = (rest: number) => lights([...Array(6).fill(scene(20, 300)), ...Array(6).fill(scene(rest, 4000))]);

  test('follows a rising peak over the smoothing period', async () => {
    const clip = tonemap({ clip: twoParts(20), smoothing_period: 4 });
    const cards = await Promise.all([5, 6, 7, 8, 9].map((n) => card(clip, n)));
    expect([cards[0], cards[4]]).toEqual([await steady(300), await steady(4000)]);
    cards.slice(1).forEach((level, index) => expect(level).toBeLessThan(cards[index]));
  });

  test('starts afresh at a cut, unless it looks for none', async () => {
    expect(await card(tonemap({ clip: twoParts(600), darken_bright_scenes: 0 }), 6)).toBe(await steady(4000));
    expect(
      await card(tonemap({ clip: twoParts(600), darken_bright_scenes: 0, scene_threshold_high: 0 }), 6),
    ).toBeGreaterThan((await steady(4000)) + 20);
  });

  test('gives the same frame after a seek, and reads forwards to it', async () => {
    const inOrder = await samples(tonemap({ clip: twoParts(30), smoothing_period: 5 }));
    const [source, asked] = [twoParts(30), [] as number[]];
    const watched = createClip(source, (n, job) => (asked.push(n), source.render(n, job)));
    const sought = (await gridsOf(engine, tonemap({ clip: watched, smoothing_period: 5 }), 8)).flat(2);
    expect(sought).toEqual([...inOrder.subarray(8 * 192, 9 * 192)]);
    expect(asked).toEqual([4, 5, 6, 7, 8]);
  });
});

describe('a bright scene', () => {
  /** A grey card, a lamp, a sky with clouds in it, and the ground. Every fourth pixel is measured. */
  const scene = (sky: number, lamp = 1000) =>
    [40, lamp, ...Array(3).fill(sky), ...Array(3).fill(0.6 * sky), ...Array(12).fill(30)].flatMap((light) =>
      Array(4).fill(light),
    );
  const [CARD, SKY, CLOUD] = [0, 8, 20];
  const greys = async (clip: Clip, n = 0) => (await colours(clip, n)).map(([grey]) => grey);

  test('keeps its clouds, and a dim one is left as it was', async () => {
    const [bright, dim] = [600, 100].map((sky) => lights([scene(sky)]));
    const [now, plain] = await Promise.all(
      [1, 0].map((darken_bright_scenes) => greys(tonemap({ clip: bright, darken_bright_scenes }))),
    );
    expect(await greys(tonemap({ clip: bright }))).toEqual(now);
    expect(now[SKY] - now[CLOUD]).toBeGreaterThan(1.5 * (plain[SKY] - plain[CLOUD]));
    expect(await greys(tonemap({ clip: dim }))).toEqual(await greys(tonemap({ clip: dim, darken_bright_scenes: 0 })));
    expect((await greys(tonemap({ clip: bright, src_scale: 2 })))[CARD]).toBeGreaterThan(now[CARD] + 20);
  });

  test('does not pump with a blinking lamp or a flash', async () => {
    const frames = Array.from({ length: 40 }, (_, n) => scene(n === 25 ? 950 : 600, n % 16 < 8 ? 1000 : 700));
    const clip = tonemap({ clip: lights(frames) });
    const cards = await Promise.all(frames.map(async (_, n) => (await greys(clip, n))[CARD]));
    expect(Math.max(...cards) - Math.min(...cards)).toBeLessThanOrEqual(1);
  });

  test.skipIf(!hasJudge || !hasShared)('from a phone has the tones that libplacebo gives it', async () => {
    const input = ['-noautorotate', '-i', shared('samples/video/hevc_hlg_phone_rotated_editlist.mp4')];
    const raw = ffmpeg([...input, '-frames:v', '1', '-s', '240x136', '-f', 'rawvideo', '-']);
    const shape = shapeOf('YUV420P10', 240, 136);
    const theirs = libplacebo(
      shape,
      raw,
      'color_trc=arib-std-b67:color_primaries=bt2020:colorspace=bt2020nc:range=tv',
      'colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv',
    );
    const ours = await samples(tonemap({ clip: rawClip(shape, raw, { ...HDR10, transfer: 18 }) }));
    expect(difference(ours.subarray(0, 240 * 136), theirs.subarray(0, 240 * 136), 1023).psnr).toBeGreaterThan(32);
  });
});

test('exposure and the scales multiply light', async () => {
  const greyOf = async (light: number, args: object) =>
    (await colours(tonemap({ clip: lights([[light]]), tone_mapping_algo: 'clip', ...args })))[0][0];
  const expected = await greyOf(40, {});
  expect(await greyOf(20, { src_scale: 2 })).toBe(expected);
  expect(await greyOf(80, { dst_scale: 2 })).toBe(expected);
  expect(await greyOf(80, { dst_peak: 2 })).toBe(expected);
  expect(await greyOf(160, { dst_avg: 40 / 203 })).toBe(expected);
  expect(await greyOf(80, { src_avg: 0.5 })).toBe(expected);
  expect(await greyOf(10, { max_boost: 4 })).toBe(expected);
});

test('colours beyond BT.709 are clipped, marked, darkened or desaturated, and the rest are left alone', async () => {
  const clip = lights([
    [
      [190, 40, 10],
      [60, 50, 40],
    ],
  ]);
  const mapped = (args: object) => colours(tonemap({ clip, tone_mapping_algo: 'clip', ...args }));
  const [[clipped, fitting], marked, darkened, desaturated] = await Promise.all(
    [0, 1, 2, 3].map((gamut_mode) => mapped({ gamut_mode })),
  );
  for (const each of [marked, darkened, desaturated]) expect(each[1]).toEqual(fitting);
  expect(marked[0]).toEqual([255, 0, 255]);
  expect([clipped, darkened[0], desaturated[0]].map(([red]) => red)).toEqual([255, 255, 255]);
  expect(darkened[0][1]).toBeLessThan(clipped[1] - 10);
  expect(desaturated[0][2]).toBeGreaterThan(clipped[2] + 10);
  expect(await mapped({ gamut_warning: true })).toEqual(marked);
  expect(await mapped({ intent: 0 })).toEqual(desaturated);
});

test('an HDR10 file exports as tagged BT.709, by its own metadata and without it', async () => {
  const [source, output] = [folder.path('hdr.mkv'), folder.path('sdr.mkv')];
  const metadata =
    'master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(40000000,50):max-cll=400,300';
  const tags = ['-colorspace', 'bt2020nc', '-color_primaries', 'bt2020', '-color_trc', 'smpte2084'];
  const grey = `color=s=64x64:d=0.08,format=yuv420p10le,lutyuv=y=${Math.round(64 + 876 * PQ.encode(300 / 203))}:u=512:v=512`;
  ffmpeg([
    '-f',
    'lavfi',
    '-i',
    grey,
    ...tags,
    '-c:v',
    'libx265',
    '-x265-params',
    `${metadata}:lossless=1:log-level=none`,
    source,
  ]);
  await render(source, output, { steps: [{ filter: 'placebo.Tonemap', args: FIXED }], video: { codec: 'ffv1' } });

  const [stream] = ffprobe(output, '-show_streams').streams;
  expect(stream).toMatchObject({
    color_space: 'bt709',
    color_transfer: 'bt709',
    color_primaries: 'bt709',
    color_range: 'tv',
  });
  expect(run('mkvinfo', [output]).stdout).not.toMatch(/mastering|maximum content light/i);
  const [[expected]] = await colours(tonemap({ clip: lights([[300]]), ...FIXED, src_peak: 400 / 203 }));
  const luma = ffmpeg(['-i', output, '-f', 'rawvideo', '-']).readUInt16LE(0);
  expect(Math.abs(((luma - 64) * 255) / 876 - expected)).toBeLessThan(1);
});
