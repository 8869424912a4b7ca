import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { type Clip, deriveClip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { packPlanes } from '../../src/engine/frame.ts';
import { withProps } from '../../src/engine/props.ts';
import { tdecimate } from '../../src/filters/fields/tdecimate/tdecimate.ts';
import { matchingOf, tfm } from '../../src/filters/fields/tfm/tfm.ts';
import { crop } from '../../src/filters/std/crop.ts';
import { blankClip } from '../../src/filters/std/index.ts';
import { noiseClip, rawClip, renderRaw, samplesOf, shapeOf } from '../support/clips.ts';
import { hasShared, shared } from '../support/shared.ts';
import { clipOf, identify, pictures, SHAPE, split, spread, textFile } from './footage.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const film = pictures(24);
const telecined = spread(film.slice(0, 12), [2, 3]);
const hybrid = [...telecined, ...spread(film.slice(12), [1])];
const choicesOf = (clip: Clip) => matchingOf(clip).choices.read({ engine });
const lettersOf = async (clip: Clip) => (await choicesOf(clip)).map(({ match }) => match).join('');

test.each(['tff', 'bff'] as const)('gives back the pictures of %s film', async (fieldOrder) => {
  const clip = tfm({ clip: clipOf(spread(film.slice(0, 8), [2, 3], fieldOrder), { fieldOrder }) });
  expect(identify(await renderRaw(engine, clip), film)).toEqual([0, 1, 1, 2, 3, 4, 5, 5, 6, 7]);
  expect(clip.props.fieldOrder).toBe('progressive');
});

test.each([10, 16])('decides at %i bits as at 8, and rebuilds nearly the same pixels', async (bits) => {
  const raw = Buffer.concat(hybrid);
  const deep = new Uint8Array(Uint16Array.from(raw, (sample) => sample << (bits - 8)).buffer);
  for (const args of [
    { PP: 5, chroma: true },
    { PP: 6, metric: 1 },
  ] as const) {
    const clips = [clipOf(hybrid), rawClip(shapeOf(`YUV420P${bits}`, 160, 96), deep)].map((clip) =>
      tfm({ clip, ...args }),
    );
    expect(await choicesOf(clips[1])).toEqual(await choicesOf(clips[0]));
    const [narrow, wide] = [await renderRaw(engine, clips[0]), samplesOf(clips[1], await renderRaw(engine, clips[1]))];
    expect(narrow.every((sample, at) => Math.abs(sample - wide[at] / 2 ** (bits - 8)) <= 1)).toBe(true);
  }
});

test('a frame depends on neither the order of requests nor what lies beside the picture', async () => {
  const formats = ['GRAY8', 'YUV420P8', 'YUV411P8', 'YUV422P10', 'YUV410P8', 'YUV444P16', 'RGB24'];
  const [format, width, height] = [
    fc.constantFrom(...formats),
    fc.integer({ min: 1, max: 70 }),
    fc.integer({ min: 13, max: 30 }),
  ];
  const setting = fc.constantFrom(0, 1, 2, 3, 4, 5, 6, 7);
  await fc.assert(
    fc.asyncProperty(format, width, height, setting, setting, async (format, width, height, mode, PP) => {
      const windowed = crop({ clip: noiseClip(shapeOf(format, width + 32, height), 4), right: 32 });
      const args = { mode, PP, chroma: true, mthresh: 90, ovr: textFile('0,0 -+-'), display: mode === 3 };
      const expected = await renderRaw(
        engine,
        tfm({ clip: rawClip(windowed, await renderRaw(engine, windowed)), ...args }),
      );
      const clip = tfm({ clip: windowed, ...args });
      for (const n of [3, 1, 2, 0]) {
        using frame = await engine.frame(clip, n, { interactive: true });
        expect(split(expected, expected.length / 4)[n].equals(packPlanes(frame.planes))).toBe(true);
      }
    }),
    { numRuns: 30 },
  );
});

test('clip2 stands in for combed frames only', async () => {
  const other = noiseClip(SHAPE, hybrid.length);
  const clip = tfm({ clip: clipOf(hybrid), clip2: other, PP: 2 });
  const taken = identify(await renderRaw(engine, clip), split(await renderRaw(engine, other)));
  expect(taken).toEqual((await choicesOf(clip)).map(({ combed }, n) => (combed ? n : -1)));
  expect(taken).toContain(17);
});

test('display letters the corner and leaves the rest', async () => {
  const [plain, shown] = await Promise.all(
    [false, true].map(async (display) => split(await renderRaw(engine, tfm({ clip: clipOf(telecined), display })))[2]),
  );
  expect(new Set(shown.subarray(160, 180))).toEqual(new Set([16, 235]));
  expect(shown.subarray(160 * 30, 160 * 96).equals(plain.subarray(160 * 30, 160 * 96))).toBe(true);
});

test('ovrDefault decides for the frames that the overrides leave out', async () => {
  const flags = async (ovrDefault: 1 | 2, text: string) =>
    (await choicesOf(tfm({ clip: clipOf(hybrid.slice(14)), ovr: textFile(text), ovrDefault }))).map(({ combed }) =>
      Number(combed),
    );
  expect((await flags(1, '2 +')).join('')).toBe('0010000');
  expect((await flags(2, '2 -')).join('')).toBe('1101111');
});

test('repeat flags give the matches, unless they are distrusted', async () => {
  const source = clipOf(telecined.slice(0, 5));
  // These flags are wrong: they call each frame one picture.
  const clip = deriveClip(source, {}, async (n, job) => {
    const { planes, props } = await job.frame(source, n);
    return { planes, props: withProps(props, { extra: { FilmPictures: [n, n] } }) };
  });
  expect(await lettersOf(tfm({ clip, flags: 0 }))).toBe('ccccc');
  expect(await lettersOf(tfm({ clip }))).toBe('ccppc');
});

test('an output file reads back as input, for its own clip only', async () => {
  const clip = clipOf(hybrid);
  const first = await tfm.build({ clip, output: 'log.txt' }, { engine });
  const input = textFile(await first.files![0].text({ engine }), 'log.txt');
  const again = await tfm.build({ clip, input, mode: 0, MI: 256 }, { engine });
  expect((await renderRaw(engine, again.clip)).equals(await renderRaw(engine, first.clip))).toBe(true);
  const other = clipOf(hybrid.toReversed());
  await expect(tfm.build({ clip: other, input }, { engine })).rejects.toThrow('log.txt was made from another clip');
  await expect(tfm.build({ clip: other, input, batch: true }, { engine })).resolves.toBeDefined();
});

test('new overrides decode nothing again', async () => {
  const source = clipOf(telecined);
  let reads = 0;
  const clip = deriveClip(source, {}, (n, job) => (reads++, job.frame(source, n)));
  await lettersOf(tfm({ clip }));
  engine.clearCache();
  reads = 0;
  expect(await lettersOf(tfm({ clip, ovr: textFile('5,9 ccppc') }))).toBe('ccppc'.repeat(3));
  expect(reads).toBe(0);
});

test.each([
  [{ blockx: 20 }, 'TFM: blockx must be a power of two from 4 to 2048, got 20.'],
  [{ y0: 9, y1: 3 }, 'y1 must be from y0 to 96'],
  [{ clip: noiseClip(shapeOf('YUV420P8', 8, 6), 1) }, 'at least 4 rows high'],
  [{ clip2: noiseClip(SHAPE, 2) }, 'clip2 must have 15 frames, got 2.'],
  [{ ovr: textFile('# note\n15 c') }, "line 2 of overrides.txt names frame 15, but the clip's last is 14."],
  [{ ovr: textFile('9,3 c') }, 'ends before it starts'],
  [{ ovr: textFile('0,5 c\n5 p') }, 'line 2 of overrides.txt must start after frame 5'],
  [{ ovr: textFile('1 m 8') }, 'must set mode to one whole number from 0 to 7'],
  [{ ovr: textFile('1 cx') }, 'has "cx", which is not'],
  [{ ovr: textFile('field = top\ncrc32 = 12ab') }, 'give that as input'],
  [{ input: textFile('', 'log.txt') }, 'log.txt holds no matches'],
  [{ ovr: textFile('hello') }, 'must be a frame or a range'],
])('refuses %#', (args, message) => expect(() => tfm({ clip: clipOf(telecined), ...args })).toThrow(message));

test('says so if combed frames have a way to be rebuilt, but never are', async () => {
  const clip = clipOf(telecined);
  const adviceFor = async (args: object) => (await tfm.build({ clip, ...args }, { engine })).advice?.message;
  expect(await adviceFor({ compensate: true, PP: 1 })).toContain('compensate does nothing while PP is 1');
  expect(await adviceFor({ clip2: clip, PP: 0 })).toContain('clip2 does nothing while PP is 0');
  expect(await adviceFor({ compensate: true, PP: 2 })).toBeUndefined();
});

test('overrides read the same however they were saved', async () => {
  const bytes = Buffer.from('\ufeffFIELD=Bottom\r\n\r\n  1 , 3\tcn  ; café\r\n', 'utf16le');
  expect(await lettersOf(tfm({ clip: clipOf(telecined.slice(0, 5)), ovr: { name: 'a.txt', bytes } }))).toBe('ccucc');
});

test.skipIf(!hasShared)("an episode's overrides load, with a warning for a fork's code", async () => {
  const read = (name: string) => ({ name, bytes: readFileSync(shared('samples/sidecars/ivtc', name)) });
  const clip = blankClip({ format: 'YUV420P8', width: 16, height: 16, length: 87000 });
  const matched = await tfm.build({ clip, ovr: read('S02E01-tfm-ovr.txt') }, { engine });
  expect(matched.advice?.message).toMatch(
    /^S02E01-tfm-ovr.txt uses the code Q, which TFM does not define\. 2\d\d lines/,
  );
  expect((await matchingOf(matched.clip).choices.read({ engine }, 1248, 5)).map(({ match }) => match).join('')).toBe(
    'cppcc',
  );
  expect(tdecimate({ clip: matched.clip, ovr: read('S02E01-tdec-ovr.txt') }).numFrames).toBe(69600);
});
