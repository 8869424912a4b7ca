import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { bluePattern } from '../../src/filters/placebo/deband/patterns.ts';
import { deband } from '../../src/filters/placebo/index.ts';
import { noiseClip, rawClip, shapeOf } from '../support/clips.ts';
import { type Grid, gridsOf, sum } from '../support/planes.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());

const [WIDTH, HEIGHT, BAND] = [192, 96, 24];

/** Two frames of a picture that varies only across. `level` is in 8-bit code values. */
function columns(level: (x: number) => number, format = 'GRAY8') {
  const [Type, scale] = (
    { GRAY8: [Uint8Array, 1], GRAY16: [Uint16Array, 256], GRAYS: [Float32Array, 1 / 255] } as const
  )[format as 'GRAY8'];
  const samples = new Type(2 * WIDTH * HEIGHT).map((_, index) => scale * level(index % WIDTH));
  return { clip: rawClip(shapeOf(format, WIDTH, HEIGHT), new Uint8Array(samples.buffer)), scale };
}

const ramp = (x: number) => 60 + (x + 0.5) / BAND - 0.5;
const banded = (x: number) => Math.round(ramp(x));
/** What the eye sees of each column. */
const means = (grid: Grid) => grid[0].map((_, x) => sum(grid.map((row) => row[x])) / grid.length);
const rms = (values: number[]) => Math.sqrt(sum(values.map((value) => value ** 2)) / values.length);
const banding = (levels: number[]) => rms(levels.map((level, x) => level - ramp(x)).slice(BAND, -BAND));
const BANDING = banding(Array.from({ length: WIDTH }, (_, x) => banded(x)));

test.each([
  ['GRAY8', { dither: 1 }],
  ['GRAY8', { dither: 2, lut_size: 3 }],
  ['GRAY8', { dither: 3 }],
  ['GRAY8', { dither: true, dither_algo: 3 }],
  ['GRAY16', { dither: false }],
  ['GRAYS', {}],
] as const)('flattens a banded gradient in %s with %j', async (format, args) => {
  const { clip, scale } = columns(banded, format);
  const [grid] = await gridsOf(engine, deband({ clip, radius: 24, grain: 0, ...args }));
  expect(banding(means(grid).map((level) => level / scale))).toBeLessThan(0.45 * BANDING);
});

test('leaves edges and thin lines exactly as they are', async () => {
  const { clip } = columns((x) => (x === 40 ? 90 : x < 100 ? 50 : 200));
  expect(await gridsOf(engine, deband({ clip, iterations: 4, grain: 0 }))).toEqual(await gridsOf(engine, clip));
});

test('smooths a step below the threshold, within the radius, and no larger step', async () => {
  const { clip } = columns((x) => (x < 96 ? 100 : 104), 'GRAY16');
  const changed = async (args: object) => {
    const [grid] = await gridsOf(engine, deband({ clip, grain: 0, dither: 0, ...args }));
    return means(grid).filter((level) => level !== 100 * 256 && level !== 104 * 256).length;
  };
  // Half of a sample's neighbours lie beyond the step, so their mean is 2 codes away: 7.8 thousandths.
  expect(await changed({ threshold: 7.5 })).toBe(0);
  expect(await changed({ threshold: 8, radius: 6 })).toBe(12);
  expect(await changed({ threshold: 16, radius: 6, iterations: 2 })).toBeGreaterThan(18);
});

test('grain is even noise of the size asked for, and new on each frame', async () => {
  const grainy = deband({ clip: columns(() => 100, 'GRAY16').clip, grain: 10, dither: 0 });
  const [first, second] = await Promise.all(
    [0, 1].map(async (n) => (await gridsOf(engine, grainy, n))[0].flat().map((sample) => (sample - 25600) / 655.35)),
  );
  expect(Math.abs(sum(first) / first.length)).toBeLessThan(0.01);
  expect(rms(first)).toBeCloseTo(Math.sqrt(1 / 12), 2);
  expect(Math.abs(sum(first.map((value, index) => value * second[index])) / first.length)).toBeLessThan(0.003);
});

test.each([1, 2, 3, 4] as const)('temporal moves dither %i on each frame after the first', async (dither) => {
  const { clip } = columns(() => 100);
  const frames = (temporal: boolean) => deband({ clip, iterations: 0, grain: 4, dither, temporal });
  const [still, moving] = [frames(false), frames(true)];
  expect(await gridsOf(engine, moving, 0)).toEqual(await gridsOf(engine, still, 0));
  expect(await gridsOf(engine, moving, 1)).not.toEqual(await gridsOf(engine, still, 1));
});

test('blue noise has each threshold once, and little in it that is coarse', () => {
  const { table, side } = bluePattern(6);
  const thresholds = [...(table.data() as Float32Array)];
  expect(new Set(thresholds).size).toBe(side * side);
  const blocks = Array<number>(side ** 2 / 16).fill(0);
  thresholds.forEach((value, i) => (blocks[((i >> 8) << 4) + ((i & 63) >> 2)] += (value - 0.5) / 16));
  // The means of 16 samples of white noise would vary by a quarter of 1 / sqrt(12).
  expect(rms(blocks)).toBeLessThan(0.5 * (Math.sqrt(1 / 12) / 4));
});

test.each([
  ['YUV420P8', undefined, [true, false, false]],
  ['RGB24', undefined, [true, true, true]],
  ['YUV420P8', 6, [false, true, true]],
  ['YUV420P8', [0, 2], [true, false, true]],
  ['YUV420P8', [2, 3, 1], [false, true, false]],
] as const)('in %s, planes = %j works on %j', async (format, planes, expected) => {
  const clip = noiseClip(shapeOf(format, 16, 16), 1);
  const [before, after] = [await gridsOf(engine, clip), await gridsOf(engine, deband({ clip, planes }))];
  expect(after.map((grid, plane) => String(grid) !== String(before[plane]))).toEqual(expected);
});
