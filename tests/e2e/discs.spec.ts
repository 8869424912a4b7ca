import { readFileSync, writeFileSync } from 'node:fs';
import { chapterSeconds, frameHashes, subtitleSeconds, trackLines } from '../discs/judge.ts';
import { makeBluray } from '../discs/make-bluray.ts';
import { byteOfPicture, record, SHOT, writeCard } from '../discs/make-card.ts';
import { makeDvd, makeImage, markScrambled } from '../discs/make-dvd.ts';
import { ffprobe, reweave } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';
import { copyOutputs, withFolderPickers } from './support/folders.ts';

test('titles and tracks are chosen, saved as media.json and remuxed', async ({ studio, page, scratch }) => {
  const { path } = scratch;
  makeBluray(path('in/FILM'));
  makeDvd(path('in/LOCKED'), path('work'));
  makeImage(path('in/LOCKED'), path('in/Show.iso'), '-dvd-video');
  markScrambled(path('in/LOCKED/VIDEO_TS/VTS_01_1.VOB'));
  await withFolderPickers(page, path('in'));
  await studio.button('Open folder').click();
  await expect(studio.plan).toContainText('LOCKED is encrypted (CSS), and Reweave decrypts nothing');

  await studio.button('Choose titles and tracks').click();
  const field = (label: string) => page.getByRole('dialog').getByLabel(label, { exact: true });
  await field('Keep 00800.mpls, angle 1 of FILM').uncheck();
  await field('Keep 00801.mpls of FILM').uncheck();
  await field('Keep 00800.mpls, angle 2 of FILM').check();
  await page.getByRole('radio', { name: 'Film' }).check();
  await page.getByRole('textbox', { name: 'Film' }).fill('Who?');
  await field('Year').fill('2021');
  await studio.button('Show 00801.mpls of FILM').click();
  await expect(page.getByRole('dialog')).toContainText('Saved as Who (2021)/Who (2021).mkv');
  await studio.button('Show 00800.mpls, angle 2 of FILM').click();
  await field('Default: Audio 2. PCM stereo').check();
  await studio.button('Move Audio 2. PCM stereo up').click();
  await field('Name of Audio 1. AC-3 stereo').fill('Dub');
  await field('Keep Subtitles 1. PGS').uncheck();
  await field('Keep Subtitles 1. Forced lines only').check();
  await field('Add a track from another title').selectOption({ label: 'Audio 2. MP2 stereo, German' });
  await studio.expectAccessible();
  await studio.button('Show Title 1 of Show.iso').click();
  await page.getByRole('radio', { name: 'Episode' }).check();
  await studio.button('Number the titles after it').click();
  await studio.button('Done').click();
  await expect(studio.plan).toContainText('Show S01E02.mkv');

  await page.getByText('Save or open a choice').click();
  writeFileSync(path('bad.json'), '{ "FILM": { "00801.mpls": { "yaer": 1 } } }');
  await studio.choose([path('bad.json')], studio.button('Open media.json'));
  await expect(page.getByRole('alert')).toContainText('has no key "yaer"; did you mean "year"?');
  await studio.download(path('media.json'), () => studio.button('Save media.json').click());
  await studio.button('Start').click();
  await studio.expectStatus('Finished: 3 done');

  const outputs = ['Show/Season 01/Show S01E01.mkv', 'Show/Season 01/Show S01E02.mkv', 'Who (2021)/Who (2021).mkv'];
  expect(await copyOutputs(page, path('out'))).toEqual(outputs);
  const [episode, , film] = outputs.map((name) => path('out', name));
  expect(trackLines(film).slice(1)).toEqual([
    'PCM, jpn, default',
    'AC-3, eng, Dub',
    'MP2, ger, commentary',
    'HDMV PGS, fre, forced',
  ]);
  expect(frameHashes(film).slice(10, 50)).toEqual(frameHashes(path('in/FILM/BDMV/STREAM/00003.m2ts')).slice(20, 60));
  expect(subtitleSeconds(film, 0)).toEqual([expect.closeTo(1.2, 1)]);
  expect(frameHashes(episode)).toEqual(['a', 'b'].flatMap((part) => frameHashes(path(`work/${part}.mpg`))));
  expect(chapterSeconds(episode)).toEqual([0, 1, 2].map((time) => expect.closeTo(time, 1)));

  const { stdout } = reweave(['batch', path('in'), '-o', path('again'), '--config', path('media.json'), '--dry-run']);
  expect(stdout.match(/^\S.*/gm)?.sort()).toEqual(outputs);
  expect(stdout).toContain('audio: AC-3, en, "Dub"');
  expect(Object.keys(JSON.parse(readFileSync(path('media.json'), 'utf8')))[0]).toMatch(/^FILM:[\da-f]{40}$/);
});

test("a card's split recording is joined to exactly its frames", async ({ studio, page, scratch }) => {
  const { path } = scratch;
  const whole = record(path('whole.m2ts'), { frames: 36 });
  const at = byteOfPicture(path('whole.m2ts'), 17);
  writeCard(path('card/PRIVATE/AVCHD/BDMV/STREAM'), [whole.subarray(0, at), whole.subarray(at)]);
  await studio.choose([path('card')], studio.button('Open folder'));
  await page.getByRole('radio', { name: 'Never' }).check();
  await expect(studio.plan).toContainText('It starts in the middle of 00000.MTS');
  await page.getByRole('radio', { name: 'When split' }).check();
  await page.getByLabel('Model').fill('HDR-CX405');
  await expect(page.getByText('1 recording in 2 files')).toBeVisible();
  await studio.expectAccessible();

  expect(await studio.download(path('out.mkv'), () => studio.button('Start').click())).toMatch(
    /^2021-07-04 10\.20\.30 00000 .*\.mkv$/,
  );
  expect(frameHashes(path('out.mkv'))).toEqual(frameHashes(path('whole.m2ts')));
  const { MODEL, creation_time } = ffprobe(path('out.mkv'), '-show_format').format.tags;
  expect([MODEL, new Date(creation_time)]).toEqual(['HDR-CX405', SHOT]);
});
