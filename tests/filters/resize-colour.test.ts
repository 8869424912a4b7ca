import { afterAll, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { bicubic } from '../../src/filters/resize/index.ts';
import { difference, noise, noiseClip, rawClip, renderRaw, samplesOf, shapeOf } from '../support/clips.ts';
import { filteredNatively, rawInput } from '../support/native.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const samples = async (clip: Clip) => samplesOf(clip, await renderRaw(engine, clip));

const shape = shapeOf('YUV444P12', 64, 64);
/** Colours pale enough to lie inside every gamut. */
const raw = new Uint8Array(
  samplesOf(shape, noise(shape, 1)).map((value, index) => (index < 64 * 64 ? 1200 + value / 3 : 1984 + value / 32))
    .buffer,
);
const clip = rawClip(shape, raw);

/** H.273 code points. */
type Tags = [matrix: number, transfer: number, primaries: number];

const convert = (clip: Clip, [matrix_in, transfer_in, primaries_in]: Tags, [matrix, transfer, primaries]: Tags) =>
  bicubic({ clip, matrix_in, transfer_in, primaries_in, matrix, transfer, primaries });

const HD: Tags = [1, 1, 1];

// prettier-ignore
const CONVERSIONS: [from: Tags, to: Tags][] = [
  [[6, 6, 6], HD], [[5, 5, 5], HD], [[4, 4, 4], HD], [[7, 1, 7], HD], [HD, [8, 13, 12]], [HD, [9, 14, 9]], [HD, [1, 8, 8]],
  [HD, [1, 9, 11]], [[1, 10, 22], HD], [HD, [12, 1, 12]], [HD, [9, 16, 9]], [[9, 18, 9], [9, 16, 9]], [[9, 16, 9], [14, 16, 9]],
  [HD, [1, 11, 10]],
];
const zscaled = filteredNatively(
  rawInput('yuv444p12le', shape),
  CONVERSIONS.map(
    ([[min, tin, pin], [m, t, p]]) =>
      `zscale=min=${min}:tin=${tin}:pin=${pin}:rin=limited:m=${m}:t=${t}:p=${p}:r=limited:npl=100`,
  ),
  raw,
);

test.each(CONVERSIONS.map(([from, to], index) => [from, to, zscaled[index]] as const))(
  "%j to %j gives native zscale's colours",
  async (from, to, expected) => {
    const converted = convert(clip, from, to);
    expect(difference(await samples(converted), samplesOf(shape, expected)).largest).toBeLessThanOrEqual(1);
    expect(converted.props).toMatchObject({ matrix: to[0], transfer: to[1], primaries: to[2] });
  },
);

test('every pair of curves undoes itself', async () => {
  const exact = bicubic({ clip, format: 'YUV444PS' });
  for (const other of [
    [10, 1, 9],
    [13, 13, 1],
    [14, 18, 9],
    [14, 16, 9],
    [1, 7, 10],
  ] as Tags[]) {
    const back = convert(convert(exact, HD, other), other, HD);
    expect(difference(await samples(back), await samples(exact)).largest).toBeLessThan(1e-4);
  }
});

test("constant luminance gives BT.2020's figures for pure blue", async () => {
  const blue = rawClip(shapeOf('RGB24', 1, 1), Uint8Array.of(0, 0, 255));
  const encoded = await samples(bicubic({ clip: blue, format: 'YUV444PS', matrix_s: '2020cl' }));
  const luma = 1 - 1.5816 / 2;
  expect([...encoded]).toEqual([luma, 0.5, -luma / 1.7184].map((value) => expect.closeTo(value, 3)));
});

test.each(['YUV420P8', 'YUV411P8', 'YUV422P10', 'YUV420P14'])(
  'the integer path from %s to RGB24 agrees with floats',
  async (format) => {
    for (const args of [{ matrix_in: 9 }, { matrix_in: 8, range_in: 1 }, { matrix_in: 6, width: 20, height: 31 }]) {
      const clip = noiseClip(shapeOf(format, 45, 38), 1);
      const exact = bicubic({ clip: bicubic({ clip, ...args, format: 'RGBS' }), format: 'RGB24' });
      const { largest, share } = difference(
        await samples(bicubic({ clip, ...args, format: 'RGB24' })),
        await samples(exact),
      );
      expect(largest).toBeLessThanOrEqual(1);
      expect(share).toBeLessThan(0.05);
    }
  },
);
