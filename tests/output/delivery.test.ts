import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { encoderParams } from '../../src/project/encoder-params.ts';
import { parseRecipe } from '../../src/project/parse.ts';
import { command } from '../support/command.ts';
import { complaintsAbout } from '../support/complaints.ts';
import { makeNumbered, readBeeps, readNumbers } from '../support/numbered.ts';
import { render } from '../support/render.ts';
import { ffmpeg, ffprobe, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const [tape, moving, grainy, words] = ['tape.mkv', 'moving.mkv', 'grainy.mkv', 'words.srt'].map((name) =>
  folder.path(name),
);
const streamsOf = (path: string) => ffprobe(path, '-show_streams').streams;
const packetsOf = (path: string) =>
  ffprobe(path, '-select_streams', 'v', '-show_packets').packets.toSorted((a, b) => a.pts - b.pts);
const bytesIn = (packets: { size: string }[]) => packets.reduce((sum, { size }) => sum + Number(size), 0);
const hasIndexFirst = (path: string) => readFileSync(path).indexOf('moov') < readFileSync(path).indexOf('mdat');
const lavfi = (graph: string) => ['-f', 'lavfi', '-i', graph];

beforeAll(() => {
  const encode = ['-c:v', 'ffv1', '-pix_fmt', 'yuv422p10le', '-aspect', '8:3', '-c:a', 'flac', '-ac', '6'];
  makeNumbered(tape, { frames: 15, fields: 'bff', beeps: [0.2, 0.4], encode });
  const fields = 'testsrc2=s=192x96:r=50:d=0.6,scroll=h=0.02,interlace=lowpass=0';
  ffmpeg([...lavfi(fields), '-i', tape, '-map', '0', '-map', '1:a', ...encode, moving]);
  ffmpeg([...lavfi('testsrc2=s=96x64:d=10,noise=alls=20:allf=t'), '-c:v', 'mpeg2video', '-q:v', '2', grainy]);
  writeFileSync(words, '1\n00:00:00,100 --> 00:00:00,400\n<i>Fish</i> & <font color="red">chips</font>\n');
});
afterAll(folder.remove);

describe('plays: "anywhere"', () => {
  const plays = 'anywhere';
  const phone = folder.path('phone.mp4');

  test('makes a 10-bit 4:2:2 interlaced anamorphic tape with 5.1 sound into what phones play', async () => {
    expect(await render(moving, phone, { plays }, { extras: [words] })).toEqual([]);
    expect(streamsOf(phone)).toMatchObject([
      { codec_name: 'h264', pix_fmt: 'yuv420p', level: 31, field_order: 'progressive', sample_aspect_ratio: '1:1' },
      { codec_name: 'aac', channels: 2 },
      { codec_name: 'mov_text' },
    ]);
    expect(streamsOf(phone)[0]).toMatchObject({ width: 256, height: 96, nb_frames: '30' });
    expect(readBeeps(phone, true)).toEqual([expect.closeTo(0.2, 2), expect.closeTo(0.4, 2)]);
    expect(hasIndexFirst(phone)).toBe(true);
    expect(complaintsAbout(phone)).toBe('');

    const again = folder.path('again.mp4');
    await render(phone, again, { plays });
    const sizesIn = (path: string) => packetsOf(path).map(({ size }) => size);
    expect(sizesIn(again).slice(1), 'what plays already is copied').toEqual(sizesIn(phone).slice(1));
  });

  test('puts an index that outgrows its room last, and says so', async () => {
    const [crowded, output] = [folder.path('crowded.srt'), folder.path('crowded.mp4')];
    const clock = (ms: number) => new Date(ms).toISOString().slice(11, 23);
    const cues = Array.from(
      { length: 900 },
      (_, n) => `${n + 1}\n${clock(11 * n)} --> ${clock(11 * n + 6)}\nNo. ${n}\n`,
    );
    writeFileSync(crowded, cues.join('\n'));
    const warnings = await render(grainy, output, { plays, video: { preset: 'ultrafast' } }, { extras: [crowded] });
    expect(warnings).toEqual([expect.stringContaining('too large to come first')]);
    expect(complaintsAbout(output)).toBe('');
  });

  test('is the remedy that the command gives for an MP4 that phones will not play', async () => {
    const { stderr } = await command(['render', moving, '-r', 'auto', '-o', folder.path('auto.mp4'), '--threads', '1']);
    expect(stderr).toContain(
      'Many phones will not play this MP4, as its video is 4:2:2 and 10-bit, and its sound is FLAC',
    );
    expect(stderr).toContain('Make it play anywhere: put "plays":"anywhere" in the recipe. Or add --plays anywhere');

    const flags = ['--plays', 'anywhere', '--video', 'resolution=48', '--video', 'params=ref=1', '--size', '30kB'];
    const again = await command(['render', moving, '-r', 'auto', '-o', phone, '--force', '--threads', '1', ...flags]);
    expect(again.stderr).not.toContain('Warning');
    expect(streamsOf(phone)).toMatchObject([{ pix_fmt: 'yuv420p', height: 48 }, { codec_name: 'aac' }]);
    expect(readFileSync(phone).length / 30_000).toBeCloseTo(0.975, 1);
  });

  test('is what Home video asks of an MP4, and of no other container', async () => {
    for (const [name, channels] of Object.entries({ 'home.mp4': 2, 'home.mkv': 6 })) {
      await command(['render', moving, '-r', 'home-video', '-o', folder.path(name), '--threads', '1']);
      expect(streamsOf(folder.path(name))[1]).toMatchObject({ codec_name: 'aac', channels });
    }
  });

  test('refuses what stands in its way', async () => {
    await expect(render(tape, folder.path('x.mkv'), { plays })).rejects.toThrow('must be an MP4');
    await expect(render(tape, phone, { plays, video: { codec: 'copy' } })).rejects.toThrow('as the video is FFV1');
    await expect(render(tape, phone, { plays, video: { codec: 'x265' } })).rejects.toThrow('must be x264');
    await expect(render(tape, phone, { plays, audio: { codec: 'flac' } })).rejects.toThrow('must be aac');
  });
});

describe('containers', () => {
  test('MOV holds ProRes with PCM and its field order, and a copy of DV', async () => {
    const [dv, output] = [folder.path('camera.dv'), folder.path('edit.mov')];
    await render(tape, output, { video: { codec: 'prores', profile: 'lt' } });
    expect(streamsOf(output)).toMatchObject([
      { codec_tag_string: 'apcs', field_order: expect.stringMatching(/^b/), display_aspect_ratio: '8:3' },
      { codec_name: expect.stringMatching(/^pcm/), channels: 6 },
    ]);
    expect(readNumbers(output)).toEqual(Array.from({ length: 15 }, (_, n) => 2 * n + 1));
    expect(readBeeps(output, true)).toEqual([expect.closeTo(0.2, 2), expect.closeTo(0.4, 2)]);

    ffmpeg([...lavfi('testsrc2=s=720x576:d=0.2'), ...lavfi('sine=d=0.2'), '-target', 'pal-dv', dv]);
    expect(await render(dv, output, {})).toEqual([]);
    const digest = (path: string) => ffmpeg(['-i', path, '-map', '0:v', '-c', 'copy', '-f', 'md5', '-']).toString();
    expect(digest(output)).toBe(digest(dv));
    expect(streamsOf(output).map(({ codec_tag_string }) => codec_tag_string)).toEqual(['dvcp', 'sowt', 'tmcd']);
    expect(ffprobe(output, '-show_format').format.tags.major_brand).toBe('qt  ');
  });

  test('WebM gets VP9, Opus and WebVTT without being told', async () => {
    const output = folder.path('web.webm');
    await render(tape, output, { trims: [[0, 11]], video: { preset: 'ultrafast' } }, { extras: [words] });
    expect(streamsOf(output).map(({ codec_name }) => codec_name)).toEqual(['vp9', 'opus', 'webvtt']);
    expect(readFileSync(output).subarray(0, 40).includes('webm')).toBe(true);
    expect(ffmpeg(['-i', output, '-f', 'srt', '-']).toString()).toContain('<i>Fish</i> & chips');
    await expect(render(tape, output, { video: { codec: 'x264' } })).rejects.toThrow('WebM cannot hold x264');
  });
});

describe('encoder settings', () => {
  const output = folder.path('set.mkv');

  test('reach x264', async () => {
    const params = { ref: 2, 'no-fast-pskip': true };
    const video = { codec: 'x264', tune: 'film', profile: 'main', level: '3.1', keyint: 5, params, resolution: 48 };
    await render(tape, output, { video });
    expect(streamsOf(output)[0]).toMatchObject({ profile: 'Main', level: 31, pix_fmt: 'yuv420p', height: 48 });
    expect(readFileSync(output, 'latin1')).toMatch(/ref=2 deblock=1:-1:-1 .* fast_pskip=0 .* keyint=5 /);
  });

  test('reach x265', async () => {
    const video = { codec: 'x265', preset: 'ultrafast', tune: 'grain', profile: 'main10', level: 4.1, maxrate: 900 };
    await render(tape, output, { video: { ...video, params: 'bframes=1:deblock=-2:-1:no-weightp' } });
    expect(streamsOf(output)[0]).toMatchObject({ profile: 'Main 10', level: 123 });
    expect(readFileSync(output, 'latin1')).toMatch(/ bframes=1 .* deblock=-2:-1 .* vbv-maxrate=900 .* rc-grain /);
  });

  test('hold an average and a highest bitrate across segments', async () => {
    const kilobits = () => bytesIn(packetsOf(output)) / 125 / 10;
    await render(grainy, output, { video: { codec: 'x264', preset: 'veryfast', bitrate: 150 } });
    expect(Math.abs(kilobits() / 150 - 1)).toBeLessThan(0.1);
    await render(grainy, output, { video: { codec: 'x264', preset: 'veryfast', crf: 5, maxrate: 150 } });
    expect(kilobits()).toBeLessThan(1.05 * 150);
  });

  test.each(['x264', 'x265'])('give ranges of the source their own quality in %s', async (codec) => {
    const ranges = [{ frames: [170, 219], crf: 14 }];
    await render(grainy, output, { trims: [[20, null]], video: { codec, preset: 'ultrafast', crf: 30, ranges } });
    const packets = packetsOf(output);
    const [early, before, inside, after] = [30, 100, 155, 205].map((first) =>
      bytesIn(packets.slice(first, first + 25)),
    );
    expect(inside).toBeGreaterThan(3 * Math.max(early, before, after));
  });

  test.each([
    'stats=/tmp/x',
    'dump-yuv=x',
    'qpfile=x',
    'cqm=x',
    'csv=x',
    'zones=0,9,cqmfile=x',
    'ref=1:analysis_save=x',
    'ref=x',
    'constructor=1',
    { ref: '1:stats=x' },
    { 'ref=1:stats': 'x' },
    { deblock: '1\\:stats=x' },
  ])('params refuse %j', (params) => {
    for (const codec of ['x264', 'x265'] as const) expect(() => encoderParams(codec, params)).toThrow('video.params');
  });

  test.each([
    'ref=4:deblock=-1:-2:no-fast-pskip:8x8dct=0',
    '--ref 4 --deblock -1:-2 --no-fast-pskip --8x8dct=0',
    'ref = 4, deblock = -1,-2, no-fast-pskip, 8x8dct = 0',
    'ref=4 deblock=-1:-2 no-fast-pskip 8x8dct=0',
    'ref=4;\r\ndeblock=-1:-2\r\nno-fast-pskip\r\n8x8dct=0\r\n',
  ])('params may be written as %j', (params) => {
    expect(encoderParams('x264', params)).toEqual(['ref=4', 'deblock=-1,-2', 'no-fast-pskip=1', '8x8dct=0']);
  });

  test.each(['25 megs', '1,5GB', '0MB', 2.5, true])('a size of %j is refused, with examples', (size) => {
    expect(() => parseRecipe({ version: 2, size }, 'recipe')).toThrow('size must be a size, such as "25MB"');
  });

  test.each([
    [{ codec: 'x264', params: 'ref=4:qpmax' }, 'qpmax in video.params needs a value'],
    [{ codec: 'x264', bitrate: '2M' }, 'a number of kbit/s'],
    [{ codec: 'x265', tune: 'film' }, 'video.tune must be'],
    [{ codec: 'x264', crf: 20, bitrate: 900 }, 'not both'],
    [{ codec: 'x264', profile: 'high', bits: 10 }, 'cannot have 10 bits'],
    [{ codec: 'x264', params: { bframe: 3 } }, 'did you mean "bframes"?'],
    [{ codec: 'x265', params: 'no-fast-pskip' }, 'no x265 option'],
    [{ codec: 'ffv1', keyint: 5 }, 'does not apply'],
  ])('%j is refused', (video, message) => {
    expect(() => parseRecipe({ version: 2, video }, 'recipe')).toThrow(message);
  });

  test('sound cannot be burnt in', () => {
    const tracks = [{ from: { type: 'audio' }, burn: true }];
    expect(() => parseRecipe({ version: 2, tracks }, 'recipe')).toThrow('Only subtitles can be burnt in');
  });

  test('a level must hold the picture', async () => {
    await expect(render(tape, output, { video: { codec: 'x264', level: 1 } })).rejects.toThrow('It needs 1.1 or more');
  });
});
