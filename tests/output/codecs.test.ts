import { existsSync, readdirSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { makeNumbered, readBeeps, readFrameTimes, readNumbers } from '../support/numbered.ts';
import { complaintsAbout } from '../support/complaints.ts';
import { render } from '../support/render.ts';
import { ffmpeg, ffprobe, run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const tape = folder.path('tape.ts');
const upTo = (count: number) => Array.from({ length: count }, (_, n) => n);
const videoOf = (path: string) => ffprobe(path, '-select_streams', 'v', '-show_streams').streams[0];
const firstFrameOf = (path: string) =>
  ffprobe(path, '-select_streams', 'v', '-show_frames', '-read_intervals', '%+#3').frames[0];
const pixelsOf = (path: string, format: string) =>
  ffmpeg(['-i', path, '-map', '0:v', '-pix_fmt', format, '-f', 'md5', '-']).toString();

beforeAll(() => void makeNumbered(tape, { frames: 15, fields: 'bff', beeps: [0.2, 0.4] }));
afterAll(folder.remove);

describe.each([
  ['mkv', { codec: 'x264' }, 'h264', 'yuv420p'],
  ['mkv', { codec: 'x264', bits: 10 }, 'h264', 'yuv420p10le'],
  ['mkv', { codec: 'x265', preset: 'ultrafast' }, 'hevc', 'yuv420p'],
  ['mp4', { codec: 'x265', preset: 'ultrafast', bits: 10 }, 'hevc', 'yuv420p10le'],
  ['mkv', { codec: 'vp9', preset: 'veryfast' }, 'vp9', 'yuv420p'],
  ['mkv', { codec: 'ffv1' }, 'ffv1', 'yuv420p'],
  ['mkv', { codec: 'prores' }, 'prores', 'yuv422p10le'],
  ['mkv', { codec: 'prores', profile: '4444' }, 'prores', 'yuv444p12le'],
  ['mp4', { codec: 'x264' }, 'h264', 'yuv420p'],
])('%s with %j', (container, video, codec, format) => {
  test('has every field in order, its tags, its sound and a keyframe at its chapter', async () => {
    const output = folder.path(`out.${container}`);
    const chapters = [
      { frame: 0, title: 'One' },
      { frame: 7, title: '<Two> & "more"; #=\\' },
    ];
    const warnings = await render(tape, output, { steps: [{ filter: 'bwdif.Bwdif' }], chapters, video });
    expect(warnings).toEqual(container === 'mp4' ? ['Many phones will not play this MP4, as its sound is AC-3.'] : []);
    expect(complaintsAbout(output)).toBe('');
    expect(readNumbers(output)).toEqual(upTo(30));
    expect(readFrameTimes(output)).toEqual(upTo(30).map((n) => expect.closeTo(n / 50, 4)));
    expect(videoOf(output)).toMatchObject({
      codec_name: codec,
      pix_fmt: format,
      sample_aspect_ratio: '8:9',
      color_space: 'bt470bg',
      color_primaries: 'bt470bg',
      color_transfer: 'bt470bg',
      color_range: 'tv',
    });
    expect(readBeeps(output, true)).toEqual([expect.closeTo(0.2, 2), expect.closeTo(0.4, 2)]);
    const probed = ffprobe(output, '-select_streams', 'v', '-show_packets', '-show_chapters');
    expect(probed.chapters.map(({ start_time, tags }) => [Number(start_time), tags.title])).toEqual([
      [0, 'One'],
      [0.28, chapters[1].title],
    ]);
    expect(probed.packets.find(({ pts_time }) => Number(pts_time) === 0.28).flags).toMatch(/^K/);
  });
});

test.each([
  ['mkv', 'copy'],
  ['mp4', 'copy'],
  ['mkv', 'x264'],
  ['mp4', 'x264'],
  ['mkv', 'ffv1'],
  ['mkv', 'prores'],
  ['y4m', undefined],
])('the field order survives in %s with %s', async (container, codec) => {
  const output = folder.path(`fields.${container}`);
  await render(tape, output, { video: { codec } });
  expect(complaintsAbout(output)).toBe('');
  expect(videoOf(output).field_order).toMatch(/^b[bt]$/);
  expect(firstFrameOf(output)).toMatchObject({ interlaced_frame: 1, top_field_first: 0 });
  expect(readNumbers(output)).toEqual(upTo(15).map((n) => 2 * n + 1));
});

test.each(['yuv411p', 'yuv422p10le', 'yuv444p16le', 'gray', 'gbrp', 'gbrp10le'])(
  'FFV1 keeps every bit of %s',
  async (format) => {
    const [source, output] = [folder.path('raw.avi'), folder.path('archive.mkv')];
    ffmpeg(['-f', 'lavfi', '-i', 'testsrc2=s=68x50:d=0.2', '-pix_fmt', format, '-c:v', 'ffv1', source]);
    await render(source, output, { video: { codec: 'ffv1' } });
    expect(pixelsOf(output, format)).toBe(pixelsOf(source, format));
  },
);

describe('a rotated HDR10 source', () => {
  const source = folder.path('hdr.mp4');
  beforeAll(() => {
    const metadata =
      'master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50):max-cll=900,300:log-level=none';
    const colour = ['-colorspace', 'bt2020nc', '-color_primaries', 'bt2020', '-color_trc', 'smpte2084'];
    ffmpeg([
      '-f',
      'lavfi',
      '-i',
      'testsrc2=s=128x72:d=0.2',
      '-pix_fmt',
      'yuv420p10le',
      ...colour,
      '-c:v',
      'libx265',
      '-x265-params',
      metadata,
      `${source}.mp4`,
    ]);
    ffmpeg(['-i', `${source}.mp4`, '-c', 'copy', '-metadata:s:v', 'rotate=90', source]);
  });

  test.each([
    ['mkv', 'copy'],
    ['mkv', 'x265'],
    ['mkv', 'vp9'],
    ['mp4', 'x264'],
    ['mp4', 'vp9'],
  ])('keeps both in %s with %s', async (container, codec) => {
    const output = folder.path(`hdr-out.${container}`);
    const warnings = await render(source, output, { video: { codec } });
    const stream = videoOf(output);
    expect(warnings).toEqual([
      ...(codec === 'vp9' ? [expect.stringContaining('dithered')] : []),
      ...(container === 'mp4' ? [expect.stringContaining('Many phones')] : []),
    ]);
    expect(stream).toMatchObject({
      pix_fmt: codec === 'vp9' ? 'yuv420p' : 'yuv420p10le',
      color_transfer: 'smpte2084',
      color_primaries: 'bt2020',
    });
    const side = Object.assign({}, ...stream.side_data_list);
    const ratio = (text: string) =>
      text
        .split('/')
        .map(Number)
        .reduce((a, b) => a / b);
    expect([ratio(side.red_x), ratio(side.max_luminance), side.max_content, side.max_average]).toEqual([
      expect.closeTo(0.68, 4),
      1000,
      900,
      300,
    ]);
    const rotation =
      container === 'mp4'
        ? side.rotation
        : JSON.parse(run('mkvmerge', ['-J', output]).stdout).tracks[0].properties.projection_pose_roll;
    expect(rotation).toBe(videoOf(source).side_data_list[0].rotation);
  });
});

test('an odd size still encodes, with a warning', async () => {
  ffmpeg(['-f', 'lavfi', '-i', 'testsrc=s=65x49:d=0.2', '-pix_fmt', 'yuv420p', folder.path('odd.y4m')]);
  expect(await render(folder.path('odd.y4m'), folder.path('odd.mkv'), { video: { codec: 'x264' } })).toEqual([
    expect.stringContaining('4:4:4'),
  ]);
  expect(videoOf(folder.path('odd.mkv'))).toMatchObject({ width: 65, height: 49 });
});

test.each([
  ['x.mp4', { video: { codec: 'ffv1' } }, 'MP4 cannot hold ffv1'],
  ['x.mkv', { video: { codec: 'webcodecs-h264' } }, 'export with the studio'],
  ['x.mkv', { video: { codec: 'copy' }, steps: [{ filter: 'bwdif.Bwdif' }] }, 'Copied video cannot be filtered'],
  ['x.mkv', { trims: [[0, 15]] }, 'The range [0, 15] goes past the last frame, which is 14.'],
  ['x.mkv', { chapters: [{ frame: 15 }] }, 'The chapter at frame 15 is past the last frame'],
])('%s with %j is refused before anything is written', async (name, recipe, message) => {
  await expect(render(tape, folder.path(name), recipe)).rejects.toThrow(message);
  expect(existsSync(folder.path(name))).toBe(false);
});

test('a cancelled export leaves no file', async () => {
  const before = readdirSync(folder.root);
  const stop = new AbortController();
  const exporting = render(
    tape,
    folder.path('cancelled.mkv'),
    { video: { codec: 'ffv1' } },
    { signal: stop.signal, onProgress: () => stop.abort() },
  );
  await expect(exporting).rejects.toThrow(/abort/);
  expect(readdirSync(folder.root)).toEqual(before);
});
