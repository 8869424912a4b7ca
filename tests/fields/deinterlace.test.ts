import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { peakOf } from '../../src/engine/format.ts';
import { bwdif } from '../../src/filters/fields/bwdif.ts';
import { deinterlace } from '../../src/filters/fields/deinterlace/deinterlace.ts';
import { QUALITIES } from '../../src/filters/fields/deinterlace/networks.ts';
import { tfm } from '../../src/filters/fields/tfm/tfm.ts';
import { difference, frameBytes, noise, rawClip, renderRaw, shapeOf } from '../support/clips.ts';
import { cut, filmed, grainy, interlaced, texture } from '../support/moving.ts';
import { filteredNatively } from '../support/native.ts';
import { gridsOf } from '../support/planes.ts';
import { hasShared, shared } from '../support/shared.ts';
import { split, textFile } from './footage.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());

const GREY = shapeOf('GRAY8', 96, 64);
const pan = texture(1, 2.3, 0.2);
const passing = texture(3, -5, 0);

const framesOf = async (clip: Clip) => split(await renderRaw(engine, clip), frameBytes(clip));

/** The PSNR of each plane of frame `n`. */
async function scores(clip: Clip, truth: Clip, n = 4): Promise<number[]> {
  const [ours, theirs] = [await gridsOf(engine, clip, n), await gridsOf(engine, truth, n)];
  return ours.map((plane, index) => difference(plane.flat(), theirs[index].flat(), peakOf(clip.format)).psnr);
}

test.each([
  ['YUV420P8', 'tff', 2.3],
  ['YUV422P10', 'bff', 2.3],
  // This texture aliases in 4:1:1 chroma, which can then be followed only by whole samples.
  ['YUV411P8', 'bff', 4],
  ['YUV420P16', 'tff', 2.3],
] as const)('every plane of a %s %s pan is far closer to the truth than with Bwdif', async (format, order, speed) => {
  const film = texture(1, speed, 0.2);
  const shape = shapeOf(format, 128, 64);
  const [clip, truth] = [interlaced(shape, 8, film, order), filmed(shape, 8, film)];
  const peer = await scores(bwdif({ clip }), truth);
  for (const quality of QUALITIES) {
    const gains = (await scores(deinterlace({ clip, quality }), truth)).map((psnr, plane) => psnr - peer[plane]);
    expect(Math.min(...gains), quality).toBeGreaterThan(2);
  }
});

test.each([
  ['a fade', (x: number, y: number, n: number) => pan(x, y, n) * (1 - 0.06 * n)],
  ['a climb of half a row a field', texture(2, 0.4, 0.5)],
  ['one thing passing another', (x: number, y: number, n: number) => (x < 70 - 5 * n ? pan : passing)(x, y, n)],
])('%s is no worse than with Bwdif', async (_, film) => {
  const [clip, truth] = [interlaced(GREY, 8, film), filmed(GREY, 8, film)];
  expect((await scores(deinterlace({ clip }), truth))[0]).toBeGreaterThan((await scores(bwdif({ clip }), truth))[0]);
});

test('a narrow ticker is followed against the picture around it', async () => {
  const letters = texture(8, -2.4, 0);
  const film = (x: number, y: number, n: number) => (y > 24 && y < 42 ? letters(x, y, n) : pan(x, y, n));
  const clip = interlaced(GREY, 8, film);
  const [truth, ours, peer] = await Promise.all(
    [filmed(GREY, 8, film), deinterlace({ clip }), bwdif({ clip })].map(async (each) =>
      (await gridsOf(engine, each, 4))[0].slice(30, 36).flat(),
    ),
  );
  expect(difference(ours, truth).psnr - difference(peer, truth).psnr).toBeGreaterThan(6);
});

test('a climb of one row a field, where the neighbours hold nothing new, is within 1 dB of Bwdif', async () => {
  const film = texture(2, 0.4, 1);
  const [clip, truth] = [interlaced(GREY, 8, film), filmed(GREY, 8, film)];
  const [[ours], [peer]] = await Promise.all(
    [deinterlace({ clip }), bwdif({ clip })].map((each) => scores(each, truth)),
  );
  expect(ours).toBeGreaterThan(peer - 1);
});

test('any still picture comes back exactly, in the first and last frames too', async () => {
  const format = fc.constantFrom('YUV420P8', 'YUV411P8', 'YUV422P10', 'GRAY16', 'RGB24');
  const side = fc.integer({ min: 4, max: 50 });
  const settings = fc.record({ quality: fc.constantFrom(...QUALITIES), field: fc.constantFrom(0, 1, 2, 3) });
  await fc.assert(
    fc.asyncProperty(
      format,
      side,
      side,
      fc.integer({ min: 2, max: 4 }),
      settings,
      async (name, width, height, length, args) => {
        const shape = shapeOf(name, width, height);
        const picture = Buffer.from(noise(shape, 1, width));
        const clip = rawClip(shape, Buffer.concat(Array(length).fill(picture)));
        for (const frame of await framesOf(deinterlace({ clip, ...args }))) expect(frame.equals(picture)).toBe(true);
      },
    ),
    { numRuns: 25 },
  );
});

describe.each([4, 5])('with a cut before field %i', (at) => {
  test.each(QUALITIES)('%s takes nothing from the other scene', async (quality) => {
    const [own, other, another] = [pan, texture(4, -1, 0.5), texture(5, 0, 0)];
    const restored = (film: typeof pan) =>
      framesOf(deinterlace({ clip: interlaced(GREY, 10, film), quality, denoise: 5 }));
    const frames = await restored(cut(own, at, other));
    expect((await restored(cut(own, at, another))).slice(0, at)).toEqual(frames.slice(0, at));
    expect((await restored(cut(another, at, other))).slice(at)).toEqual(frames.slice(at));
  });

  test('two slides come back exactly', async () => {
    const slides = cut(texture(6, 0, 0), at, texture(7, 0, 0));
    expect(await framesOf(deinterlace({ clip: interlaced(GREY, 10, slides) }))).toEqual(
      await framesOf(filmed(GREY, 10, slides)),
    );
  });
});

test("a field's own rows are untouched, and the same rate shows the first fields", async () => {
  const clip = interlaced(shapeOf('YUV420P16', 48, 32), 6, pan, 'bff');
  const doubled = deinterlace({ clip });
  for (const n of [2, 3]) {
    const own = (planes: number[][][]) => planes.map((rows) => rows.filter((_, y) => y % 2 !== n % 2));
    expect(own(await gridsOf(engine, doubled, n))).toEqual(own(await gridsOf(engine, clip, 1)));
  }
  const firsts = (await framesOf(doubled)).filter((_, n) => n % 2 === 0);
  for (const field of [-1, 0] as const) expect(await framesOf(deinterlace({ clip, field }))).toEqual(firsts);
  expect(doubled.props.fieldOrder).toBe('progressive');
});

test('denoise brings a noisy tape closer to the truth', async () => {
  const [clip, truth] = [interlaced(GREY, 10, grainy(pan, 7)), filmed(GREY, 10, pan)];
  const [[plain], [calm]] = await Promise.all([0, 7].map((denoise) => scores(deinterlace({ clip, denoise }), truth)));
  expect(calm - plain).toBeGreaterThan(1.5);
});

test("TFM's compensate takes combed frames from it, keeping the field that TFM matches from", async () => {
  const clip = interlaced(GREY, 8, pan);
  const doubled = await framesOf(deinterlace({ clip }));
  for (const field of [1, 0] as const) {
    const matched = tfm({ clip, field, PP: 3, compensate: true, ovr: textFile('1 c\n1 +') });
    expect((await framesOf(matched))[1]).toEqual(doubled[3 - field]);
  }
  expect(() => tfm({ clip, clip2: clip, compensate: true })).toThrow('give only one');
});

test.skipIf(!hasShared).each([
  ['truth_foreman_cif.264', 352, 288],
  ['truth_park_joy_270p50.y4m', 480, 270],
])('%s comes out well above native bwdif', async (name, width, height) => {
  const [truth, woven, peer] = filteredNatively(
    ['-t', '1', '-i', shared('samples/video', name)],
    ['null', 'tinterlace=interleave_top', 'tinterlace=interleave_top,bwdif=send_field:tff'].map(
      (graph) => `trim=end_frame=10,extractplanes=y,${graph}`,
    ),
  );
  const clip = rawClip(shapeOf('GRAY8', width, height), woven);
  const ours = await renderRaw(engine, deinterlace({ clip }));
  expect(difference(ours, truth).psnr - difference(peer, truth).psnr).toBeGreaterThan(2);
});
