import { createHash } from 'node:crypto';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { planBatch } from '../../src/batch/plan.ts';
import type { JobProgress } from '../../src/batch/queue.ts';
import { runJob } from '../../src/batch/run/run-job.ts';
import { Engine } from '../../src/engine/engine.ts';
import { openDirectory, outputDirectory } from '../../src/platform/node/folders.ts';
import type { Recipe } from '../../src/project/schema.ts';
import { command } from '../support/command.ts';
import { identify } from '../support/mkvtoolnix.ts';
import { readBeeps } from '../support/numbered.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffmpeg, ffprobe, run, scratchFolder } from '../support/tools.ts';
import { listTree } from '../support/trees.ts';
import { chapterSeconds, frameHashes, startOf, subtitleSeconds, trackLines } from './judge.ts';
import { describeClip, garble, KEY_FILE, makeBdmvFolders, makeBluray, writePlaylist } from './make-bluray.ts';
import { FRAME, makeDvd, makeImage, markScrambled, PALETTE, weaveAngles } from './make-dvd.ts';

const folder = scratchFolder();
const { path } = folder;
afterAll(folder.remove);

const near = (times: number[], digits = 2) => times.map((time) => expect.closeTo(time, digits));

function batch(source: string, output: string, config?: object, ...args: string[]) {
  if (config) writeFileSync(path(`${output}.json`), JSON.stringify(config));
  const options = config ? ['--config', path(`${output}.json`)] : [];
  return command(['batch', path(source), '-o', path(output), ...options, ...args]);
}

beforeAll(() => {
  makeBluray(path('in/FILM_BD'));
  makeDvd(path('in/HOLIDAY'), path('work'));
  weaveAngles(path('in/HOLIDAY'));
  makeImage(path('in/HOLIDAY'), path('in/Trip.iso'), '-dvd-video');
  // A real title set goes on in a second file after a gigabyte.
  const vob = readFileSync(path('in/HOLIDAY/VIDEO_TS/VTS_01_1.VOB'));
  writeFileSync(path('in/HOLIDAY/VIDEO_TS/VTS_01_1.VOB'), vob.subarray(0, 37 * 2048));
  writeFileSync(path('in/HOLIDAY/VIDEO_TS/vts_01_2.vob'), vob.subarray(37 * 2048));
});

describe('a media.json', () => {
  const outputs = {
    film: 'Films/Who - Me (2021)/Who - Me (2021).mkv',
    angle: 'Films/Who - Me (2021)/Who - Me (2021) - Mirrored.mkv',
    extra: 'Films/Who - Me (2021)/trailers/Teaser.mkv',
    folder: 'Shows/Holiday/Season 01/Holiday S01E02.mkv',
    woven: 'Shows/Holiday/Season 01/Holiday S01E03.mkv',
    image: 'Films/Trip/Trip.mkv',
  };
  const out = (name: keyof typeof outputs) => path('out', outputs[name]);
  const clip = (name: string) => frameHashes(path(`in/FILM_BD/BDMV/STREAM/${name}.m2ts`));
  const cells: Record<string, string[]> = {};
  const cell = (name: string) => (cells[name] ??= frameHashes(path(`work/${name}.mpg`)));
  const dvdTracks = {
    audio: [{ track: 0 }, { track: 1 }],
    subtitle: [{ track: 0 }, { track: { index: 0, forced: true } }],
  };
  let result: Awaited<ReturnType<typeof batch>>;

  beforeAll(async () => {
    result = await batch('in', 'out', {
      '': { path: '../Films' },
      [`Any name:${createHash('sha1').update(KEY_FILE).digest('hex')}`]: {
        '': { name: '../Who?: Me', year: 2021 },
        '00800.mpls:1': {
          video: [{ track: 0, cropping: { top: 8, bottom: 6 } }],
          audio: [
            { track: 0, name: 'Talk', language: 'ger', commentary: true },
            { track: 1, default: true },
          ],
          subtitle: [{ track: 0 }, { track: { index: 0, forced: true }, name: 'Signs' }],
        },
        '00800.mpls:2': { version: 'Mirrored', audio: [{ track: 1 }] },
        '00801.mpls': {
          extra: 'Teaser',
          type: 'trailers',
          audio: [{ track: { source: 'Trip.iso', title: '01', index: 0 } }, { track: 0 }],
        },
        '00999.mpls': { extra: 'Lost' },
      },
      HOLIDAY: {
        '': { path: 'Shows', name: 'Holiday', season: 1 },
        '01': { episode: 2, title: 'The beach', ...dvdTracks },
        '02:2': { episode: 3 },
      },
      'Trip.iso': { '1': dvdTracks },
      ELSEWHERE: { '01': { name: 'Not here' } },
    });
  });

  test('names films, versions, extras and episodes, and carries on past a title that is not there', () => {
    expect(listTree(path('out'))).toEqual(Object.values(outputs).sort());
    expect(result.stderr).toContain('FILM_BD has no title 00999.mpls; it has 00800.mpls:1, 00800.mpls:2, 00801.mpls');
    expect(result.stderr).toContain('The disc "ELSEWHERE" is not in in.');
    expect(result.status).toBe(1);
    expect(identify(out('folder')).container.properties.title).toBe('The beach');
  });

  test('a playlist gives exactly the frames of its items, in either angle, with its chapters', () => {
    const [logo, main, mirrored] = ['00001', '00002', '00003'].map(clip);
    expect(frameHashes(out('film'))).toEqual([...logo, ...main.slice(20, 60), ...main.slice(80)]);
    expect(frameHashes(out('angle'))).toEqual([...logo, ...mirrored.slice(20, 60), ...main.slice(80)]);
    expect(frameHashes(out('extra'))).toEqual(main);
    expect(chapterSeconds(out('film'))).toEqual([0, 0.4, 1.2, 2]);
    expect(identify(out('film')).container.properties.duration / 1e9).toBeCloseTo(2.8, 1);
  });

  test('its sound and subtitles follow, past a logo that has none', () => {
    for (const name of ['film', 'angle'] as const) {
      expect(readBeeps(out(name), true)).toEqual(near([0.5, 0.9, 1.3, 1.7, 2.1, 2.5]));
    }
    expect(subtitleSeconds(out('film'), 0)).toEqual(near([0.6, 1.2, 2.2]));
    expect(subtitleSeconds(out('film'), 1)).toEqual(near([1.2]));
  });

  test('tracks have the order, names, languages, flags and cropping that it asks for', () => {
    expect(trackLines(out('film'))).toEqual([
      'AVC/H.264/MPEG-4p10, und, default',
      'AC-3, ger, Talk, commentary',
      'PCM, jpn, default',
      'HDMV PGS, fre',
      'HDMV PGS, fre, Signs, forced',
    ]);
    expect(run('mkvinfo', [out('film')]).stdout).toMatch(
      /crop top: 8\n[^]*crop bottom: 6|crop bottom: 6\n[^]*crop top: 8/,
    );
  });

  test('sound from another disc is level with the first picture', () => {
    expect(trackLines(out('extra')).slice(1)).toEqual(['AC-3, eng, default', 'AC-3, eng']);
    const start = startOf(out('extra'));
    expect(readBeeps(out('extra'), true).slice(0, 3)).toEqual(near([0.2, 0.6, 1.4].map((time) => start + time)));
  });

  test.each(['folder', 'image'] as const)('a DVD remuxes from its %s', (name) => {
    const output = out(name);
    const start = startOf(output);
    const after = (...times: number[]) => near(times.map((time) => start + time));
    expect(frameHashes(output)).toEqual(['a', 'b'].flatMap(cell));
    expect(trackLines(output)).toEqual([
      'MPEG-1/2, und, default',
      'AC-3, eng, default',
      'MP2, ger, commentary',
      'VobSub, fre',
      'VobSub, fre, forced',
    ]);
    expect(chapterSeconds(output)).toEqual([0, ...after(30 * FRAME, 60 * FRAME)]);
    expect(readBeeps(output, true)).toEqual(after(0.2, 0.6, 1.4, 2.202, 2.602));
    expect([0, 1].map((track) => subtitleSeconds(output, track))).toEqual([after(0.3, 1.2), after(1.2)]);
    const settings = Buffer.from(identify(output).tracks[3].properties.codec_private_data, 'hex').toString();
    const colours = Buffer.from(/palette: (.*)/.exec(settings)![1].replaceAll(', ', ''), 'hex');
    const errors = [...Buffer.from(PALETTE.join(''), 'hex')].map((value, i) => Math.abs(value - colours[i]));
    expect(Math.max(...errors)).toBeLessThanOrEqual(2);
  });

  test("a DVD's angle is taken from between the other's sectors", () => {
    expect(frameHashes(out('woven'))).toEqual(['b', 'd'].flatMap(cell));
  });
});

test('with no media.json the longest title is the film, and a recipe applies', async () => {
  writeFileSync(path('recipe.json'), JSON.stringify({ version: 1, trims: [[30, 89]], video: { codec: 'ffv1' } }));
  writeFileSync(path('in/HOLIDAY/media.json'), JSON.stringify({ HOLIDAY: { '01': { name: 'Own' } } }));
  expect((await batch('in/HOLIDAY', 'own', undefined, '--dry-run')).stdout).toMatch(/^Own\/Own.mkv\n/);
  const { stdout } = await batch('in', 'plain', undefined, '--dry-run', '--disc', 'trip.iso');
  expect(stdout.match(/^\S.*/gm)).toEqual(['Trip/Trip.mkv', 'Trip/extras/Title 2.mkv']);
  expect((await batch('in/HOLIDAY', 'own', undefined, '-r', path('recipe.json'))).status).toBe(0);
  expect(frameHashes(path('own/Own/Own.mkv'))).toHaveLength(60);
  expect(trackLines(path('own/Own/Own.mkv'))[1]).toBe('AC-3, eng, default');
  expect(chapterSeconds(path('own/Own/Own.mkv'))).toEqual(near([0, 30 * FRAME]));
});

test('an encode of a title reads it in place, and resumes', async () => {
  const discs = await openDirectory(path('in/Trip.iso'));
  const recipe: Recipe = {
    version: 2,
    steps: [{ filter: 'std.Loop', args: { times: 3 } }],
    video: { codec: 'ffv1' },
    audio: { codec: 'none' },
  };
  const [job] = (await planBatch(discs, { treatment: { recipe }, flatten: true })).jobs;
  using engine = new Engine({ threads: 1 });
  const stop = new AbortController();
  const context = {
    folder: discs,
    outputs: outputDirectory(path('resumed')),
    fontPlaces: [],
    recipes: { engine, openFile: discs.open },
  };
  const hasSegment = () => listTree(path('resumed')).some((name) => /\/.*\/.*\.mkv$/.test(name));
  const onProgress = ({ activity, fraction }: JobProgress) =>
    void (activity === 'Encoding' && fraction > 0 && hasSegment() && stop.abort());
  await expect(runJob(job, { ...context, signal: stop.signal, onProgress })).rejects.toThrow(/abort/i);
  const { notes } = await runJob(job, { ...context, onProgress() {} });
  expect(notes.join()).toMatch(/\d+ frames were kept from an earlier run/);
  expect(listTree(path('resumed'))).toEqual([job.output]);
  const once = ['a', 'b'].flatMap((name) => frameHashes(path(`work/${name}.mpg`)));
  expect(frameHashes(path('resumed', job.output))).toEqual([...once, ...once, ...once]);
});

test('encrypted discs are refused, and nothing is written', async () => {
  cpSync(path('in/FILM_BD'), path('locked/BD'), { recursive: true });
  cpSync(path('in/HOLIDAY/VIDEO_TS'), path('locked/DVD/VIDEO_TS'), { recursive: true });
  garble(path('locked/BD/BDMV/STREAM/00002.m2ts'));
  markScrambled(path('locked/DVD/VIDEO_TS/VTS_02_1.VOB'));
  makeImage(path('locked/DVD'), path('locked/Image.iso'));
  const { status, stderr } = await batch('locked', 'refused');
  for (const start of ['BD is encrypted (AACS)', 'DVD is encrypted (CSS)', 'Image.iso is encrypted (CSS)']) {
    expect(stderr).toContain(`${start}, and Reweave decrypts nothing`);
  }
  expect([status, listTree(path('refused'))]).toEqual([1, []]);
});

test('reweave discs lists the ids that a media.json needs', async () => {
  const { stdout } = await command(['discs', path('in')]);
  expect(stdout).toMatch(/00800\.mpls:2 +00:00:02\.800, 4 chapters\n/);
  expect(stdout).toContain('audio 1: PCM, stereo, ja\n');
  expect(stdout).toMatch(/^Trip\.iso \(DVD\)$/m);
});

test.skipIf(!hasShared)('the cores of DTS-HD, TrueHD and E-AC-3 are those that FFmpeg finds', async () => {
  const root = path('cores/DISC');
  const stream = (name: string) => `${root}/BDMV/STREAM/${name}.m2ts`;
  makeBdmvFolders(root);
  const audio = (pid: number, coding: number): [number, number[]] => [pid, [coding, 0x61, ...Buffer.from('eng')]];
  const samples = {
    '00001': ['dtshd_multitrack', audio(0x1100, 0x86)],
    '00002': ['truehd_eac3', audio(0x1100, 0x83), audio(0x1101, 0x84)],
  } as const;
  for (const [name, [sample, ...streams]] of Object.entries(samples)) {
    cpSync(shared(`samples/video/bluray_${sample}.m2ts`), stream(name));
    writePlaylist(root, name, [{ clips: [describeClip(root, name, [[0x1011, [0x1b, 0x61]], ...streams])] }]);
  }
  const both = (index: number) => [{ track: index }, { track: { index, core: true } }];
  const config = {
    '00001.mpls': { name: 'A', audio: both(0) },
    '00002.mpls': { name: 'B', audio: [...both(0), ...both(1)] },
  };
  expect((await batch('cores', 'cored', { DISC: config })).status).toBe(0);
  const [a, b] = [path('cored/A/A.mkv'), path('cored/B/B.mkv')];
  const sounds = (file: string) =>
    ffprobe(file, '-select_streams', 'a', '-show_streams').streams.map(
      ({ codec_name, profile = '', channels }: Record<string, string>) => `${codec_name} ${channels} ${profile}`.trim(),
    );
  expect([...sounds(a), ...sounds(b)]).toEqual([
    'dts 7 DTS-HD MA',
    'dts 7 DTS-ES',
    'truehd 8',
    'ac3 6',
    'eac3 8',
    'ac3 6',
  ]);
  const raw = (file: string, track: number, ...filter: string[]) =>
    ffmpeg(['-i', file, '-map', `0:a:${track}`, '-c', 'copy', ...filter, '-f', 'data', '-']);
  for (const [ours, theirs] of [
    [raw(a, 1), raw(stream('00001'), 0, '-bsf', 'dca_core')],
    [raw(b, 3), raw(stream('00002'), 2, '-bsf', 'eac3_core')],
  ]) {
    expect(ours.length).toBeGreaterThan(theirs.length / 4);
    expect(theirs.includes(ours)).toBe(true);
  }
});
