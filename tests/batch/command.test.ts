import { existsSync, readFileSync, readlinkSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { command } from '../support/command.ts';
import { makeAss, makeFont } from '../support/fonts.ts';
import { decoded, extractXml, mkvmerge } from '../support/mkvtoolnix.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffmpeg, ffprobe, reweave, scratchFolder } from '../support/tools.ts';
import {
  CHAPTERS,
  contentsOf,
  firstSubtitles,
  listTree,
  srt,
  TAGS,
  tinyVideo,
  type Tree,
  writeTree,
} from '../support/trees.ts';

const scratch = scratchFolder();
const { path } = scratch;
const run = (...args: string[]) => command(args, scratch.root);
const tree = (name: string, files: Tree) => writeTree(path(name), files);
let mkv: Buffer;

beforeAll(() => void (mkv = tinyVideo(path('tiny.mkv'))));
afterAll(scratch.remove);

describe('sidecars', () => {
  test('a folder for each title: a failure stops nothing, and a second run skips what is done', async () => {
    tree('films', {
      'Broken/Broken.mkv': '',
      'One/Movie 01.mkv': mkv,
      'One/signs.ass': makeAss(['Default,Used,0,0'], ['Default,Hi {\\fnAbsent}there']),
      'One/extra/a.ttf': makeFont({ family: 'Used' }),
      'One/extra/b.ttf': makeFont({ family: 'Unused' }),
      'One/a.xml': TAGS,
      'One/notes.txt': CHAPTERS,
      'One/readme.txt': 'Thanks for watching.',
      'One/draft.srt': srt('Draft'),
      'Two/Movie 02.mp4': tinyVideo(path('tiny.mp4')),
      'Two/sample.mkv': mkv,
      'Two/subtitles.srt': Buffer.from(`\ufeff${srt('Zwei').replaceAll('\n', '\r\n')}`, 'utf16le'),
      'Two/c.ttf': makeFont({ family: 'Kept' }),
    });
    const args = ['batch', 'films', '-o', 'films/out', '-l', 'ger', '-E', 'x, draft.srt', '--rexclude', '^sample'];
    const dry = await run(...args, '--dry-run');
    expect(dry.stdout).toMatch(
      /One\/Movie 01.mkv\n[^]*from One\/signs.ass[^]*font: a.ttf[^]*font Absent was not found/,
    );
    expect(existsSync(path('films/out'))).toBe(false);

    const first = reweave([...args, '--log', 'films.log'], { cwd: scratch.root });
    expect(first.status).toBe(1);
    expect(readFileSync(path('films.log'), 'utf8')).toMatch(/Broken.mkv is empty[^]*2 done, 1 failed/);
    expect(listTree(path('films/out'))).toEqual(['One/Movie 01.mkv', 'Two/Movie 02.mkv']);
    const [one, two] = ['One/Movie 01.mkv', 'Two/Movie 02.mkv'].map((name) => path('films/out', name));
    expect(contentsOf(one)).toEqual({
      tracks: ['video', 'audio', 'ger signs default'],
      attachments: ['a.ttf'],
      chapters: 2,
    });
    expect(extractXml(one, 'tags')).toContain('<String>Me</String>');
    expect(decoded(two, 'v')).toBe(decoded(path('tiny.mp4'), 'v'));
    expect(contentsOf(two).attachments).toEqual(['c.ttf']);
    expect(firstSubtitles(two)).toContain('Zwei');

    writeFileSync(path('films/Broken/Broken.mkv'), mkv);
    const { mtimeMs } = statSync(one);
    expect(await run(...args)).toMatchObject({ status: 0, stderr: expect.stringContaining('1 done, 2 skipped') });
    expect(statSync(one).mtimeMs).toBe(mtimeMs);

    expect((await run('batch', 'films/Two', '-o', 'direct', '--direct')).stderr).toContain(
      'has Movie 02.mp4 and sample.mkv',
    );
    await run('batch', 'films/One', '-o', 'direct', '--direct', '--subtitle', 'Full', '--all-fonts');
    expect(contentsOf(path('direct/Movie 01.mkv'))).toMatchObject({
      tracks: ['video', 'audio', 'eng Full default', 'eng Full'],
      attachments: ['a.ttf', 'b.ttf'],
    });
  });

  test('episodes side by side take a recipe, and an ambiguous match names the candidates', async () => {
    tree('season', {
      'Show - 01.mkv': mkv,
      'Show - 01.en.forced.srt': srt('Forced'),
      'Subs/Other group 1x01.fr.srt': srt('Un'),
      'Show - 01.chapters.txt': CHAPTERS,
      'Show - 02 [720p].mkv': mkv,
      'Show - 02 [1080p].mkv': mkv,
      'Show 2.srt': srt('Two'),
    });
    const steps = [{ filter: 'std.Crop', args: { left: 16 } }];
    writeFileSync(path('crop.json'), JSON.stringify({ version: 1, steps, video: { codec: 'ffv1' } }));
    const { status, stderr } = await run('batch', 'season', '-o', 'cropped', '-r', 'crop.json');
    expect(status).toBe(1);
    expect(stderr).toContain('Show 2.srt could belong to Show - 02 [720p].mkv or Show - 02 [1080p].mkv');
    expect(listTree(path('cropped'))).toEqual(['Show - 01.mkv']);
    const output = path('cropped/Show - 01.mkv');
    expect(contentsOf(output)).toMatchObject({ tracks: ['video', 'audio', 'eng forced', 'fre default'], chapters: 2 });
    expect(ffprobe(output, '-show_streams').streams[0]).toMatchObject({ codec_name: 'ffv1', width: 48 });
  });

  test("a recipe picks among the video's tracks and adds its own files, and subtitles count from the first picture", async () => {
    tree('late', { 'a.en.srt': srt('One') });
    const twice = ['-map', '0', '-map', '0:a', '-c', 'copy', '-metadata:s:a:1', 'language=ger'];
    ffmpeg(['-itsoffset', '0.6', '-i', path('tiny.mkv'), ...twice, path('late/a.mkv')]);
    const tracks = [
      { from: { language: 'de' }, audio: { codec: 'aac' } },
      { from: { file: 'credits.srt' }, language: 'fr' },
    ];
    tree('recipes', {
      'credits.srt': srt('Merci'),
      'german.json': JSON.stringify({ version: 2, tracks, container: 'mp4' }),
    });
    const { stderr } = await run('batch', 'late', '-o', 'picked', '-r', 'recipes/german.json');
    expect(stderr).toContain('Video is copied. Sound is encoded as AAC.');
    const { streams } = ffprobe(path('picked/a.mp4'), '-show_streams');
    const described = streams.map(
      ({ codec_name, tags }: { codec_name: string; tags: { language: string } }) => `${codec_name} ${tags.language}`,
    );
    expect(described).toEqual([
      'h264 und',
      expect.stringMatching(/aac (ger|deu)/),
      'mov_text eng',
      expect.stringMatching(/mov_text fr/),
    ]);
    expect(firstSubtitles(path('picked/a.mp4'))).toContain('00:00:00,100 -->');
  });

  test('a guessed encoding is reported, and so is a file that is not what it is called', async () => {
    tree('legacy', { 'a.mkv': mkv, 'a.srt': Buffer.from(srt('Déjà vu'), 'latin1') });
    expect((await run('batch', 'legacy', '-o', 'guessed')).stderr).toContain(
      'Warning: The encoding of a.srt is guessed to be windows-1252',
    );
    tree('legacy', { 'a.srt': 'Not found' });
    expect((await run('batch', 'legacy', '-o', 'unread')).stderr).toContain(
      'a.srt holds no subtitles that can be read.',
    );
  });

  test('no source is replaced, even with --force', async () => {
    tree('same', { 'a.mkv': mkv, 'a.mp4': mkv, 'a.mp4.srt': srt('A') });
    const { stderr } = await run('batch', 'same', '-o', 'same', '--force', '-E', 'a.mkv');
    expect(stderr).toContain('a.mkv is also an input');
    expect(readFileSync(path('same/a.mkv'))).toEqual(mkv);
  });
});

describe('fonts', () => {
  test("those of a video's own subtitles are kept, dropped or fetched from a font folder", async () => {
    tree('parts', {
      'inner.ass': makeAss(['Default,Face,0,0'], ['Default,Plain {\\b1}bold é']),
      'plain.ttf': makeFont({ family: 'Face' }),
      'spare.ttf': makeFont({ family: 'Face', italic: true }),
      'cover.txt': 'No font.',
      'library/bold.ttf': makeFont({ family: 'Face', weight: 700 }),
    });
    const attach = ['plain.ttf', 'spare.ttf', 'cover.txt'].flatMap((name) => ['--attach-file', name]);
    mkvmerge(['-o', '../inner/a.mkv', '../tiny.mkv', 'inner.ass', ...attach], path('parts'));
    for (const recipe of [[], ['-r', 'auto']]) {
      const { stderr } = await run('batch', 'inner', '-o', 'fonts', '--fonts', 'parts/library', '--force', ...recipe);
      expect(stderr).toContain('The font Face, bold (bold.ttf) has no glyph for é');
      expect(contentsOf(path('fonts/a.mkv')).attachments).toEqual(['bold.ttf', 'cover.txt', 'plain.ttf']);
    }
  });

  test.skipIf(!hasShared)('the karaoke sample gets exactly its two fonts', async () => {
    const sample = (name: string) => readFileSync(shared('samples/sidecars', name));
    const fonts = ['CabinCondensed-Regular.ttf', 'SourceSansPro-SemiBold.ttf'];
    tree('karaoke', {
      'song.mkv': mkv,
      'song.ass': sample('subtitles/karaoke_two_fonts.ass'),
      ...Object.fromEntries(fonts.map((name) => [name, sample(`fonts/${name}`)])),
      'arial.ttf': makeFont({ family: 'Arial' }),
      'cabin.ttf': makeFont({ family: 'Cabin', weight: 700 }),
    });
    expect((await run('batch', 'karaoke', '-o', 'sung')).stderr).not.toContain('Warning');
    expect(contentsOf(path('sung/song.mkv')).attachments).toEqual(fonts);
  });
});

describe('templates', () => {
  const options = (output: string) =>
    JSON.stringify([
      ...['--ui-language', 'en_US', '--output', output, '--no-audio', '(', 'D:\\Rips\\raw\\Show - EPNUM - ***', ')'],
      ...['--language', '0:ja', '--sync', '0:40', '(', 'D:\\Rips\\subs\\EPNUMMOD(-30) **.srt', ')'],
      ...['--attachment-mime-type', 'batch/attachment', '--attach-file', 'D:\\Rips\\fonts\\EPNUM\\x.ttf'],
      ...['--title', 'Show EPNUM: MKVTITLEMOD(-30)'],
    ]);
  beforeAll(() => {
    tree('rips', {
      'raw/Show - 31 - First [ABCD1234].mkv': mkv,
      'raw/Show - 32 - Second.mkv': mkv,
      'raw/Show - 33 - Third.mkv': mkv,
      'raw/Show - 33 - Third v2.mkv': mkv,
      'subs/01 a.srt': srt('One'),
      'subs/02 b.srt': srt('Two'),
      'fonts/31/x.ttf': makeFont({ family: 'X' }),
      'fonts/31/y.ttf': makeFont({ family: 'Y' }),
      'fonts/32/z.ttf': makeFont({ family: 'Z' }),
    });
    tree('job', {
      'options.json': options('D:\\Out\\Show - EPNUMMOD(-30) - EPTITLE [CRC].mkv'),
      'plain.json': options('Season 1/EPNUM.mkv'),
      'titles.txt': '../../Who? Me: EPNUM\r\nA/B\r\nThird\r\n',
      'mkvtitles.txt': 'One <1>\nTwo\nThree\n',
    });
  });

  test('every token is filled in, in the order of the list, and titles make safe names', async () => {
    const args = ['batch', 'rips', '-o', 'mapped', '--options', 'job/options.json', '--episodes', '32-33,31'];
    const { stderr } = await run(...args);
    expect(stderr).toMatch(
      /Wrote Show - 02[^]*raw\/Show - 33 - Third v2.mkv and raw\/Show - 33 - Third.mkv[^]*Wrote Show - 01/,
    );
    const names = listTree(path('mapped'));
    const [first, second] = names.map((name) => path('mapped', name));
    const crc = (file: string) => crc32(readFileSync(file)).toString(16).toUpperCase().padStart(8, '0');
    expect(names).toEqual([`Show - 01 - Who Me - EPNUM [${crc(first)}].mkv`, `Show - 02 - A-B [${crc(second)}].mkv`]);
    expect(contentsOf(first)).toMatchObject({
      title: 'Show 01: One <1>',
      tracks: ['video', 'jpn default'],
      attachments: ['x.ttf', 'y.ttf'],
    });
    expect(firstSubtitles(second)).toMatch(/00:00:00,140 [^]*Two/);

    expect((await run(...args)).stderr).toContain('2 skipped, 1 failed');
    await run(...args, '--force');
    expect(listTree(path('mapped'))).toHaveLength(2);
  });

  test('a split that is named by its chapters alone is skipped the second time', async () => {
    const words = ['-o', 'EPNUM %c.mkv', '--chapters', 'marks.txt', '--split', 'size:1G', 'EPNUM.mkv'];
    tree('acts', { '01.mkv': mkv, 'marks.txt': CHAPTERS, 'options.json': JSON.stringify(words) });
    expect((await run('batch', 'acts', '-o', 'acted')).stderr).toContain('Wrote 01 One.mkv');
    expect((await run('batch', 'acts', '-o', 'acted')).stderr).toContain('1 skipped');
  });

  test('a recipe is applied to what the template makes', async () => {
    writeFileSync(path('cut.json'), JSON.stringify({ version: 1, trims: [[2, 9]], video: { codec: 'ffv1' } }));
    expect(
      (await run('batch', 'rips', '-o', 'cut', '--options', 'job/plain.json', '--episodes', '32', '-r', 'cut.json'))
        .status,
    ).toBe(0);
    expect(listTree(path('cut'))).toEqual(['Season 1/32.mkv']);
    const output = path('cut/Season 1/32.mkv');
    expect(contentsOf(output)).toMatchObject({
      title: 'Show 02: Two',
      tracks: ['video', 'jpn default'],
      attachments: ['z.ttf'],
    });
    expect(ffprobe(output, '-count_frames', '-show_streams').streams[0].nb_read_frames).toBe('8');
    expect(firstSubtitles(output)).toContain('00:00:00,060 ');
  });
});

test('a mistake in the command gives one sentence', async () => {
  const mistakes = {
    nowhere: 'Cannot read nowhere: no such file or folder.',
    'rips --direct --episodes 1': '--episodes and --direct are for different kinds of folder.',
    'rips --options job/titles.txt': 'job/titles.txt is not valid JSON.',
  };
  for (const [args, message] of Object.entries(mistakes)) {
    expect(await run('batch', ...args.split(' '), '-o', 'unused')).toMatchObject({ status: 1, stderr: `${message}\n` });
  }
});

test('link mirrors or flattens finished files, remembers them, and removes broken links', async () => {
  const large = Buffer.alloc(2 ** 20);
  tree('downloads', {
    'A/film.mkv': large,
    'A/film.srt': 'x',
    'A/sample.mkv': mkv,
    'B/film.mkv': large,
    'B/next.mkv.part': large,
  });
  const links = (name: string) => listTree(path(name)).filter((each) => each !== '.link-manifest.json');
  expect((await run('link', 'downloads', 'mirror', '--dry-run')).stdout).toContain('Would link A/film.mkv');
  expect(existsSync(path('mirror'))).toBe(false);

  await run('link', 'downloads', 'mirror');
  expect(links('mirror')).toEqual(['A/film.mkv', 'A/film.srt', 'B/film.mkv']);
  expect(readlinkSync(path('mirror/B/film.mkv'))).toBe(path('downloads/B/film.mkv'));

  tree('flat', { 'film.srt': 'Not a link.' });
  await run('link', 'downloads', 'flat', '--flatten', '--min-video-size', '0');
  expect(links('flat')).toEqual(['film (1).mkv', 'film (1).srt', 'film.mkv', 'film.srt', 'sample.mkv']);

  rmSync(path('mirror/A/film.srt'));
  rmSync(path('downloads/B/film.mkv'));
  symlinkSync(path('tiny.mkv'), path('mirror/own.mkv'));
  expect((await run('link', 'downloads', 'mirror')).stdout).toContain('0 linked');
  expect(links('mirror')).toEqual(['A/film.mkv', 'own.mkv']);
  await run('link', 'downloads', 'mirror', '--force');
  expect(links('mirror')).toEqual(['A/film.mkv', 'A/film.srt', 'own.mkv']);
});
