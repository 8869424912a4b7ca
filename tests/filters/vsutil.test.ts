import { afterAll, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import * as vsutil from '../../src/filters/vsutil/functions.ts';
import { depth, get_y, insert_clip, join, plane } from '../../src/filters/vsutil/index.ts';
import { noiseClip, rawClip, renderRaw, shapeOf } from '../support/clips.ts';
import { gridsOf, sum } from '../support/planes.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());

const video = noiseClip(shapeOf('YUV420P8', 20, 12), 5);
const samples = async (clip: Clip) => (await gridsOf(engine, clip))[0].flat();

test('depth picks the format, shifts limited range and stretches full range', async () => {
  const names = [{ bitdepth: 10 }, { bitdepth: 32 }, { bitdepth: 16, sample_type: 1 as const }].map(
    (args) => depth({ clip: video, ...args }).format.name,
  );
  expect(names).toEqual(['YUV420P10', 'YUV420PS', 'YUV420PH']);
  expect(depth({ clip: video, bitdepth: 8 })).toBe(video);
  const clip = rawClip(shapeOf('GRAY8', 3, 1), Uint8Array.of(16, 235, 255));
  expect(await samples(depth({ clip, bitdepth: 10 }))).toEqual([64, 940, 1020]);
  expect(await samples(depth({ clip, bitdepth: 16, range_in: 1 }))).toEqual([16 * 257, 235 * 257, 65535]);
  expect(await samples(depth({ clip, bitdepth: 8, range: 1 }))).toEqual([0, 255, 255]);
  expect(() => depth({ clip, bitdepth: 24 })).toThrow('depth: bitdepth must be from 8 to 16 for integers, got 24.');
});

test('depth dithers on the way down, unless told not to', async () => {
  const clip = rawClip(shapeOf('GRAY10', 64, 64), new Uint8Array(new Uint16Array(4096).fill(401).buffer));
  expect(sum(await samples(depth({ clip, bitdepth: 8 }))) / 4096).toBeCloseTo(100.25, 1);
  expect(new Set(await samples(depth({ clip, bitdepth: 8, dither_type: vsutil.Dither.NONE })))).toEqual(new Set([100]));
});

test('plane, get_y and join take a picture apart and put it back', async () => {
  const planes = [0, 1, 2].map((planeno) => plane({ clip: video, planeno }));
  const grids = await gridsOf(engine, video);
  expect(await gridsOf(engine, plane({ clip: video, planeno: 2 }))).toEqual([grids[2]]);
  expect(await gridsOf(engine, get_y({ clip: video }))).toEqual([grids[0]]);
  expect(await gridsOf(engine, join({ planes }))).toEqual(grids);
  expect(get_y({ clip: planes[0] })).toBe(planes[0]);
  expect(join({ planes: planes[1], family: 'gray' })).toBe(planes[1]);
  expect(() => get_y({ clip: noiseClip(shapeOf('RGB24', 2, 2), 1) })).toThrow('YUV or grey');
  expect(() => join({ planes: planes.slice(1) })).toThrow('join: planes must have 3 for yuv, got 2.');
});

test('insert_clip replaces frames, and keeps the timeline', async () => {
  const insert = noiseClip(video, 2, 9);
  const result = insert_clip({ clip: video, insert, start_frame: 2 });
  const expected = await renderRaw(engine, video);
  expected.set(await renderRaw(engine, insert), (2 * expected.length) / 5);
  expect(await renderRaw(engine, result)).toEqual(expected);
  expect(result.timeline).toBe(video.timeline);
  expect(() => insert_clip({ clip: video, insert, start_frame: 4 })).toThrow('start_frame must be from 0 to 3, got 4.');
});

test('facts about clips', () => {
  const [deep, floats] = ['YUV410P10', 'RGBS'].map((format) => shapeOf(format, 1920, 1080));
  expect([deep, floats].map(vsutil.get_depth)).toEqual([10, 32]);
  expect([deep, floats].map(vsutil.get_subsampling)).toEqual(['410', undefined]);
  expect([0, 1].map((planeno) => vsutil.get_plane_size(deep, planeno))).toEqual([
    [1920, 1080],
    [480, 270],
  ]);
  expect(() => vsutil.get_plane_size(deep, 3)).toThrow('has no plane 3');
  const values = [vsutil.get_lowest_value, vsutil.get_neutral_value, vsutil.get_peak_value];
  expect(values.map((value) => value(deep, true))).toEqual([0, 512, 1023]);
  expect(values.map((value) => value(floats))).toEqual([0, 0.5, 1]);
  expect(values.map((value) => value(floats, true))).toEqual([-0.5, 0, 0.5]);
});

test('scale_value and get_w', () => {
  const { scale_value, get_w, Range } = vsutil;
  expect(scale_value(16, 8, 32)).toBe(0.0730593607305936);
  expect(scale_value(16, 8, 32, { scale_offsets: true })).toBe(0);
  expect(scale_value(16, 8, 32, { scale_offsets: true, chroma: true })).toBe(-0.5);
  expect(scale_value(235, 8, 16)).toBe(60160);
  expect(scale_value(235, 8, 10, { range: Range.FULL, scale_offsets: true })).toBe(1023);
  expect(() => scale_value(1, 8, 24)).toThrow('output_depth must be from 8 to 16, or 32');
  expect([get_w(720), get_w(480), get_w(480, 16 / 9, { only_even: false }), get_w(480, 4 / 3)]).toEqual([
    1280, 854, 853, 640,
  ]);
});

test('the general helpers', () => {
  expect([vsutil.fallback(0, 6), vsutil.fallback(null, 6)]).toEqual([0, 6]);
  expect(vsutil.iterate(5, (value) => 2 * value, 2)).toBe(20);
  expect(() => vsutil.iterate(5, Math.abs, -1)).toThrow('count must be a whole number');
  expect([1, null].map((value) => vsutil.resolve_enum(vsutil.Range, value, 'range'))).toEqual([1, undefined]);
  expect(() => vsutil.resolve_enum(vsutil.Range, 9, 'range', { name: 'mine' })).toThrow(
    'mine: range must be 0 (LIMITED) or 1 (FULL), got 9.',
  );
  expect(['a.PNG', 'b.jpeg', 'c.mkv', 'png'].map(vsutil.is_image)).toEqual([true, true, false, false]);
  expect(vsutil.EXPR_VARS).toBe('xyzabcdefghijklmnopqrstuvw');
});

test.each([
  [vsutil.disallow_variable_format, { format: undefined }],
  [vsutil.disallow_variable_resolution, { width: 0 }],
])('a guard against variable clips refuses only them', (guard, change) => {
  const count = (...args: unknown[]) => args.length;
  expect(guard(count)(video, 3, null)).toBe(3);
  expect(() => guard(count)(video, { ...video, ...change })).toThrow('count: clips of variable');
  expect(guard(count, { only_first: true })(video, { ...video, ...change })).toBe(2);
});
