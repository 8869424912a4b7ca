import { writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { seededRandom } from '../support/clips.ts';
import { makeNumbered, MPEG2, readBeeps, readFrameTimes, readNumbers } from '../support/numbered.ts';
import { complaintsAbout } from '../support/complaints.ts';
import { render } from '../support/render.ts';
import { ffmpeg, ffprobe, run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const FRAMES = 600;
const AC3_PACKET = 1536 / 48_000;
const FAST = { codec: 'x264', preset: 'ultrafast' };
const srtTime = (seconds: number) => new Date(Math.round(seconds * 1000)).toISOString().slice(11, 23).replace('.', ',');

/** Fifty ranges in no order. Each has one marked frame, a multiple of 10, at least two frames from its ends. */
const random = seededRandom(4);
const trims = Array.from({ length: 50 }, (_, index) => {
  const mark = 10 + ((index * 17) % 58) * 10;
  return [mark - 2 - Math.floor(random() * 3), mark + 2 + Math.floor(random() * 3)];
});
const kept = trims.flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (_, n) => first + n));
const marks = Array.from({ length: FRAMES / 10 }, (_, index) => 10 * index);

const RATES = {
  constant: { timeOf: (n: number) => (n * 1001) / 30_000, retime: [] },
  variable: {
    timeOf: (n: number) => n * 0.04 + Math.max(0, n - 205) * 0.02 + (n % 2) * 0.007,
    retime: [
      '-vf',
      "settb=1/1000,setpts='N*40+max(0,N-205)*20+mod(N,2)*7'",
      '-vsync',
      'passthrough',
      '-enc_time_base',
      '1/1000',
    ],
  },
};

function largestGap(actual: number[], expected: number[]) {
  expect(actual.length).toBe(expected.length);
  return Math.max(...actual.map((value, index) => Math.abs(value - expected[index])));
}

describe.each(Object.entries(RATES))('50 cuts at a %s rate', (name, { timeOf, retime }) => {
  const [source, output] = [`${name}.mkv`, `${name}-out.mkv`].map((file) => folder.path(file));
  const starts = [0];
  for (const n of kept) starts.push(starts.at(-1)! + timeOf(n + 1) - timeOf(n));
  const markTimes = kept.flatMap((n, index) => (n % 10 === 0 ? [starts[index]] : []));

  beforeAll(() => {
    const encode = [...retime, '-c:v', 'libx264', '-preset', 'veryfast', '-g', '24', '-c:a', 'ac3'];
    const plain = makeNumbered(folder.path(`${name}-plain.mkv`), {
      frames: FRAMES,
      rate: '30000/1001',
      beeps: marks.map(timeOf),
      encode,
    });
    // FFmpeg's AC-3 starts early by its delay, and so moves the pictures later.
    const lead = readFrameTimes(plain)[0];
    const at = (n: number) => srtTime(timeOf(n) + lead);
    writeFileSync(
      folder.path('cues.srt'),
      marks.map((n, i) => `${i + 1}\n${at(n)} --> ${at(n + 5)}\nframe ${n}\n`).join('\n'),
    );
    const chapter = (n: number, i: number) =>
      `CHAPTER${i + 1}=${at(n).replace(',', '.')}\nCHAPTER${i + 1}NAME=frame ${n}\n`;
    writeFileSync(folder.path('chapters.txt'), marks.map(chapter).join(''));
    const sidecars = [folder.path('cues.srt'), '--chapters', folder.path('chapters.txt')];
    expect(run('mkvmerge', ['-q', '-o', source, plain, ...sidecars]).stdout).toBe('');
  });

  test('frames, copied audio, subtitles and chapters are all in place', async () => {
    expect(await render(source, output, { trims, video: FAST })).toEqual([]);
    expect(complaintsAbout(output)).toBe('');
    expect(readNumbers(output)).toEqual(kept);
    expect(largestGap(readFrameTimes(output), starts.slice(0, -1))).toBeLessThan(0.00051);
    expect(largestGap(readBeeps(output), markTimes)).toBeLessThan(AC3_PACKET);
    expect(largestGap(readBeeps(output, true), markTimes)).toBeLessThan(AC3_PACKET);

    const cues = ffprobe(output, '-select_streams', 's', '-show_entries', 'packet=pts_time,duration_time').packets;
    expect(
      largestGap(
        cues.map((cue) => Number(cue.pts_time)),
        markTimes,
      ),
    ).toBeLessThan(0.0021);
    const ends = trims.map((_, index) => starts[trims.slice(0, index + 1).reduce((sum, [a, b]) => sum + b - a + 1, 0)]);
    expect(
      largestGap(
        cues.map((cue) => Number(cue.pts_time) + Number(cue.duration_time)),
        ends,
      ),
    ).toBeLessThan(0.0031);

    const { chapters } = ffprobe(output, '-show_chapters');
    const keyframes = ffprobe(output, '-select_streams', 'v', '-show_packets').packets.filter(
      ({ flags }) => flags[0] === 'K',
    );
    expect(keyframes.map(({ pts_time }) => pts_time)).toEqual(
      expect.arrayContaining(chapters.map(({ start_time }) => start_time)),
    );
    const onMarks = kept
      .filter((n) => n % 10 === 0)
      .map((n) => chapters.find(({ tags }) => tags.title === `frame ${n}`));
    expect(
      largestGap(
        onMarks.map(({ start_time }) => Number(start_time)),
        markTimes,
      ),
    ).toBeLessThan(0.00051);
  });

  test.each(name === 'constant' ? ['flac', 'pcm', 'opus', 'aac', 'ac3'] : ['flac'])(
    '%s audio is within 2 ms at every cut',
    async (codec) => {
      await render(source, output, { trims, video: FAST, audio: { codec }, keep: { subtitles: false } });
      expect(complaintsAbout(output)).toBe('');
      expect(largestGap(readBeeps(output), markTimes)).toBeLessThan(0.002);
    },
  );
});

test('lossless audio is cut to the very sample', async () => {
  const [source, output] = [folder.path('noise.mkv'), folder.path('noise-out.mkv')];
  ffmpeg([
    '-f',
    'lavfi',
    '-i',
    'testsrc2=s=64x48:r=30000/1001:d=4',
    '-f',
    'lavfi',
    '-i',
    'anoisesrc=r=44100:d=4:seed=1',
    '-c:a',
    'flac',
    '-sample_fmt',
    's16',
    source,
  ]);
  await render(source, output, {
    trims: [
      [70, 99],
      [7, 36],
    ],
    video: FAST,
    audio: { codec: 'pcm' },
  });
  const samples = (path: string) => ffmpeg(['-i', path, '-f', 's16le', '-']);
  const byteOf = (frame: number) => 2 * Math.round((frame * 1001 * 44_100) / 30_000);
  const expected = [70, 7].map((first) => samples(source).subarray(byteOf(first), byteOf(first) + byteOf(30)));
  expect(Buffer.compare(samples(output), Buffer.concat(expected))).toBe(0);
});

describe.each([
  ['far into a transport stream', 'far.ts', 6000, []],
  ['across a timestamp wrap', 'wrap.ts', 300, ['-output_ts_offset', '95437']],
  ['in a program stream', 'disc.vob', 4000, []],
])('cuts %s', (_, name, frames, options) => {
  test.each([
    ['copy', AC3_PACKET],
    ['flac', 0.002],
  ])('keep %s audio in sync', async (codec, tolerance) => {
    const source = folder.path(name);
    if (codec === 'copy') makeNumbered(source, { frames, encode: [...MPEG2, '-c:a', 'ac3', ...options] });
    const output = folder.path('far-out.mkv');
    await render(source, output, {
      trims: [
        [frames - 22, frames - 13],
        [3, 12],
        [198, 207],
      ],
      video: FAST,
      audio: { codec },
    });
    expect(readNumbers(output).filter((__, n) => n % 10 === 0)).toEqual([(frames - 22) % 4096, 3, 198]);
    expect(
      largestGap(
        readBeeps(output),
        [2, 7, 12, 17, 22, 27].map((n) => n / 25),
      ),
    ).toBeLessThan(tolerance);
  });
});

test('recordings joined end to end, with a jump in their clock, stay in sync', async () => {
  const part = (name: string, offset: string) =>
    makeNumbered(folder.path(name), {
      frames: 50,
      beeps: [0.2, 1.8],
      encode: [...MPEG2, '-c:a', 'ac3', '-output_ts_offset', offset],
    });
  writeFileSync(folder.path('joined.ts'), run('cat', [part('a.ts', '500'), part('b.ts', '20')]).bytes);
  for (const [codec, tolerance] of [
    ['copy', AC3_PACKET],
    ['flac', 0.002],
  ] as const) {
    await render(folder.path('joined.ts'), folder.path('joined.mkv'), {
      trims: [[38, 67]],
      video: FAST,
      audio: { codec },
    });
    expect(largestGap(readBeeps(folder.path('joined.mkv')), [7 / 25, 17 / 25])).toBeLessThan(tolerance);
  }
});

test.each([0.4, -0.4])('audio that starts %f s from the video keeps its place', async (offset) => {
  const [plain, source, output] = ['plain.ts', 'offset.ts', 'offset.mkv'].map((name) => folder.path(name));
  makeNumbered(plain, { frames: 50, beeps: [0.6, 1.2] });
  ffmpeg(['-i', plain, '-itsoffset', String(offset), '-i', plain, '-map', '0:v', '-map', '1:a', '-c', 'copy', source]);
  const expected = readBeeps(source, true).map((time) => time - readFrameTimes(source)[0]);
  expect(expected[0]).toBeCloseTo(0.6 + offset, 1);
  for (const codec of ['copy', 'flac']) {
    await render(source, output, { audio: { codec } });
    expect(largestGap(readBeeps(output, true), expected)).toBeLessThan(0.002);
  }
});

test('slowing PAL to film retimes sound, subtitles and chapters', async () => {
  const [source, cues, output] = ['pal.ts', 'pal.srt', 'pal.mkv'].map((name) => folder.path(name));
  makeNumbered(source, { frames: 250, beeps: [1, 9] });
  writeFileSync(cues, '1\n00:00:09,000 --> 00:00:09,480\nLate\n');
  const steps = [{ filter: 'std.AssumeFPS', args: { fpsnum: 24_000, fpsden: 1001 } }];
  const warnings = await render(source, output, { steps, chapters: [{ frame: 225 }], video: FAST }, { extras: [cues] });
  expect(warnings).toEqual(['Audio track 1 of pal.ts changes speed, so it is stored as FLAC.']);
  expect(
    largestGap(
      readBeeps(output),
      [25, 225].map((n) => (n * 1001) / 24_000),
    ),
  ).toBeLessThan(0.002);
  const { packets, chapters } = ffprobe(output, '-select_streams', 's', '-show_packets', '-show_chapters');
  expect([packets[0].pts, packets[0].duration, chapters[0].start]).toEqual([
    9384,
    expect.closeTo(500.5, -0.5),
    9_384_000_000,
  ]);
});

describe.each([
  [
    'MPEG-2 with open GOPs',
    'copy.ts',
    [...MPEG2, '-sc_threshold', '1000000000'],
    [
      [12, 33],
      [60, 81],
    ],
  ],
  [
    'H.264',
    'copy264.ts',
    ['-c:v', 'libx264', '-g', '12', '-sc_threshold', '0'],
    [
      [12, 35],
      [60, 83],
    ],
  ],
  [
    'H.264 in Matroska',
    'copy264.mkv',
    ['-c:v', 'libx264', '-g', '12', '-sc_threshold', '0'],
    [
      [12, 35],
      [60, 83],
    ],
  ],
])('copied %s', (_, name, encode, snapped) => {
  test('is cut at keyframes, and says where', async () => {
    const [source, output] = [folder.path(name), folder.path('copy-out.mkv')];
    makeNumbered(source, { frames: 100, beeps: [0.8, 2.8], encode: [...encode, '-c:a', 'ac3'] });
    const warnings = await render(source, output, {
      trims: [
        [15, 25],
        [62, 75],
      ],
      video: { codec: 'copy' },
    });
    expect(warnings).toEqual([
      `Copied video is cut at keyframes, so it keeps frames ${snapped.map((range) => range.join(' to ')).join(', ')}.`,
    ]);
    expect(complaintsAbout(output)).toBe('');
    const numbers = snapped.flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (__, n) => first + n));
    expect(readNumbers(output)).toEqual(numbers);
    expect(
      largestGap(
        readBeeps(output),
        [20, 70].map((n) => numbers.indexOf(n) / 25),
      ),
    ).toBeLessThan(AC3_PACKET);
  });
});
