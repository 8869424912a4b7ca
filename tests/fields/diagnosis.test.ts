import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { packPlanes } from '../../src/engine/frame.ts';
import { allSpans, frameDuration } from '../../src/engine/timeline.ts';
import { diagnose } from '../../src/filters/fields/diagnosis/diagnose.ts';
import { chooseRuns } from '../../src/filters/fields/diagnosis/sample.ts';
import { buildGraph, checkGraph } from '../../src/project/graph.ts';
import { stepsToFix } from '../../src/diagnose/fields.ts';
import { noiseClip, rawClip, renderRaw, seededRandom, shapeOf } from '../support/clips.ts';
import { ffmpeg } from '../support/tools.ts';
import { clipOf, identify, pictures, range, SHAPE, spread, weave } from './footage.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const film = pictures(200);
const scene = film.slice(0, 40);

async function fixed(source: Clip) {
  const steps = stepsToFix(await diagnose(source, { engine }));
  const graph = await buildGraph(
    { version: 1, steps },
    { engine, source, readFile: () => Promise.reject(new Error()) },
  );
  checkGraph(graph);
  return graph.output;
}

test.each([
  ['progressive', null, [2]],
  ['interlaced', 'tff', [1]],
  ['interlaced', 'bff', [1]],
  ['telecined', 'tff', [2, 3]],
  ['telecined', 'bff', [3, 2]],
  ['telecined', 'bff', [2, 3, 3, 2]],
] as const)('finds %s %s from fields shown %j, against the flags', async (verdict, fieldOrder, cadence) => {
  const clip = clipOf(spread(scene, [...cadence], fieldOrder ?? 'tff'), {
    fieldOrder: fieldOrder === 'bff' ? 'tff' : 'bff',
  });
  const diagnosis = await diagnose(clip, { engine });
  expect(diagnosis).toMatchObject({
    verdict,
    fieldOrder,
    ranges: [{ first: 0, last: clip.numFrames - 1, scan: verdict }],
  });
  using frame = await engine.frame(clip, diagnosis.evidence);
  expect(identify(Buffer.from(packPlanes(frame.planes)), film)[0] < 0).toBe(verdict !== 'progressive');
});

test('shifted fields are matched, and nothing is dropped', async () => {
  const source = clipOf(range(0, 20).map((n) => weave(film[n], film[n + 1])));
  expect((await diagnose(source, { engine })).verdict).toBe('shifted');
  expect(identify(await renderRaw(engine, await fixed(source)), film).slice(1)).toEqual(range(1, 19));
});

test.each([
  ['a still', clipOf(Array(20).fill(film[0]), { fieldOrder: 'tff' })],
  ['noise', noiseClip(SHAPE, 40)],
  ['held drawings', clipOf(spread(scene, [4, 6]))],
  ['whole frames that repeat as 2:3, with a jolt', clipOf([...spread(scene, [4, 6]).slice(0, 11), film[0]])],
  ['one frame', clipOf([film[0]])],
  ['a dot', noiseClip(shapeOf('GRAY8', 1, 1), 3)],
  ['floats', noiseClip(shapeOf('RGBS', 8, 8), 3)],
])('%s is left alone', async (_, clip) => expect(stepsToFix(await diagnose(clip, { engine }))).toEqual([]));

test.each(['160x96:r=24', '320x240:r=25', '640x360:r=60'])(
  'testsrc2 at %s, whose rows come in pairs, is progressive',
  async (size) => {
    const raw = ffmpeg([
      '-f',
      'lavfi',
      '-i',
      `testsrc2=s=${size}`,
      '-frames:v',
      '60',
      '-pix_fmt',
      'gray',
      '-f',
      'rawvideo',
      '-',
    ]);
    const [width, height] = size.split(/\D/).map(Number);
    const { ranges } = await diagnose(rawClip(shapeOf('GRAY8', width, height), raw), { engine });
    expect(ranges).toMatchObject([{ scan: 'progressive' }]);
  },
);

test('so is a small testsrc2 that has been through a codec', async () => {
  const coded = ffmpeg('-f lavfi -i testsrc2=s=192x128:d=6 -c:v mpeg2video -f nut -'.split(' '));
  const clip = rawClip(shapeOf('YUV420P8', 192, 128), ffmpeg('-i - -f rawvideo -'.split(' '), coded));
  expect((await diagnose(clip, { engine })).ranges).toMatchObject([{ scan: 'progressive' }]);
});

/** What a tape does to a row of luma. `shared` is one random number for the whole frame. */
const FAULTS: Record<string, (row: Buffer, own: () => number, shared: number) => ArrayLike<number>> = {
  jitter(row, own) {
    const late = Math.round(4 * own() - 2);
    return row.map((_, x) => row[Math.max(0, Math.min(x - late, row.length - 1))]);
  },
  noise: (row, own) => row.map((level) => Math.max(0, Math.min(255, level + 30 * (own() - own())))),
  dropouts: (row, own) => (own() < 0.06 ? row.fill(240, Math.floor(100 * own()), 130) : row),
  flicker: (row, _, shared) => row.map((level) => level * (0.75 + 0.3 * shared)),
};

test.each(Object.keys(FAULTS))('%s neither passes for interlacing nor hides it', async (fault) => {
  const random = seededRandom(5);
  function spoilt(picture: Buffer): Buffer {
    const [frame, shared] = [Buffer.from(picture), random()];
    for (let at = 0; at < SHAPE.width * SHAPE.height; at += SHAPE.width) {
      frame.set(FAULTS[fault](frame.subarray(at, at + SHAPE.width), random, shared), at);
    }
    return frame;
  }
  const cases = [
    [Array<Buffer>(30).fill(film[0]), 'progressive', null],
    [scene, 'progressive', null],
    [spread(scene, [1]), 'interlaced', 'tff'],
    [spread(scene, [1], 'bff'), 'interlaced', 'bff'],
    [spread(scene, [2, 3]), 'telecined', 'tff'],
  ] as const;
  for (const [frames, verdict, fieldOrder] of cases) {
    expect(await diagnose(clipOf(frames.map(spoilt)), { engine })).toMatchObject({ verdict, fieldOrder });
  }
});

test('comb lines between fields of one moment count only where the flag says interlaced', async () => {
  const brighter = (picture: Buffer) =>
    Buffer.from(picture.map((level, at) => (at % SHAPE.width < 32 ? Math.min(255, level + 6) : level)));
  const combed = scene.map((picture) => weave(picture, brighter(picture)));
  const verdicts = [clipOf(combed, { fieldOrder: 'bff' }), clipOf(combed), clipOf(scene, { fieldOrder: 'bff' })].map(
    (clip) => diagnose(clip, { engine }),
  );
  expect(await Promise.all(verdicts)).toMatchObject([
    { verdict: 'interlaced', fieldOrder: 'bff' },
    { verdict: 'progressive' },
    { verdict: 'progressive' },
  ]);
});

test('a long hold in film is still film', async () => {
  const frames = spread([...scene, ...Array(60).fill(film[40]), ...film.slice(41, 60)], [2, 3]);
  expect((await diagnose(clipOf(frames), { engine })).ranges).toMatchObject([{ scan: 'telecined' }]);
});

const mixed = clipOf([...spread(scene, [2, 3]), ...spread(film.slice(60, 140), [1]), ...film.slice(160, 190)]);

test.each([
  [undefined, 1],
  [72, 10],
])('a sample of %s frames finds the ranges of a mix', async (sample, slack) => {
  const { verdict, ranges, sampled } = await diagnose(mixed, { engine }, { sample });
  expect([verdict, sampled]).toEqual(['mixed', sample ?? 120]);
  expect(ranges.map(({ scan }) => scan)).toEqual(['telecined', 'interlaced', 'progressive']);
  [0, 50, 90].forEach((first, index) => expect(Math.abs(ranges[index].first - first)).toBeLessThanOrEqual(slack));
});

test('the threshold says how much of the rest to overlook', async () => {
  const clip = clipOf([...spread(film.slice(0, 160), [1]), ...film.slice(170)]);
  expect((await diagnose(clip, { engine })).verdict).toBe('mixed');
  expect((await diagnose(clip, { engine }, { threshold: 0.7 })).verdict).toBe('interlaced');
});

test('the fix for a mix gives each part its own rate, in sync', async () => {
  const clip = await fixed(mixed);
  const shown = identify(await renderRaw(engine, clip), film);
  expect(shown).toEqual([...range(0, 40), ...Array(80).fill(-1), ...range(160, 30)]);
  expect([0, 40, 120].map((n) => frameDuration(clip.timeline, n).den)).toEqual([24000, 60000, 30000]);
  expect(allSpans(clip.timeline)).toEqual(allSpans(mixed.timeline));
});

test('runs stay inside the clip and apart, and add up to at most the sample', () => {
  const keyframes = fc.array(fc.nat(5000));
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 5000 }),
      fc.integer({ min: 12, max: 2000 }),
      keyframes,
      (frames, size, keys) => {
        const runs = chooseRuns(frames, size, keys);
        runs.forEach(({ first, count }, index) =>
          expect(first + count).toBeLessThanOrEqual(runs[index + 1]?.first ?? frames),
        );
        expect(runs[0].first).toBeGreaterThanOrEqual(0);
        expect(runs.length * runs[0].count).toBeLessThanOrEqual(size);
      },
    ),
  );
});
