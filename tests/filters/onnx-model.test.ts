import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { packPlanes } from '../../src/engine/frame.ts';
import type { FileArgument } from '../../src/engine/params.ts';
import { tiledClipsIn } from '../../src/engine/tiling.ts';
import { model } from '../../src/filters/ort/index.ts';
import { readSignature } from '../../src/filters/ort/onnx-file.ts';
import type { Behaviour } from '../../src/filters/ort/probe.ts';
import { cutIntoTiles } from '../../src/filters/ort/tiles.ts';
import { bicubic } from '../../src/filters/resize/index.ts';
import { isUserError } from '../../src/platform/errors.ts';
import { difference, noiseClip, rawClip, renderRaw, samplesOf, seededRandom, shapeOf } from '../support/clips.ts';
import {
  convolution,
  endless,
  field,
  identity,
  integers,
  node,
  onnx,
  port,
  runDirectly,
  TYPES,
  upscaler,
  weights,
} from '../support/onnx.ts';
import { hasShared, shared } from '../support/shared.ts';

const engine = new Engine({ threads: 2, checked: true });
afterAll(() => engine[Symbol.dispose]());

const build = (clips: Clip | Clip[], network_path: FileArgument, args = {}, signal?: AbortSignal) =>
  model.build({ clips, network_path, ...args }, { engine, signal });
const samples = async (clip: Clip) => samplesOf(clip, new Uint8Array(await renderRaw(engine, clip)));
const through = async (...args: Parameters<typeof build>) => samples((await build(...args)).clip);
const psnr = (a: ArrayLike<number>, b: ArrayLike<number>) => difference(a, b, 1).psnr;

/** Floats from 0 to 1, in blocks with some grain. */
function picture(channels: number, width: number, height: number, frames = 1) {
  const random = seededRandom(width);
  const values = Float32Array.from({ length: frames * channels * width * height }, (_, at) => {
    const block = Math.floor((at % width) / 9) + 3 * Math.floor(at / width / 7);
    return 0.1 + 0.17 * (block % 5) + 0.1 * random();
  });
  const clip = rawClip(shapeOf(channels === 3 ? 'RGBS' : 'GRAYS', width, height), new Uint8Array(values.buffer));
  return { clip, values, dims: [1, channels, height, width] };
}

const RGB = [port('x', [1, 3, 'h', 'w'])];

describe('agrees with onnxruntime on the whole picture, in tiles', () => {
  test.each([
    ['RGB', {}, {}],
    ['luma, three times', { from: 1, scale: 3 }, {}],
    ['NHWC', {}, { channelsLast: true }],
    ['fp16 NHWC luma', { from: 1, scale: 4 }, { half: true, channelsLast: true }],
    ['a fixed size', { side: 5 }, { size: [32, 48] }],
    ['a fixed height', { scale: 1 }, { size: [40, 'w'] }],
  ])('%s', async (_, plain: Parameters<typeof upscaler>[0] & object, form) => {
    const { clip, values, dims } = picture(plain.from ?? 3, 101, 67);
    const result = await through(clip, upscaler({ ...plain, ...form }), 'size' in form ? {} : { tilesize: 32 });
    expect(psnr(result, await runDirectly(upscaler(plain), values, dims))).toBeGreaterThan(65);
  });

  test('for a model that claims to keep its size, as many upscalers do', async () => {
    const parts = [
      node('Neg', 'x', 'a'),
      node('Abs', 'a', 'b'),
      ...convolution('b', 'c', { from: 3, to: 12 }),
      node('DepthToSpace', 'c', 'd', { blocksize: 2 }),
      node('Sin', 'd', 'e'),
      node('Cos', 'e', 'y'),
    ];
    const claimed = field(13, port('e', [1, 3, 'h', 'w']));
    const { clip, values, dims } = picture(3, 20, 12);
    const result = await through(clip, onnx(RGB, [...parts, claimed], TYPES.fp32, [1, 3, 'h', 'w']));
    expect(result).toEqual(await runDirectly(onnx(RGB, parts), values, dims));
    await expect(runDirectly(onnx(RGB, [...parts, claimed]), values, dims)).rejects.toThrow('Shape mismatch');
  });

  test('for a model without padding, whose lost edges are made up', async () => {
    const bare = upscaler({ from: 1, side: 5, padded: false });
    const { clip, values, dims } = picture(1, 70, 30);
    const result = await through(clip, bare, { tilesize: 24 });
    const inside = result.filter((_, at) => at % 140 >= 4 && at % 140 < 136 && at >= 4 * 140 && at < 56 * 140);
    expect(psnr(inside, await runDirectly(bare, values, dims))).toBeGreaterThan(100);
  });

  test('by default, for a model that looks 27 pixels far', async () => {
    const far = upscaler({ from: 1, scale: 1, side: 7, dilation: 9 });
    const { clip, values, dims } = picture(1, 600, 40);
    const expected = await runDirectly(far, values, dims);
    expect(psnr(await through(clip, far), expected)).toBeGreaterThan(100);
    const seamed = await build(clip, far, { overlap: 4 });
    expect(psnr(await samples(seamed.clip), expected)).toBeLessThan(50);
    expect(seamed.advice?.message).toMatch(/looks 28 pixels around it.*Leave overlap out/);
  });

  test('for a model that works at a quarter of the size, and takes only multiples of 4', async () => {
    const parts = [
      ...convolution('x', 'small', { from: 3, to: 48, side: 7, stride: 4 }),
      node('DepthToSpace', 'small', 'large', { blocksize: 4 }),
      node('Mul', 'x large', 'y'),
    ];
    const unet = onnx(RGB, parts);
    const { clip, values, dims } = picture(3, 108, 76);
    expect(
      psnr(await through(clip, unet, { tilesize: [50, 45] }), await runDirectly(unet, values, dims)),
    ).toBeGreaterThan(100);
    expect(await through(picture(3, 37, 21).clip, unet)).toHaveLength(3 * 37 * 21);
  });

  test('for a model that looks at the whole picture, which is kept in one piece', async () => {
    const global = onnx(RGB, [node('GlobalAveragePool', 'x', 'mean'), node('Mul', 'x mean', 'y')]);
    const { clip, values, dims } = picture(3, 720, 24);
    expect(psnr(await through(clip, global), await runDirectly(global, values, dims))).toBeGreaterThan(100);
    expect((await build(clip, global, { tilesize: 200 })).advice?.message).toContain('more than a tile holds');
  });

  test.skipIf(!hasShared).each(['fp32', 'fp16'])('a trained %s upscaler', async (type) => {
    const name = `2x_anime_${type}.onnx`;
    const trained = { name, bytes: readFileSync(shared('samples/models', name)) };
    const { clip, values, dims } = picture(3, 90, 40);
    const expected = await runDirectly(trained, values, dims, type === 'fp16');
    expect(psnr(await through(clip, trained, { tilesize: 48 }), expected)).toBeGreaterThan(60);
  });
});

test('tiles cover any picture once, start on periods and keep their overlap', () => {
  const lengths = fc.record({ width: fc.integer({ min: 1, max: 4000 }), height: fc.integer({ min: 1, max: 600 }) });
  const models = [
    fc.constantFrom(1, 2, 8),
    fc.nat(20),
    fc.constantFrom(1, 2, 3),
    fc.constantFrom(undefined, 96),
  ] as const;
  fc.assert(
    fc.property(lengths, ...models, (size, period, pixels, factor, fixed) => {
      const scale = { width: factor, height: factor };
      const behaviour = { layout: { fixed: { width: fixed } }, scale, multiple: period } as Behaviour;
      const grid = cutIntoTiles(size, behaviour, { pixels, period }, {});
      expect([grid.hasSeams, grid.size.width <= 256, grid.size.width % period]).toEqual([false, true, 0]);
      let reached = 0;
      for (const { left, kept } of grid.places.filter(({ top }) => top === 0)) {
        expect([kept.left, left % period]).toEqual([reached, 0]);
        reached += kept.width;
        if (left > 0) expect(kept.left / factor - left).toBeGreaterThanOrEqual(pixels);
        if (reached < size.width * factor)
          expect(left + grid.size.width - reached / factor).toBeGreaterThanOrEqual(pixels);
      }
      expect(reached).toBe(size.width * factor);
    }),
  );
});

describe('formats', () => {
  test.each(['YUV444P16', 'YUV444P10', 'RGB48', 'GRAY16'])('%s comes back as it went in', async (format) => {
    for (const range of ['limited', 'full'] as const) {
      const clip = noiseClip(shapeOf(format, 24, 10), 1, 1, { range });
      for (const channels of [1, 3]) {
        const { clip: result } = await build(clip, identity(channels));
        expect([result.format, result.props.range]).toEqual([clip.format, range]);
        expect(await samples(result)).toEqual(await samples(clip));
      }
    }
  });

  test.each([
    [1, 'limited', [63, 102, 240]],
    [6, 'limited', [81, 90, 240]],
    [6, 'full', [76, 85, 255]],
  ] as const)('the model sees red as red with matrix %i, %s', async (matrix, range, red) => {
    const mask = weights('mask', [1, 3, 1, 1], Float32Array.of(1, 0, 0));
    const onlyRed = onnx(RGB, [mask, node('Mul', 'x mask', 'y')]);
    const white = [range === 'full' ? 255 : 235, 128, 128];
    const clip = rawClip(shapeOf('YUV444P8', 1, 2), Uint8Array.from([0, 1, 2].flatMap((p) => [white[p], red[p]])), {
      matrix,
      range,
    });
    expect([...(await through(clip, onlyRed))]).toEqual(red.flatMap((value) => [value, value]));
  });

  test('a luma model leaves chroma to the resizer, and a picture that becomes HD keeps its matrix', async () => {
    const clip = noiseClip(shapeOf('YUV420P10', 650, 8), 1);
    const chroma = (await samples(bicubic({ clip, width: 1300, height: 16 }))).slice(1300 * 16);
    expect((await through(clip, upscaler({ from: 1 }))).slice(1300 * 16)).toEqual(chroma);
    for (const from of [1, 3]) {
      const { clip: result } = await build(clip, upscaler({ from }));
      expect([result.format, result.props.matrix, result.props.sar]).toEqual([clip.format, 6, clip.props.sar]);
    }
  });
});

describe('several frames', () => {
  const pick = (first: number, count: number, output = 'y') => [
    integers('from', first),
    integers('to', first + count),
    integers('axis', 1),
    node('Slice', 'x from to axis', output),
  ];
  const three = ['a', 'b', 'c'].map((name) => port(name, [1, 3, 'h', 'w']));
  test.each([
    ['stacked as channels', 3, onnx([port('x', [1, 9, 'h', 'w'])], pick(0, 3)), [0, 0, 1, 2]],
    ['of luma', 1, onnx([port('x', [1, 5, 'h', 'w'])], pick(4, 1)), [2, 3, 3, 3]],
    ['on an axis', 3, onnx([port('x', [1, 3, 3, 'h', 'w'])], pick(2, 1)), [1, 2, 3, 3]],
    ['in and out', 3, onnx([port('x', [1, 5, 3, 'h', 'w'])], [node('Identity', 'x', 'y')]), [0, 1, 2, 3]],
    ['as inputs', 3, onnx(three, [node('Identity', 'c', 'y')]), [1, 2, 3, 3]],
  ])('%s', async (_, channels, file, order) => {
    const { clip, values } = picture(channels, 20, 12, 4);
    const length = values.length / 4;
    expect([...(await through(clip, file))]).toEqual(
      order.flatMap((n) => [...values.subarray(n * length, (n + 1) * length)]),
    );
  });

  test('further clips give further planes', async () => {
    const [colour, strength] = [picture(3, 20, 12), picture(1, 20, 12)];
    const file = upscaler({ from: 4, to: 3, scale: 1 });
    const expected = await runDirectly(file, Float32Array.of(...colour.values, ...strength.values), [1, 4, 12, 20]);
    expect(await through([colour.clip, strength.clip], file)).toEqual(expected);
  });
});

describe('refusals', () => {
  const { clip } = picture(3, 100, 20);
  const holding = (bytes: string | Uint8Array) => ({ name: 'test.onnx', bytes: Buffer.from(bytes) });
  const external = field(5, [
    field(1, 1),
    field(2, 1),
    field(8, 'w'),
    field(13, [field(1, 'location'), field(2, 'w.bin')]),
    field(14, 1),
  ]);
  test.each([
    [holding(''), 'is empty.'],
    [holding('<!DOCTYPE html><html>'), 'is a web page.'],
    [holding('version https://git-lfs.github.com/spec/v1'), 'is only a Git LFS pointer.'],
    [holding(upscaler().bytes.subarray(0, 900)), 'is cut short or damaged.'],
    [onnx(RGB, [external, node('Mul', 'x w', 'y')]), 'keeps its weights as external data, in "w.bin"'],
    [onnx(RGB, [node('Enhance', 'x', 'y')]), 'uses the operator Enhance,'],
    [onnx(RGB, [node('Add', 'x lost', 'y')]), "cannot be loaded: Invalid model. Node input 'lost'"],
    [onnx([port('x', [1, 3, 'h', 'w'], TYPES.uint8)], []), 'has the uint8 input "x"'],
    [onnx([...RGB, port('strength', [1])], []), 'has the input "strength" of shape [1], which is not a picture.'],
    [onnx(RGB, [node('Flatten', 'x', 'y')]), 'turns 64x64 into 12288x1'],
    [
      upscaler({ padded: false, size: [64, 64] }),
      'turns 64x64 into 124x124, so it does not scale the whole picture evenly.',
    ],
    [upscaler({ from: 3, to: 2 }), 'gives 2 channels'],
    [upscaler({ from: 4, to: 3 }), 'takes 4 channels'],
    [onnx(RGB, [node('Neg', 'x', 'a'), node('Sqrt', 'a', 'y')]), 'gives values that are not numbers.'],
  ])('of faulty model %#', async (file, cause) => {
    await expect(build(clip, file)).rejects.toThrow(`Model: test.onnx ${cause}`);
  });

  test('tiles that cannot be', async () => {
    await expect(build(clip, upscaler(), { tilesize: 32, overlap: 16 })).rejects.toThrow('overlap must be at most 15');
    await expect(build(clip, upscaler({ size: [32, 48] }), { tilesize: 32 })).rejects.toThrow('only a width of 48');
  });

  test('a damaged file is read or refused, and nothing else', () => {
    const { bytes } = upscaler({ from: 1, side: 1 });
    fc.assert(
      fc.property(fc.nat(bytes.length - 1), fc.nat(255), (at, value) => {
        try {
          expect(readSignature(holding(Uint8Array.from(bytes).fill(value, at, at + 1))).inputs).not.toEqual([]);
        } catch (error) {
          expect(isUserError(error)).toBe(true);
        }
      }),
      { numRuns: 500 },
    );
  });
});

test('an export holds only a few frames as floats, however many are asked for', async () => {
  using wide = new Engine({ threads: 1 });
  const { clip } = await build(noiseClip(shapeOf('YUV420P8', 240, 160), 48), upscaler({ side: 1 }));
  const frames = Array.from({ length: 48 }, (_, n) => wide.frame(clip, n).then((frame) => frame[Symbol.dispose]()));
  await Promise.all(frames);
  const floatFrame = 3 * 4 * clip.width * clip.height;
  expect(wide.heap.memory.buffer.byteLength).toBeLessThan(16 * floatFrame);
});

test('Cancel stops a model that never ends, and the next one runs on its one thread', async () => {
  const { clip, values } = picture(3, 20, 12);
  using single = new Engine({ threads: 1 });
  const run = (network_path: FileArgument, signal?: AbortSignal) =>
    model.build({ clips: clip, network_path }, { engine: single, signal });
  const stop = new AbortController();
  setTimeout(() => stop.abort(), 500);
  await expect(run(endless(), stop.signal)).rejects.toMatchObject({ name: 'AbortError' });
  expect(await samples((await run(identity(3))).clip)).toEqual(values);
});

test('a preview makes the visible tiles first, and can show them before the rest', async () => {
  const { clip, values } = picture(1, 640, 640);
  const negative = onnx([port('x', [1, 1, 'h', 'w'])], [node('Neg', 'x', 'y')]);
  const [tiled] = tiledClipsIn((await build(clip, negative, { tilesize: 16 })).clip);
  tiled.tiling.visible = { left: 0.95, top: 0.95, width: 0.05, height: 0.05 };
  const stop = new AbortController();
  const whole = engine.frame(tiled, 0, { interactive: true, signal: stop.signal }).catch(() => undefined);
  while (tiled.tiling.tilesDone(0) < 40) await new Promise(setImmediate);
  using frame = await engine.frame(tiled.tiling.sketch(), 0, { interactive: true });
  const sketch = samplesOf(frame, packPlanes(frame.planes));
  stop.abort();
  (await whole)?.[Symbol.dispose]();
  expect([sketch[0], sketch.at(-1)]).toEqual([values[0], -values.at(-1)!]);
});
