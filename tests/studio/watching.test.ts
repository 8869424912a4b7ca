import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cuesAt, parseMarkup } from '../../src/output/drawing/plain-text.ts';
import { playOrder, type Range } from '../../src/studio/timeline/ranges.ts';

const KEPT: Range[] = [
  [50, 59],
  [10, 19],
  [30, 39],
];

test.each([
  ['in a range, follows the result in its own order', 55, 1, '55-59 10-19 30-39'],
  ['in a cut part, plays that first', 22, 1, '22-29 30-39'],
  ['at the end of a range, goes on into the cut part', 59, 1, '59-99'],
  ['backwards, follows the result too', 35, -1, '30-35 10-19 50-59'],
  ['backwards in a cut part', 5, -1, '0-5'],
])('playback that starts %s', (_, frame, direction, played) => {
  expect(
    playOrder(KEPT, frame, 99, direction)
      .map((range) => range.join('-'))
      .join(' '),
  ).toBe(played);
});

test('with no ranges, playback runs to the end that it faces', () => {
  expect([1, -2].map((direction) => playOrder([], 7, 99, direction))).toEqual([[[7, 99]], [[0, 7]]]);
});

test('subtitle markup becomes styles, and all else stays text', () => {
  expect(parseMarkup('{\\an8}<v Ann><B>a<font color="#f00">b</B></font>\n1 < 2 <img> &lt;')).toEqual({
    alignment: 8,
    runs: [
      { text: 'a', styles: ['b'] },
      { text: 'b', styles: ['b'], colour: '#f00' },
      { text: '\n1 < 2 <img> <', styles: [] },
    ],
  });
  fc.assert(
    fc.property(
      fc.string().filter((text) => !/[<{&]/.test(text)),
      (text) => {
        expect(
          parseMarkup(`<i>${text}</i>`)
            .runs.map((run) => run.text)
            .join(''),
        ).toBe(text);
      },
    ),
  );
});

test('subtitles overlap, and one with no duration lasts until the next', () => {
  const cue = (text: string, time: number, duration?: number) => ({
    track: 1,
    key: true,
    time,
    duration,
    data: Buffer.from(text),
  });
  const packets = [cue('a', 0, 30), cue('b', 10), cue('c', 20, 5)];
  const shown = (time: number) =>
    cuesAt(packets, time, 'S_TEXT/UTF8')
      .map(({ runs }) => runs[0].text)
      .join('');
  expect([0, 19, 20, 25, 30].map(shown)).toEqual(['a', 'ab', 'ac', 'a', '']);
});
