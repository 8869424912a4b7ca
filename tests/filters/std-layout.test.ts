import { afterAll, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { rational } from '../../src/engine/rational.ts';
import { allSpans } from '../../src/engine/timeline.ts';
import { point } from '../../src/filters/resize/index.ts';
import * as std from '../../src/filters/std/index.ts';
import { noise, noiseClip, rawClip, renderRaw, samplesOf, shapeOf } from '../support/clips.ts';
import { filteredNatively, rawInput } from '../support/native.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const samples = async (clip: Clip) => [...samplesOf(clip, await renderRaw(engine, clip))];

const EDITS: [string, (clip: Clip) => Clip][] = [
  ['hflip', (clip) => std.flipHorizontal({ clip })],
  ['vflip', (clip) => std.flipVertical({ clip })],
  ['hflip,vflip', (clip) => std.turn180({ clip })],
  ['transpose=cclock_flip', (clip) => std.transpose({ clip })],
  ['crop=10:6:4:2', (clip) => std.cropAbs({ clip, width: 10, height: 6, left: 4, top: 2 })],
  [
    'split[a][b];[b]hflip[c];[a][c]hstack',
    (clip) => std.stackHorizontal({ clips: [clip, std.flipHorizontal({ clip })] }),
  ],
  [
    'split[a][b];[b]hflip[c];[a][c]vstack',
    (clip) => std.stackVertical({ clips: [clip, std.flipHorizontal({ clip })] }),
  ],
  ['setfield=bff,separatefields', (clip) => std.separateFields({ clip, tff: false })],
];

test.each([
  ['YUV420P8', 'yuv420p', 70, 44],
  ['YUV444P16', 'yuv444p16le', 37, 22],
  ['GRAYS', 'grayf32le', 19, 10],
])("each edit of %s gives native FFmpeg's pixels", async (format, pixelFormat, width, height) => {
  const shape = shapeOf(format, width, height);
  const raw = noise(shape, 2);
  const native = filteredNatively(
    rawInput(pixelFormat, shape),
    EDITS.map(([graph]) => graph),
    raw,
  );
  for (const [index, [graph, edit]] of EDITS.entries())
    expect(Buffer.compare(await renderRaw(engine, edit(rawClip(shape, raw))), native[index]), graph).toBe(0);
});

test('borders are legal black, or the colour given', async () => {
  const clip = rawClip(shapeOf('YUV420P8', 2, 2), Uint8Array.of(1, 2, 3, 4, 5, 6));
  expect(await samples(std.addBorders({ clip, left: 2 }))).toEqual([16, 16, 1, 2, 16, 16, 3, 4, 128, 5, 128, 6]);
  expect(await samples(std.addBorders({ clip, bottom: 2, color: [7, 8, 9] }))).toEqual([
    1, 2, 3, 4, 7, 7, 7, 7, 5, 8, 6, 9,
  ]);
  const full = std.setFrameProps({ clip, _ColorRange: 0 });
  expect((await samples(std.addBorders({ clip: full, top: 2 })))[0]).toBe(0);
  expect(() => std.addBorders({ clip, left: 1 })).toThrow(
    'AddBorders: left must be a multiple of 2 for YUV420P8, got 1.',
  );
  expect(() => std.addBorders({ clip, color: [0, 0, 256] })).toThrow('color must be from 0 to 255');
});

test('an odd picture can be cropped or padded to an even one', () => {
  const clip = noiseClip(shapeOf('YUV420P8', 7, 5), 1);
  expect(std.crop({ clip, right: 1, bottom: 1 })).toMatchObject({ width: 6, height: 4 });
  expect(std.addBorders({ clip, right: 1, bottom: 1 })).toMatchObject({ width: 8, height: 6 });
});

test('a blank clip has its colour in every kind of sample, and no sound', async () => {
  expect(std.blankClip({})).toMatchObject({ width: 640, height: 480, numFrames: 240, format: { name: 'RGB24' } });
  const size = { width: 1, height: 1, length: 1 };
  expect(await samples(std.blankClip({ ...size, format: 'YUV444P10' }))).toEqual([64, 512, 512]);
  const color = [0.75, -0.25, 2 ** -20];
  expect(await samples(std.blankClip({ ...size, format: 'YUV444PS', color }))).toEqual(color);
  expect(
    await samples(point({ clip: std.blankClip({ ...size, format: 'YUV444PH', color }), format: 'YUV444PS' })),
  ).toEqual(color);

  const clip = noiseClip(shapeOf('GRAY8', 4, 4), 3);
  const blank = std.blankClip({ clip });
  expect([blank.numFrames, allSpans(blank.timeline)]).toEqual([3, []]);
  expect(allSpans(std.stackVertical({ clips: [blank, clip] }).timeline)).toEqual(allSpans(clip.timeline));
});

test.each(['YUV420P8', 'YUV411P10', 'RGBS'])(
  'the planes of an odd %s picture come apart and go together',
  async (format) => {
    const clip = noiseClip(shapeOf(format, 13, 7), 2);
    const clips = [0, 1, 2].map((planes) => std.shufflePlanes({ clips: clip, planes, colorfamily: 'gray' }));
    const joined = std.shufflePlanes({ clips, planes: [0, 0, 0], colorfamily: clip.format.family });
    expect(joined.format).toBe(clip.format);
    expect(await samples(joined)).toEqual(await samples(clip));
  },
);

test("ShufflePlanes takes VapourSynth's constants, and refuses planes that do not fit", async () => {
  const clips = noiseClip(shapeOf('YUV420P8', 8, 8), 1);
  for (const colorfamily of ['GRAY', 1]) {
    const { clip } = await std.shufflePlanes.build({ clips, planes: 1, colorfamily }, { engine });
    expect(clip).toMatchObject(shapeOf('GRAY8', 4, 4));
  }
  expect(() => std.shufflePlanes({ clips, planes: [0, 1, 2], colorfamily: 'rgb' })).toThrow(
    'planes of 8x8, 4x4, 4x4 make no RGB picture.',
  );
});

test('the properties follow the pixels', async () => {
  const clip = noiseClip(shapeOf('YUV422P8', 8, 4), 1, 1, {
    fieldOrder: 'tff',
    chromaLocation: 'top',
    sar: rational(8, 9),
  });
  const cases = [
    [std.flipVertical({ clip }), { fieldOrder: 'bff', chromaLocation: 'bottom' }],
    [std.addBorders({ clip, top: 1 }), { fieldOrder: 'bff' }],
    [std.reverse({ clip }), { fieldOrder: 'bff' }],
    [std.transpose({ clip }), { fieldOrder: 'progressive', chromaLocation: 'left', sar: rational(9, 8) }],
    [std.separateFields({ clip }), { fieldOrder: 'progressive', sar: rational(4, 9), extra: { _Field: 1 } }],
    [std.doubleWeave({ clip: std.separateFields({ clip }) }), { ...clip.props, extra: undefined }],
    [std.setFieldBased({ clip, value: 1 }), { fieldOrder: 'bff' }],
    [
      std.setFrameProps({ clip, _Matrix: 1, _ColorRange: 0, _SARNum: 64, _SARDen: 45 }),
      { matrix: 1, range: 'full', sar: rational(64, 45), fieldOrder: 'tff' },
    ],
  ] as const;
  for (const [edited, props] of cases) {
    using frame = await engine.frame(edited, 0);
    expect(edited.props).toMatchObject(props);
    expect(frame.props).toMatchObject(props);
  }
  expect(std.transpose({ clip }).format.name).toBe('YUV440P8');
});
