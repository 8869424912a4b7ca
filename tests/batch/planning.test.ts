import { posix, win32 } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { episodeIn, parseEpisodes } from '../../src/batch/episodes.ts';
import { matchFonts } from '../../src/sidecars/fonts/match.ts';
import { FontUsage } from '../../src/sidecars/fonts/usage.ts';
import { folded, safePath, uniqueNames } from '../../src/platform/paths.ts';
import { planBatch, type PlanRequest } from '../../src/batch/plan.ts';
import { labelsIn } from '../../src/batch/sidecars/labels.ts';
import { withRepairs } from '../../src/batch/tracks.ts';
import { safeName } from '../../src/platform/file-names.ts';
import { fileFromBytes } from '../../src/platform/files.ts';
import { joinFiles } from '../../src/platform/joined-file.ts';
import type { Recipe } from '../../src/project/schema.ts';
import { type FontSpec, makeAss, makeFont } from '../support/fonts.ts';
import { srt } from '../support/trees.ts';

const plan = (paths: string[], request: PlanRequest = {}) =>
  planBatch(
    { name: 'test', paths, warnings: [], open: async (path) => fileFromBytes(path, Buffer.from(srt(path))) },
    { kind: 'sidecars', ...request },
  );
const inputsOf = async (paths: string[], request?: PlanRequest) =>
  (await plan(paths, request)).jobs.map(({ inputs, problem }) => problem ?? inputs.join(' + '));
const template = (words: string[], settings = {}): PlanRequest => ({
  kind: 'template',
  settings: { template: { options: JSON.stringify(words), ...settings } },
});

describe('names', () => {
  const pieces = fc.constantFrom(
    '..',
    '.',
    '/',
    '\\',
    ':',
    '?',
    '*',
    ' ',
    'C:',
    'con',
    '\0',
    '\n',
    'é'.repeat(70),
    '\ud800',
  );
  const nasty = fc.array(fc.oneof(pieces, fc.string({ unit: 'grapheme' }))).map((parts) => parts.join(''));

  test('any text makes one name that every system takes, inside the folder', () => {
    fc.assert(
      fc.property(nasty, (text) => {
        const name = safeName(text);
        expect(name).not.toMatch(/[\p{Cc}\p{Cs}<>:"/\\|?*]|^\.|[. ]$|^con(\.|$)|^$/iu);
        expect(Buffer.byteLength(name)).toBeLessThan(240);
        expect(posix.dirname(posix.join('/out', name))).toBe('/out');
        expect(win32.dirname(win32.join('C:\\out', name))).toBe('C:\\out');
      }),
    );
    expect(safePath('../..', 'Alien: Who?.mkv')).toBe('_/Alien - Who.mkv');
  });

  test('no two outputs share a name, whatever its case', () => {
    const name = fc.constantFrom('a.mkv', 'A.mkv', 'a (1).mkv', 'a (2).mkv', 'b/a.mkv');
    fc.assert(
      fc.property(fc.array(name), (names) => new Set(names.map(uniqueNames()).map(folded)).size === names.length),
    );
  });
});

test('joined ranges read as their concatenation', async () => {
  const part = fc.record({ bytes: fc.uint8Array(), start: fc.nat(5), length: fc.nat(12) });
  await fc.assert(
    fc.asyncProperty(fc.array(part), fc.nat(20), fc.nat(30), async (parts, offset, length) => {
      const whole = parts.flatMap((each) => [...each.bytes.subarray(each.start, each.start + each.length)]);
      const ranges = parts.map((each) => ({
        file: fileFromBytes('', each.bytes),
        start: each.start,
        end: each.start + each.length,
      }));
      expect([...(await joinFiles('', ranges).read(offset, length))]).toEqual(whole.slice(offset, offset + length));
    }),
  );
});

test.each([
  ['Show.2019.S02E05.1080p.x264-GRP', 5],
  ['[Group] Show 2 - 07v2 (BD 1920x1080 Hi10P FLAC 5.1) [12345678]', 7],
  ['Show 3x12 - 100 Days', 12],
  ['The 100 Episode 4', 4],
  ['03 - Room 101', 3],
  ['Show Season 2 09 720p', 9],
  ['Film (1999) 2160p 10bit', undefined],
])('%s is episode %s', (name, number) => expect(episodeIn(name)?.episode).toBe(number));

test('episode lists keep their order, and bad ones are refused', () => {
  expect(parseEpisodes('5-8, 1-4,9,5').numbers).toEqual([5, 6, 7, 8, 1, 2, 3, 4, 9]);
  expect(parseEpisodes('001-002').digits).toBe(3);
  for (const text of ['', '4-2', 'one', '1-999999']) expect(() => parseEpisodes(text)).toThrow(/episode/);
});

test.each([
  ['.en.forced', true, { language: 'en', forced: true }],
  ['.pt_BR.sdh', true, { language: 'pt-BR', hearingImpaired: true }],
  ['.en.hi', true, { language: 'en', hearingImpaired: true }],
  ['.hi', true, { language: 'hi' }],
  ['.ger.Signs & Songs', true, { language: 'de', name: 'Signs & Songs' }],
  ['.new', true, { name: 'new' }],
  ['2_French', false, { language: 'fr' }],
  ['Show.S01E01.Let.It.Be', false, {}],
])('the labels of %s', (text, isSuffix, labels) => expect(labelsIn(text, isSuffix)).toEqual(labels));

describe('pairing', () => {
  test('goes by name, then by season and episode', async () => {
    expect(
      await inputsOf(['Ep 1.mkv', 'Ep 10.mkv', 'Ep 10.en.srt', 'Subs/Ep 1/2_English.srt', 'Subs/10/3.srt']),
    ).toEqual(['Ep 1.mkv + Subs/Ep 1/2_English.srt', 'Ep 10.mkv + Ep 10.en.srt + Subs/10/3.srt']);
    expect(await inputsOf(['v/S01E01.mkv', 'v/S02E01.mkv', 's/Season 2/01.srt', 's/1x01.srt', 's/S03E01.srt'])).toEqual(
      ['v/S01E01.mkv + s/1x01.srt', 'v/S02E01.mkv + s/Season 2/01.srt'],
    );
  });

  test("gives a lone video neither another episode's subtitles nor another title's", async () => {
    const { jobs, warnings } = await plan(['A/Show 01.mkv', 'A/Show 02.srt', 'A/signs.ass', 'B/subtitles.srt']);
    expect(jobs[0].inputs).toEqual(['A/Show 01.mkv', 'A/signs.ass']);
    expect(warnings.join()).toMatch(/A\/Show 02.srt.*B\/subtitles.srt/);
  });

  test('names the candidates in a folder with two titles, and can attach shared fonts to both', async () => {
    const { jobs, warnings } = await plan(['Cut.mkv', 'Film.mkv', 'subtitles.ass', 'Fonts/a.ttf'], { allFonts: true });
    expect(warnings.join()).toContain('The candidates are Cut.mkv and Film.mkv.');
    expect(jobs.map(({ project }) => project.recipe.attachments)).toEqual(Array(2).fill([{ file: 'Fonts/a.ttf' }]));
  });
});

describe('templates', () => {
  test('find their episodes, and match a whole number with any padding', async () => {
    const paths = ['a/Show 1 x.mkv', 'a/Show 010 y.mkv', 'a/Show 100.mkv', '101.srt', '110.srt'];
    expect(await inputsOf(paths, template(['Show EPNUM***', '1EPNUM.srt']))).toEqual([
      'a/Show 1 x.mkv + 101.srt',
      'a/Show 010 y.mkv + 110.srt',
      'No file matches 1100.srt.',
    ]);
  });

  test('never take a file from another folder for a missing one', async () => {
    const request = template(['EPNUM.mkv', 'C:\\x\\dub\\EPNUM.mkv'], { episodes: '1-2' });
    expect(await inputsOf(['01.mkv', '02.mkv', 'dub/01.mkv'], request)).toEqual([
      '01.mkv + dub/01.mkv',
      'No file matches C:\\x\\dub\\02.mkv.',
    ]);
  });

  test('say which title is missing', async () => {
    const request = template(['-o', 'EPTITLE.mkv', 'EPNUM.mkv'], { titles: 'One\n' });
    expect(await inputsOf(['01.mkv', '02.mkv'], request)).toEqual([
      '01.mkv',
      'The list of titles has none for episode 2.',
    ]);
  });
});

test("a preset's repair of the second sound track stays on it when the first is left out", () => {
  const tracks = [1, 2].map((number) => ({ number, type: 'audio' as const, codecId: 'A_AC3', codec: 'AC-3' }));
  const steps = [{ filter: 'sound.Dehum' }];
  const own: Recipe = { version: 2, tracks: [{ from: { index: 1 }, name: 'Dub' }] };
  const fitted: Recipe = { version: 2, tracks: [{ from: { index: 0 } }, { from: { index: 1 }, steps }] };
  expect(withRepairs(own, [[{ name: 'a.ts', media: { tracks } }]], fitted).tracks).toMatchObject([
    { from: { index: 1 }, name: 'Dub', keep: true, steps },
    { from: { index: 0 }, keep: false, steps: undefined },
  ]);
});

describe('fonts', () => {
  function usesOf(styles: string[], lines: string[]) {
    const usage = new FontUsage();
    const read = usage.script(makeAss(styles, []));
    for (const line of lines) read(`0,0,${line.replace(',', ',,0,0,0,,')}`);
    return usage.fonts;
  }

  test('follow styles, overrides, resets and drawings', () => {
    const styles = ['Default,Base,0,0', 'Sign,@Tall,-1,-1', 'Idle,Never,0,0'];
    const lines = [
      'Default,a{\\blur1\\bord2\\pos(1,2)\\iclip(1,2,3,4)}b\\N{\\b1}c{\\b\\i1}d{\\rSign}e{\\i0\\fnOther (Old)}f{\\fn\\b300}g{\\r}h',
      'Unknown,i{\\p1\\fnShapes}m 0 0{\\p0\\fnBlank} \\h{\\t(\\fnLate)}j{a note}',
    ];
    expect(
      usesOf(styles, lines).map(({ family, weight, italic, characters }) => [
        family,
        weight,
        italic,
        [...characters].join(''),
      ]),
    ).toEqual([
      ['Base', 400, false, 'abhi'],
      ['Base', 700, false, 'c'],
      ['Base', 400, true, 'd'],
      ['Tall', 700, true, 'e'],
      ['Other (Old)', 700, false, 'f'],
      ['Tall', 300, false, 'g'],
      ['Blank', 400, false, ''],
      ['Late', 400, false, 'j'],
    ]);
  });

  test('are matched by weight, slant, full name and coverage', async () => {
    const specs: Record<string, Partial<FontSpec>> = {
      cut: { characters: 'a' },
      plain: {},
      bold: { weight: 700 },
      slanted: { italic: true },
      light: { weight: 300 },
    };
    const files = Object.entries(specs).map(([name, spec]) =>
      fileFromBytes(name, makeFont({ family: 'Face', ...spec })),
    );
    const damaged = fileFromBytes('damaged', makeFont({ family: 'Face' }).subarray(0, 70));
    const uses = usesOf(['Default,FACE,0,0'], ['Default,ab{\\b1}c{\\i1}d{\\b0}e{\\r\\fnFace W300}f']);
    const matches = await matchFonts(uses, [async () => [damaged, ...files]]);
    expect(matches.map(({ file }) => file?.name)).toEqual(['plain', 'bold', 'bold', 'slanted', 'light']);
  });
});
