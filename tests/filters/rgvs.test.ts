import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { removeGrain, repair } from '../../src/filters/rgvs/index.ts';
import { expr } from '../../src/filters/std/index.ts';
import { noiseClip, rawClip, renderRaw, shapeOf } from '../support/clips.ts';
import { clamp, gridsOf, mapGrid, windowAt } from '../support/planes.ts';
import { ffmpeg } from '../support/tools.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const MODES = Array.from({ length: 24 }, (_, index) => index + 1);

/** Noise with many equal samples, so that ties are tested too. */
function coarseNoise(format: string, seed: number) {
  const clips = [seed, seed + 10].map((each) => noiseClip(shapeOf(format, 53, 24), 1, each));
  const peak = 2 ** clips[0].format.bits - 1;
  const levels = expr({ clips, expr: `x 5 * ${peak} /` });
  return expr({ clips: [levels, ...clips], expr: `z ${peak / 4} > x ${peak / 5} * y ?` });
}

test("every RemoveGrain mode gives native FFmpeg's pixels", async () => {
  const clip = coarseNoise('GRAY8', 1);
  const split = `split=24${MODES.map((mode) => `[in${mode}]`).join('')}`;
  const each = MODES.map((mode) => `[in${mode}]removegrain=${mode}[out${mode}]`);
  const graph = [split, ...each, `${MODES.map((mode) => `[out${mode}]`).join('')}vstack=24`].join(';');
  const input = ['-cpuflags', '0', '-f', 'rawvideo', '-pix_fmt', 'gray', '-s', '53x24', '-i', '-'];
  const raw = ffmpeg([...input, '-filter_complex', graph, '-f', 'rawvideo', '-'], await renderRaw(engine, clip));
  for (const mode of MODES) {
    const expected = await gridsOf(engine, rawClip(clip, raw), mode - 1);
    expect(await gridsOf(engine, removeGrain({ clip, mode })), `mode ${mode}`).toEqual(expected);
  }
});

test.each(MODES)('RemoveGrain mode %i at 16 bits follows the 8-bit result', async (mode) => {
  const clip = coarseNoise('GRAY8', 2);
  const deep = expr({ clips: clip, expr: 'x 257 *', format: 'GRAY16' });
  const [[low], [high]] = await Promise.all([clip, deep].map((clip) => gridsOf(engine, removeGrain({ clip, mode }))));
  // The modes that average keep the fraction that 8 bits round away.
  const averages = (mode >= 11 && mode <= 16) || (mode >= 19 && mode <= 22);
  const gaps = mapGrid(low, (x, y) => Math.abs(high[y][x] - 257 * low[y][x]));
  expect(Math.max(...gaps.flat())).toBeLessThanOrEqual(averages ? 129 : 0);
});

const sorted = (values: number[]) => values.toSorted((a, b) => a - b);
const within = (value: number, bounds: number[]) => clamp(value, Math.min(...bounds), Math.max(...bounds));
const cheapest = <T>(options: T[], cost: (option: T) => number) =>
  options.reduce((best, option) => (cost(option) < cost(best) ? option : best));

function repaired(mode: number, value: number, window: number[]): number {
  const centre = window[4];
  const ring = window.toSpliced(4, 1);
  const lines = [3, 1, 2, 0].map((index) => [window[index], window[8 - index]]);
  const cost = (probe: number, line: number[], change: number, spread: number) =>
    change * Math.abs(probe - within(probe, line)) + spread * (Math.max(...line) - Math.min(...line));
  const reach = (probe: number, line: number[]) => Math.max(...line.map((end) => Math.abs(end - probe)));
  const weights = [
    [1, 0],
    [2, 1],
    [1, 1],
    [1, 2],
    [0, 1],
  ] as const;

  if (mode <= 4) return within(value, [sorted(window)[mode - 1], sorted(window)[9 - mode]]);
  if (mode <= 9) {
    const throughCentre = lines.map((line) => [...line, centre]);
    return within(
      value,
      cheapest(throughCentre, (line) => cost(value, line, ...weights[mode - 5])),
    );
  }
  if (mode === 10)
    return cheapest(
      [7, 8, 6, 1, 2, 0, 5, 4, 3].map((index) => window[index]),
      (each) => Math.abs(each - value),
    );
  if (mode <= 14) return within(value, [sorted(ring)[mode - 11], sorted(ring)[18 - mode], centre]);
  if (mode <= 16)
    return within(value, [...cheapest(lines, (line) => cost(centre, line, ...weights[mode - 15])), centre]);
  if (mode === 17) {
    const [lows, highs] = [Math.min, Math.max].map((end) => lines.map((line) => end(...line)));
    return within(value, [Math.max(...lows), Math.min(...highs), centre]);
  }
  if (mode === 18) return within(value, [...cheapest(lines, (line) => reach(centre, line)), centre]);
  const [anchor, limited] = mode <= 21 ? [centre, value] : [value, centre];
  const distances = sorted(ring.map((each) => Math.abs(each - anchor)));
  const distance = [distances[0], distances[1], Math.min(...lines.map((line) => reach(anchor, line)))][(mode - 19) % 3];
  return clamp(limited, anchor - distance, anchor + distance);
}

test.each(['GRAY8', 'GRAY10', 'GRAY16'])('every Repair mode agrees with a plain version in %s', async (format) => {
  const [clip, repairclip] = [3, 4].map((seed) => coarseNoise(format, seed));
  const [[values], [guide]] = await Promise.all([clip, repairclip].map((each) => gridsOf(engine, each)));
  const onBorder = (x: number, y: number) => x % (clip.width - 1) === 0 || y % (clip.height - 1) === 0;
  for (const mode of MODES) {
    const expected = mapGrid(values, (x, y) =>
      onBorder(x, y) ? values[y][x] : repaired(mode, values[y][x], windowAt(guide, x, y)),
    );
    expect(await gridsOf(engine, repair({ clip, repairclip, mode })), `mode ${mode}`).toEqual([expected]);
  }
});

test('mode 0 leaves its plane alone', async () => {
  const clip = noiseClip(shapeOf('YUV420P8', 12, 12), 1);
  const [before, after] = await Promise.all(
    [clip, removeGrain({ clip, mode: [0, 4] })].map((each) => gridsOf(engine, each)),
  );
  expect(after.map((grid, plane) => String(grid) === String(before[plane]))).toEqual([true, false, false]);
});
