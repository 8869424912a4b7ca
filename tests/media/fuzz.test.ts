// Whatever the bytes, our readers give a result or a clear error, in bounded time. FUZZ_RUNS makes a longer round.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { describeAv1 } from '../../src/media/bitstream/av1.ts';
import { readCaptions } from '../../src/media/bitstream/captions.ts';
import { readShot } from '../../src/media/bitstream/shot.ts';
import { frameFormat } from '../../src/media/bitstream/sound-headers.ts';
import { syntaxOf } from '../../src/media/bitstream/syntax.ts';
import { unitsOf } from '../../src/media/bitstream/units.ts';
import { openMedia } from '../../src/media/open-media.ts';
import { isUserError } from '../../src/platform/errors.ts';
import { fileFromBytes } from '../../src/platform/files.ts';
import { seededRandom } from '../support/clips.ts';
import { scratchFolder } from '../support/tools.ts';
import { Dice, makeUntidy } from '../support/untidy.ts';

const RUNS = Number(process.env.FUZZ_RUNS ?? 6);
const folder = scratchFolder();
afterAll(folder.remove);

/** Long runs of zeros and ones make the largest numbers in a header. */
const noise = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(0, 0, 1, 0xff)), { maxLength: 120 });
/** The first bytes of each codec's headers and pictures. */
const OPENINGS = {
  mpeg2video: [0xb3, 0xb5, 0xb8, 0xb2, 0, 1],
  mpeg4: [0x20, 0xb0, 0xb5, 0xb6],
  h264: [0x67, 0x68, 0x65, 0x41, 0x01, 0x06],
  hevc: [0x42, 0x44, 0x26, 0x2a, 0x02, 0x4e, 0x48],
  vc1: [0x0f, 0x0e, 0x0d, 0x0c],
  vp8: [0x10, 0x11],
  vp9: [0x82, 0x86, 0xb1],
  av1: [0x0a, 0x12, 0x32],
  svq3: [0x21, 0x42],
};

test.each(Object.entries(OPENINGS))('the %s parser reads any units', (codec, openings) => {
  const unit = fc.tuple(fc.constantFrom(...openings), noise).map(([first, rest]) => Uint8Array.of(first, ...rest));
  const property = fc.property(noise, fc.array(unit, { maxLength: 12 }), (setup, units) => {
    const syntax = syntaxOf(codec, Uint8Array.from(setup))!;
    for (const each of [...syntax.setup, ...units.flatMap((data) => [data, ...unitsOf(data, syntax.framing)])]) {
      try {
        const role = syntax.parser.read(each);
        if (typeof role === 'object') expect(Number.isNaN(role.order)).toBe(false);
      } catch (error) {
        // That is how a parser says that a unit is cut short.
        if (!(error instanceof RangeError)) throw error;
      }
    }
    expect(syntax.headers().length).toBeLessThan(2 ** 16);
  });
  fc.assert(property, { numRuns: 40 * RUNS });
});

test('so do the readers of captions, dates and sound headers', () => {
  const marks = fc.constantFrom(
    [0x0b, 0x77],
    [0xff, 0xfd],
    [0xff, 0xf1],
    [...Buffer.from('GA94'), 3],
    [...Buffer.from('MDPM')],
    [0x0a],
  );
  const property = fc.property(marks, noise, (mark, rest) => {
    const bytes = Uint8Array.of(...mark, ...rest);
    const pairs: number[] = [];
    readCaptions(bytes, pairs);
    expect(pairs.length).toBeLessThanOrEqual(bytes.length);
    expect(readShot(bytes)).toBeTypeOf('object');
    describeAv1(bytes);
    for (const codec of ['ac3', 'eac3', 'mp2', 'mp3', 'aac'])
      expect(frameFormat(codec, bytes)?.sampleRate ?? 1).toBeGreaterThan(0);
  });
  fc.assert(property, { numRuns: 100 * RUNS });
});

test('a mangled recording opens, or is refused by name', { timeout: 20_000 * RUNS }, async () => {
  const dice = new Dice(seededRandom(Number(process.env.SEED ?? 1)));
  let clean = Buffer.alloc(0);
  for (let run = 0; run < RUNS; run++) {
    if (run % 3 === 0) clean = readFileSync(makeUntidy(folder.path('clean'), dice).path);
    const bytes = Buffer.from(clean.subarray(0, dice.chance(0.3) ? dice.between(1, clean.length) : undefined));
    // Headers and indexes lie at the ends.
    const place = () =>
      dice.pick([dice.between(0, 1500), bytes.length - dice.between(1, 1500), dice.between(0, bytes.length)]);
    for (let count = dice.between(1, 60); count > 0; count--)
      bytes[place()] = dice.pick([0, 0xff, dice.between(0, 255)]);
    try {
      using media = await openMedia(fileFromBytes('mangled', bytes));
      let read = 0;
      for await (const { data } of (await media.on('stored')).packets()) read += data.length;
      await media.source();
      expect(read).toBeLessThan(4 * clean.length);
    } catch (error) {
      if (!isUserError(error)) throw new Error(`Run ${run} failed.`, { cause: error });
      expect(error.message).toContain('mangled');
    }
  }
});

test('a stray NUL in a subtitle loses no cue', async () => {
  const text = '1\n00:00:00,200 --> 00:00:00,900\nGood\0\n\n2\n00:00:01,000 --> 00:00:01,800\nSee you\n';
  const cues: string[] = [];
  for await (const { data } of (
    await (await openMedia(fileFromBytes('a.srt', Buffer.from(text)))).on('stored')
  ).packets())
    cues.push(Buffer.from(data).toString());
  expect(cues).toEqual(['Good', 'See you']);
});
