// Each pixel filter against a plain version, at every kind of sample and at sizes around a vector's.
import { afterAll, describe, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { formatNamed, peakOf } from '../../src/engine/format.ts';
import * as std from '../../src/filters/std/index.ts';
import { difference, noiseClip, shapeOf } from '../support/clips.ts';
import { clamp, type Grid, gridsOf, mapGrid, replicated, sum, windowAt } from '../support/planes.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const SIZES = [
  [1, 1],
  [2, 3],
  [16, 2],
  [17, 9],
  [67, 14],
];

const dot = (a: number[], b: number[]) => sum(a.map((value, index) => value * b[index]));
const ring = (window: number[]) => window.toSpliced(4, 1);

describe.each(['GRAY8', 'GRAY10', 'GRAY16', 'GRAYS'])('%s', (name) => {
  const format = formatNamed(name);
  const peak = peakOf(format);
  const isFloat = format.sampleType === 'float';
  const level = (share: number) => (isFloat ? share : Math.round(share * peak));
  const floor = (value: number) => (isFloat ? value : Math.floor(value));

  /** An integer result must be a nearest one to the oracle's, give or take float precision. */
  async function check(filter: (clips: Clip[]) => Clip, oracle: (grids: Grid[], x: number, y: number) => number) {
    for (const [width, height] of SIZES) {
      const wide = [1, 2, 3].map((seed) => noiseClip(shapeOf(name, width + 30 * seed, height), 1, seed));
      const clips = wide.map((clip) => std.crop({ clip, left: 3, right: clip.width - width - 3 }));
      const [actual, ...grids] = (
        await Promise.all([filter(clips), ...clips].map((each) => gridsOf(engine, each)))
      ).flat();
      const expected = mapGrid(actual, (x, y) => (isFloat ? oracle(grids, x, y) : clamp(oracle(grids, x, y), 0, peak)));
      const { largest } = difference(actual.flat(), expected.flat());
      expect(largest, `${width}x${height}`).toBeLessThanOrEqual(isFloat ? 1e-5 : 0.5 + peak * 2e-7);
    }
  }

  const checkWindow = (filter: (clip: Clip) => Clip, oracle: (window: number[]) => number, columns = 3, rows = 3) =>
    check(
      ([clip]) => filter(clip),
      ([grid], x, y) => oracle(windowAt(grid, x, y, columns, rows)),
    );

  const checkPoint = (filter: (clips: Clip[]) => Clip, oracle: (...samples: number[]) => number) =>
    check(filter, (grids, x, y) => oracle(...grids.map((grid) => grid[y][x])));

  const threshold = level(0.2);

  test('Minimum and Maximum', async () => {
    await checkWindow(
      (clip) => std.minimum({ clip }),
      (window) => Math.min(...window),
    );
    await checkWindow(
      (clip) => std.maximum({ clip, threshold }),
      (window) => Math.min(Math.max(...window), window[4] + threshold),
    );
    for (let only = 0; only < 8; only++) {
      const coordinates = Array.from({ length: 8 }, (_, index) => Number(index === only));
      await checkWindow(
        (clip) => std.minimum({ clip, coordinates, threshold }),
        (window) => clamp(ring(window)[only], window[4] - threshold, window[4]),
      );
    }
  });

  test('Median, Inflate and Deflate', async () => {
    const mean = (window: number[]) => floor((sum(ring(window)) + (isFloat ? 0 : 4)) / 8);
    await checkWindow(
      (clip) => std.median({ clip }),
      (window) => window.toSorted((a, b) => a - b)[4],
    );
    await checkWindow(
      (clip) => std.inflate({ clip, threshold }),
      (window) => clamp(mean(window), window[4], window[4] + threshold),
    );
    await checkWindow(
      (clip) => std.deflate({ clip }),
      (window) => Math.min(mean(window), window[4]),
    );
  });

  test.each([
    ['sobel', 2],
    ['prewitt', 1],
  ] as const)('%s', (filter, k) =>
    checkWindow(
      (clip) => std[filter]({ clip, scale: 0.75 }),
      (window) =>
        0.75 * Math.hypot(dot(window, [-1, 0, 1, -k, 0, k, -1, 0, 1]), dot(window, [-1, -k, -1, 0, 0, 0, 1, k, 1])),
    ),
  );

  test('Convolution', async () => {
    const long = Array.from({ length: 25 }, (_, index) => 1023 - 45 * index);
    const nine = Array<number>(9).fill(1);
    for (const [matrix, mode, columns] of [
      [long, 's', 5],
      [long, 'h', 25],
      [long, 'v', 1],
      [nine, 's', 3],
      [nine, 'h', 9],
    ] as const) {
      const oracle = (window: number[]) => dot(window, matrix) / sum(matrix);
      await checkWindow((clip) => std.convolution({ clip, matrix, mode }), oracle, columns, matrix.length / columns);
    }
    const matrix = [1, 0, 0, 0, 2, 0, 0, -3, 0];
    await checkWindow(
      (clip) => std.convolution({ clip, matrix, divisor: 2, bias: threshold, saturate: false }),
      (window) => Math.abs(dot(window, matrix) / 2 + threshold),
    );
    await checkWindow(
      (clip) => std.convolution({ clip, matrix: [1, 0, 0], mode: 'hv' }),
      (window) => window[0],
    );
  });

  test.each([
    [2, 0],
    [0, 3],
    [40, 0],
    [0, 40],
  ])('BoxBlur with radii %i and %i', (hradius, vradius) => {
    const steps = Array.from({ length: 2 * (hradius + vradius) + 1 }, (_, index) => index - hradius - vradius);
    const pass = (grid: Grid, round: (mean: number) => number) =>
      mapGrid(grid, (x, y) =>
        round(sum(steps.map((step) => replicated(grid, x + (hradius && step), y + (vradius && step)))) / steps.length),
      );
    const blurred = new Map<Grid, Grid>();
    return check(
      ([clip]) => std.boxBlur({ clip, hradius, vradius, hpasses: 2, vpasses: 2 }),
      ([grid], x, y) => {
        if (!blurred.has(grid))
          blurred.set(
            grid,
            pass(
              pass(grid, (mean) => -floor(-mean)),
              floor,
            ),
          );
        return blurred.get(grid)![y][x];
      },
    );
  });

  test('the merges and differences', async () => {
    for (const weight of [0, 0.375, 1]) {
      await checkPoint(
        ([clipa, clipb]) => std.merge({ clipa, clipb, weight }),
        (a, b) => a + (b - a) * weight,
      );
    }
    await checkPoint(
      ([clipa, clipb, mask]) => std.maskedMerge({ clipa, clipb, mask }),
      (a, b, m) => a + ((b - a) * m) / peak,
    );
    const black = isFloat ? 0 : (peak + 1) / 16;
    await checkPoint(
      ([clipa, clipb, mask]) => std.maskedMerge({ clipa, clipb, mask, premultiplied: true }),
      (a, b, m) => (a - black) * (1 - m / peak) + b,
    );
    const grey = isFloat ? 0 : (peak + 1) / 2;
    await checkPoint(
      ([clipa, clipb]) => std.makeDiff({ clipa, clipb }),
      (a, b) => a - b + grey,
    );
    await checkPoint(
      ([clipa, clipb]) => std.mergeDiff({ clipa, clipb }),
      (a, b) => a + b - grey,
    );
  });

  test('Invert, Limiter, Binarize and Levels', async () => {
    const [low, high] = [level(0.25), level(0.75)];
    await checkPoint(
      ([clip]) => std.invert({ clip }),
      (a) => peak - a,
    );
    await checkPoint(
      ([clip]) => std.limiter({ clip, min: low, max: high }),
      (a) => clamp(a, low, high),
    );
    await checkPoint(
      ([clip]) => std.binarize({ clip, threshold: high, v0: low }),
      (a) => (a < high ? low : peak),
    );
    await checkPoint(
      ([clip]) => std.levels({ clip, min_in: low, max_in: high, gamma: 0.8, min_out: high, max_out: 0 }),
      (a) => high - high * clamp((a - low) / (high - low), 0, 1) ** 1.25,
    );
  });

  test.each(SIZES)('PlaneStats at %ix%i', async (width, height) => {
    const [clipa, clipb] = [1, 2].map((seed) => noiseClip(shapeOf(name, width, height), 1, seed));
    const [a, b] = (await Promise.all([clipa, clipb].map((clip) => gridsOf(engine, clip)))).map((grids) =>
      grids.flat(2),
    );
    using frame = await engine.frame(std.planeStats({ clipa, clipb, prop: 'Luma' }), 0);
    expect(frame.props.extra).toEqual({
      LumaMin: Math.min(...a),
      LumaMax: Math.max(...a),
      LumaAverage: expect.closeTo(sum(a) / a.length / peak, 9),
      LumaDiff: expect.closeTo(sum(a.map((value, index) => Math.abs(value - b[index]))) / a.length / peak, 7),
    });
  });
});

test.each(['GRAY8', 'GRAY10'])('Lut reads %s, and writes any depth', async (name) => {
  const clip = noiseClip(shapeOf(name, 23, 5), 1);
  const [grid] = await gridsOf(engine, clip);
  const entries = (entry: (sample: number) => number) =>
    Array.from({ length: 2 ** clip.format.bits }, (_, sample) => entry(sample));
  for (const args of [
    { lut: entries((a) => (a * 7) % 256), bits: 8 },
    { lut: entries((a) => a * 61), bits: 16 },
    { lutf: entries((a) => a / -4) },
  ]) {
    const table = args.lut ?? args.lutf;
    expect(await gridsOf(engine, std.lut({ clip, ...args }))).toEqual([mapGrid(grid, (x, y) => table[grid[y][x]])]);
  }
  expect(() => std.lut({ clip, lut: [1, 2] })).toThrow(/lut must have \d+ entries/);
});

test('float chroma is centred on zero', async () => {
  const clip = noiseClip(shapeOf('YUV444PS', 4, 1), 1);
  const [[, u], [, inverted], [, limited]] = await Promise.all(
    [clip, std.invert({ clip }), std.limiter({ clip })].map((each) => gridsOf(engine, each)),
  );
  expect(inverted).toEqual(mapGrid(u, (x) => -u[0][x]));
  expect(limited).toEqual(mapGrid(u, (x) => Math.min(u[0][x], 0.5)));
});

test('a grey mask serves for every plane, and a mask of another size is refused', async () => {
  const [clipa, clipb] = [1, 2].map((seed) => noiseClip(shapeOf('YUV420P8', 9, 7), 1, seed));
  const mask = std.expr({ clips: noiseClip(shapeOf('GRAY8', 9, 7), 1), expr: '255' });
  const [a, b] = await Promise.all([clipa, clipb].map((clip) => gridsOf(engine, clip)));
  expect(await gridsOf(engine, std.maskedMerge({ clipa, clipb, mask }))).toEqual(b);
  expect(await gridsOf(engine, std.maskedMerge({ clipa, clipb, mask, planes: 0 }))).toEqual([b[0], a[1], a[2]]);
  expect(() => std.maskedMerge({ clipa, clipb, mask: std.crop({ clip: mask, left: 1 }) })).toThrow('mask must be 9x7');
});
