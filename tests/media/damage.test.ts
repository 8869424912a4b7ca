import { readFileSync, writeFileSync } from 'node:fs';
import { host } from '#host';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { probeFile } from '../../src/media/probe.ts';
import { seededRandom } from '../support/clips.ts';
import { ffmpeg, ffprobe, scratchFolder } from '../support/tools.ts';
import { record, render, samplesIn } from './recordings.ts';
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

const FRAMES = 60;
const MPEG2 = '-c:v mpeg2video -g 12 -bf 2 -q:v 2';
const X264 = '-c:v libx264 -crf 12 -x264-params keyint=12:min-keyint=12:scenecut=0:b-adapt=0';

/** Gives a clean file and a copy that `spoil` has changed. */
function spoiled(name: string, options: string, spoil: (bytes: Buffer, clean: string) => Uint8Array) {
  const [clean, path] = [folder.path(`clean-${name}`), folder.path(name)];
  ffmpeg([...movingPicture(FRAMES), ...options.split(' '), clean]);
  writeFileSync(path, spoil(readFileSync(clean), clean));
  return { clean, path };
}

const packetsOf = (path: string): { pos: string }[] => ffprobe(path, '-select_streams', 'v', '-show_packets').packets;

describe('a file that is not a video gets one clear sentence', () => {
  const random = seededRandom(1);
  test.each([
    ['empty.mp4', '', 'empty.mp4 is empty.'],
    ['notes.mkv', 'Dear diary,\nnothing was filmed today.\n'.repeat(50), 'notes.mkv is a text file, not a video.'],
    ['film.srt', '1\n00:00:01,000 --> 00:00:02,000\nHello\n', 'film.srt has no video, only subtitles.'],
    ['junk.ts', Uint8Array.from({ length: 5000 }, () => random() * 256), 'junk.ts is not a video or audio file'],
  ])('%s', async (name, content, message) => {
    writeFileSync(folder.path(name), content);
    await expect(open(folder.path(name))).rejects.toMatchObject({
      name: 'UserError',
      message: expect.stringContaining(message),
    });
  });

  test('sound with cover art can be probed, but not opened', async () => {
    const path = folder.path('song.flac');
    const inputs = ['-f', 'lavfi', '-i', 'sine=d=0.2', '-f', 'lavfi', '-i', 'color=s=16x16:d=0.04'];
    ffmpeg([...inputs, '-map', '0', '-map', '1', '-c:v', 'png', '-disposition:v', 'attached_pic', path]);
    expect((await probeFile(await host.open({ path }))).streams).toMatchObject([
      { type: 'audio', codec: 'flac', sampleRate: 44100, channelLayout: 'mono', bitDepth: 16 },
      { type: 'attachment' },
    ]);
    await expect(open(path)).rejects.toThrow('song.flac has no video, only sound.');
  });

  test('an MP4 that lost its index', async () => {
    const { path } = spoiled('lost.mp4', X264, (bytes) => bytes.subarray(0, bytes.length / 2));
    await expect(open(path)).rejects.toThrow('lost.mp4 is cut short before its index');
  });
});

test.each([
  ['cut.ts', MPEG2],
  ['cut.vob', MPEG2],
  ['cut.mkv', X264],
  ['cut.mp4', `${X264} -movflags faststart`],
  ['cut.avi', '-c:v huffyuv'],
  ['cut.y4m', '-pix_fmt yuv420p'],
])('the truncated %s opens as far as it goes', async (name, options) => {
  const { clean, path } = spoiled(name, options, (bytes) => bytes.subarray(0, Math.floor(0.6 * bytes.length) | 1));
  using source = await open(path);
  const { clip, warnings } = source;
  expect(warnings).toEqual([`${name} is cut short. It opens as far as it goes: ${clip.numFrames} frames.`]);
  expect(rateOf(clip)).toBe('25/1');
  const frames = await framesInOrder(clip);
  expect(frames.length).toBeGreaterThan(28);
  expect(Buffer.concat(frames.slice(0, 26)).equals(Buffer.concat(nativeFrames(clean, clip).slice(0, 26)))).toBe(true);
});

test.each([
  ['late-mpeg2.ts', MPEG2],
  ['late-h264.ts', `${X264}:open-gop=1`],
])('%s, which starts in mid-group, opens at its first whole picture', async (name, options) => {
  const { clean, path } = spoiled(name, options, (bytes, from) => bytes.subarray(Number(packetsOf(from)[4].pos) + 77));
  using source = await open(path);
  const frames = await framesInOrder(source.clip);
  expect(Buffer.concat(frames).equals(Buffer.concat(nativeFrames(clean, source.clip).slice(12)))).toBe(true);
  expect(source.warnings).toEqual([]);
});

test.each([
  ['hole-mpeg2.ts', MPEG2, 27, 30],
  ['hole-h264.ts', X264, 27, 30],
  ['hole-key.ts', X264, 22, 26],
])('%s carries on in sync after a hole, and says where it is', async (name, options, first, last) => {
  const { clean, path } = spoiled(name, options, (bytes, from) => {
    const [start, end] = [first, last].map((packet) => Number(packetsOf(from)[packet].pos));
    return Buffer.concat([bytes.subarray(0, start + 188), bytes.subarray(end + 200)]);
  });
  using source = await open(path);
  const { clip, warnings } = source;
  expect(warnings).toEqual([
    expect.stringMatching(/^hole.* is damaged from frame 2\d to [23]\d \(0:00:0[01]\.\d\d to 0:00:01\.\d\d\)\./),
  ]);
  expect([clip.numFrames, rateOf(clip)]).toEqual([FRAMES, '25/1']);
  const [frames, truth] = [await framesInOrder(clip), nativeFrames(clean, clip)];
  expect([...frames.keys()].filter((n) => (n < 20 || n >= 36) && !frames[n].equals(truth[n]))).toEqual([]);
  await expectExactSeeks(clip, frames, [28, 31, 35]);
});

test.each(['ffv1', 'msmpeg4v2'])('seeks are right in %s in an AVI that lost its index', async (codec) => {
  const { path } = spoiled(`${codec}.avi`, `-c:v ${codec} -g 12`, (bytes) => bytes.subarray(0, bytes.length >> 1));
  using source = await open(path);
  await expectExactSeeks(source.clip, await framesInOrder(source.clip), [17]);
});

test.each([
  ['mpeg4.avi', '-c:v mpeg4 -g 12 -bf 2 -q:v 3'],
  ['mjpeg.avi', '-c:v mjpeg'],
  ['huffyuv.avi', '-c:v huffyuv'],
  ['h264.mov', X264],
])('%s keeps its frames and its sound in place after a stretch of zeros', async (name, options) => {
  const [clean, path] = [folder.path(`whole-${name}`), folder.path(name)];
  const bytes = record(clean, { frames: FRAMES, tones: [333], options: `${options} -c:a pcm_s16le` });
  const [start, end] = [26, 32].map((packet) => Number(packetsOf(clean)[packet].pos) + 20);
  writeFileSync(path, bytes.fill(0, start, end));
  using source = await open(path);
  const { clip, codec, damage } = source;
  expect([clip.numFrames, rateOf(clip), damage.length]).toEqual([FRAMES, '25/1', 1]);
  const [[first, last]] = damage;
  expect([first >= 24 && first <= 27, last >= 31 && last <= 33], String(damage)).toEqual([true, true]);
  const whole = (frames: Buffer[]) => frames.filter((_, n) => n < 24 || n >= 36);
  expectSameFrames(codec.name, clip, whole(await framesInOrder(clip)), whole(nativeFrames(clean, clip)));
  const copy = await render(path, `${path}.mkv`, { video: { codec: 'copy' }, audio: { codec: 'flac' } });
  expect(copy.said).toContain(`${name} is damaged from frame ${first} to ${last} (`);
  const later = (file: string) => Buffer.from(samplesIn(file).slice(100_000, 110_000).buffer);
  expect(later(copy.path).equals(later(clean))).toBe(true);
});

test.each(['mpeg4', 'mjpeg'])(
  'an AVI of %s that lost only a chunk of its sound stays in sync, and says so',
  async (codec) => {
    const [clean, path] = [folder.path(`heard-${codec}.avi`), folder.path(`unheard-${codec}.avi`)];
    const bytes = record(clean, { frames: FRAMES, tones: [333], options: `-c:v ${codec} -c:a pcm_s16le` });
    const { pos, size, pts_time } = ffprobe(clean, '-select_streams', 'a', '-show_packets').packets[40];
    writeFileSync(path, bytes.fill(0, Number(pos) - 8, Number(pos) + Number(size)));
    const copy = await render(path, `${path}.mkv`, { video: { codec: 'copy' }, audio: { codec: 'flac' } });
    expect(copy.said).toContain(`has lost its sound from 0:00:0${Number(pts_time).toFixed(2)} to 0:00:0`);
    expect(copy.said).not.toContain('damaged');
    const later = (file: string) => Buffer.from(samplesIn(file).slice(100_000, 110_000).buffer);
    expect(later(copy.path).equals(later(clean))).toBe(true);
  },
);

test("a hole in a TS that leaves the video's count of packets unbroken is found by the sound's", async () => {
  const path = folder.path('sixteen.ts');
  const bytes = record(path, { frames: 200, size: '32x32', tones: [333], options: '-g 12' });
  const starts = packetsOf(path).map(({ pos }) => Number(pos));
  const last = starts.findIndex((at, n) => n > 40 && ((bytes[at + 3] - bytes[starts[30] + 3]) & 15) === 0);
  writeFileSync(path, Buffer.concat([bytes.subarray(0, starts[30]), bytes.subarray(starts[last])]));
  using source = await open(path);
  expect(source.damage).toHaveLength(1);
  const [[first, end]] = source.damage;
  expect([first >= 29 && first <= 30, end >= last - 1 && end <= last], `${first} ${end} ${last}`).toEqual([true, true]);
});

test.each([
  [30, 61, /^gap.ts is damaged from frame 29 to 60 \(0:00:01.16 to 0:00:02.44\)/],
  [24, 360, /^gap.ts skips 13.4 seconds at 0:00:00.96\./],
])('a TS that lost whole pictures, %i to %i, says so', async (first, end, warning) => {
  const path = folder.path('gap.ts');
  const bytes = record(path, { frames: 400, size: '32x32', options: '-g 12' });
  const [from, to] = [first, end].map((packet) => Number(packetsOf(path)[packet].pos));
  writeFileSync(path, Buffer.concat([bytes.subarray(0, from), bytes.subarray(to)]));
  using source = await open(path);
  expect(source.warnings).toEqual([expect.stringMatching(warning)]);
});

test('a long stretch of MJPEG that does not decode costs a few runs of the decoder, not a few for each frame', async () => {
  const path = folder.path('noise.mov');
  const bytes = record(path, { frames: 400, size: '32x32', options: '-c:v mjpeg' });
  writeFileSync(path, bytes.fill(0x55, Number(packetsOf(path)[10].pos), bytes.lastIndexOf('moov') - 4));
  using source = await open(path);
  const reads = vi.spyOn(source.file, 'read');
  expect(await framesInOrder(source.clip)).toHaveLength(400);
  expect(source.damage).toEqual([[10, 399]]);
  expect(reads.mock.calls.length).toBeLessThan(100);
});

test('a stretch of zeros in an FLV is reported, and its frames keep their places', async () => {
  const { path } = spoiled('scratched.flv', X264, (bytes, from) =>
    bytes.fill(0, Number(packetsOf(from)[26].pos) + 40, Number(packetsOf(from)[36].pos)),
  );
  using source = await open(path);
  expect([source.clip.numFrames, rateOf(source.clip)]).toEqual([FRAMES, '25/1']);
  await framesInOrder(source.clip);
  expect(source.warnings).toEqual([expect.stringMatching(/^scratched.flv is damaged from frame 2\d to 35 /)]);
});

test('a zeroed sector in a VOB is reported', async () => {
  const { path } = spoiled('scratched.vob', MPEG2, (bytes) => bytes.fill(0, 30 * 2048, 34 * 2048));
  using source = await open(path);
  expect(source.warnings).toEqual([expect.stringContaining('scratched.vob is damaged from frame')]);
  expect([source.clip.numFrames, rateOf(source.clip)]).toEqual([FRAMES, '25/1']);
});

test('a frame that does not decode repeats the one before, in any order', async () => {
  const { clean, path } = spoiled('blank.mp4', `${X264}:bframes=0`, (bytes, from) => {
    // A length that overruns the packet makes the decoder refuse it.
    bytes[Number(packetsOf(from)[23].pos)] = 0x7f;
    return bytes;
  });
  using source = await open(path);
  const truth = nativeFrames(clean, source.clip);
  expect((await seek(source.clip, 23)).bytes.equals(truth[22])).toBe(true);
  const frames = await framesInOrder(source.clip);
  expect([...frames.keys()].filter((n) => !frames[n].equals(truth[n === 23 ? 22 : n]))).toEqual([]);
  expect(source.warnings).toEqual([expect.stringContaining('blank.mp4 is damaged at frame 23 (0:00:00.92).')]);
});

test('opening shows the first picture early, reports progress and can be cancelled', async () => {
  const { clean } = spoiled('early.ts', MPEG2, (bytes) => bytes);
  const early: ReturnType<typeof seek>[] = [];
  const progress: number[] = [];
  using source = await open(clean, {
    onFirstPicture: (clip) => early.push(seek(clip, 0)),
    onProgress: (fraction) => progress.push(fraction),
  });
  expect([early.length, progress.at(-1)]).toEqual([1, 1]);
  expect((await early[0]).bytes.equals((await seek(source.clip, 0)).bytes)).toBe(true);
  const stop = new AbortController();
  const opening = open(clean, { signal: stop.signal, onFirstPicture: () => stop.abort() });
  await expect(opening).rejects.toMatchObject({ name: 'AbortError' });
});

test('transport packets that are sent twice count once, wherever the reads end', async () => {
  const PACKET = 188;
  const twice = (bytes: Buffer) => {
    const packets = Array.from({ length: bytes.length / PACKET }, (_, n) =>
      bytes.subarray(n * PACKET, (n + 1) * PACKET),
    );
    // One packet more in front moves each seam between blocks from within a pair to beside it, or the reverse.
    return [0, 1].map((lead) => Buffer.concat([...packets.slice(0, lead), ...packets.flatMap((each) => [each, each])]));
  };
  const { clean, path } = spoiled('twice.ts', MPEG2, (bytes) => bytes);
  using original = await open(clean);
  const wanted = await framesInOrder(original.clip);
  for (const bytes of twice(readFileSync(clean))) {
    expect(bytes.length).toBeGreaterThan(2 ** 19);
    writeFileSync(path, bytes);
    using source = await open(path);
    expect(source.warnings).toEqual([]);
    expect(Buffer.concat(await framesInOrder(source.clip)).equals(Buffer.concat(wanted))).toBe(true);
  }
});
