// The warp family against plain versions, at the sizes, depths and subsamplings that the reference cases lack.
import { afterAll, describe, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { expr } from '../../src/filters/std/index.ts';
import { aBlur, aSobel, aWarp, aWarpSharp2 } from '../../src/filters/warp/index.ts';
import { noiseClip, shapeOf } from '../support/clips.ts';
import { clamp, type Grid, gridsOf, mapGrid, replicated } from '../support/planes.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const render = (...clips: Clip[]) => Promise.all(clips.map((clip) => gridsOf(engine, clip)));
const mean = (a: number, b: number) => (a + b + 1) >> 1;
const transposed = (grid: Grid): Grid => grid[0].map((_, x) => grid.map((row) => row[x]));

function sobel(grid: Grid, limit: number): Grid {
  return mapGrid(grid, (column, row) => {
    const at = (dx: number, dy: number) =>
      grid[clamp(row, 1, grid.length - 2) + dy][clamp(column, 1, grid[0].length - 2) + dx];
    const line = (x: number, y: number) => mean(at(x, y), mean(at(x - y, y - x), at(x + y, y + x)));
    const [v, h] = [Math.abs(line(0, -1) - line(0, 1)), Math.abs(line(-1, 0) - line(1, 0))];
    return Math.min(6 * (v + h + Math.max(v, h)), limit);
  });
}

const blurRows = (grid: Grid, type: number): Grid =>
  mapGrid(grid, (x, y) => {
    const [back, ahead] = type === 1 ? [-1, 1] : x >= grid[0].length - 6 ? [-1, -1] : x < 6 ? [1, 1] : [-1, 1];
    const [c, ...m] = [0, 1, 2, 3, 4, 5, 6].map((k) =>
      mean(replicated(grid, x + k * back, y), replicated(grid, x + k * ahead, y)),
    );
    if (type === 1) return mean(mean(mean(m[1], c), c), m[0]);
    const inner = mean(c, mean(m[0], m[1]));
    return mean(inner, mean(inner, mean(mean(m[2], m[3]), mean(m[4], m[5]))));
  });

function warp(source: Grid, mask: Grid, depth: number, bits: number, scale: number): Grid {
  const offset = (a: number, b: number) => (((a - b) >> (bits - 8)) * depth) >> 1;
  const mix = (p: number, q: number, position: number) =>
    (p * (128 - (position & 127)) + q * (position & 127) + 64) >> 7;
  return mapGrid(mask, (x, y) => {
    const dx = offset(replicated(mask, x - 1, y), replicated(mask, x + 1, y));
    const dy = offset(replicated(mask, x, y - 1), replicated(mask, x, y + 1));
    const X = scale * clamp(128 * x + dx, 0, 128 * (mask[0].length - 1));
    const Y = scale * clamp(128 * y + dy, 0, Math.max(128 * (mask.length - 1) - 1, 0));
    const along = (row: number) => mix(replicated(source, X >> 7, row), replicated(source, (X >> 7) + 1, row), X);
    return mix(along(Y >> 7), along((Y >> 7) + 1), Y);
  });
}

describe.each([8, 10, 16])('at %i bits', (bits) => {
  const SIZES = [
    [1, 1],
    [1, 5],
    [3, 3],
    [8, 2],
    [11, 13],
    [12, 7],
    [64, 12],
    [75, 20],
  ];
  const noise = (width: number, height: number, seed: number) =>
    noiseClip(shapeOf(`GRAY${bits}`, width, height), 1, seed);
  const faint = (clips: Clip) => expr({ clips, expr: 'x 16 /' });

  test.each(SIZES)('ASobel and ABlur at %ix%i', async (width, height) => {
    const clip = faint(noise(width, height, 1));
    const [[grid], [edges]] = await render(clip, aSobel({ clip, thresh: 100 }));
    expect(edges).toEqual(width < 3 || height < 3 ? mapGrid(grid, () => 0) : sobel(grid, 100 << (bits - 8)));
    for (const type of [0, 1] as const) {
      const expected = transposed(blurRows(transposed(blurRows(grid, type)), type));
      expect(await gridsOf(engine, aBlur({ clip, type, blur: 1 }))).toEqual([expected]);
    }
  });

  test.each(SIZES)('AWarp at %ix%i', async (width, height) => {
    const steep = expr({ clips: noise(width, height, 2), expr: 'x 3 * 200 -' });
    for (const scale of [1, 4]) {
      const clip = noise(scale * width, scale * height, 1);
      for (const [mask, depth] of [
        [steep, -128],
        [steep, 127],
        [faint(steep), 17],
        [faint(steep), -25],
        // Even depths have a path of their own for moves of under a pixel, which the last one keeps leaving.
        [faint(steep), 16],
        [faint(steep), -2],
        [faint(steep), -18],
      ] as const) {
        const [[source], [slopes], [actual]] = await render(clip, mask, aWarp({ clip, mask, depth }));
        expect(actual, `${scale}x, depth ${depth}`).toEqual(warp(source, slopes, depth, bits, scale));
      }
    }
  });
});

test.each([
  ['YUV422P8', 1, 0],
  ['YUV440P16', 0, 1],
  ['YUV420P8', 1, 1],
  ['YUV410P8', 2, 2],
] as const)('chroma follows the halved luma mask in odd-sized %s', async (format, across, down) => {
  const [clip, mask] = [1, 2].map((seed) => noiseClip(shapeOf(format, 71, 13), 1, seed));
  const [planes, masks, actual] = await render(clip, mask, aWarp({ clip, mask, depth: [0, 5] }));
  const halved = (grid: Grid) =>
    grid.map((row, y) => row.flatMap((value, x) => (x % 2 ? [] : mean(value, replicated(grid, x + 1, y)))));
  let slopes = masks[0];
  for (let step = 0; step < 2; step++) {
    if (step < across) slopes = halved(slopes);
    if (step < down) slopes = transposed(halved(transposed(slopes)));
  }
  expect(actual).toEqual([planes[0], ...[1, 2].map((plane) => warp(planes[plane], slopes, 5, clip.format.bits, 1))]);
});

test('the planes that a 4x warp leaves alone hold every fourth sample', async () => {
  const clip = noiseClip(shapeOf('YUV444P8', 40, 20), 1);
  const [source, actual] = await render(
    clip,
    aWarp({ clip, mask: noiseClip(shapeOf('YUV444P8', 10, 5), 1), planes: 0 }),
  );
  expect(actual[2]).toEqual(mapGrid(actual[2], (x, y) => source[2][4 * y][4 * x]));
});

test('RGB, and a mask of the wrong size, are refused', () => {
  expect(() => aWarpSharp2({ clip: noiseClip(shapeOf('RGB24', 8, 8), 1) })).toThrow('YUV or grey, got RGB24');
  const [clip, mask] = [8, 4].map((side) => noiseClip(shapeOf('GRAY8', side, side), 1));
  expect(() => aWarp({ clip, mask })).toThrow('AWarp: mask must be 8x8 GRAY8');
});
