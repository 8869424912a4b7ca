import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { packPlanes } from '../../src/engine/frame.ts';
import { bwdif } from '../../src/filters/fields/bwdif.ts';
import { crop } from '../../src/filters/std/crop.ts';
import { splice } from '../../src/filters/std/splice.ts';
import { frameBytes, noise, noiseClip, rawClip, renderRaw, shapeOf } from '../support/clips.ts';
import { filteredNatively, rawInput } from '../support/native.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const FORMATS = [
  ['YUV420P8', 'yuv420p'],
  ['YUV411P8', 'yuv411p'],
  ['YUV422P10', 'yuv422p10le'],
  ['YUV444P12', 'yuv444p12le'],
  ['YUV420P14', 'yuv420p14le'],
  ['YUV420P16', 'yuv420p16le'],
];
/** FFmpeg's options for `field` 0 to 3. */
const MODES = ['send_frame:bff', 'send_frame:tff', 'send_field:bff', 'send_field:tff'];

const patterns = filteredNatively(
  ['-f', 'lavfi', '-i', 'testsrc2=s=164x72:r=50:d=0.2,format=yuv444p,tinterlace=interleave_top'],
  FORMATS.map(([, pixelFormat]) => `format=${pixelFormat}`),
);

test.for(FORMATS.map((names, index) => [...names, patterns[index]] as [string, string, Buffer]))(
  "%s gives native FFmpeg's pixels for each field",
  async ([format, pixelFormat, pattern]) => {
    const shape = shapeOf(format, 164, 72);
    // Noise, which reaches every extreme, then a pattern with still and moving parts.
    const raw = Buffer.concat([noise(shape, 4), pattern]);
    const plain = shape.format.bytes === 2 ? ['-cpuflags', '0'] : [];
    const native = filteredNatively(
      [...plain, ...rawInput(pixelFormat, shape)],
      MODES.map((mode) => `bwdif=${mode}`),
      raw,
    );
    // FFmpeg's outer rows depend on the sample size and its padding, so both are cropped to the rest.
    const margin = 4 << shape.format.subH;
    const inner = (video: Buffer) => {
      const clip = rawClip(shape, video.subarray(frameBytes(shape), -frameBytes(shape)));
      return renderRaw(engine, crop({ clip, top: margin, bottom: margin }));
    };
    for (const field of [0, 1, 2, 3] as const) {
      const actual = await renderRaw(engine, bwdif({ clip: rawClip(shape, raw), field }));
      expect(actual.length).toBe(native[field].length);
      expect(Buffer.compare(await inner(actual), await inner(native[field])), MODES[field]).toBe(0);
    }
  },
);

test.each([
  ['tff', -2, 3],
  ['bff', -2, 2],
  ['tff', -1, 1],
  ['bff', -1, 0],
  ['progressive', undefined, 3],
] as const)('on a %s source, field %s acts as %i', async (fieldOrder, field, same) => {
  const clip = noiseClip(shapeOf('YUV420P8', 32, 24), 3, 1, { fieldOrder });
  const following = bwdif({ clip, field });
  expect(await renderRaw(engine, following)).toEqual(await renderRaw(engine, bwdif({ clip, field: same })));
  using frame = await engine.frame(following, 1);
  expect(frame.props.fieldOrder).toBe('progressive');
});

test('neighbours with different strides, and preview bands, give the same pixels', async () => {
  const windowed = crop({ clip: noiseClip(shapeOf('YUV420P8', 200, 40), 2), left: 150 });
  const clip = splice({ clips: [windowed, noiseClip(shapeOf('YUV420P8', 50, 40), 2)] });
  const expected = await renderRaw(engine, bwdif({ clip: rawClip(clip, await renderRaw(engine, clip)) }));
  using frame = await engine.frame(bwdif({ clip }), 3, { interactive: true });
  expect(Buffer.from(packPlanes(frame.planes))).toEqual(expected.subarray(3 * frameBytes(clip), 4 * frameBytes(clip)));
});
