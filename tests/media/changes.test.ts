import { writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { rational } from '../../src/engine/rational.ts';
import { soundFormatsIn } from '../../src/media/tracks/sound-formats.ts';
import { timedSource } from '../../src/media/tracks/timed-file.ts';
import { ffmpeg, run, scratchFolder } from '../support/tools.ts';
import { record, type Recording, render, streamsOf } from './recordings.ts';
import { expectExactSeeks, framesInOrder, nativeFrames, open } from './sources.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const LOSSLESS = { video: { codec: 'x264', crf: 0 } };
const COPY = { video: { codec: 'copy' } };

/** Transport streams one after another, as they are or put into another container. */
function joined(name: string, parts: Recording[]) {
  const halves = parts.map((_, n) => folder.path(`${name}-${n}.ts`));
  const [whole, path] = [folder.path(`${name}-whole.ts`), folder.path(name)];
  writeFileSync(whole, Buffer.concat(parts.map((part, n) => record(halves[n], { frames: 25, ...part }))));
  if (name.endsWith('.ts')) return { path: whole, halves };
  ffmpeg(['-i', whole, '-c', 'copy', path]);
  return { path, halves };
}

test.each([
  ['mpeg2.ts', '-q:v 2'],
  ['h264.mkv', '-c:v libx264'],
])('%s, which goes from 4:3 to 16:9, is had in either shape', async (name, options) => {
  const { path, halves } = joined(
    name,
    ['4:3', '16:9'].map((aspect) => ({ options: `${options} -aspect ${aspect}` })),
  );
  using source = await open(path);
  expect(source.changes).toEqual([{ frame: 25, kind: 'shape', before: '4:3', after: '16:9' }]);
  expect(source.clipFor([[0, 30]])).toBe(source.clip);
  const wide = source.clipFor([[20, 49]]);
  expect([source.clip.props.sar, wide.props.sar]).toEqual([rational(8, 9), rational(32, 27)]);
  expect(source.clipFor([[30, 31]])).toBe(wide);

  const frames = await framesInOrder(wide);
  const barsOf = (frame: Buffer) => [...frame.subarray(96 * 32, 96 * 33)].filter((luma) => luma === 16).length;
  expect([24, 25].map((n) => Math.floor(barsOf(frames[n]) / 8) * 8)).toEqual([24, 0]);
  if (name === 'h264.mkv') expect(frames[30].equals(nativeFrames(halves[1], wide)[5])).toBe(true);
  await expectExactSeeks(wide, frames, [24, 25]);
  const copy = await render(path, `${path}.copy.mkv`, { ...COPY, trims: [[25, 49]] });
  expect(streamsOf(copy.path, 'v')).toMatchObject([{ display_aspect_ratio: '16:9' }]);
});

test.each(['libx264', 'mpeg4', 'libx265 -x265-params log-level=none'])(
  'a change of size is found in %s',
  async (codec) => {
    const parts = ['96x64', '192x128'].map((size) => ({ frames: 5, size, options: `-c:v ${codec}` }));
    using source = await open(joined('size.ts', parts).path);
    expect(source.changes).toEqual([{ frame: 5, kind: 'size', before: '96x64', after: '192x128' }]);
    const large = source.clipFor([[5, 9]]);
    expect([large.width, (await framesInOrder(large)).length, ...source.warnings]).toEqual([192, 10]);
  },
);

test('the field order is that of the frames that are kept', async () => {
  const parts = ['-flags +ildct -top 1', '-flags +ildct -top 0', ''].map((options) => ({ options }));
  using source = await open(joined('fields.ts', parts).path);
  expect(source.changes.map(({ frame, after }) => [frame, after])).toEqual([
    [25, 'bottom field first'],
    [50, 'progressive'],
  ]);
  expect([0, 30, 60].map((n) => source.clipFor([[n, n + 9]]).props.fieldOrder)).toEqual(['tff', 'bff', 'progressive']);
});

test.each([
  ['ac3.ts', 'ac3', '5.1(side)'],
  ['eac3.ts', 'eac3', '5.1(side)'],
  ['aac.ts', 'aac', '5.1'],
  ['ac3.mkv', 'ac3', '5.1(side)'],
])('the form of the sound of %s is known for any stretch', async (name, codec, layout) => {
  const parts = [2, 6].map((channels) => ({ frames: 50, tones: [440], options: `-c:a ${codec} -ac ${channels}` }));
  using source = await open(joined(name, parts).path);
  async function layoutsIn(start: number, end: number) {
    const span = { start: rational(start, 25), end: rational(end, 25) };
    return (await soundFormatsIn(timedSource(source), source.info.streams[1], [span])).map((format) => format.layout);
  }
  expect([await layoutsIn(0, 50), await layoutsIn(50, 100), await layoutsIn(20, 70)]).toEqual([
    ['stereo'],
    [layout],
    [layout, 'stereo'],
  ]);
  if (name.endsWith('.ts')) expect(source.changes).toMatchObject([{ frame: 50, after: '5.1 at 48 kHz', stream: 1 }]);
});

test.each([
  ['mjpeg', 'avi'],
  ['mjpeg', 'mkv'],
  ['flv', 'flv'],
  ['prores', 'mov'],
  ['libaom-av1 -cpu-used 8', 'mkv'],
])('%s in %s, which goes from 4:3 to a wider picture and back, is not squashed', async (codec, container) => {
  const parts = ['64x48', '128x48', '64x48'].map((size, n) => {
    const part = folder.path(`part-${n}.${container}`);
    ffmpeg(['-f', 'lavfi', '-i', `color=white:s=${size}:d=0.2`, '-g', '1', '-c:v', ...codec.split(' '), part]);
    return `file '${part}'\n`;
  });
  const [list, path] = [folder.path('parts.txt'), folder.path(`sizes.${container}`)];
  writeFileSync(list, parts.join(''));
  ffmpeg(['-f', 'concat', '-safe', '0', '-i', list, '-c', 'copy', path]);
  using source = await open(path);
  const sizes = source.changes.filter(({ kind }) => kind === 'size').map(({ frame, after }) => [frame, after]);
  expect(sizes).toEqual([
    [5, '128x48'],
    [10, '64x48'],
  ]);
  expect(source.clipFor([[5, 9]]).width).toBe(128);
  const frames = await framesInOrder(source.clip);
  const hasBar = (n: number) => frames[n].readUInt16LE(0) !== frames[0].readUInt16LE(0);
  expect([4, 5, 9, 10].map(hasBar)).toEqual([false, true, true, false]);
});

test.each([
  ['vob', 'ac3'],
  ['mpg', 'mp2'],
  ['mkv', 'ac3'],
])('a change of channels is found in %s with %s', async (container, codec) => {
  const parts = [1, 2].map((channels) => ({ frames: 50, tones: [440], options: `-c:a ${codec} -ac ${channels}` }));
  using source = await open(joined(`channels.${container}`, parts).path);
  expect(source.changes).toMatchObject([{ kind: 'sound', before: 'mono at 48 kHz', after: 'stereo at 48 kHz' }]);
  expect(Math.abs(source.changes[0].frame - 50)).toBeLessThanOrEqual(5);
});

test.each([
  ['left to right', [-1, 0, 0, 1], 0],
  ['top to bottom', [1, 0, 0, -1], 180],
  ['and turned', [0, 1, 1, 0], 90],
])('an MP4 that is mirrored %s opens, and is copied, as it plays', async (name, matrix, rotation) => {
  const path = folder.path(`${name}.mp4`);
  const bytes = record(path, { frames: 3, options: '-c:v libx264' });
  [0, 1, 3, 4].forEach((cell, n) => bytes.writeInt32BE(matrix[n] * 2 ** 16, bytes.indexOf('tkhd') + 44 + 4 * cell));
  writeFileSync(path, bytes);
  const turn = { 0: 'null', 90: 'transpose=cclock', 180: 'hflip,vflip' }[rotation] as string;
  const played = ffmpeg(['-i', path, '-f', 'rawvideo', '-']);
  const copy = (await render(path, `${path}.mkv`, COPY)).path;
  for (const output of [
    await render(copy, `${path}.copy.mp4`, COPY),
    await render(path, `${path}.new.mp4`, LOSSLESS),
  ]) {
    expect(ffmpeg(['-i', output.path, '-f', 'rawvideo', '-']).equals(played), output.path).toBe(true);
  }
  for (const file of [path, copy]) {
    using source = await open(file);
    expect(source.clip.props.rotation).toBe(rotation);
    const frames = Buffer.concat(await framesInOrder(source.clip));
    const turned = ffmpeg(['-f', 'rawvideo', '-s', '96x64', '-i', '-', '-vf', turn, '-f', 'rawvideo', '-'], frames);
    expect(turned.equals(played)).toBe(true);
  }
});

test.each([['--display-dimensions', '0:88x48'], []])(
  'PixelCrop is applied, and a copy keeps it %s',
  async (...display) => {
    const [whole, path] = [folder.path('whole.mp4'), folder.path('cropped.mkv')];
    record(whole, { frames: 3, options: '-c:v libx264' });
    run('mkvmerge', ['-q', '-o', path, '--cropping', '0:8,6,0,10', ...display, whole]);
    using source = await open(path);
    const { clip } = source;
    expect([clip.width, clip.height, clip.props.sar]).toEqual([88, 48, rational(1)]);
    expect(await framesInOrder(clip)).toEqual(nativeFrames(whole, clip, ['-vf', 'crop=88:48:8:6']));
    const copy = await render(path, folder.path(`copy-${display.length}.mkv`), COPY);
    expect(run('mkvinfo', [copy.path]).stdout).toContain('Pixel crop bottom: 10');
  },
);
