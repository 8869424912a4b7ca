import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test, vi } from 'vitest';
import { host } from '#host';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { formatDate, parseDate } from '../../src/sidecars/dates.ts';
import { takesOf } from '../../src/media/dates.ts';
import { openMedia } from '../../src/media/open-media.ts';
import { planProject } from '../../src/output/plan.ts';
import { runPlan } from '../../src/output/run.ts';
import { createOutput } from '../../src/platform/node/output.ts';
import { buildGraph } from '../../src/project/graph.ts';
import { parseRecipe } from '../../src/project/parse.ts';
import { openProject } from '../../src/project/project.ts';
import { shotDate } from '../../src/studio/album/date-syntax.ts';
import { command } from '../support/command.ts';
import { hasShared, shared } from '../support/shared.ts';
import { makeAvchd, makeDvTape } from '../support/tapes.ts';
import { ffmpeg, ffprobe, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
afterAll(folder.remove);
const { path } = folder;

const FAST = { codec: 'x264', preset: 'ultrafast' };

/** What FFmpeg finds in each file of a folder, by its name. */
function filesIn(root: string) {
  const described = readdirSync(root).map((name) => {
    const { format, streams, chapters } = ffprobe(
      join(root, name),
      '-show_format',
      '-show_streams',
      '-show_chapters',
      '-count_packets',
    );
    const { title, creation_time: time, 'com.apple.quicktime.creationdate': apple } = format.tags;
    const marks = chapters.map(
      (each: { start_time: string; tags: { title: string } }) => `${Number(each.start_time)} ${each.tags.title}`,
    );
    return [
      name,
      { frames: Number(streams[0].nb_read_packets), title, time: time?.slice(0, 19), apple, chapters: marks },
    ];
  });
  return Object.fromEntries(described);
}

async function render(video: string, name: string, recipe: object) {
  const root = mkdtempSync(path('out-'));
  writeFileSync(path('recipe.json'), JSON.stringify({ version: 2, ...recipe }));
  const { stderr } = await command([
    'render',
    video,
    '-r',
    path('recipe.json'),
    '-o',
    join(root, name),
    '--threads',
    '1',
  ]);
  return { files: filesIn(root), stderr };
}

async function takesIn(video: string) {
  using media = await openMedia(await host.open({ path: video }));
  const takes = await takesOf(media, (await media.source())!);
  return takes.map(({ frame, date }) => ({ frame, date: date && formatDate(date) }));
}

const tape = makeDvTape(path('tape.dv'), [
  ['1998-07-04T14:30:00', 30],
  ['1998-07-04T14:35:00', 5],
  ['1998-12-24T23:10:00', 7],
  ['1997-01-01T09:00:00', 6],
]);

test.each(['dv', 'avi', 'mkv'])('every jump of a DV clock is found in %s, and a dropout is none', async (extension) => {
  const bytes = readFileSync(tape);
  // One frame gets the header of another day, and one loses its own.
  bytes.copy(bytes, 12 * 144_000, 40 * 144_000, 41 * 144_000);
  bytes.fill(0xff, 21 * 144_000 + 3 * 80, 21 * 144_000 + 6 * 80);
  writeFileSync(path('worn.dv'), bytes);
  if (extension !== 'dv') ffmpeg(['-i', path('worn.dv'), '-c', 'copy', path(`worn.${extension}`)]);
  expect(await takesIn(path(`worn.${extension}`))).toEqual([
    { frame: 0, date: '1998-07-04T14:30:00' },
    { frame: 30, date: '1998-07-04T14:35:00' },
    { frame: 35, date: '1998-12-24T23:10:00' },
    { frame: 42, date: '1997-01-01T09:00:00' },
  ]);
});

test('a tape becomes a dated file for each event, or for each take', async () => {
  const events = [{ frame: 35, title: 'Christmas: Eve' }];
  const { files } = await render(tape, '{date} {title}.mkv', { split: 'dates', events });
  expect(files).toMatchObject({
    '1998-07-04 1.mkv': { frames: 35, time: '1998-07-04T14:30:00' },
    '1998-12-24 Christmas - Eve.mkv': { frames: 7, time: '1998-12-24T23:10:00', title: 'Christmas: Eve' },
    '1997-01-01 3.mkv': { frames: 6, time: '1997-01-01T09:00:00' },
  });
  const each = await render(tape, 'take {n}.mov', { split: 'dates', eventGap: 0 });
  expect(Object.keys(each.files)).toHaveLength(4);
  expect(each.files['take 2.mov']).toMatchObject({
    frames: 5,
    time: '1998-07-04T14:35:00',
    apple: '1998-07-04T14:35:00+0000',
  });
});

test('dates and chapters follow the cuts, in whatever order those play', async () => {
  const trims = [
    [36, 38],
    [26, 32],
    [44, 45],
  ];
  const recipe = { trims, video: FAST, audio: { codec: 'none' }, events: [{ frame: 42, title: 'New Year' }] };
  const { files } = await render(tape, '{date}.mkv', { ...recipe, generateChapters: { every: 'dates' } });
  const chapters = ['0 1998-12-24 23:10', '0.12 1998-07-04 14:30', '0.4 New Year'];
  expect(files).toMatchObject({ '1998-12-24.mkv': { frames: 12, chapters } });
  const split = await render(tape, 'part.mkv', { ...recipe, split: 'dates' });
  expect(split.files['part-002.mkv']).toMatchObject({ frames: 7, time: '1998-07-04T14:30:01' });
});

test('the files of AVCHD get the instant in their header, and the day and the zone that the camera showed', async () => {
  const times = ['2012-06-01T00:30:05', '2012-06-01T00:30:05', '2012-06-01T00:30:06', '2012-06-09T18:00:00'];
  const card = makeAvchd(path('card.m2ts'), times);
  expect((await command(['probe', card])).stdout).toContain('Date: 2012-06-09 18:00:00+02:00, from frame 15');
  const { files } = await render(card, '{date}.mp4', { split: 'dates' });
  expect(files).toMatchObject({
    '2012-06-01.mp4': { frames: 15, time: '2012-05-31T22:30:05', apple: '2012-06-01T00:30:05+0200' },
    '2012-06-09.mp4': { frames: 5, time: '2012-06-09T16:00:00', apple: '2012-06-09T18:00:00+0200' },
  });
});

test('joined phone clips keep their own dates, and a typed date leaves no trace of the old one', async () => {
  const [first] = ['2021-03-06T21:15:00-0800', '2021-03-20T10:00:00-0700'].map((date, index) => {
    const tags = ['-movflags', 'use_metadata_tags', '-metadata', `com.apple.quicktime.creationdate=${date}`];
    ffmpeg(['-f', 'lavfi', '-i', 'testsrc2=s=64x48:d=0.2', ...tags, path(`phone${index}.mov`)]);
    return path(`phone${index}.mov`);
  });
  const { files } = await render(first, '{date}.mp4', {
    append: ['phone1.mov'],
    split: 'dates',
    plays: 'anywhere',
    title: 'Trip',
  });
  expect(files).toMatchObject({
    '2021-03-06.mp4': { time: '2021-03-07T05:15:00', apple: '2021-03-06T21:15:00-0800', title: 'Trip' },
    '2021-03-20.mp4': { time: '2021-03-20T17:00:00', apple: '2021-03-20T10:00:00-0700' },
  });
  const root = mkdtempSync(path('out-'));
  writeFileSync(path('typed.json'), JSON.stringify({ version: 2, date: '2020-01-02T03:04:05' }));
  await command(['render', first, '-r', path('typed.json'), '-o', join(root, 'typed.mkv')]);
  expect(JSON.stringify(ffprobe(join(root, 'typed.mkv'), '-show_format').format.tags)).toMatch(
    /^(?!.*2021-).*2020-01-02/,
  );
});

const scene = 'testsrc2=s=160x120:r=25:d=0.8';
const analogue = path('vhs.mkv');
const scenes = `${scene}[a];color=blue:s=160x120:r=25:d=0.6[b];${scene}[c];[a][b][c]concat=3`;
ffmpeg([
  '-filter_complex',
  scenes,
  '-c:v',
  'libx264',
  '-force_key_frames',
  '0,0.92,1.2,1.6',
  '-sc_threshold',
  '0',
  analogue,
]);

test('an analogue tape is parted where it is blank, and each part takes the title and the date typed for it', async () => {
  const events = [
    { frame: 0, title: 'Wedding', date: '1962-05-19T11:00:00' },
    { frame: 36, title: 'Beach', date: '1989-08-01T12:00:00+02:00' },
  ];
  const { files, stderr } = await render(analogue, '{n} {date} {title}.mp4', { split: 'blanks', events, video: FAST });
  expect(stderr).toMatch(/The blank stretches are left out/);
  expect(files).toMatchObject({
    '1 1962-05-19 Wedding.mp4': { frames: 20, title: 'Wedding', time: undefined, apple: '1962-05-19T11:00:00+0000' },
    '2 1989-08-01 Beach.mp4': { frames: 20, title: 'Beach', time: '1989-08-01T10:00:00' },
  });
  const chaptered = await render(analogue, 'all.mkv', { generateChapters: { every: 'blanks' } });
  expect(chaptered.files['all.mkv']).toMatchObject({ frames: 55, chapters: ['0 Chapter 01', '1.4 Chapter 02'] });
});

test('a copy that is split at blank stretches reaches out to keyframes, and so loses no picture', async () => {
  const { files } = await render(analogue, '{n}.mkv', { split: 'blanks' });
  expect(files).toMatchObject({ '1.mkv': { frames: 23 }, '2.mkv': { frames: 25 } });
});

test('a tape with no dates says so, and an event past its end is refused', async () => {
  expect((await render(analogue, '{date}.mkv', { split: 'dates' })).stderr).toMatch(
    /vhs.mkv has no recording dates.*Wrote .*undated.mkv/s,
  );
  expect((await render(analogue, 'x.mkv', { events: [{ frame: 55 }] })).stderr).toMatch(
    /events names frame 55, but the last frame is 54/,
  );
});

test.each([[undefined], ['blanks']])('a lossless master, split by %s, spares its copies the steps', async (split) => {
  const copies = [{ name: '{name} {n}.mp4', plays: 'anywhere', split: 'blanks', video: { ...FAST, crf: 1 } }];
  const recipe = parseRecipe(
    { version: 2, steps: [{ filter: 'std.FlipHorizontal' }], video: { codec: 'ffv1' }, split, copies },
    'recipe',
  );
  using engine = new Engine({ threads: 1 });
  using project = await openProject({ inputs: [analogue], recipe }, { open: (name) => host.open({ path: name }) });
  const source = (await project.source())!.clip;
  const graph = await buildGraph(recipe, { engine, source, readFile: () => Promise.reject(new Error('no files')) });
  const plan = await planProject(project, { container: 'mkv', graph });
  const root = mkdtempSync(path('out-'));
  const steps = vi.spyOn(graph.output as { render: Clip['render'] }, 'render');
  function create(name: string) {
    if (name.endsWith('1.mp4')) {
      engine.clearCache();
      steps.mockClear();
    }
    return createOutput(name, { force: false, inputs: [] });
  }
  const { names } = await runPlan(plan, { engine, name: join(root, 'master.mkv'), create });
  expect(steps).not.toHaveBeenCalled();
  expect(names).toHaveLength(split ? 4 : 3);
  const luma = (...args: string[]) => ffmpeg([...args, '-frames', '1', '-pix_fmt', 'gray', '-f', 'rawvideo', '-']);
  const [copy, expected] = [
    luma('-i', join(root, 'master 2.mp4')),
    luma('-i', analogue, '-vf', 'trim=start_frame=35,hflip'),
  ];
  expect(copy.reduce((sum, value, at) => sum + Math.abs(value - expected[at]), 0) / copy.length).toBeLessThan(1);
});

test('an untouched master can have restored copies, and no file stays if a copy cannot be written', async () => {
  const steps = [{ filter: 'resize.Bilinear', args: { width: 96, height: 72 } }];
  const copies = [{ name: '{date}.mp4', split: 'dates', steps, video: FAST, audio: { codec: 'aac' } }];
  const { files } = await render(tape, 'tape.mkv', { copies });
  expect(files).toMatchObject({
    'tape.mkv': { frames: 48 },
    '1998-12-24.mp4': { frames: 7, apple: '1998-12-24T23:10:00+0000' },
  });
  expect(await render(tape, 'tape.mkv', { copies: [{ name: 'a.mp4', video: { codec: 'ffv1' } }] })).toEqual({
    files: {},
    stderr: expect.stringMatching(/For the copy: MP4 cannot hold/),
  });
  expect((await render(tape, 'tape.mkv', { copies: [{ name: '{name}.mkv' }] })).stderr).toMatch(
    /Two files would be called .*tape.mkv/,
  );
  expect((await render(tape, 'tape.mkv', { copies: [{ name: '../a.mkv' }] })).stderr).toMatch(/in the output's folder/);
});

test.skipIf(!hasShared)('real cameras give their dates', async () => {
  expect(await takesIn(shared('samples/video/dv_ntsc_sony_camcorder.dv'))).toEqual([
    { frame: 0, date: '2024-07-08T19:55:58' },
  ]);
  expect(await takesIn(shared('samples/video/avchd_sony_1080i50_paff.mts'))).toEqual([
    { frame: 0, date: '2019-04-24T22:24:00+02:00' },
  ]);
});

test.skipIf(!hasShared)(
  'a copy of AVCHD into MP4 keeps the pictures that are shown before its first keyframe',
  async () => {
    const { files } = await render(shared('samples/video/avchd_sony_1080i50_paff.mts'), '{date}.mp4', {});
    expect(files['2019-04-24.mp4']).toMatchObject({ frames: 13, apple: '2019-04-24T22:24:00+0200' });
  },
);

test('a date is read back as it was written', () => {
  const zone = fc.integer({ min: -48, max: 56 }).map((quarters) => 15 * quarters);
  const time = fc.integer({ min: -2e9, max: 4e9 }).map((seconds) => 1000 * seconds);
  fc.assert(
    fc.property(
      time,
      zone,
      (at, east) => void expect(parseDate(formatDate({ time: at, zone: east }))).toEqual({ time: at, zone: east }),
    ),
  );
});

test.each([
  ['4 July 1998', '1998-07-04T12:00:00'],
  ['July 4th, 1998 at 2:30 pm', '1998-07-04T14:30:00'],
  ['4 Jul 1998, 14:30', '1998-07-04T14:30:00'],
  ['4.7.1998', '1998-07-04T12:00:00'],
  ['7/24/1998', '1998-07-24T12:00:00'],
  ['24/7/1998', '1998-07-24T12:00:00'],
  ['1998-07-04T14:30:05+02:00', '1998-07-04T14:30:05+02:00'],
  ['Dec 1998', '1998-12-01T12:00:00'],
  ['1998', '1998-01-01T12:00:00'],
  ['4/7/1998', undefined],
  ['31 June 1998', undefined],
  ['summer 1998', undefined],
  ['4 July 98', undefined],
])('the typed date "%s" is %s', (text, date) => expect(shotDate.parse(text)).toBe(date));
