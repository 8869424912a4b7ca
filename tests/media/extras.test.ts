// What a file carries besides its pictures and its sound.
import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { command } from '../support/command.ts';
import { ffmpeg, ffprobe, run, scratchFolder } from '../support/tools.ts';
import { record, render, streamsOf } from './recordings.ts';
import { movingPicture } from './sources.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const COPY = { video: { codec: 'copy' } };
const FFV1 = { video: { codec: 'ffv1' } };

/** MPEG-2 with a caption from frame 6 to 30, another from 40 to the end, and one on the second channel between. */
function captioned(): string {
  const [plain, path] = [folder.path('plain.m2v'), folder.path('captioned.m2v')];
  const caption = (text: string, channel = 0) => [
    ...[
      [0x14 + channel, 0x20],
      [0x14 + channel, 0x70],
    ],
    ...[0, 2].map((at) => [text.charCodeAt(at), text.charCodeAt(at + 1)]),
    [0x14 + channel, 0x2f],
  ];
  const pairs: number[][] = [];
  for (const [frame, sent] of [
    [2, caption('GOOD')],
    [14, caption('OTRO', 8)],
    [30, [[0x14, 0x2c]]],
    [36, caption('LAST')],
  ] as const) {
    sent.forEach((pair, n) => (pairs[frame + n] = [...pair]));
  }
  const withParity = (byte: number) => byte | (byte.toString(2).replaceAll('0', '').length % 2 ? 0 : 0x80);
  const pieces = record(plain).toString('latin1').split('\0\0\x01\x01');
  const dataOf = (n: number) => String.fromCharCode(0x41, 0xff, 0xfc, ...(pairs[n] ?? [0, 0]).map(withParity), 0xff);
  const joined = pieces.reduce(
    (before, piece, n) => `${before}\0\0\x01\xb2GA94\x03${dataOf(n - 1)}\0\0\x01\x01${piece}`,
  );
  writeFileSync(path, joined, 'latin1');
  return path;
}

test.each([
  ['mpeg2.ts', '-c:v mpeg2video -bf 2'],
  ['h264.mp4', '-c:v libx264'],
])('the closed captions of %s become a subtitle track, which follows the cuts', async (name, options) => {
  const path = folder.path(name);
  ffmpeg(['-i', captioned(), ...options.split(' '), path]);
  const output = await render(path, `${path}.mkv`, { ...FFV1, trims: [[5, 49]] });
  expect(
    String(ffmpeg(['-i', output.path, '-f', 'srt', '-']))
      .split('\n')
      .filter(Boolean),
  ).toEqual([...['1', '00:00:00,040 --> 00:00:01,000', 'GOOD'], ...['2', '00:00:01,400 --> 00:00:01,800', 'LAST']]);
  const muxed = folder.path(`muxed-${name}.mkv`);
  expect((await command(['mux', '-o', muxed, path])).status).toBe(0);
  expect(streamsOf(muxed, 's')).toEqual([]);
  expect((await render(muxed, `${muxed}.new.mkv`, FFV1)).said).toMatch(/The closed captions of .* are left out/);
});

test.each([
  ['x264', 'mkv'],
  ['x265', 'mp4'],
])('%s carries closed captions in its pictures, and a cut ends the one on show', async (codec, container) => {
  const path = folder.path(`for-${codec}.ts`);
  ffmpeg(['-i', captioned(), '-c:v', 'mpeg2video', '-bf', '2', path]);
  const trims = [
    [1, 11],
    [33, 49],
  ];
  const output = await render(path, `${path}.${container}`, { video: { codec, preset: 'ultrafast' }, trims });
  const shown = String(
    ffmpeg(['-f', 'lavfi', '-i', `movie=${output.path}[out0+subcc]`, '-map', 's', '-f', 'srt', '-']),
  );
  expect(shown).toMatch(/00:00:00,200 --> 00:00:00,440\n.*GOOD/);
});

test('cover art becomes an attachment, and the cover of an MP4 again', async () => {
  const [cover, path] = [folder.path('front.png'), folder.path('covered.mp4')];
  record(cover, { frames: 1 });
  ffmpeg([
    ...movingPicture(3),
    '-i',
    cover,
    ...'-map 0 -map 1 -c:v:1 copy -disposition:v:1 attached_pic'.split(' '),
    path,
  ]);
  const output = await render(path, folder.path('covered.mkv'), COPY);
  expect(output.said).not.toContain('left out');
  const { attachments } = JSON.parse(run('mkvmerge', ['-J', output.path]).stdout);
  expect(attachments).toMatchObject([
    { file_name: 'cover.png', content_type: 'image/png', size: readFileSync(cover).length },
  ]);
  const mp4 = await render(output.path, folder.path('covered-again.mp4'), COPY);
  expect(mp4.said).not.toContain('left out');
  expect(streamsOf(mp4.path, 'v')).toMatchObject([
    { nb_read_frames: '3' },
    { codec_name: 'png', disposition: { attached_pic: 1 } },
  ]);
});

test.each([
  ['phone.mp4', '-metadata creation_time=1998-07-04T14:30:00Z'],
  ['tape.dv', '-s 720x576 -metadata creation_time=1998-07-04T14:30:00Z'],
  ['zoned.mov', '-movflags use_metadata_tags -metadata com.apple.quicktime.creationdate=1998-07-04T16:30:00+0200'],
])('the date of %s is the date of the output', async (name, options) => {
  record(folder.path(name), { frames: 2, options });
  const { path } = await render(folder.path(name), folder.path(`${name}.mkv`), COPY);
  expect(JSON.parse(run('mkvmerge', ['-J', path]).stdout).container.properties.date_utc).toBe('1998-07-04T14:30:00Z');
  expect(ffprobe(path, '-show_format').format.tags.creation_time).toMatch(/^1998-07-04T14:30/);
});

test("a copy keeps Dolby Vision's record as mkvmerge does", async () => {
  const path = folder.path('vision.mp4');
  const bytes = record(path, { frames: 3, options: '-c:v libx265 -x265-params log-level=none' });
  // The record takes the place of the boxes that follow the codec's own.
  const at = bytes.indexOf('hvcC') - 4 + bytes.readUint32BE(bytes.indexOf('hvcC') - 4);
  const end = bytes.indexOf('stts') - 4;
  bytes.fill(0, at, end).writeUint32BE(32, at);
  bytes.set([...Buffer.from('dvvC'), 1, 0, 0x10, 0x25, 0x10], at + 4);
  bytes.writeUint32BE(end - at - 32, at + 32);
  bytes.write('free', at + 36);
  writeFileSync(path, bytes);
  run('mkvmerge', ['-q', '-o', folder.path('theirs.mkv'), path]);
  const mappingOf = (file: string) => readFileSync(file).subarray(readFileSync(file).indexOf('dvvC')).subarray(0, 31);
  expect(mappingOf((await render(path, folder.path('ours.mkv'), COPY)).path)).toEqual(
    mappingOf(folder.path('theirs.mkv')),
  );
  expect(String(mappingOf(folder.path('ours.mkv')))).toMatch(/^dvvC/);
  const mp4 = await render(path, folder.path('ours.mp4'), COPY);
  expect(streamsOf(mp4.path, 'v')[0].side_data_list).toMatchObject([{ dv_profile: 8, dv_level: 4 }]);
  expect((await render(path, folder.path('plain.mkv'), FFV1)).said).toContain(
    'The Dolby Vision of vision.mp4 is left out.',
  );
});
