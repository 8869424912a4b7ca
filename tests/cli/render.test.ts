import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { decodedAll } from '../mux/judge.ts';
import { command } from '../support/command.ts';
import { makeNumbered, readBeeps, readNumbers } from '../support/numbered.ts';
import { complaintsAbout } from '../support/complaints.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffmpeg, ffprobe, REWEAVE, reweave, run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const inFolder = (...args: string[]) => command(args, folder.root);
const write = (name: string, content: string | Uint8Array) => writeFileSync(folder.path(name), content);
/** A name that would be an option, a protocol or a pattern if it ever reached FFmpeg. */
const TAPE = "pipe:1 -i %d 'é'.ts";

beforeAll(() => {
  makeNumbered(folder.path('plain.ts'), { frames: 50, fields: 'tff' });
  write(TAPE, readFileSync(folder.path('plain.ts')));
  write('fix.json', JSON.stringify({ version: 1, steps: [{ filter: 'bwdif.Bwdif' }], video: { preset: 'ultrafast' } }));
});
afterAll(folder.remove);

test('a recipe saved by a Windows editor renders, with further inputs of each kind', () => {
  const recipe = {
    version: 1,
    trims: [
      [8, 17],
      [33, 42],
    ],
    steps: [{ filter: 'bwdif.Bwdif' }],
    video: { codec: 'ffv1' },
  };
  write('recipe.json', Buffer.from(`\ufeff${JSON.stringify(recipe, null, 1).replaceAll('\n', '\r\n')}`, 'utf16le'));
  write('cues.srt', '1\n00:00:01,400 --> 00:00:01,600\nHello\n');
  write('marks.txt', 'CHAPTER01=00:00:00.000\nCHAPTER01NAME=A\nCHAPTER02=00:00:01.400\nCHAPTER02NAME=B\n');
  write('tags.xml', '<Tags><Tag><Simple><Name>ARTIST</Name><String>Us</String></Simple></Tag></Tags>');
  write('face.otf', Buffer.from('OTTO\0\x09\0\x80\0\x03\0\x10CFF ', 'latin1'));
  ffmpeg(['-i', folder.path('plain.ts'), '-vn', folder.path('dub.flac')]);
  const extras = ['cues.srt', 'marks.txt', 'tags.xml', 'face.otf', 'dub.flac'];
  const result = reweave(['render', TAPE, ...extras, '-r', 'recipe.json', '-o', 'out.mkv', '--threads', '2'], {
    cwd: folder.root,
  });
  expect([result.status, result.stdout, result.stderr]).toEqual([
    0,
    '',
    expect.stringContaining('Wrote out.mkv: 40 frames'),
  ]);

  const output = folder.path('out.mkv');
  expect(complaintsAbout(output)).toBe('');
  expect(readNumbers(output)).toEqual([16, 66].flatMap((first) => Array.from({ length: 20 }, (_, n) => first + n)));
  expect(readBeeps(output)).toEqual([2, 7, 12, 17].map((n) => expect.closeTo(n / 25, 1.4)));
  const { streams, chapters, format, packets } = ffprobe(
    output,
    '-show_streams',
    '-show_chapters',
    '-show_format',
    '-show_packets',
  );
  expect(streams.map(({ codec_name, tags }) => codec_name ?? tags.mimetype)).toEqual([
    'ffv1',
    'ac3',
    'flac',
    'subrip',
    'font/otf',
  ]);
  expect(chapters.map(({ start_time, tags }) => [Number(start_time), tags.title])).toEqual([
    [0, 'A'],
    [0.48, 'B'],
  ]);
  expect(packets.filter(({ codec_type }) => codec_type === 'subtitle')).toMatchObject([{ pts: 480, duration: 200 }]);
  expect(format.tags.ARTIST).toBe('Us');
});

test('steps can name a further clip', async () => {
  makeNumbered(folder.path('other.ts'), { frames: 3 });
  write(
    'join.json',
    JSON.stringify({
      version: 1,
      trims: [[5, 5]],
      steps: [{ filter: 'std.Splice', args: { clips: ['intro', 'source'] } }],
    }),
  );
  expect((await inFolder('render', TAPE, '--clip', 'intro=other.ts', '-r', 'join.json', '-o', 'join.y4m')).status).toBe(
    0,
  );
  expect(readNumbers(folder.path('join.y4m'))).toEqual([0, 1, 2, 10]);
});

describe('a mistake exits 1 with one line, and changes no file', () => {
  beforeAll(() => {
    write('notes.ts', 'These are notes, not a video.\n'.repeat(40));
    write('empty.mkv', '');
    write('taken.mkv', 'precious');
    write('typo.json', '{"version": 1, "steps": [{"filter": "std.Crop", "args": {"lft": 2}}]}');
    symlinkSync('empty.mkv', folder.path('link.mkv'));
  });

  test.each([
    [['notes.ts', '-o', 'x.mkv'], /notes\.ts.*text/],
    [['empty.mkv', '-o', 'x.mkv'], /empty\.mkv.*empty/],
    [['absent.ts', '-o', 'x.mkv'], /absent\.ts: no such file/],
    [[TAPE, '-o', 'taken.mkv'], /taken\.mkv already exists/],
    [['empty.mkv', '-o', 'link.mkv', '--force'], /also an input/],
    [[TAPE, '-o', 'x.avi'], /must end in \.mkv, \.mp4, \.mov, \.webm or \.y4m/],
    [[TAPE, '-o', 'nowhere/x.mkv'], /Cannot write nowhere\/x\.mkv/],
    [[TAPE, '-o', 'x.mkv', '-r', 'typo.json'], /Crop: there is no argument "lft"; did you mean "left"\?/],
    [[TAPE, '-o', 'x.mkv', '--threads', '0'], /whole number from 1/],
  ])('%j', async (args, message) => {
    const before = readdirSync(folder.root);
    const { status, stderr } = await inFolder('render', ...args);
    const lines = stderr.split('\n').filter((line) => line && !line.endsWith('%'));
    expect([status, lines]).toEqual([1, [expect.stringMatching(message)]]);
    expect(readdirSync(folder.root)).toEqual(before);
    expect(readFileSync(folder.path('taken.mkv'), 'utf8')).toBe('precious');
  });
});

test('the built command ends a mistake with no stack trace', () => {
  expect(reweave(['probe', 'absent.ts'])).toMatchObject({
    status: 1,
    stderr: 'Cannot read absent.ts: no such file or folder.\n',
  });
});

test('a truncated video renders as far as it goes, and --force replaces an output', async () => {
  const whole = readFileSync(folder.path('plain.ts'));
  write('cut.ts', whole.subarray(0, Math.floor(whole.length * 0.6) + 77));
  write('cut.mkv', 'old');
  const { status, stderr } = await inFolder('render', 'cut.ts', '-r', 'fix.json', '-o', 'cut.mkv', '--force');
  expect([status, stderr]).toEqual([0, expect.stringMatching(/Warning: cut\.ts/)]);
  expect(readNumbers(folder.path('cut.mkv')).slice(0, 40)).toEqual(Array.from({ length: 40 }, (_, n) => n));
});

test('an interrupted run leaves nothing behind', async () => {
  write('slow.json', JSON.stringify({ version: 1, trims: Array(500).fill([0, 49]) }));
  const before = readdirSync(folder.root);
  const child = spawn(process.execPath, [REWEAVE, 'render', TAPE, '-r', 'slow.json', '-o', 'slow.mkv'], {
    cwd: folder.root,
  });
  while (child.exitCode === null && readdirSync(folder.root).length === before.length) await setTimeout(50);
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([130, null]);
  expect(readdirSync(folder.root)).toEqual(before);
});

test('filters lists each filter with its parameters', async () => {
  const bwdif = JSON.parse((await inFolder('filters', '--json')).stdout).find(({ id }) => id === 'bwdif.Bwdif');
  expect(bwdif.params).toContainEqual(expect.objectContaining({ name: 'field', default: -2 }));
});

describe.skipIf(!hasShared)('real samples', () => {
  test('a copy of field pictures decodes to the same pixels, and so does a copy of that', async () => {
    const source = shared('samples/video/avchd_sony_1080i50_paff.mts');
    for (const [from, to] of [
      [source, 'once.mkv'],
      ['once.mkv', 'twice.mkv'],
    ]) {
      expect((await inFolder('render', from, '-o', to)).stderr).toContain('13 frames');
      expect(complaintsAbout(folder.path(to))).toBe('');
    }
    const [original, ...copies] = decodedAll('v', source, folder.path('once.mkv'), folder.path('twice.mkv'));
    expect(copies).toEqual([original, original]);
    expect(ffprobe(folder.path('twice.mkv'), '-show_streams').streams[0].avg_frame_rate).toBe('25/1');
  });

  test.each([
    [
      'avchd_sony_1080i50_paff.mts',
      { width: 1920, height: 1080, frames: 13, scan: 'interlaced', fieldOrder: 'tff' },
      ['h264', 'ac3', 'hdmv_pgs_subtitle'],
    ],
    // Flagged and coded as fields, which left comb lines, though the two fields of each frame show the same moment.
    [
      'mpeg2_288i_bff.ts',
      { width: 352, height: 288, frames: 353, scan: 'interlaced', fieldOrder: 'bff' },
      ['h264', 'mp3'],
    ],
  ])('%s is probed and deinterlaced', async (name, facts, codecs) => {
    const { video } = JSON.parse((await inFolder('probe', shared('samples/video', name), '--json')).stdout);
    expect(video).toMatchObject(facts);
    expect(
      (await inFolder('render', shared('samples/video', name), '-r', 'fix.json', '-o', 'sample.mkv', '--force')).status,
    ).toBe(0);
    expect(complaintsAbout(folder.path('sample.mkv'))).toBe('');
    const { streams } = ffprobe(folder.path('sample.mkv'), '-show_streams', '-count_packets');
    expect(streams.map(({ codec_name }) => codec_name)).toEqual(codecs);
    expect(streams[0]).toMatchObject({
      nb_read_packets: String(2 * video.frames),
      field_order: 'progressive',
      r_frame_rate: '50/1',
    });
    expect(
      run('mpv', ['--no-config', '--vo=null', '--ao=null', '--untimed', '--frames=5', folder.path('sample.mkv')])
        .status,
    ).toBe(0);
  });
});
