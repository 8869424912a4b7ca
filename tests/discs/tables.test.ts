import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { readClipInfo } from '../../src/media/discs/bluray/clip-info.ts';
import { readPlaylist } from '../../src/media/discs/bluray/playlist.ts';
import { readTitleSet } from '../../src/media/discs/dvd/ifo.ts';
import { readImage } from '../../src/media/discs/dvd/image.ts';
import { findDiscs } from '../../src/batch/discs/find-discs.ts';
import { findDisc, findTitle } from '../../src/dialects/media-json/lookup.ts';
import { mainTitles } from '../../src/dialects/media-json/main-titles.ts';
import { isUserError } from '../../src/platform/errors.ts';
import { fileFromBytes, type InputFile } from '../../src/platform/files.ts';
import { openDirectory } from '../../src/platform/node/folders.ts';
import { formatClock } from '../../src/sidecars/clock.ts';
import { identify, mkvmerge } from '../support/mkvtoolnix.ts';
import { hasShared, shared } from '../support/shared.ts';
import { scratchFolder } from '../support/tools.ts';
import { chapterSeconds } from './judge.ts';
import { makeBdmvFolders, makeBluray } from './make-bluray.ts';
import { FRAME, makeDvd, makeImage } from './make-dvd.ts';

const folder = scratchFolder();
const { path } = folder;
const fileAt = (name: string) => fileFromBytes('table', readFileSync(name));
const discsIn = async (root: string) => findDiscs(await openDirectory(root));

beforeAll(() => {
  makeBluray(path('bd'));
  makeDvd(path('dvd'), path('work'));
});
afterAll(folder.remove);

describe.skipIf(!hasShared)('real discs', () => {
  test.each([
    ['bd_feature/BDMV/PLAYLIST/00001.mpls', '01:50:15.609', 18, 1],
    ['mpls/episodes.mpls', '01:45:56.000', 46, 1],
    ['mpls/many_clips.mpls', '02:33:26.197', 81, 1],
    ['mpls/multi_angle.mpls', '01:11:03.050', 20, 2],
    ['mpls/uhd_hevc.mpls', '00:00:16.850', 1, 1],
  ])('%s has the length and the chapters that mkvmerge finds', async (name, length, count, angles) => {
    const playlist = await readPlaylist(fileAt(shared('samples/disc', name)));
    expect([formatClock(playlist.duration), playlist.chapters.length, playlist.angles.length]).toEqual([
      length,
      count,
      angles,
    ]);

    // mkvmerge only reads a playlist whose streams are there, so any stream stands in for them.
    const root = path(`real-${count}`);
    const copy = `${root}/BDMV/PLAYLIST/00001.mpls`;
    makeBdmvFolders(root);
    cpSync(shared('samples/disc', name), copy);
    writeFileSync(`${root}/BDMV/index.bdmv`, '');
    for (const { clip } of playlist.angles[0])
      symlinkSync(path('bd/BDMV/STREAM/00002.m2ts'), `${root}/BDMV/STREAM/${clip}.m2ts`);
    expect(identify(copy).container.properties.playlist_duration / 1e9).toBeCloseTo(playlist.duration / 1e9, 4);
    mkvmerge(['-o', `${root}/out.mkv`, '--engage', 'keep_last_chapter_in_mpls', '-A', '-S', copy]);
    const seconds = playlist.chapters.map(({ start }) => expect.closeTo(start / 1e9, 4));
    expect(chapterSeconds(`${root}/out.mkv`)).toEqual(seconds);
  });

  test('a BDMV folder gives its name, its film and its tracks, and says which stream is missing', async () => {
    const [disc] = await discsIn(shared('samples/disc/bd_feature'));
    const [film, ...others] = mainTitles(disc);
    expect([disc.label, film.id, others]).toEqual(['劇場版名探偵コナン ゼロの執行人', '00001.mpls', []]);
    expect(findTitle('FPL_MainFeature', disc)).toBe(film);
    expect(film.tracks.audio.map(({ codec, language }) => `${codec} ${language}`)).toEqual([
      'TrueHD ja',
      'PCM ja',
      'PCM ja',
      'PCM ja',
    ]);
    expect(film.problem).toBe('00001.mpls plays BDMV/STREAM/00006.m2ts, which is missing.');
    expect(findTitle('00006.m2ts', disc)).toMatchObject({ duration: film.duration, tracks: film.tracks });
  });

  test("a clip's keyframes rise in time and place, from its first picture to its last second", async () => {
    const { keyframes, sequences } = await readClipInfo(
      fileAt(shared('samples/disc/bd_feature/BDMV/CLIPINF/00006.clpi')),
    );
    expect(keyframes.slice(1).every(({ byte, time }, i) => byte > keyframes[i].byte && time > keyframes[i].time)).toBe(
      true,
    );
    expect(sequences[0].from - keyframes[0].time).toBe(sequences[0].from % 256);
    expect((sequences[0].to - keyframes.at(-1)!.time) / 45_000).toBeCloseTo(1, 1);
  });

  test('an NTSC title set has the chapters that mkvmerge finds', async () => {
    const [{ titles }] = await discsIn(shared('samples/disc/dvd'));
    const [{ duration, chapters, tracks }] = titles;
    expect([formatClock(duration), chapters.length]).toEqual(['01:49:13.180', 7]);
    expect(tracks.audio.map(({ language }) => language)).toEqual(['ja', 'zh']);
    // The sample has no VIDEO_TS.IFO, so it takes the place of our disc's first set, whose title gets its chapter count.
    const root = path('real-dvd/VIDEO_TS');
    mkdirSync(root, { recursive: true });
    cpSync(shared('samples/disc/dvd/VTS_05_0.IFO'), `${root}/VTS_01_0.IFO`);
    const manager = readFileSync(path('dvd/VIDEO_TS/VIDEO_TS.IFO'));
    manager.writeUint16BE(7, manager.readUint32BE(0xc4) * 2048 + 10);
    manager.writeUint16BE(1, manager.readUint32BE(0xc4) * 2048);
    writeFileSync(`${root}/VIDEO_TS.IFO`, manager);
    mkvmerge(['-o', path('real-dvd/out.mkv'), '--chapters', root]);
    const theirs = chapterSeconds(path('real-dvd/out.mkv'));
    expect(theirs.slice(0, 7)).toEqual(chapters.map(({ start }) => expect.closeTo(start / 1e9, 3)));
  });
});

test('an image is read through UDF alone, or ISO 9660 alone', async () => {
  makeImage(path('dvd'), path('both.iso'), '-dvd-video');
  makeImage(path('dvd'), path('plain.iso'));
  const udf = readFileSync(path('both.iso')).fill(0, 16 * 2048, 17 * 2048);
  for (const image of [udf, readFileSync(path('plain.iso'))]) {
    const files = await readImage(fileFromBytes('disc.iso', image));
    expect([...files.keys()].sort()).toEqual(readdirSync(path('dvd/VIDEO_TS')));
    for (const [name, [{ start, end }]] of files) {
      expect(image.subarray(start, end).equals(readFileSync(path('dvd/VIDEO_TS', name))), name).toBe(true);
    }
  }
  await expect(readImage(fileFromBytes('linux.iso', new Uint8Array(2 ** 20)))).rejects.toThrow(
    'linux.iso is not the image of a video DVD',
  );
});

test('a damaged IFO is read from its copy, and a VOB that is cut short is named', async () => {
  cpSync(path('dvd'), path('worn'), { recursive: true });
  writeFileSync(path('worn/VIDEO_TS/VTS_01_0.IFO'), Buffer.alloc(4096));
  writeFileSync(path('worn/VIDEO_TS/VTS_02_1.VOB'), Buffer.alloc(4096));
  const [{ titles }] = await discsIn(path('worn/VIDEO_TS'));
  expect(titles[0].chapters.map(({ start }) => Math.round(start / 1e9 / FRAME))).toEqual([0, 30, 60]);
  expect(titles.map(({ problem }) => problem)).toEqual([
    undefined,
    expect.stringContaining('needs more of VTS_02_*.VOB'),
  ]);
});

test('a name that two discs have, and a main feature that two playlists could be, name the candidates', async () => {
  for (const season of ['1', '2']) cpSync(path('bd/BDMV'), path('show', season, 'Disc/bdmv'), { recursive: true });
  const discs = await discsIn(path('show'));
  expect(() => findDisc('Disc', discs)).toThrow('"Disc" could be 1/Disc or 2/Disc');
  expect(() => findTitle('FPL_MainFeature', findDisc('2/disc', discs))).toThrow('could be 00800.mpls:1 or 00801.mpls');
});

test.each([
  ['bd/BDMV/PLAYLIST/00800.mpls', readPlaylist],
  ['bd/BDMV/CLIPINF/00002.clpi', readClipInfo],
  ['dvd/VIDEO_TS/VTS_01_0.IFO', readTitleSet],
])('%s is read or refused, however it is damaged', async (name, read: (file: InputFile) => Promise<unknown>) => {
  const whole = readFileSync(path(name));
  const used = [...whole.keys()].filter((at) => whole[at] !== 0 || whole[at + 1] !== 0);
  const changes = fc.array(fc.tuple(fc.constantFrom(...used), fc.nat(255)), { minLength: 1, maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(changes, fc.option(fc.nat(whole.length), { freq: 2, nil: undefined }), async (bytes, length) => {
      const damaged = Uint8Array.from(whole);
      for (const [at, value] of bytes) damaged[at] = value;
      await read(fileFromBytes('table', damaged.subarray(0, length))).catch((error) =>
        expect(isUserError(error), error.stack).toBe(true),
      );
    }),
  );
});
