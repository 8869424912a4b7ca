import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rangesHolding, startsOf } from '../../src/project/ranges.ts';
import { moved, movedShowings, rangeFinder, sharedAfter, ticks } from '../../src/studio/timeline/edits.ts';
import type { Range } from '../../src/studio/timeline/ranges.ts';

describe('a shared part', () => {
  const ranges: Range[] = [
    [0, 9],
    [10, 29],
    [30, 59],
  ];
  const after = (range: Range, edited: Range[]) =>
    sharedAfter([{ range, title: 'Opening' }], ranges, edited).map((part) => part.range.join('-'));

  it('moves with its range, and goes with it', () => {
    expect(after([10, 29], ranges.with(1, [12, 35]))).toEqual(['12-35']);
    expect(after([10, 29], ranges.toSpliced(1, 1))).toEqual([]);
  });

  it('keeps an end of its own for as long as that is in the range', () => {
    expect(after([15, 29], ranges.with(1, [12, 25]))).toEqual(['15-25']);
    expect(after([15, 20], ranges.with(1, [18, 29]))).toEqual(['18-20']);
  });

  it('stays when other ranges change, or its own is split or played elsewhere', () => {
    const edits = [ranges.with(0, [2, 9]), ranges.toSpliced(1, 1, [10, 19], [20, 29]), moved(ranges, 1, 0)];
    expect(edits.flatMap((edited) => after([10, 29], edited))).toEqual(['10-29', '10-29', '10-29']);
  });
});

it('keeps each chapter on its own range when ranges that repeat or overlap are reordered', () => {
  const range = fc.tuple(fc.nat(5), fc.nat(5)).map(([first, length]): Range => [first, first + length]);
  fc.assert(
    fc.property(fc.array(range, { minLength: 1 }), fc.nat(), fc.nat(), (before, from, to) => {
      const after = moved(before, from % before.length, to % before.length);
      const marks = startsOf(before);
      for (const [mark, showing] of movedShowings(marks, before, after)) mark.showing = showing;
      expect(marks.map((mark) => before.indexOf(after[rangeFinder(after)(mark)]))).toEqual([...before.keys()]);
    }),
  );
});

it('finds every range that holds a frame', () => {
  const range = fc.tuple(fc.nat(30), fc.nat(12)).map(([first, length]): Range => [first, first + length]);
  fc.assert(
    fc.property(fc.array(range), fc.nat(45), (ranges, frame) => {
      const holding = [...ranges.keys()].filter((index) => ranges[index][0] <= frame && frame <= ranges[index][1]);
      expect(rangesHolding(ranges)(frame)).toEqual(holding);
    }),
  );
});

it('draws a tick on each pixel that has a frame, once', () => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.nat(999), { size: 'medium' }), fc.nat(500), (frames, first) => {
      frames.sort((a, b) => a - b);
      const shown = frames.filter((frame) => frame >= first && frame < first + 401);
      const pixels = new Set(shown.map((frame) => Math.round(((frame - first) / 401) * 50)));
      expect(ticks(frames, { first, count: 401 }, 50)).toEqual([...pixels]);
    }),
  );
});
