import { readFileSync, statSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { applyEdits, type Edit, editedTracks, withTrackEdit } from '../../src/batch/edits.ts';
import { knownJobs } from '../../src/batch/identity.ts';
import type { PlannedTrack } from '../../src/batch/job.ts';
import { planBatch, type PlanRequest } from '../../src/batch/plan.ts';
import { openDirectory } from '../../src/platform/node/folders.ts';
import { record, writeCard } from '../discs/make-card.ts';
import { makeDvd } from '../discs/make-dvd.ts';
import { command } from '../support/command.ts';
import { readNumbers } from '../support/numbered.ts';
import { ffmpeg, ffprobe, scratchFolder } from '../support/tools.ts';
import { contentsOf, firstSubtitles, listTree, srt, tinyVideo, type Tree, writeTree } from '../support/trees.ts';

const scratch = scratchFolder();
const { path } = scratch;
const batch = async (...args: string[]) => (await command(['batch', ...args], scratch.root)).stderr;
const tree = (name: string, files: Tree) => writeTree(path(name), files);
let mkv: Buffer;
let other: Buffer;

beforeAll(() => {
  mkv = tinyVideo(path('tiny.mkv'));
  ffmpeg(['-i', path('tiny.mkv'), '-an', '-c', 'copy', path('other.mkv')]);
  other = readFileSync(path('other.mkv'));
  makeDvd(path('dvd/HOLIDAY'), path('work'));
});
afterAll(scratch.remove);

async function jobsOf(name: string, request: PlanRequest = {}) {
  const folder = await openDirectory(path(name));
  return knownJobs((await planBatch(folder, request)).jobs, folder);
}

test('a card that was formatted and filled again is imported beside the first, even with --force', async () => {
  const importing = (...args: string[]) => batch('card', '-o', 'imported', '-r', 'remux-only', ...args);
  writeCard(path('card/STREAM'), [record(path('first.m2ts'), { frames: 12 })]);
  expect(await importing()).toContain('1 done');
  expect(await importing()).toContain('1 skipped');
  const [before] = await jobsOf('card');
  writeCard(path('card/STREAM'), [record(path('second.m2ts'), { frames: 14 })]);
  expect(await importing()).toContain('1 done');
  expect(await importing('--force')).toContain('1 done');
  const names = listTree(path('imported'));
  expect(names).toEqual(Array(2).fill(expect.stringMatching(/^2021-07-04 10\.20\.30 00000 \[[\da-f]{6}\]\.mkv$/)));
  expect(names.map((name) => readNumbers(path('imported', name)).length).sort()).toEqual([12, 14]);
  expect((await jobsOf('card'))[0].key).not.toBe(before.key);
});

test.each([
  ['mkv', []],
  ['mp4', ['--container', 'mp4']],
  ['mkv', ['--kind', 'library', '--min-video-size', '0']],
])(
  'another video of the same name gets a number, and is skipped only when it is there: %s %s',
  async (extension, args) => {
    const output = `namesakes${args.length}`;
    for (const [video, summary] of [
      [mkv, '1 done'],
      [other, '1 done'],
      [mkv, '1 skipped'],
      [other, '1 skipped'],
    ] as const) {
      tree('clips', { 'MVI_0001.mkv': video });
      expect(await batch('clips', '-o', output, ...args)).toContain(summary);
    }
    const names = listTree(path(output));
    expect(names).toEqual([`MVI_0001 (1).${extension}`, `MVI_0001.${extension}`]);
    expect(names.map((name) => ffprobe(path(output, name), '-show_streams').streams.length)).toEqual([1, 2]);
  },
);

test('an output that was made with other settings is named, and --update makes it alone again', async () => {
  tree('show', { 'E01.mkv': mkv, 'E01.srt': srt('One'), 'E02.mkv': mkv, 'E02.de.srt': srt('Zwei') });
  await batch('show', '-o', 'shown');
  const { mtimeMs } = statSync(path('shown/E02.mkv'));
  expect(await batch('show', '-o', 'shown', '-l', 'fr')).toMatch(
    /E01.mkv was made with other settings[^]*2 skipped. Add --update/,
  );
  expect(await batch('show', '-o', 'shown', '-l', 'fr', '--update')).toContain('1 done, 1 skipped');
  expect(contentsOf(path('shown/E01.mkv')).tracks[2]).toBe('fre default');

  tree('show', { 'E01.srt': srt('Une') });
  expect(await batch('show', '-o', 'shown', '-l', 'fr', '--update')).toContain('1 done, 1 skipped');
  expect(firstSubtitles(path('shown/E01.mkv'))).toContain('Une');
  expect(statSync(path('shown/E02.mkv')).mtimeMs).toBe(mtimeMs);

  writeFileSync(path('shown/E02.mkv'), other);
  expect(await batch('show', '-o', 'shown', '-l', 'fr', '--update')).toContain('2 skipped');
});

test('a season that is written into its own folder does not take its outputs for sources', async () => {
  const mp4 = tinyVideo(path('tiny.mp4'));
  tree('home', { 'E01.mp4': mp4, 'E01.srt': srt('One') });
  await batch('home', '-o', 'home');
  tree('home', { 'E02.mp4': mp4, 'E02.srt': srt('Two') });
  expect(await batch('home', '-o', 'home')).toMatch(/2 jobs[^]*1 done, 1 skipped/);
  expect(listTree(path('home')).filter((name) => name.endsWith('.mkv'))).toEqual(['E01.mkv', 'E02.mkv']);
  // With its source gone, an output is a source like any other.
  tree('later', { 'E01.mkv': readFileSync(path('home/E01.mkv')) });
  expect(await batch('later', '-o', 'later', '--container', 'mp4')).toContain('Wrote E01.mp4');
});

test('a job keeps its key when a subtitle is paired by hand, and its digest tells the change', async () => {
  tree('pairs', { 'A.mkv': mkv, 'B.mkv': mkv, 'stray.srt': srt('Stray') });
  const before = await jobsOf('pairs');
  const after = await jobsOf('pairs', { settings: { sidecars: { assigned: { 'stray.srt': 'B.mkv' } } } });
  expect(new Set(before.map(({ key }) => key)).size).toBe(2);
  expect(after.map(({ key, digest }, i) => [key === before[i].key, digest === before[i].digest])).toEqual([
    [true, true],
    [true, false],
  ]);
});

test("a disc's edits stay on their job and their track when the film is renamed and the tracks are reordered", async () => {
  const jobWith = async (entry: object) =>
    (
      await jobsOf('dvd', {
        settings: { discs: { configs: [{ name: '', text: JSON.stringify({ HOLIDAY: { '01': entry } }) }] } },
      })
    )[0];
  const before = await jobWith({ name: 'Old', audio: [{ track: 0 }, { track: 1 }] });
  const edit = withTrackEdit({ title: 'Mine' }, before.tracks!, before.tracks![2].key, { keep: false });
  const [after] = applyEdits([await jobWith({ name: 'New', audio: [{ track: 1 }, { track: 0 }] })], {
    [before.key]: edit,
  });
  expect([after.output, after.project.recipe.title]).toEqual(['New/New.mkv', 'Mine']);
  expect(
    editedTracks(after.tracks!, after.trackEdits)
      .map(({ codec, keep }) => keep && codec)
      .slice(1),
  ).toEqual([false, 'AC-3']);
});

test('picking VIDEO_TS itself names the film after the folder that it is in', async () => {
  expect((await jobsOf('dvd/HOLIDAY/VIDEO_TS'))[0].output).toBe('HOLIDAY/extras/Title 1.mkv');
  const { jobs, warnings } = await planBatch(
    { ...(await openDirectory(path('dvd/HOLIDAY/VIDEO_TS'))), parentName: undefined },
    {},
  );
  expect([jobs[0].output, warnings]).toEqual([
    'DVD/extras/Title 1.mkv',
    [expect.stringContaining('The film is called DVD')],
  ]);
});

test('track edits leave one default of a type at most, and vanish when they are undone', () => {
  const planned = [true, false, false].map((on, place): PlannedTrack => ({
    key: `${place}`,
    input: '',
    place,
    type: 'audio',
    codec: '',
    keep: true,
    default: on,
  }));
  const change = fc.oneof(
    fc.record({ default: fc.boolean() }),
    fc.record({ keep: fc.boolean() }),
    fc.record({ name: fc.string() }),
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(2), change)), (changes) => {
      const edit = changes.reduce<Edit>(
        (edited, [place, each]) => withTrackEdit(edited, planned, `${place}`, each),
        {},
      );
      expect(editedTracks(planned, edit.tracks).filter((track) => track.default).length).toBeLessThan(2);
      const undone = planned.reduce(
        (edited, { key, keep, default: on }) => withTrackEdit(edited, planned, key, { keep, default: on, name: '' }),
        edit,
      );
      expect(undone.tracks).toBeUndefined();
    }),
  );
});
