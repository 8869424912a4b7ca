import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { type Clip, createClip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { compare, rational, toNumber } from '../../src/engine/rational.ts';
import { allSpans, durationOf, sourceTimeline, toSourceTime, variableTimeline } from '../../src/engine/timeline.ts';
import * as std from '../../src/filters/std/index.ts';
import { noiseClip, rawClip, renderRaw, shapeOf } from '../support/clips.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());

/** One-pixel frames that hold their own number, at one a second. */
const counting = (length: number, first = 0) =>
  rawClip(
    shapeOf('GRAY8', 1, 1),
    Uint8Array.from({ length }, (_, n) => first + n),
    {},
    rational(1),
  );

function withDurations(clip: Clip, durations: number[]): Clip {
  const ticks = [0];
  for (const duration of durations) ticks.push(ticks.at(-1)! + duration);
  return createClip({ ...clip, timeline: sourceTimeline('source', variableTimeline(ticks, rational(1))) }, clip.render);
}

const varying = (...durations: number[]) => withDurations(counting(durations.length), durations);
const numbers = async (clip: Clip) => [...(await renderRaw(engine, clip))];
const times = ({ timeline }: Clip) => Array.from({ length: timeline.length + 1 }, (_, n) => toNumber(timeline.time(n)));
const sound = ({ timeline }: Clip) =>
  allSpans(timeline).map(({ start, end, sourceStart, sourceEnd }) =>
    [start, end, sourceStart, sourceEnd].map(toNumber),
  );

describe('the frames', () => {
  const clip = counting(5);
  test.each<[string, Clip, number[]]>([
    ['Reverse', std.reverse({ clip }), [4, 3, 2, 1, 0]],
    ['DeleteFrames', std.deleteFrames({ clip, frames: [4, 0, 2] }), [1, 3]],
    ['DuplicateFrames', std.duplicateFrames({ clip, frames: [4, 0, 0] }), [0, 0, 0, 1, 2, 3, 4, 4]],
    ['Loop', std.loop({ clip: counting(2), times: 3 }), [0, 1, 0, 1, 0, 1]],
    ['SelectEvery', std.selectEvery({ clip, cycle: 3, offsets: [2, 0, 0] }), [2, 0, 0, 3, 3]],
    ['Interleave', std.interleave({ clips: [counting(3), counting(1, 9)] }), [0, 9, 1, 9, 2]],
    ['Interleave, extended', std.interleave({ clips: [counting(2), counting(1, 9)], extend: true }), [0, 9, 1, 9]],
    ['FreezeFrames', std.freezeFrames({ clip, first: [4, 1], last: [4, 2], replacement: [3, 0] }), [0, 0, 0, 3, 3]],
    ['DoubleWeave', std.doubleWeave({ clip: counting(3), tff: true }), [0, 1, 2, 1, 2, 2]],
  ])('of %s', async (_, edited, expected) => expect(await numbers(edited)).toEqual(expected));

  test.each(['tff', 'bff'] as const)('come back from their fields, %s', async (fieldOrder) => {
    const clip = noiseClip(shapeOf('YUV420P10', 21, 12), 3, 1, { fieldOrder });
    const woven = std.selectEvery({
      clip: std.doubleWeave({ clip: std.separateFields({ clip }) }),
      cycle: 2,
      offsets: 0,
    });
    expect(await renderRaw(engine, woven)).toEqual(await renderRaw(engine, clip));
    expect([woven.timeline.fps, woven.props.fieldOrder]).toEqual([clip.timeline.fps, fieldOrder]);
  });
});

describe('the sound', () => {
  const tall = noiseClip(shapeOf('GRAY8', 1, 2), 6);
  test.each([
    ['constant', tall],
    ['variable', withDurations(tall, [1, 2, 1, 3, 1, 1])],
  ])('of a clip of %s rate is untouched by a change of rate', (_, clip) => {
    for (const edited of [
      std.separateFields({ clip }),
      std.interleave({ clips: [clip, clip, clip] }),
      std.selectEvery({ clip, cycle: 3, offsets: [0, 2] }),
      std.freezeFrames({ clip, first: 1, last: 4, replacement: 0 }),
      std.doubleWeave({ clip }),
    ]) {
      expect(sound(edited)).toEqual(sound(clip));
      expect(durationOf(edited.timeline)).toEqual(durationOf(clip.timeline));
    }
  });

  test('runs backwards, and frames keep their durations', () => {
    const clip = std.reverse({ clip: std.trim({ clip: varying(5, 1, 2, 3), first: 1 }) });
    expect([times(clip), sound(clip)]).toEqual([[0, 3, 5, 6], [[0, 6, 11, 5]]]);
  });

  test('repeats, at no cost for the repeats that are not asked for', () => {
    const endless = std.loop({ clip: varying(1, 2), times: 1e9 });
    const clip = std.trim({ clip: endless, first: 1e9 + 1, length: 3 });
    expect([times(clip), sound(clip)]).toEqual([
      [0, 2, 3, 5],
      [
        [0, 2, 1, 3],
        [2, 5, 0, 3],
      ],
    ]);
    expect(std.loop({ clip: counting(4) }).numFrames).toBe(36000);
  });

  test('follows frames that keep their durations', () => {
    const clip = std.selectEvery({
      clip: varying(1, 2, 3, 4, 5, 6),
      cycle: 3,
      offsets: [0, 1],
      modify_duration: false,
    });
    expect([times(clip), sound(clip)]).toEqual([
      [0, 1, 3, 7, 12],
      [
        [0, 3, 0, 3],
        [3, 12, 6, 15],
      ],
    ]);
  });

  test('changes speed with AssumeFPS, run by run where the rate varied', () => {
    expect(sound(std.assumeFps({ clip: counting(4), fpsnum: 2 }))).toEqual([[0, 2, 0, 4]]);
    const hybrid = varying(...Array<number>(20).fill(5), ...Array<number>(30).fill(4));
    expect(sound(std.assumeFps({ clip: hybrid, fpsnum: 1 }))).toEqual([
      [0, 20, 0, 100],
      [20, 50, 100, 220],
    ]);
    expect(sound(std.assumeFps({ clip: varying(33, 34, 33, 33, 34, 33), fpsnum: 1 }))).toEqual([[0, 6, 0, 200]]);
  });

  test('stays with its frame through any chain of reorderings', async () => {
    const edit = fc.constantFrom<(clip: Clip) => Clip>(
      (clip) => std.reverse({ clip }),
      (clip) => std.loop({ clip, times: 2 }),
      (clip) => std.trim({ clip, first: clip.numFrames >> 2 }),
      (clip) => std.selectEvery({ clip, cycle: 3, offsets: [2, 0], modify_duration: false }),
      (clip) => std.interleave({ clips: [clip, std.reverse({ clip })], modify_duration: false }),
    );
    const durations = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 9 });
    const property = fc.asyncProperty(durations, fc.array(edit, { maxLength: 4 }), async (lengths, edits) => {
      const source = varying(...lengths);
      const clip = edits.reduce((edited, apply) => apply(edited), source);
      const [starts, sourceStarts, spans] = [times(clip), times(source), allSpans(clip.timeline)];
      (await numbers(clip)).forEach((shown, n) => {
        const middle = rational(starts[n] + starts[n + 1], 2);
        const span = spans.find(({ end }) => compare(middle, end) < 0)!;
        expect(toNumber(toSourceTime(span, middle))).toBe((sourceStarts[shown] + sourceStarts[shown + 1]) / 2);
      });
    });
    await fc.assert(property, { seed: 1 });
  });
});

test.each<[() => Clip, string]>([
  [
    () => std.selectEvery({ clip: counting(4), cycle: 2, offsets: 2 }),
    'SelectEvery: offsets must be from 0 to 1, got 2.',
  ],
  [
    () => std.freezeFrames({ clip: counting(4), first: [0, 1], last: [1, 2], replacement: [3, 3] }),
    'overlap at frame 1',
  ],
  [() => std.assumeFps({ clip: counting(4) }), 'fpsnum or src is required'],
  [() => std.separateFields({ clip: counting(4) }), 'height must be a multiple of 2'],
  [() => std.loop({ clip: counting(4), times: 2 ** 30 }), 'at most 2147483647'],
])('bad arguments are refused: %#', (make, message) => expect(make).toThrow(message));

test('a deleted frame takes its time and its sound along, and a doubled one repeats them', () => {
  const clip = varying(1, 2, 3);
  expect(sound(std.deleteFrames({ clip, frames: 1 })).flat()).toEqual([0, 1, 0, 1, 1, 4, 3, 6]);
  expect(sound(std.duplicateFrames({ clip, frames: 1 })).flat()).toEqual([0, 3, 0, 3, 3, 8, 1, 6]);
  expect(() => std.deleteFrames({ clip, frames: [0, 1, 2] })).toThrow('no frames would be left');
});
