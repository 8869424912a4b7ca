import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { peakOf, type Shape } from '../../src/engine/format.ts';
import { bwdif } from '../../src/filters/fields/bwdif.ts';
import { deinterlace } from '../../src/filters/fields/deinterlace/deinterlace.ts';
import { QUALITIES, type Quality } from '../../src/filters/fields/deinterlace/networks.ts';
import { tfm } from '../../src/filters/fields/tfm/tfm.ts';
import { difference, frameBytes, noise, rawClip, renderRaw, shapeOf } from '../support/clips.ts';
import { greyPicture } from '../support/lines.ts';
import { cut, type Film, filmed, grainy, interlaced, texture } from '../support/moving.ts';
import { filteredNatively } from '../support/native.ts';
import { gridsOf, sum } from '../support/planes.ts';
import { referencePath } from '../support/reference.ts';
import { hasShared, shared } from '../support/shared.ts';
import { split, textFile } from './footage.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());

const GREY = shapeOf('GRAY8', 96, 64);
const pan = texture(1, 2.3, 0.2);
const passing = texture(3, -5, 0);

const framesOf = async (clip: Clip) => split(await renderRaw(engine, clip), frameBytes(clip));

/** The PSNR of each plane of frame 4, against the truth's frame 4 or its only one. */
async function scores(clip: Clip, truth: Clip): Promise<number[]> {
  const [ours, theirs] = [
    await gridsOf(engine, clip, 4),
    await gridsOf(engine, truth, Math.min(4, truth.numFrames - 1)),
  ];
  return ours.map((plane, index) => difference(plane.flat(), theirs[index].flat(), peakOf(clip.format)).psnr);
}

/** The decibels above Bwdif of each plane of frame 4, for each of the qualities. */
async function gainsOf(shape: Shape, film: Film, qualities: readonly Quality[], order: 'tff' | 'bff' = 'tff') {
  const [clip, truth] = [interlaced(shape, 8, film, order), filmed(shape, 1, (x, y) => film(x, y, 4))];
  const peer = await scores(bwdif({ clip }), truth);
  const ours = await Promise.all(qualities.map((quality) => scores(deinterlace({ clip, quality }), truth)));
  return ours.flatMap((planes) => planes.map((psnr, plane) => psnr - peer[plane]));
}

test.each([
  ['YUV420P8', 'tff', 2.3],
  ['YUV422P10', 'bff', 2.3],
  ['YUV411P8', 'bff', 2.3],
  ['YUV411P8', 'tff', 4],
  ['YUV420P16', 'tff', 2.3],
] as const)('every plane of a %s %s pan is far closer to the truth than with Bwdif', async (format, order, speed) => {
  const gains = await gainsOf(shapeOf(format, 128, 64), texture(1, speed, 0.2), QUALITIES, order);
  expect(Math.min(...gains)).toBeGreaterThan(2);
});

test.each([2, 3, 4, 5, 6, 7, 8])(
  'texture %i, which aliases sideways in 4:1:1, is better than with Bwdif',
  async (seed) => {
    const gains = await gainsOf(shapeOf('YUV411P8', 128, 64), texture(seed, 2.3, 0.2), QUALITIES, 'bff');
    expect(Math.min(...gains)).toBeGreaterThan(0);
  },
);

test.each([
  ['a fade', (x: number, y: number, n: number) => pan(x, y, n) * (1 - 0.06 * n)],
  ['a climb of half a row a field', texture(2, 0.4, 0.5)],
  ['one thing passing another', (x: number, y: number, n: number) => (x < 70 - 5 * n ? pan : passing)(x, y, n)],
])('%s is no worse than with Bwdif', async (_, film) => {
  expect((await gainsOf(GREY, film, ['balanced']))[0]).toBeGreaterThan(0);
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

describe('a climb of one row a field, which shows the same rows in every field,', () => {
  test('is better than with Bwdif on average, and never much worse', async () => {
    const gains = [];
    for (let seed = 1; seed <= 10; seed++) gains.push(...(await gainsOf(GREY, texture(seed, 0.4, 1), ['balanced'])));
    expect(sum(gains) / gains.length).toBeGreaterThan(0.7);
    // Waves too fine for a field look just like coarser ones. Whichever filter is softer then loses less.
    expect(Math.min(...gains)).toBeGreaterThan(-0.65);
  });

  test.skipIf(!hasShared).each(['photo-astronaut', 'cartoon-lucy', 'cartoon-concert-crop'])(
    'is better than with Bwdif for %s',
    async (name) => {
      const [rows] = await gridsOf(engine, greyPicture(referencePath(`pictures/${name}.png`)));
      const shape = shapeOf('GRAY8', Math.min(rows[0].length, 256), Math.min(rows.length - 8, 192));
      const gains = await gainsOf(shape, (x, y, n) => rows[Math.floor(y) + n][x] / 255, QUALITIES);
      expect(Math.min(...gains)).toBeGreaterThan(0);
    },
  );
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
