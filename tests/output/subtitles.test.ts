import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { render } from '../support/render.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffmpeg, ffprobe, run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const [video, output] = [folder.path('video.mkv'), folder.path('out.mkv')];
const VIDEO = { codec: 'ffv1' };

beforeAll(() => void ffmpeg(['-f', 'lavfi', '-i', 'color=s=32x32:r=10:d=60', '-c:v', 'ffv1', video]));
afterAll(folder.remove);

/** When each picture subtitle comes and goes, as FFmpeg's decoders see it. */
function shownIn(path: string) {
  const { frames } = ffprobe(path, '-select_streams', 's:0', '-show_frames');
  return frames.flatMap(({ pts_time, num_rects, end_display_time }, index) => {
    const start = Number(pts_time);
    const timed = end_display_time > 0 && end_display_time < 2 ** 31;
    return num_rects > 0
      ? [[start, timed ? start + end_display_time / 1000 : Number(frames[index + 1]?.pts_time)]]
      : [];
  });
}

function pgs(seconds: number, segments: [type: number, body: number[]][]) {
  return segments.map(([type, body]) => {
    const header = Buffer.from([0x50, 0x47, 0, 0, 0, 0, 0, 0, 0, 0, type, 0, body.length]);
    header.writeUInt32BE(seconds * 90_000, 2);
    return Buffer.concat([header, Buffer.from(body)]);
  });
}

/** Two white pixels, between two times. */
function writePgs(from: number, to: number) {
  const screen = [7, 0x80, 4, 0x38, 0x10];
  const window: [number, number[]] = [0x17, [1, 0, 0, 0, 0, 0, 0, 2, 0, 1]];
  const up = pgs(from, [
    [0x16, [...screen, 0, 0, 0x80, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0]],
    window,
    [0x14, [0, 0, 1, 235, 128, 128, 255]],
    [0x15, [0, 0, 0, 0xc0, 0, 0, 8, 0, 2, 0, 1, 1, 1, 0, 0]],
    [0x80, []],
  ]);
  const down = pgs(to, [[0x16, [...screen, 0, 1, 0, 0, 0, 0]], window, [0x80, []]]);
  writeFileSync(folder.path('disc.sup'), Buffer.concat([...up, ...down]));
}

test('a Blu-ray subtitle is taken down at a cut, and put up again after it', async () => {
  writePgs(1, 5);
  await render(
    video,
    output,
    {
      trims: [
        [0, 19],
        [80, 89],
        [40, 59],
      ],
      video: VIDEO,
    },
    { extras: [folder.path('disc.sup')] },
  );
  expect(shownIn(output)).toEqual([
    [1, 2],
    [3, 4],
  ]);
});

test('a DVD subtitle that first shows late in a VOB is found, and clipped', async () => {
  writePgs(0, 4);
  const [early, vob] = [folder.path('early.mkv'), folder.path('late.vob')];
  ffmpeg(['-fix_sub_duration', '-i', folder.path('disc.sup'), '-frames:s', '1', '-c:s', 'dvdsub', early]);
  ffmpeg([
    '-i',
    video,
    '-itsoffset',
    '40',
    '-i',
    early,
    '-map',
    '0',
    '-map',
    '1',
    '-r',
    '25',
    '-c:v',
    'mpeg2video',
    '-c:s',
    'copy',
    vob,
  ]);
  expect(await render(vob, output, { trims: [[975, 1049]], video: VIDEO })).toEqual([]);
  expect(ffprobe(output, '-select_streams', 's', '-show_packets').packets).toMatchObject([
    { pts: 1000, duration: 2000 },
  ]);
});

test('both halves of a cut ASS event survive, under numbers of their own', async () => {
  writeFileSync(folder.path('a.srt'), '1\n00:00:01,000 --> 00:00:05,000\nAcross\n');
  ffmpeg(['-i', folder.path('a.srt'), folder.path('a.ass')]);
  await render(
    video,
    output,
    {
      trims: [
        [0, 19],
        [80, 89],
        [40, 59],
      ],
      video: VIDEO,
    },
    { extras: [folder.path('a.ass')] },
  );
  run('mkvextract', [output, 'tracks', `1:${folder.path('out.ass')}`]);
  expect(readFileSync(folder.path('out.ass'), 'utf8').match(/\d:\d\d:\d\d\.\d\d/g)).toEqual([
    '0:00:01.00',
    '0:00:02.00',
    '0:00:03.00',
    '0:00:04.00',
  ]);
  expect(
    new Set(ffmpeg(['-i', output, '-map', '0:s', '-c', 'copy', '-f', 'data', '-']).toString().split('Across', 2)).size,
  ).toBe(2);
});

describe.skipIf(!hasShared)('real samples', () => {
  test("a DVD subtitle's own timer stops at the cut", async () => {
    const extras = ['vobsub.idx', 'vobsub.sub'].map((name) => shared('samples/sidecars/subtitles', name));
    const [[start, end]] = shownIn(extras[0]);
    const first = Math.ceil(start * 10) + 2;
    expect(end).toBeGreaterThan(first / 10 + 0.7);
    await render(
      video,
      output,
      {
        trims: [
          [0, 9],
          [first, first + 4],
          [0, 9],
        ],
        video: VIDEO,
      },
      { extras },
    );
    expect(shownIn(output)).toEqual([[1, expect.closeTo(1.5, 1.6)]]);
  });
});
