// Film is converted by native FFmpeg, and must come back as its own frames at its own rate.
import { afterAll, expect, test } from 'vitest';
import { blended, duplicates } from '../../src/diagnose/converted.ts';
import { fields } from '../../src/diagnose/fields.ts';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { rational, toNumber } from '../../src/engine/rational.ts';
import { allSpans, durationOf } from '../../src/engine/timeline.ts';
import { deblend, dropRepeats } from '../../src/filters/fields/index.ts';
import { bilinear } from '../../src/filters/resize/index.ts';
import { difference, rawClip, readY4m, renderRaw, seededRandom } from '../support/clips.ts';
import { examined } from '../support/findings.ts';
import { rawInput } from '../support/native.ts';
import { ffmpeg, scratchFolder } from '../support/tools.ts';
import { clipOf, identify, pictures, range, SHAPE, split, spread } from './footage.ts';

const engine = new Engine({ threads: 1, checked: true });
const folder = scratchFolder();
afterAll(() => {
  engine[Symbol.dispose]();
  folder.remove();
});

const long = pictures(380);
/** Two shots. */
const film = [...long.slice(0, 37), ...long.slice(200, 235)];
const [FILM, NTSC_FIELDS] = ['24000/1001', '60000/1001'];
const WEAVE = 'interlace=lowpass=0';

function converted(rate: string, filters: string, frames = film, codec?: string): Clip {
  const input = ['-r', rate, ...rawInput('yuv420p', SHAPE), '-vf', filters, '-fps_mode', 'passthrough'];
  const path = folder.path('converted.y4m');
  if (!codec) ffmpeg([...input, path], Buffer.concat(frames));
  else
    ffmpeg(
      ['-i', '-', '-fps_mode', 'passthrough', path],
      ffmpeg([...input, ...codec.split(' '), '-f', 'nut', '-'], Buffer.concat(frames)),
    );
  return readY4m(path).clip;
}

/** The one finding that the clip must get, with its fix. */
async function only(kind: typeof blended, clip: Clip) {
  const results = await Promise.all(
    [fields, blended, duplicates].map(async (each) => ({ each, ...(await examined(engine, each, clip)) })),
  );
  expect(results.filter(({ found }) => found).map(({ each, found }) => [each.kind, found?.sure])).toEqual([
    [kind.kind, true],
  ]);
  const fixed = results.find(({ each }) => each === kind)!.fixed!;
  expect(Math.abs(toNumber(durationOf(fixed.timeline)) - toNumber(durationOf(clip.timeline)))).toBeLessThan(0.07);
  expect(allSpans(fixed.timeline)).toMatchObject([{ start: rational(0), sourceStart: rational(0) }]);
  return fixed;
}

async function worstPsnr(clip: Clip, originals: Buffer[]): Promise<number> {
  const frames = split(await renderRaw(engine, clip));
  expect(Math.abs(frames.length - originals.length)).toBeLessThanOrEqual(1);
  // A converter holds or drops the very last.
  return Math.min(...frames.slice(0, originals.length - 1).map((frame, n) => difference(frame, originals[n]).psnr));
}

const rateOf = (rate: string) => rational(...(rate.split('/').map(Number) as [number, number]));

test.each([
  [FILM, `framerate=${NTSC_FIELDS},${WEAVE}`],
  ['25', `framerate=${NTSC_FIELDS},${WEAVE}:scan=bff`],
  [FILM, `framerate=50,${WEAVE}`],
  ['24', 'framerate=30'],
  ['25', 'framerate=30000/1001:scene=100'],
])('film of %s comes back from %s', async (rate, filters) => {
  const fixed = await only(blended, converted(rate, filters));
  expect(fixed.timeline.fps).toEqual(rateOf(rate));
  expect(await worstPsnr(fixed, film)).toBeGreaterThan(40);
});

test('blends are taken apart through MPEG-2, and at 10 bits in 4:1:1', async () => {
  const clip = converted('25', `framerate=${NTSC_FIELDS},${WEAVE}`, film, '-c:v mpeg2video -q:v 3 -flags +ildct+ilme');
  expect(await worstPsnr(await only(blended, clip), film)).toBeGreaterThan(35);
  const deep = (source: Clip) => bilinear({ clip: source, format: 'YUV411P10' });
  const fixed = await only(blended, deep(converted('24', 'framerate=30')));
  const [back, wanted] = [fixed, deep(clipOf(film))].map((each) => bilinear({ clip: each, format: 'YUV420P8' }));
  expect(await worstPsnr(back, split(await renderRaw(engine, wanted)))).toBeGreaterThan(40);
});

test.each([
  ['24', 'telecine=pattern=222222222223'],
  ['24', 'fps=30'],
  ['24', 'fps=25'],
  ['25', 'fps=30000/1001'],
  ['25', 'fps=50'],
  [FILM, `fps=${NTSC_FIELDS}`],
])('film of %s comes back exactly from %s', async (rate, filters) => {
  const fixed = await only(duplicates, converted(rate, filters));
  expect(fixed.timeline.fps).toEqual(rateOf(rate));
  expect(await worstPsnr(fixed, film)).toBe(Infinity);
});

test('a long clip keeps every frame from block to block, and through edits that break the cadence', async () => {
  const edited = "fps=30,select='not(between(n,100,106)+between(n,301,318))',setpts=N/30/TB";
  const clip = converted('24', edited, long);
  const left = new Set(identify(await renderRaw(engine, clip), long));
  const shown = identify(await renderRaw(engine, await only(duplicates, clip)), long);
  expect(shown).toEqual([...new Set(shown)].sort((a, b) => a - b));
  // Only a frame beside an edit may go, to keep the sound in step.
  expect([79, 80, 85, 86, 240, 241, 255, 256]).toEqual(
    expect.arrayContaining([...left].filter((n) => !shown.includes(n))),
  );
});

test('repeats in no pattern are dropped, after compression too', async () => {
  const random = seededRandom(3);
  const stuttering = film.flatMap((frame) => Array<Buffer>(random() < 0.75 ? 1 : 2).fill(frame));
  const fixed = await only(duplicates, converted('30', 'null', stuttering, '-c:v libx264 -crf 22'));
  expect(fixed.numFrames).toBe(film.length);
  expect(await worstPsnr(fixed, film)).toBeGreaterThan(32);
});

test.each([
  ['film', film, 24],
  ['video', spread(film, [1]), 30],
  ['3:2 pulldown, which TFM undoes,', spread(film, [2, 3]), 30],
  ['drawings on twos', spread(film, [4]), 24],
  ['drawings on twos and threes', spread(film, [4, 6, 4, 4, 2]), 25],
  ['a pause', [...film.slice(0, 20), ...range(0, 30).map(() => film[20]), ...film.slice(21)], 30],
])('%s is left alone', async (_, frames, fps) => {
  const clip = rawClip(SHAPE, Buffer.concat(frames), {}, rational(fps));
  for (const kind of [blended, duplicates]) expect((await examined(engine, kind, clip)).found).toBeUndefined();
  expect((await deblend.build({ clip }, { engine })).clip).toBe(clip);
});

test('a named rate is used unchecked, and must be lower than the video’s', async () => {
  const clip = rawClip(SHAPE, Buffer.concat(film), {}, rational(25));
  expect((await dropRepeats.build({ clip, rate: '18' }, { engine })).clip.timeline.fps).toEqual(rational(18));
  await expect(deblend.build({ clip, rate: '30' }, { engine })).rejects.toThrow("below the video's 25 frames a second");
});
