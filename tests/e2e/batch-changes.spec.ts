// A batch whose folder, choices or tab change between one run and the next.
import { record, writeCard } from '../discs/make-card.ts';
import { makeDvd, makeImage } from '../discs/make-dvd.ts';
import { storedPath } from '../stored/releases.ts';
import { identify } from '../support/mkvtoolnix.ts';
import { readNumbers } from '../support/numbered.ts';
import { ffmpeg, ffprobe } from '../support/tools.ts';
import { contentsOf, firstSubtitles, srt, tinyVideo, writeTree } from '../support/trees.ts';
import { expect, test } from './support/fixtures.ts';
import { addToPicked, copyOutputs, withFolderPickers } from './support/folders.ts';
import { restoreStorage } from './support/stored.ts';

test('a card of the same name with a new recording is not taken for the last one', async ({ studio, scratch }) => {
  const names = new Set<string>();
  for (const frames of [12, 14]) {
    writeCard(scratch.path('card/STREAM'), [record(scratch.path(`${frames}.m2ts`), { frames })]);
    await studio.choose([scratch.path('card')], studio.button('Open folder'));
    await studio.expectStatus('1 file to make');
    names.add(await studio.download(scratch.path('out.mkv'), () => studio.button('Start').dblclick()));
    expect(readNumbers(scratch.path('out.mkv'))).toHaveLength(frames);
    await studio.expectStatus('Finished: 1 done');
  }
  expect(names.size).toBe(2);
});

test('a season in its own folder follows changes, and keeps its edits', async ({ studio, page, scratch }) => {
  const mp4 = tinyVideo(scratch.path('tiny.mp4'));
  const files = { 'E01.mp4': mp4, 'E01.srt': srt('One'), 'E02.mp4': mp4, 'E03.mp4': mp4, 'stray.srt': srt('Stray') };
  await withFolderPickers(page, writeTree(scratch.path('season'), files), 'in');
  await studio.button('Open folder').click();
  await page.getByLabel('Make E03.mkv').uncheck();
  await studio.button('Edit E02.mkv').click();
  await page.getByLabel('Keep track 2').uncheck();
  await studio.button('Done').click();
  await studio.button('Start').click();
  await studio.expectStatus('Finished: 2 done');

  // This is what a browser leaves of a file that it was writing.
  await addToPicked(page, writeTree(scratch.path('cut-off'), { 'E03.mkv': '' }));
  await studio.reload();
  await studio.workspace('Batch');
  await page.getByLabel('Make E03.mkv').check();
  await studio.expectStatus('2 done, 1 waiting');
  await studio.button('Pair 1 file by hand').click();
  await page.getByLabel('stray.srt').selectOption('E02.mp4');
  await studio.button('Done').click();
  await expect(studio.job('E02.mkv')).toContainText('Changed');
  await studio.button('Make E02.mkv again').click();
  await studio.expectStatus('2 done, 1 waiting');
  await page.getByLabel('Language', { exact: true }).fill('German');
  await expect(studio.job('E01.mkv')).toContainText('Changed');
  await studio.expectAccessible();
  await studio.button('Start').click();
  await studio.expectStatus('Finished: 3 done');

  const made = (await copyOutputs(page, scratch.path('out'), 'in')).filter((name) => name.endsWith('.mkv'));
  expect(made.map((name) => [name, ...contentsOf(scratch.path('out', name)).tracks])).toEqual([
    ['E01.mkv', 'video', 'audio', 'ger default'],
    ['E02.mkv', 'video', 'ger default'],
    ['E03.mkv', 'video', 'audio'],
  ]);
});

test('the steps of the open video are followed, and an edit moves no subtitle', async ({ studio, page, scratch }) => {
  const { path } = scratch;
  tinyVideo(path('tape.mkv'));
  writeTree(path('season'), { 'E01.srt': srt('One'), 'E02.srt': srt('Two') });
  for (const name of ['E01', 'E02'])
    ffmpeg(['-itsoffset', '0.6', '-i', path('tape.mkv'), '-c', 'copy', path(`season/${name}.mkv`)]);
  await studio.open(path('tape.mkv'));
  await withFolderPickers(page, path('season'));
  await studio.workspace('Batch');
  await studio.button('Open folder').click();
  await page.getByLabel('Recipe for every video').selectOption('Like tape.mkv');
  await expect(page.getByText('Video is copied.')).toBeVisible();
  await studio.workspace('Restore');
  await studio.addStep('std.Transpose');
  await studio.workspace('Batch');
  await expect(page.getByText('Video is encoded with x264')).toBeVisible();
  await studio.button('Edit E02.mkv').click();
  await page.getByLabel('Name of track 2').fill('Renamed');
  await studio.button('Done').click();
  await studio.button('Start').click();
  await studio.expectStatus('Finished: 2 done');

  for (const name of await copyOutputs(page, path('out'))) {
    expect(ffprobe(path('out', name), '-show_streams').streams[0]).toMatchObject({ width: 48, start_time: '0.000000' });
    expect(firstSubtitles(path('out', name))).toContain('00:00:00,100 -->');
  }
});

test('after a reload a disc image is asked for as a file', async ({ studio, page, scratch }) => {
  const { path } = scratch;
  makeDvd(path('TRIP'), path('work'));
  makeImage(path('TRIP'), path('Trip.iso'), '-dvd-video');
  await studio.choose([path('Trip.iso')]);
  await page.getByLabel('Make Title 1.mkv').uncheck();
  await studio.reload();
  await studio.workspace('Batch');
  await studio.choose([path('Trip.iso')], studio.button('Carry on'));
  await studio.expectStatus('1 file to make');
});

test('a half-finished season of release 0.1 goes on', async ({ studio, page, scratch }) => {
  await restoreStorage(page, '0.1', 'batch-season.json');
  await studio.workspace('Batch');
  await studio.expectStatus('1 done, 2 waiting');
  await studio.button('Resume').click();
  await studio.expectStatus('Finished: 3 done');
  const [second, first, third, ...others] = await copyOutputs(page, scratch.path('out'));
  expect([second, first, third, others]).toEqual(['Extras/Second.mkv', 'Show 01.mkv', 'Show 03.mkv', []]);
  const described = (file: string) => [
    contentsOf(file),
    identify(file).tracks.map(({ properties }: { properties: Record<string, string> }) => [
      properties.language,
      properties.track_name,
    ]),
  ];
  for (const name of [second, third]) {
    expect(described(scratch.path('out', name))).toEqual(described(storedPath('0.1', `exported/season-rest/${name}`)));
  }
});

test('a half-imported card of release 0.1 goes on', async ({ studio, page, scratch }) => {
  await restoreStorage(page, '0.1', 'batch-card.json');
  await studio.workspace('Batch');
  await studio.expectStatus('1 done, 2 waiting');
  await studio.button('Resume').click();
  await studio.expectStatus('Finished: 3 done');
  const names = await copyOutputs(page, scratch.path('out'));
  expect(names.map((name) => /0000\d/.exec(name)?.[0])).toEqual(['00000', '00001', '00002']);
  expect(ffprobe(scratch.path('out', names[2]), '-show_format').format.tags.MODEL).toBe('HDR-CX405');
});
