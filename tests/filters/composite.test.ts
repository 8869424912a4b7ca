import { afterAll, expect, test } from 'vitest';
import { composite } from '../../src/diagnose/composite.ts';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { peakOf } from '../../src/engine/format.ts';
import { packPlanes } from '../../src/engine/frame.ts';
import { decodersOf } from '../../src/filters/composite/decoder.ts';
import { fixComposite } from '../../src/filters/composite/index.ts';
import { bicubic } from '../../src/filters/resize/index.ts';
import { crop } from '../../src/filters/std/crop.ts';
import { splice } from '../../src/filters/std/splice.ts';
import { difference, noiseClip, rawClip, renderRaw, samplesOf, shapeOf } from '../support/clips.ts';
import { type CompositeKind, withComposite } from '../support/damage/composite.ts';
import { examined } from '../support/findings.ts';
import { ffmpeg } from '../support/tools.ts';

const engine = new Engine({ threads: 1, checked: true });
const parallel = new Engine({ threads: 3, checked: true });
afterAll(() => [engine, parallel].forEach((each) => each[Symbol.dispose]()));

const FRAMES = 6;

/** Pale colours with hard edges, under thin slanting lines. */
function footage(format: string, motion: string, [width, height] = [192, 96]): Clip {
  const lines = "geq='if(lt(mod(X+0.6*Y,23),1.6),235,lum(X,Y))':'cb(X,Y)':'cr(X,Y)'";
  const still = `testsrc2=s=${width}x${height},trim=end_frame=1,format=yuv444p,hue=s=0.4,gblur=sigma=1.5:planes=6,${lines}`;
  const raw = ffmpeg([
    '-f',
    'lavfi',
    '-i',
    `${still},loop=-1:1,${motion}`,
    '-frames:v',
    String(FRAMES),
    '-pix_fmt',
    'yuv444p',
    '-f',
    'rawvideo',
    '-',
  ]);
  return bicubic({ clip: rawClip(shapeOf('YUV444P8', width, height), raw), format });
}

async function psnr(clip: Clip, clean: Clip): Promise<number> {
  const inner = (each: Clip) => renderRaw(engine, crop({ clip: each, left: 16, right: 16 }));
  return difference(samplesOf(clip, await inner(clip)), samplesOf(clip, await inner(clean)), peakOf(clip.format)).psnr;
}

const held = async (clip: Clip) => rawClip(clip, await renderRaw(engine, clip));
const [STILL, PAN] = ['null', 'scroll=h=0.0105'];

test.each<[string, string, CompositeKind]>([
  ['YUV420P8', STILL, { standard: 'ntsc' }],
  ['YUV422P10', 'scroll=h=0.0053', { standard: 'ntsc', line: 780, width: 0.2 }],
  // The worst speed for this carrier: the rainbows travel with the picture.
  ['YUV422P10', PAN, { standard: 'ntsc', line: 780, width: 0.2 }],
  ['YUV422P8', STILL, { standard: 'pal' }],
  ['YUV444P16', PAN, { standard: 'pal', line: 944 }],
  ['YUV420P8', `${PAN},tinterlace=interleave_top`, { standard: 'ntsc', interlaced: true }],
  // A tuned circuit also delays the luma, and 4:1:1 is too coarse for the dots. Neither is undone.
  ['YUV422P8', STILL, { standard: 'ntsc', notch: 'analogue' }],
  ['YUV411P8', STILL, { standard: 'ntsc' }],
])('%s, %s, %j is found, and gains 3 dB', async (format, motion, kind) => {
  const clean = footage(format, motion);
  const damaged = await held(withComposite(clean, kind));
  const { found, fixed } = await examined(engine, composite, damaged);
  expect(found?.sure).toBe(true);
  expect((await psnr(fixed!, clean)) - (await psnr(damaged, clean))).toBeGreaterThan(3);
});

test('the carrier is measured at any width', async () => {
  const clip = withComposite(footage('YUV420P8', STILL), { standard: 'pal', line: 720 });
  const [decoder] = await decodersOf(clip).read({ engine });
  expect(decoder?.frequency).toBeCloseTo(283.75 / 720, 3);
});

test('slanting lines do not put the fields out of step, so the notch is measured well', async () => {
  const stripes = "geq='lum(X,Y)/2+64+30*sin(1.4*X+0.9*Y)':'cb(X,Y)':'cr(X,Y)'";
  const clip = withComposite(footage('YUV420P8', stripes), { standard: 'ntsc' });
  const [decoder] = await decodersOf(clip).read({ engine });
  // The generator's notch has a deviation of 5.06 pixels.
  expect(decoder?.ringing).toBeCloseTo(5.06, 0);
});

test('the ringing at the sides of the picture is not made worse', async () => {
  const clean = footage('YUV420P8', STILL);
  const damaged = await held(withComposite(clean, { standard: 'ntsc' }));
  const side = async (clip: Clip) => (await renderRaw(engine, crop({ clip, right: 180 }))).subarray(0, 12 * 96);
  expect((await side(fixComposite({ clip: damaged }))).equals(await side(damaged))).toBe(true);
});

test('clean pictures and noise are left alone, also after a cut from composite', async () => {
  const clean = footage('YUV420P8', PAN);
  for (const clip of [clean, noiseClip(clean, 4)])
    expect((await examined(engine, composite, clip)).found).toBeUndefined();
  const joined = splice({ clips: [await held(withComposite(clean, { standard: 'ntsc' })), await held(clean)] });
  const wanted = await renderRaw(engine, clean);
  expect((await renderRaw(engine, fixComposite({ clip: joined }))).subarray(-wanted.length).equals(wanted)).toBe(true);
});

test.each(['progressive', 'bff'] as const)(
  'an odd %s picture is the same on any threads, and follows the amount',
  async (scan) => {
    const clean = bicubic({ clip: footage('YUV420P10', PAN), width: 187, height: 91 });
    const clip = await held(withComposite(clean, { standard: 'pal' }));
    async function frameOf(from: Engine, amount: number) {
      using frame = await from.frame(amount > 0 ? fixComposite({ clip, scan, amount }) : clip, 2, {
        interactive: true,
      });
      return samplesOf(clip, packPlanes(frame.planes));
    }
    const [before, half, whole] = [await frameOf(engine, 0), await frameOf(engine, 0.5), await frameOf(engine, 1)];
    expect(difference(await frameOf(parallel, 1), whole).largest).toBe(0);
    expect(difference(half, before).psnr).toBeGreaterThan(difference(whole, before).psnr + 4);
  },
);
