import fc from 'fast-check';
import { expect, test } from 'vitest';
import { add, multiply, rational, subtract, toNumber, toTicks } from '../../src/engine/rational.ts';
import {
  allSpans,
  concatTimelines,
  constantTimeline,
  durationOf,
  frameAt,
  resampleTimeline,
  sliceTimeline,
  sourceTimeline,
  speedTimeline,
  toSourceTime,
  variableTimeline,
} from '../../src/engine/timeline.ts';

const fraction = fc
  .tuple(fc.integer({ min: -1e6, max: 1e6 }), fc.integer({ min: 1, max: 90_000 }))
  .map(([a, b]) => rational(a, b));

test('sums are exact, and rounding to ticks is to the nearest', () => {
  fc.assert(
    fc.property(fraction, fraction, (a, b) => {
      expect(subtract(add(a, b), b)).toEqual(a);
      expect(Math.abs(toTicks(a, 1000) - toNumber(a) * 1000)).toBeLessThanOrEqual(0.5001);
    }),
  );
});

test('a day of NTSC frames has no drift', () => {
  expect(constantTimeline(3e6, rational(30_000, 1001)).time(3e6)).toEqual(rational(100_100));
});

const ticks = fc
  .uniqueArray(fc.nat(200_000), { minLength: 21, maxLength: 21 })
  .map((each) => each.sort((a, b) => a - b));
const source = fc
  .oneof(
    fc.constant(constantTimeline(20, rational(30_000, 1001))),
    ticks.map((each) => variableTimeline(each, rational(1, 90_000))),
  )
  .map((timeline) => sourceTimeline('source', timeline));
const ranges = fc.array(fc.tuple(fc.nat(9), fc.integer({ min: 1, max: 10 })), { minLength: 1 });

test('after any cuts, doubling and change of speed, each frame knows its source frame', () => {
  fc.assert(
    fc.property(source, ranges, (timeline, kept) => {
      const cut = concatTimelines(kept.map(([first, count]) => sliceTimeline(timeline, first, count)));
      const speed = rational(960, 1001);
      const result = speedTimeline(resampleTimeline(cut, 1, 2, 2 * cut.length), speed);
      const shown = Array.from({ length: result.length }, (_, n) => {
        const [span] = result.spans(result.time(n), result.time(n + 1));
        return frameAt(timeline, toSourceTime(span, result.time(n)));
      });
      expect(shown).toEqual(
        kept.flatMap(([first, count]) => Array.from({ length: 2 * count }, (_, n) => first + (n >> 1))),
      );
      expect(multiply(durationOf(result), speed)).toEqual(durationOf(cut));
    }),
  );
});

test('ranges that touch become one span', () => {
  const timeline = sourceTimeline('source', constantTimeline(20, rational(25)));
  const parts = [sliceTimeline(timeline, 2, 3), sliceTimeline(timeline, 5, 5), sliceTimeline(timeline, 0, 1)];
  expect(
    allSpans(concatTimelines(parts)).map((span) => [toNumber(span.sourceStart), toNumber(span.sourceEnd)]),
  ).toEqual([
    [0.08, 0.4],
    [0, 0.04],
  ]);
});
