import fc from 'fast-check';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { rational } from '../../src/engine/rational.ts';
import { bwdif } from '../../src/filters/fields/bwdif.ts';
import { crop } from '../../src/filters/std/crop.ts';
import { applyTrims, buildGraph } from '../../src/project/graph.ts';
import { findBorders } from '../../src/studio/services/borders.ts';
import { alignedTo, colourAround, differenceOf, shownPlanes, toImage } from '../../src/studio/services/display.ts';
import { windowAt } from '../../src/studio/services/lineage.ts';
import { locate, momentOf } from '../../src/studio/services/moments.ts';
import { histogramsOf, readScopes } from '../../src/studio/services/scopes.ts';
import { engine } from '../../src/studio/services/session.ts';
import { placeOnSheet, withinPicture } from '../../src/studio/viewer/geometry.ts';
import { difference, noise, noiseClip, rawClip, shapeOf } from '../support/clips.ts';
import { painted } from '../support/damage/colour.ts';
import { ffmpeg } from '../support/tools.ts';

const WHOLE = { left: 0, top: 0, width: 1, height: 1 };

// Node has no ImageData.
class ImageData {
  constructor(
    readonly data: Uint8ClampedArray,
    readonly width: number,
    readonly height: number,
  ) {}
}
beforeEach(() => void vi.stubGlobal('ImageData', ImageData));

const image = (clip: Clip, options = {}) =>
  engine.withJob({ interactive: true }, async (job) => toImage(job, await shownPlanes(job, clip, 0, options)));

describe('pictures', () => {
  it('interleaves planes of any width', async () => {
    const shape = shapeOf('RGB24', 37, 5);
    const raw = noise(shape, 1);
    const expected = Array.from({ length: 4 * 185 }, (_, at) => (at % 4 === 3 ? 255 : raw[(at % 4) * 185 + (at >> 2)]));
    expect([...(await image(rawClip(shape, raw))).data]).toEqual(expected);
  });

  it.each([
    [1, 'limited', '709'],
    [6, 'limited', '170m'],
    [1, 'full', '709'],
  ] as const)('converts matrix %i in %s range as native FFmpeg does', async (matrix, range, name) => {
    const shape = shapeOf('YUV444P8', 32, 8);
    const raw = noise(shape, 1);
    const filter = `zscale=matrixin=${name}:rangein=${range}:range=full,format=gbrp,format=rgba`;
    const input = ['-f', 'rawvideo', '-pix_fmt', 'yuv444p', '-s', '32x8', '-i', '-'];
    const expected = ffmpeg([...input, '-vf', filter, '-f', 'rawvideo', '-'], raw);
    expect(
      difference((await image(rawClip(shape, raw, { matrix, range }))).data, expected).largest,
    ).toBeLessThanOrEqual(1);
  });

  it.each([16, 18])('keeps the highlights of HDR with transfer %i apart', async (transfer) => {
    // From white paper up to about 1000 cd/m².
    const levels = transfer === 16 ? [143, 160, 178] : [180, 205, 230];
    const raw = Uint8Array.from([...levels, ...Array(6).fill(128)]);
    const { data } = await image(rawClip(shapeOf('YUV444P8', 3, 1), raw, { transfer, matrix: 9, primaries: 9 }));
    expect(data[0]).toBeGreaterThan(170);
    expect(Math.min(data[4] - data[0], data[8] - data[4])).toBeGreaterThan(15);
  });

  it('shows one field of one plane, as it is stored', async () => {
    const shape = shapeOf('YUV420P8', 8, 8);
    const raw = noise(shape, 1);
    const { data, width, height } = await image(rawClip(shape, raw), { plane: 1, field: 1 });
    expect([width, height, data[0], data[1], data[4 * 4]]).toEqual([4, 2, raw[64 + 4], raw[64 + 4], raw[64 + 12]]);
  });

  it('amplifies differences about mid grey, and counts values', async () => {
    const grey = (...values: number[]) => rawClip(shapeOf('GRAY8', 4, 1), Uint8Array.from(values));
    const [after, before] = [grey(10, 13, 255, 0), grey(10, 15, 0, 255)];
    const { data } = await engine.withJob({}, async (job) => {
      const [a, b] = await Promise.all([after, before].map((clip) => shownPlanes(job, clip, 0, { plane: 0 })));
      return toImage(job, await differenceOf(job, a, b, 32));
    });
    expect([0, 4, 8, 12].map((at) => data[at])).toEqual([128, 64, 255, 0]);
    const [counts] = await engine.withJob({}, (job) => histogramsOf(job, grey(7, 7, 255, 0), 0));
    expect([counts[0], counts[7], counts[255], counts.reduce((a, b) => a + b)]).toEqual([1, 2, 1, 4]);
  });

  it('lays a cropped picture over the pixels that it came from', async () => {
    const source = noiseClip(shapeOf('YUV444P8', 30, 20), 1);
    const steps = [
      { filter: 'std.Crop', args: { left: 7, top: 3 } },
      { filter: 'std.Crop', args: { right: 5 } },
    ];
    const graph = await buildGraph({ version: 1, steps }, { engine, source, readFile: () => Promise.reject() });
    expect(await image(alignedTo(source, WHOLE, graph.output, windowAt(graph, 1)))).toEqual(await image(graph.output));
  });
});

describe('moments', () => {
  const source = noiseClip(shapeOf('GRAY8', 8, 8), 30);
  const clip = bwdif({
    clip: applyTrims(source, [
      [20, 24],
      [5, 9],
    ]),
  });

  it('finds the same moment after cuts and a change of rate', () => {
    const at = (frame: number, phase = 0) => locate(clip, source, { frame, phase });
    expect([at(20), at(20, 0.5), at(24, 0.99), at(5), at(10), at(4, 0.99)]).toEqual([
      0,
      1,
      9,
      10,
      undefined,
      undefined,
    ]);
  });

  it('finds each frame again from its moment', () => {
    for (let n = 0; n < clip.numFrames; n++) expect(locate(clip, source, momentOf(clip, source, n)!)).toBe(n);
  });
});

describe('geometry', () => {
  it('puts the stored top left corner where each rotation shows it', () => {
    const corners = [0, 90, 180, 270].map((rotation) => {
      const clip = { width: 20, height: 10, props: { sar: rational(2), rotation } };
      const [x, y] = { 0: [-20, -5], 90: [-5, 20], 180: [20, 5], 270: [5, -20] }[rotation]!;
      return withinPicture(placeOnSheet(clip, WHOLE, clip), { x, y });
    });
    expect(corners).toEqual(Array(4).fill({ x: 0, y: 0 }));
  });
});

describe('scopes', () => {
  /** Where a trace has been drawn. */
  const lit = ({ data }: ImageData) =>
    [...Array(256 * 256).keys()].filter((at) => data[4 * at + 3] > 0).map((at) => [at % 256, 255 - (at >> 8)]);
  const read = (clip: Clip) => engine.withJob({}, (job) => readScopes(job, clip, 0, ['waveform', 'vectorscope']));

  it.each([
    [0, true],
    [180, false],
  ])('put a white left half where it is shown, when turned by %i degrees', async (rotation, isLeft) => {
    const clip = painted((x) => (x < 256 ? [1, 1, 1] : [0, 0, 0]), {
      width: 512,
      height: 2,
      frames: 1,
      format: 'YUV444P10',
      props: { rotation },
    });
    const points = lit((await read(clip)).waveform!);
    expect(points).toHaveLength(256);
    for (const [column, level] of points) expect(level).toBe(column < 128 === isLeft ? 235 : 16);
  });

  it('put the red of colour bars on its target', async () => {
    const { trace, targets } = (await read(painted(() => [0.75, 0, 0], { frames: 1 }))).vectorscope!;
    expect(lit(trace)).toEqual([[100, 212]]);
    expect(targets[0].map(Math.round)).toEqual([100, 255 - 212]);
  });

  it('have a picker beside them, which works in a corner too', async () => {
    const clip = painted((x) => (x < 80 ? [0.6, 0.4, 0.2] : [0, 0, 1]), { frames: 1, format: 'RGB24' });
    expect(await engine.withJob({}, (job) => colourAround(job, clip, 0, 0, 127))).toEqual([153, 102, 51]);
  });
});

describe('black borders', () => {
  function bordered(width: number, height: number, [left, right, top, bottom]: number[], format = 'GRAY8') {
    const shape = shapeOf(format, width, height);
    // The first frame is black throughout, as in a fade, and the border is noisy.
    const raw = noise(shape, 2).map((value) => 14 + (value & 7));
    for (let y = top; y < height - bottom; y++) {
      raw.fill(200, raw.length / 2 + y * width + left, raw.length / 2 + (y + 1) * width - right);
    }
    return { shape, raw };
  }

  it('finds them at any size, beside junk beyond the rows', async () => {
    const margin = fc.integer({ min: 0, max: 6 });
    const side = fc.integer({ min: 20, max: 45 });
    await fc.assert(
      fc.asyncProperty(
        side,
        side,
        fc.tuple(margin, margin, margin, margin),
        async (width, height, [left, right, top, bottom]) => {
          const { shape, raw } = bordered(width + 1, height, [left, right + 1, top, bottom]);
          expect(await findBorders(crop({ clip: rawClip(shape, raw), right: 1 }))).toEqual({
            left,
            right,
            top,
            bottom,
          });
        },
      ),
      { numRuns: 20 },
    );
  });

  it('rounds up to what interlaced 4:2:0 allows', async () => {
    const { shape, raw } = bordered(64, 48, [3, 0, 5, 2], 'YUV420P8');
    expect(await findBorders(rawClip(shape, raw, { fieldOrder: 'tff' }))).toEqual({
      left: 4,
      right: 0,
      top: 8,
      bottom: 4,
    });
  });

  it('says so when the picture is all dark', async () => {
    const { shape, raw } = bordered(16, 16, [8, 8, 8, 8]);
    await expect(findBorders(rawClip(shape, raw))).rejects.toThrow('too dark');
  });
});

it("a picture that is given a wider shape keeps the source's height", () => {
  const source = { width: 720, height: 480, props: { sar: rational(1), rotation: 0 } };
  const wide = { width: 360, height: 480, props: { sar: rational(3), rotation: 0 } };
  const window = { left: 0.25, top: 0, width: 0.5, height: 1 };
  expect(placeOnSheet(wide, window, source)).toMatchObject({ width: 1080, height: 480 });
});
