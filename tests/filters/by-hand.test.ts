import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { rational } from '../../src/engine/rational.ts';
import { addGrain, colour, sharpen } from '../../src/filters/colour/index.ts';
import { rotate } from '../../src/filters/fit/index.ts';
import { bilinear } from '../../src/filters/resize/index.ts';
import { levels } from '../../src/filters/std/pixel/levels.ts';
import { separateFields } from '../../src/filters/std/time/separate-fields.ts';
import { parseCube } from '../../src/sidecars/cube.ts';
import { difference, noiseClip, rawClip, renderRaw, samplesOf, seededRandom, shapeOf } from '../support/clips.ts';
import { painted, patches, withCast } from '../support/damage/colour.ts';
import { ffmpeg, scratchFolder } from '../support/tools.ts';

const engine = new Engine({ threads: 1 });
const scratch = scratchFolder();
afterAll(() => engine[Symbol.dispose]());
afterAll(scratch.remove);

const samples = async (clip: Clip) => samplesOf(clip, await renderRaw(engine, clip));
const flat = (rgb: number[], format = 'YUV420P10') => painted(() => rgb, { width: 8, height: 8, frames: 1, format });
async function rgbOf(clip: Clip) {
  const planes = await samples(bilinear({ clip, format: 'RGB24', range_s: 'full' }));
  return [0, 1, 2].map((plane) => planes[plane * 64]);
}

describe('Colour', () => {
  test.each([
    [{ brightness: 40 }, [0.4, 0.4, 0.4], [128, 128, 128]],
    [{ contrast: 100 }, [0.4, 0.5, 0.6], [77, 128, 179]],
    [{ gamma: 2 }, [0.25, 0.25, 0.25], [128, 128, 128]],
    [{ saturation: -100 }, [1, 0, 0], [76, 76, 76]],
    [{ hue: 180 }, [0.5, 0.4, 0.4], [92, 117, 117]],
    [{ temperature: 50 }, [0.5, 0.5, 0.5], [141, 124, 110]],
    [{ grey: [153, 128, 102] }, [0.6, 0.5, 0.4], [132, 132, 132]],
  ])('%j does what it says in YUV and in RGB', async (settings, before, after) => {
    for (const format of ['YUV420P10', 'RGB48']) {
      expect(
        difference(await rgbOf(colour({ clip: flat(before, format), ...settings })), after).largest,
      ).toBeLessThanOrEqual(1);
    }
  });

  test('turns red towards yellow with a positive hue', async () => {
    const [, green, blue] = await rgbOf(colour({ clip: flat([0.7, 0.3, 0.3]), hue: 30 }));
    expect(green).toBeGreaterThan(blue + 20);
  });

  const slider = fc.integer({ min: -100, max: 100 });
  test('leaves grey grey at any brightness, contrast, gamma, saturation and hue', async () => {
    const clip = painted((x) => [x / 15, x / 15, x / 15], { width: 16, height: 2, frames: 1 });
    const gamma = fc.double({ min: 0.4, max: 2.5, noNaN: true });
    const settings = fc.record({ brightness: slider, contrast: slider, saturation: slider, hue: slider, gamma });
    await fc.assert(
      fc.asyncProperty(settings, async (chosen) => {
        const result = await samples(colour({ clip, ...chosen }));
        expect(new Set(result.subarray(32))).toEqual(new Set([128]));
        expect(result.every((sample) => sample >= 16 && sample <= 235)).toBe(true);
      }),
      { numRuns: 15 },
    );
  });

  test('treats the fields of interlaced 4:2:0 as pictures of their own', async () => {
    const clip = noiseClip(shapeOf('YUV420P8', 22, 16), 1, 1, { fieldOrder: 'tff' });
    const settings = { temperature: 80, saturation: 30 };
    expect(await samples(separateFields({ clip: colour({ clip, ...settings }) }))).toEqual(
      await samples(colour({ clip: separateFields({ clip }), ...settings })),
    );
  });

  test('is what Levels points away from, which warns before it tints', async () => {
    const { advice } = await levels.build({ clip: flat([0.5, 0.5, 0.5]), min_in: 120 }, undefined);
    expect(advice?.change?.args).toEqual({ planes: [0] });
  });
});

describe('a .cube table', () => {
  const fileOf = (text: string) => ({ name: 'look.cube', bytes: new TextEncoder().encode(text) });
  const random = seededRandom(3);
  const rows = (count: number) =>
    Array.from({ length: count }, () => [0, 1, 2].map(() => random().toFixed(5)).join(' ') + '\n').join('');
  const CURVE = 'LUT_1D_SIZE 2\n0 0 0\n1 1 1\n';

  test.each([
    ['lut3d', `TITLE "A look"\nLUT_3D_SIZE 5\n${rows(125)}`],
    ['lut1d', `# A curve\nLUT_1D_SIZE 9\n${rows(9)}`],
  ])("gives what FFmpeg's %s gives", async (filter, text) => {
    const clip = noiseClip(shapeOf('RGB48', 24, 10), 1);
    const [input, path] = ['in.raw', 'look.cube'].map((name) => scratch.path(name));
    // FFmpeg's planes are green, blue and red.
    const reordered = (bytes: Buffer, by: number) =>
      Buffer.concat([bytes.subarray(480 * by), bytes.subarray(0, 480 * by)]);
    writeFileSync(input, reordered(await renderRaw(engine, clip), 1));
    writeFileSync(path, text);
    const raw = ['-f', 'rawvideo', '-pix_fmt', 'gbrp16le'];
    const expected = reordered(
      ffmpeg([...raw, '-s', '24x10', '-i', input, '-vf', `${filter}=${path}`, ...raw, '-']),
      2,
    );
    const result = await samples(colour({ clip, lut: fileOf(text) }));
    expect(difference(result, samplesOf(clip, expected)).largest).toBeLessThanOrEqual(2);
  });

  test('that changes nothing keeps the picture and its tags', async () => {
    const clip = painted(withCast(patches(), [0.8, 0.8, 0.8], 0.1), {
      frames: 1,
      props: { fieldOrder: 'tff', chromaLocation: 'topleft' },
    });
    const result = colour({ clip, lut: fileOf(CURVE) });
    expect(result.props).toEqual(clip.props);
    expect(difference(await samples(result), await samples(clip)).psnr).toBeGreaterThan(50);
  });

  test('has a domain, a curve before its cube, and a strength', async () => {
    const swapped = Array.from(
      { length: 8 },
      (_, corner) => `${corner >> 2} ${(corner >> 1) & 1} ${corner & 1}\n`,
    ).join('');
    const lut = fileOf(`\ufefflut_3d_size 2\r\nLUT_1D_INPUT_RANGE 0,0 2,0\r\n${CURVE}${swapped}`);
    const clip = flat([0.8, 0.4, 0], 'RGB24');
    expect(await rgbOf(colour({ clip, lut }))).toEqual([0, 51, 102]);
    expect(await rgbOf(colour({ clip, lut, lut_strength: 50 }))).toEqual([102, 76, 51]);
  });

  test.each([
    ['', 'look.cube is not a .cube table'],
    ['LUT_3D_SIZE 2\n0 0 0\n', 'look.cube should have 8 rows of colours, but has 1.'],
    ['LUT_3D_SIZE 9999\n', 'must be from 2 to 129'],
    ['LUT_1D_SIZE 2\n0 0 0\n1 NaN 1\n', 'look.cube, line 3: expected three numbers'],
    [`DOMAIN_MIN 1 1 1\n${CURVE}`, 'range of inputs is empty'],
    [CURVE + CURVE, 'line 4: LUT_1D_SIZE is given twice'],
  ])('is refused if it is %j', (text, message) => {
    expect(() => parseCube('look.cube', fileOf(text).bytes)).toThrow(message);
  });
});

describe('Sharpen', () => {
  test.each(['fine', 'broad'] as const)('steepens a %s edge, with no halo at its strongest', async (detail) => {
    const edge = [60, 60, 60, 60, 60, 62, 75, 110, 150, 185, 198, 200, 200, 200, 200, 200];
    const clip = rawClip(shapeOf('GRAY8', 16, 8), new Uint8Array(Array.from({ length: 8 }, () => edge).flat()));
    const result = await samples(sharpen({ clip, amount: 3, detail }));
    expect(result[9] - result[6]).toBeGreaterThan(edge[9] - edge[6] + 20);
    expect(result.every((sample) => sample >= 58 && sample <= 202)).toBe(true);
  });

  test('does not deepen comb lines', async () => {
    const combed = new Uint8Array(16 * 8).map((_, at) => (at & 16 ? 150 : 100));
    expect(
      await samples(sharpen({ clip: rawClip(shapeOf('GRAY8', 16, 8), combed, { fieldOrder: 'tff' }), amount: 3 })),
    ).toEqual(combed);
  });
});

test.each([1, 2.5])(
  'grain of size %d has its strength, is new in each frame, and spares black and colour',
  async (size) => {
    const clip = painted((_, y) => (y < 8 ? [0, 0, 0] : [0.5, 0.5, 0.5]), { frames: 2 });
    const [before, after] = [await samples(clip), await samples(addGrain({ clip, strength: 5, size }))];
    const [start, end, next] = [8 * 160, 128 * 160, before.length / 2];
    const deviation = (a: ArrayLike<number>, b: ArrayLike<number>) => 255 / 10 ** (difference(a, b).psnr / 20);
    expect(deviation(after.subarray(start, end), before.subarray(start, end))).toBeCloseTo(5, 0);
    expect(deviation(after.subarray(start, end), after.subarray(next + start, next + end))).toBeGreaterThan(6);
    expect(after.subarray(end, next + start)).toEqual(before.subarray(end, next + start));
  },
);

describe('Rotate', () => {
  test.each([
    [90, [4, 1, 5, 2, 6, 3]],
    [180, [6, 5, 4, 3, 2, 1]],
    [270, [3, 6, 2, 5, 1, 4]],
  ] as const)('turns by %i degrees clockwise', async (angle, expected) => {
    const clip = rawClip(shapeOf('GRAY8', 3, 2), Uint8Array.of(1, 2, 3, 4, 5, 6));
    expect([...(await samples(rotate({ clip, angle })))]).toEqual(expected);
  });

  test('stands DV on its side in its own format, with no fields left', () => {
    const clip = noiseClip(shapeOf('YUV411P8', 32, 16), 2, 1, { fieldOrder: 'bff', sar: rational(8, 9) });
    const props = { fieldOrder: 'progressive', sar: rational(9, 8) };
    expect(rotate({ clip })).toMatchObject({ format: clip.format, width: 16, height: 32, numFrames: 4, props });
  });
});
