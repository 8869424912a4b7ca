// The modes that go by a rate, and the two passes of a script for film and video.
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { type Clip, deriveClip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { rational, toNumber } from '../../src/engine/rational.ts';
import { frameDuration } from '../../src/engine/timeline.ts';
import { decimationOf, readDropped, tdecimate } from '../../src/filters/fields/tdecimate/tdecimate.ts';
import { tfm } from '../../src/filters/fields/tfm/tfm.ts';
import { rawClip, renderRaw, shapeOf } from '../support/clips.ts';
import { clipOf, identify, NTSC, pictures, range, spread, textFile } from './footage.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());
const context = { engine };

/** Tiny frames that hold their picture's number, and are all far from their neighbours. */
function numbered(numbers: readonly number[], fps = NTSC): Clip {
  const frames = numbers.flatMap((n) => [n >> 8, n & 255, ...range(0, 254).map(() => (n * 101) % 256)]);
  return rawClip(shapeOf('GRAY8', 16, 16), Uint8Array.from(frames), {}, fps);
}

async function numbersOf(clip: Clip): Promise<number[]> {
  const raw = await renderRaw(engine, clip);
  return range(0, clip.numFrames).map((n) => raw.readUInt16BE(256 * n));
}

test.each([
  [2, 23.976, NTSC, rational(24000, 1001)],
  [7, 23.976, rational(60000, 1001), rational(24000, 1001)],
  [2, 25, NTSC, rational(25)],
  [7, 18, rational(25), rational(18)],
] as const)(
  'mode %i gives each picture once at %f fps, across the stretches that it plans',
  async (mode, rate, fps, wanted) => {
    const share = toNumber(wanted) / toNumber(fps);
    for (const phase of [0.1, 0.3, 0.6]) {
      const numbers = range(0, 430).map((n) => Math.floor(n * share + phase));
      const clip = tdecimate({ clip: numbered(numbers, fps), mode, rate });
      expect(clip.timeline.fps).toEqual(wanted);
      // The length and the sync are fixed beforehand, so the first and the last stretch may be a picture out.
      const inner = (await numbersOf(clip)).slice(Math.ceil(110 * share), Math.floor(300 * share));
      expect(inner).toEqual(range(inner[0], inner.length));
    }
  },
);

test('maxndl lets duplicates come in bunches, and m2PA plans across them all', async () => {
  const numbers = range(0, 5).flatMap((round) => range(0, 50).map((n) => 40 * round + Math.min(n, 39)));
  const distinct = async (args: object) =>
    new Set(await numbersOf((await tdecimate.build({ clip: numbered(numbers), mode: 2, ...args }, context)).clip)).size;
  expect(await distinct({})).toBeLessThan(190);
  expect(await distinct({ maxndl: 40, m2PA: true })).toBe(200);
});

test('any rate keeps the order and the sync, and the editor sees the same drops', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 30, max: 260 }),
      fc.integer({ min: 1, max: 29 }),
      fc.constantFrom(2, 7),
      async (length, rate, mode) => {
        const clip = tdecimate({ clip: numbered(range(0, length), rational(30)), mode, rate });
        const shown = await numbersOf(clip);
        expect(shown.length).toBe(Math.floor((length * rate) / 30));
        expect(Math.max(...shown.map((frame, n) => Math.abs((frame * rate) / 30 - n)))).toBeLessThanOrEqual(
          mode === 7 ? 1 : 2,
        );
        const dropped = await readDropped(decimationOf(clip), context, 0, length);
        expect(range(0, length).filter((n) => !dropped(n))).toEqual(shown);
      },
    ),
    { numRuns: 8 },
  );
});

test('overrides hold by rate too, and a rate that is no lower is refused', async () => {
  const clip = numbered([0, 1, 1, 2, 3]);
  expect(await numbersOf(tdecimate({ clip, mode: 2, ovr: textFile('3 -') }))).toEqual([0, 1, 1, 3]);
  expect(() => tdecimate({ clip, mode: 7, rate: 30 })).toThrow("rate must be below the clip's 29.97, got 30.");
});

const film = pictures(26);
const mixed = clipOf([...spread(film.slice(0, 16), [2, 3]), ...film.slice(16)]);

async function filesOf(built: Awaited<ReturnType<typeof tfm.build>>) {
  return Promise.all((built.files ?? []).map(async ({ name, text }) => textFile(await text(context), name)));
}

test('mode 3 keeps the video whole, and writes its times', async () => {
  const built = await tdecimate.build({ clip: tfm({ clip: mixed }), mode: 3, hybrid: 2, mkvOut: 'tc.txt' }, context);
  expect(identify(await renderRaw(engine, built.clip), film)).toEqual(range(0, 26));
  expect([0, 25].map((n) => frameDuration(built.clip.timeline, n))).toEqual([
    rational(1001, 24000),
    rational(1001, 30000),
  ]);
  expect((await filesOf(built))[0].bytes.toString()).toMatch(
    /^# timecode format v1\nassume 23\.976\d*\n16,25,29\.97\d*\n$/,
  );
});

test("mode 5 plans from the first pass's files, without a look at the frames", async () => {
  const matching = await tfm.build({ clip: mixed, output: 'matches.txt', outputC: 'runs.txt', cNum: 5 }, context);
  const measuring = await tdecimate.build({ clip: matching.clip, mode: 4, output: 'metrics.txt' }, context);
  expect(measuring.clip.numFrames).toBe(30);
  const [[tfmIn, runs], [input]] = [await filesOf(matching), await filesOf(measuring)];
  expect(runs.bytes.toString()).toBe('#TFM by Reweave\n19,29\n');

  const second = { mode: 5, hybrid: 2, input, tfmIn };
  const unreadable = deriveClip(mixed, {}, () => Promise.reject(new Error('It read a frame.')));
  expect((await tdecimate.build({ ...second, clip: unreadable, batch: true }, context)).clip.numFrames).toBe(26);
  const { clip } = await tdecimate.build({ ...second, clip: tfm({ clip: mixed, hint: false }) }, context);
  expect(identify(await renderRaw(engine, clip), film)).toEqual(range(0, 26));
  expect((await tdecimate.build({ ...second, clip: matching.clip, conCycleTP: 3 }, context)).clip.numFrames).toBe(24);

  const refusal = (changes: object) => expect(tdecimate.build({ ...second, clip: mixed, ...changes }, context)).rejects;
  await refusal({}).toThrow('metrics.txt was made from another clip');
  await refusal({ blockx: 16 }).toThrow('metrics.txt was made with blockx 32, but it is 16 here.');
  await refusal({ input: tfmIn }).toThrow('line 2 of matches.txt must be a frame and its two differences');
});
