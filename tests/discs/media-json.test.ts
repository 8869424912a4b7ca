import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Choice, writeMediaJson } from '../../src/dialects/media-json/choice.ts';
import { parseMediaJson } from '../../src/dialects/media-json/parse.ts';
import { outputOf } from '../../src/dialects/media-json/naming.ts';
import { hasShared, shared } from '../support/shared.ts';

const parse = (data: unknown) => parseMediaJson('media.json', JSON.stringify(data));

test.skipIf(!hasShared)("Extract-MKV's own example is read, and written again as it was", () => {
  const text = readFileSync(shared('samples/sidecars/jobs/extract_mkv_media.json'), 'utf8');
  expect(JSON.parse(writeMediaJson(parseMediaJson('media.json', text)))).toEqual(JSON.parse(text));
});

test('a title overrules its disc, and a disc its file, whichever way the defaults are written', () => {
  for (const top of [{ path: 'Films', year: 1 }, { '': { path: ['Films'], year: '1' } }]) {
    expect(
      parse({ '': top, A: { '': { name: 1917, year: 2 }, '01': { year: 3 }, '02': {} }, B: { '01': {} } }),
    ).toEqual([
      { disc: 'A', title: '01', entry: { path: 'Films', name: '1917', year: 3 } },
      { disc: 'A', title: '02', entry: { path: 'Films', name: '1917', year: 2 } },
      { disc: 'B', title: '01', entry: { path: 'Films', year: 1 } },
    ]);
  }
});

test.each([
  [{ subtitles: [] }, 'the entry has no key "subtitles"; did you mean "subtitle"?'],
  [{ audio: [{ track: -1 }] }, 'audio[0].track.index must be at least 0, got -1.'],
  [{ audio: [{ name: 'x' }] }, 'audio[0].track is required.'],
  [{ audio: [{ track: 0, language: 'klingon!' }] }, 'audio[0].language must be a language code such as eng'],
  [{ subtitle: [{ track: { index: 0, core: true } }] }, 'subtitle[0].track has no key "core"'],
])('a mistake is named with its place: %j', (entry, message) => {
  expect(() => parse({ DISC: { '01': entry } })).toThrow(`media.json, title 01 of DISC: ${message}`);
});

const words = fc.oneof(fc.constantFrom('A', '../..', '/', 'a: b?', '..\\x', ''), fc.string());
const number = fc.nat(2);
const naming = {
  path: words,
  name: words,
  year: number,
  version: words,
  season: number,
  episode: number,
  extra: words,
  type: words,
};

test('any choice is saved and read again unchanged', () => {
  const track = fc.record(
    { track: fc.oneof(number, fc.record({ index: number, core: fc.boolean() })), name: words },
    { requiredKeys: ['track'] },
  );
  const choice = fc.record({
    disc: fc.constantFrom('A', 'B.iso'),
    title: fc.constantFrom('01', '12', '00800.mpls:2'),
    entry: fc.record({ ...naming, audio: fc.array(track, { maxLength: 2 }) }, { requiredKeys: [] }),
  });
  const key = ({ disc, title }: Choice) => disc + title;
  const sorted = (choices: Choice[]) => choices.toSorted((a, b) => key(a).localeCompare(key(b)));
  fc.assert(
    fc.property(fc.uniqueArray(choice, { selector: key, maxLength: 6 }), (choices) => {
      expect(sorted(parseMediaJson('media.json', writeMediaJson(choices)))).toEqual(sorted(choices));
    }),
  );
});

test('any naming gives a safe path inside the output folder', () => {
  fc.assert(
    fc.property(fc.record(naming, { requiredKeys: ['name'] }), (entry) => {
      const output = outputOf(entry);
      expect(output).toMatch(/^[^:?\\]+\.mkv$/);
      expect(output.split('/').filter((part) => /^\.*$/.test(part))).toEqual([]);
    }),
  );
});
