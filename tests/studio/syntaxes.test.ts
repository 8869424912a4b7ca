import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { KNOWN_LANGUAGES } from '../../src/matroska/language.ts';
import { endOfName, formatTime } from '../../src/studio/ui/format.ts';
import { spokenLanguage } from '../../src/studio/ui/languages.ts';
import { clock, delay, duration, fileSize, frameIn, number, type Syntax } from '../../src/studio/ui/syntaxes.ts';

const FRAMES = 5000;
const times = Array.from({ length: FRAMES + 1 }, (_, n) => (n * 1001) / 30_000);
const frame = frameIn(times);
const whole = number({ whole: true });

function reads<Value>(syntax: Syntax<Value>, taken: Record<string, Value>, refused: string[]) {
  expect(Object.fromEntries(Object.keys(taken).map((text) => [text, syntax.parse(text)]))).toEqual(taken);
  expect(refused.filter((text) => syntax.parse(text) !== undefined)).toEqual([]);
}

describe('a box takes what people type', () => {
  test('numbers', () => {
    const taken = { '1,500': 1500, '1,5': 1.5, '0,500': 0.5, '1.500': 1.5, '1.500,25': 1500.25, '1 500': 1500 };
    reads(number(), { ...taken, '−3': -3, '.5': 0.5, '１２': 12, '1e3': 1000 }, [
      'abc',
      '2-3',
      '1,5,0',
      '0x10',
      '1 5',
      '',
    ]);
    reads(number({ min: 0, max: 60 }), { '23,976': 23.976 }, ['61', '-1']);
    reads(number({ whole: true, max: 500, unit: 'kb/s' }), { '192 kb/s': 192 }, ['1,5', '1.000', '1,000', '2 MB']);
  });

  test('delays', () => {
    const taken = { '1,500': 1500, '2s': 2000, '-120 ms': -120, '+1.5 s': 1500, '-0,25s': -250, '-0:01.5': -1500 };
    reads(delay, { ...taken, '1,500 ms': 1500, '.5s': 500 }, [
      '2-3',
      '1.5',
      '1.000',
      '1,500s',
      '--5',
      '2 frames',
      '25h',
    ]);
  });

  test('times', () => {
    const taken = { '00:01:05': 65e9, '1:05,5': 65.5e9, '90:00': 5400e9, '1h 5 min': 3900e9, '1m30s': 90e9, '7': 7e9 };
    reads(clock, taken, ['1:75', '1:75:00', '2-3', '-5', '5s 1h', '1m30', 'soon', 's']);
    reads(duration, { '10 min': 600 }, ['0']);
  });

  test('frames', () => {
    reads(frame, { '1,204': 1204, '00:01:05': 1948, '2s': 59, [formatTime(times[FRAMES])]: 4999 }, [
      '5000',
      '1h',
      '1.5',
    ]);
  });

  test('sizes', () => {
    const taken = { '4GB': 4e9, '4,7 gb': 4.7e9, '700 MiB': 700 * 2 ** 20, '1,500M': 1.5e9, '512 bytes': 512 };
    reads(fileSize, taken, ['700', '0 MB', '-1 MB', '2-3 GB', 'GB']);
    expect([4.7e9, 700 * 2 ** 20, 25e6].map(fileSize.format)).toEqual(['4.7 GB', '700 MiB', '25 MB']);
  });

  test('languages', () => {
    const names = { Cantonese: 'yue', tagalog: 'tl', Filipino: 'fil', Deutsch: 'de', francais: 'fr', Hawaiian: 'haw' };
    reads(spokenLanguage, { ...names, ger: 'de', PT_br: 'pt-BR', 'Portuguese (Brazil)': 'pt-BR' }, ['Canto', 'Elvish']);
  });
});

describe('what a box shows reads back as the same value', () => {
  const cases: [string, Syntax<number>, fc.Arbitrary<number>][] = [
    ['numbers', number(), fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0)],
    ['delays', delay, fc.integer({ min: -86_400_000, max: 86_400_000 })],
    ['times', clock, fc.maxSafeNat().map((value) => value % 1e14)],
    ['lengths', duration, fc.integer({ min: 1, max: 1e8 }).map((value) => value / 1000)],
    ['sizes', fileSize, fc.tuple(fc.nat(9999), fc.constantFrom(1, 1e4, 1e7, 2 ** 20)).map(([n, by]) => (n + 1) * by)],
  ];

  test.each(cases)('%s', (_, syntax, values) => {
    fc.assert(fc.property(values, (value) => syntax.parse(syntax.format(value)) === value));
  });

  test('whole numbers with marks between the thousands', () => {
    const locales = fc.constantFrom('en', 'fr', 'de-CH');
    fc.assert(
      fc.property(fc.integer(), locales, (value, locale) => whole.parse(value.toLocaleString(locale)) === value),
    );
  });

  test("a frame's time", () => {
    fc.assert(fc.property(fc.nat(FRAMES - 1), (n) => frame.parse(formatTime(times[n])) === n));
  });

  test('languages', () => {
    const named = KNOWN_LANGUAGES.filter((tag) => tag !== 'und');
    expect(named.map((tag) => spokenLanguage.parse(spokenLanguage.format(tag)))).toEqual(named);
  });

  test.each(cases)('%s are refused when more follows', (_, syntax, values) => {
    const more = fc.constantFrom('-3', ' x', '?', '/2', ' or 5');
    fc.assert(fc.property(values, more, (value, rest) => syntax.parse(syntax.format(value) + rest) === undefined));
  });
});

test.each([
  ['A Very Long Name of a Show_S01E02_1080p.mkv', 'S01E02_1080p.mkv'],
  ['[Group] Some Show - 07 [ABCD1234].mkv', '07 [ABCD1234].mkv'],
  ['Holiday in the mountains, tape 12.avi', 's, tape 12.avi'],
  ['tape 1.avi', 'tape 1.avi'],
])('%s keeps its telling end when it is shortened', (name, end) => {
  expect(name.slice(endOfName(name))).toBe(end);
});
