import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { ffmpeg, run, scratchFolder } from '../support/tools.ts';
import {
  expectExactSeeks,
  expectSameFrames,
  framesInOrder,
  movingPicture,
  nativeFrames,
  open,
  rateOf,
  seek,
} from './sources.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const FRAMES = 30;
const MPEG2 = '-c:v mpeg2video -g 9 -bf 2 -q:v 4';
const X264 = '-c:v libx264 -x264-params keyint=10:min-keyint=10:scenecut=0:bframes=3:b-adapt=0';
const X265 = '-c:v libx265 -x265-params log-level=none:keyint=10:min-keyint=10:scenecut=0:b-adapt=0:pools=1';
const AV1 = '-c:v libaom-av1 -cpu-used 8 -g 10';
const MPEG4 = '-c:v mpeg4 -g 9 -bf 2 -q:v 4';

function make(name: string, options: string, input = movingPicture(FRAMES)) {
  ffmpeg([...input, ...options.split(' ').filter(Boolean), folder.path(name)]);
  return folder.path(name);
}

describe("frames equal native FFmpeg's, in order and after a seek", () => {
  test.each([
    ['mpeg2.ts', MPEG2, 'YUV420P8'],
    ['mpeg2.vob', MPEG2, 'YUV420P8'],
    ['mpeg2.m2v', `${MPEG2} -pix_fmt yuv422p`, 'YUV422P8'],
    ['mpeg2.mkv', MPEG2, 'YUV420P8'],
    ['mpeg2.mxf', MPEG2, 'YUV420P8'],
    ['mpeg1.mpg', '-c:v mpeg1video -g 9 -bf 2', 'YUV420P8'],
    ['open-gop.m2ts', `${X264}:open-gop=1:slices=3`, 'YUV420P8'],
    ['open-gop.h264', `${X264}:open-gop=1:weightp=2:interlaced=1`, 'YUV420P8'],
    ['open-gop.mp4', `${X264}:open-gop=1 -pix_fmt yuv422p10le`, 'YUV422P10'],
    ['fragmented.mp4', `${X264} -movflags frag_keyframe+empty_moov`, 'YUV420P8'],
    ['refresh.ts', `${X264}:intra-refresh=1:bframes=0:ref=1`, 'YUV420P8'],
    ['h264.avi', X264, 'YUV420P8'],
    ['h264.flv', X264, 'YUV420P8'],
    ['rgb.mkv', '-c:v libx264rgb -g 10', 'RGB24'],
    ['hevc.ts', X265, 'YUV420P8'],
    ['hevc.hevc', `${X265}:open-gop=0:radl=2`, 'YUV420P8'],
    ['hevc.mkv', `${X265} -pix_fmt yuv444p12le`, 'YUV444P12'],
    ['mpeg4.avi', MPEG4, 'YUV420P8'],
    ['mpeg4.mp4', MPEG4, 'YUV420P8'],
    ['av1.mp4', `${AV1} -denoise-noise-level 20`, 'YUV420P8'],
    ['av1.mkv', `${AV1} -usage realtime -pix_fmt yuv420p10le -s 95x63`, 'YUV420P10'],
    ['av1.webm', `${AV1} -usage realtime -pix_fmt yuv444p12le`, 'YUV444P12'],
    ['vp8.webm', '-c:v libvpx -g 10', 'YUV420P8'],
    ['vp9.webm', '-c:v libvpx-vp9 -g 10 -cpu-used 8', 'YUV420P8'],
    ['wmv2.wmv', '-c:v wmv2 -g 10 -q:v 4', 'YUV420P8'],
    ['prores.mkv', '-c:v prores', 'YUV422P10'],
    ['ffv1.mkv', '-c:v ffv1 -g 10 -pix_fmt gray16le', 'GRAY16'],
    ['huffyuv.avi', '-c:v huffyuv -pix_fmt yuv422p', 'YUV422P8'],
    ['utvideo.avi', '-c:v utvideo -pix_fmt gbrp', 'RGB24'],
    ['mjpeg.avi', '-c:v mjpeg', 'YUV420P8'],
    ['v210.mov', '-c:v v210', 'YUV422P10'],
    ['palette.avi', '-c:v rawvideo -pix_fmt pal8', 'RGB24'],
    ['qtrle.mov', '-c:v qtrle -g 10', 'RGB24'],
    ['deep.y4m', '-pix_fmt yuv420p10le -strict -1', 'YUV420P10'],
  ])('%s', async (name, options, format) => {
    const path = make(name, options);
    using source = await open(path);
    const { clip, codec, keyframes } = source;
    const frames = await framesInOrder(clip);
    expectSameFrames(codec.name, clip, frames, nativeFrames(path, clip));
    const key = keyframes.at(-2)?.frame ?? FRAMES - 5;
    await expectExactSeeks(clip, frames, [key - 1, key]);
    expect([clip.format.name, rateOf(clip), source.warnings]).toEqual([format, '25/1', []]);
  });
});

test('a seek works where only the first keyframe has the sequence headers', async () => {
  const stream = readFileSync(make('headers.h264', X264)).toString('latin1').split('\0\0\x01');
  const isHeader = (unit: string) => [7, 8].includes(unit.charCodeAt(0) & 31);
  const path = folder.path('headers-once.h264');
  writeFileSync(path, stream.filter((unit, i) => i < 3 || !isHeader(unit)).join('\0\0\x01'), 'latin1');
  using source = await open(path);
  expect(source.keyframes.map(({ frame }) => frame)).toEqual([0, 10, 20]);
  await expectExactSeeks(source.clip, nativeFrames(path, source.clip), [25]);
});

test("packed B-frames come in order, and an AVI's dropped frames repeat the one before", async () => {
  // Xvid's delay leaves an empty slot after the first frame.
  const path = make('packed.avi', '-c:v libxvid -g 9 -bf 2 -q:v 4');
  using source = await open(path);
  const { clip } = source;
  const [frames, native] = [await framesInOrder(clip), nativeFrames(path, clip)];
  expectSameFrames('mpeg4', clip, frames, [native[0], ...native]);
  await expectExactSeeks(clip, frames, [1, source.keyframes[2].frame - 1]);
  expect([rateOf(clip), source.warnings]).toEqual(['25/1', []]);
});

test('an edit list hides the frames before its start', async () => {
  const path = make('edited.mp4', '-c copy', ['-ss', '0.2', '-i', make('whole.mp4', X264)]);
  using source = await open(path);
  const { clip, hiddenFrames, keyframes } = source;
  expect([clip.numFrames, hiddenFrames, keyframes.map(({ frame }) => frame)]).toEqual([25, 5, [0, 5, 15]]);
  expectSameFrames('h264', clip, await framesInOrder(clip), nativeFrames(path, clip));
});

describe('packed samples', () => {
  test.each([
    ['yuyv.avi', '-c:v rawvideo -pix_fmt yuyv422', 'yuv422p'],
    ['alpha.mov', '-c:v prores_ks -pix_fmt yuva444p10le', 'yuv444p12le'],
  ])('%s becomes planar', async (name, options, planar) => {
    const path = make(name, options, movingPicture(2));
    using source = await open(path);
    const { clip, codec } = source;
    expectSameFrames(codec.name, clip, await framesInOrder(clip), nativeFrames(path, clip, ['-pix_fmt', planar]));
  });

  test('RGB planes are red, green and blue', async () => {
    using source = await open(
      make('colour.png', '-frames 1', ['-f', 'lavfi', '-i', 'color=0x102030:2x2,format=rgb24']),
    );
    expect([...(await seek(source.clip, 0)).bytes]).toEqual([16, 16, 16, 16, 32, 32, 32, 32, 48, 48, 48, 48]);
  });
});

test.each([
  ['still.png', '-pix_fmt rgb48be', 'RGB48'],
  ['still.jpg', '-pix_fmt yuvj444p', 'YUV444P8'],
  ['still.bmp', '', 'RGB24'],
  ['still.tiff', '-pix_fmt gray', 'GRAY8'],
])('the image %s is a clip of one frame', async (name, options, format) => {
  const path = make(name, `-frames 1 ${options}`, ['-f', 'lavfi', '-i', 'testsrc=s=33x21']);
  using source = await open(path);
  const { clip, codec } = source;
  expect([clip.numFrames, clip.width, clip.height, clip.format.name]).toEqual([1, 33, 21, format]);
  expectSameFrames(codec.name, clip, await framesInOrder(clip), nativeFrames(path, clip));
});

describe('properties', () => {
  test('colour, pixel aspect and field order come from the stream', async () => {
    const colour = '-colorspace bt470bg -color_primaries bt470bg -color_trc smpte170m -color_range pc';
    using source = await open(make('tags.ts', `${X264}:bff=1:chromaloc=1 ${colour} -vf setsar=16/11,setfield=bff`));
    const props = { matrix: 5, primaries: 5, transfer: 6, range: 'full', chromaLocation: 'center', fieldOrder: 'bff' };
    expect(source.clip.props).toMatchObject({ ...props, sar: { num: 16, den: 11 } });
    expect((await seek(source.clip, 7)).props).toEqual(source.clip.props);
  });

  test('HDR10 metadata is read', async () => {
    const display = 'master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50)';
    using source = await open(make('hdr.mp4', `${X265}:${display}:max-cll=900,300 -pix_fmt yuv420p10le -frames 2`));
    const mastering = { red: [0.68, 0.32], green: [0.265, 0.69], luminanceMax: 1000, luminanceMin: 0.005 };
    expect(source.clip.props).toMatchObject({ mastering, maxCll: 900, maxFall: 300 });
  });

  test("Matroska's aspect ratio and rotation overrule the stream", async () => {
    const path = folder.path('turned.mkv');
    const options = ['--display-dimensions', '0:192x64', '--projection-pose-roll', '0:90'];
    run('mkvmerge', ['-o', path, ...options, make('plain.mp4', `${X264} -frames 2`)]);
    using source = await open(path);
    expect(source.clip.props).toMatchObject({ sar: { num: 2, den: 1 }, rotation: 90 });
  });

  test('a lossless capture keeps its field order', async () => {
    using source = await open(make('capture.mkv', '-c:v ffv1 -vf setfield=tff -frames 2'));
    expect(source.clip.props.fieldOrder).toBe('tff');
  });
});

describe('AV1', () => {
  test('can be copied', async () => {
    using source = await open(make('av1.ivf', AV1));
    const frames = [];
    for await (const { frame } of source.videoPackets(2)) frames.push(frame);
    expect(frames).toEqual([20, 21, 22, 23, 24, 25, 26, 27, 28, 29]);
  });

  test('is scaled where its size changes, and has neutral chroma where it is grey', async () => {
    const white = (size: string) => ['-f', 'lavfi', '-i', `color=white:s=${size}:d=0.2`];
    const parts = ['96x64', '48x32'].map((size) =>
      readFileSync(make(`${size}.ivf`, `${AV1} -pix_fmt gray`, white(size))),
    );
    // Each IVF file has a header of 32 bytes.
    writeFileSync(folder.path('sizes.ivf'), Buffer.concat([parts[0], parts[1].subarray(32)]));
    using source = await open(folder.path('sizes.ivf'));
    const { bytes: samples } = await seek(source.clip, 9);
    expect([source.warnings, samples.length, samples[96 * 64 - 1], samples.at(-1)]).toEqual([
      [],
      96 * 64 * 1.5,
      255,
      128,
    ]);
  });
});
