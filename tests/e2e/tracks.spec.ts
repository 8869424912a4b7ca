import { readFileSync, writeFileSync } from 'node:fs';
import { extractXml, identify, makeFixtures } from '../support/mkvtoolnix.ts';
import { run } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';

const RUSSIAN = 'Привет, как твои дела? Сегодня очень хорошая погода, пойдём гулять в парк.';
const asCp1251 = (text: string) => run('iconv', ['-t', 'cp1251'], { input: Buffer.from(text) }).bytes;

interface Identified {
  codec: string;
  properties: Record<string, unknown>;
}

function summary(file: string) {
  const { container, tracks, attachments, chapters, global_tags } = identify(file);
  return {
    title: container.properties.title,
    tracks: tracks.map(({ codec, properties }: Identified) => [
      codec,
      properties.language,
      properties.track_name,
      properties.forced_track,
      properties.minimum_timestamp,
    ]),
    attachments: attachments.map(({ file_name }: { file_name: string }) => file_name),
    chapters,
    global_tags,
  };
}

test('edits tracks, chapters, tags and attachments, as the command that it shows does', async ({
  studio,
  page,
  scratch,
}) => {
  makeFixtures(scratch.root);
  writeFileSync(scratch.path("it's $HOME.srt"), asCp1251(`1\n00:00:01,000 --> 00:00:02,000\n${RUSSIAN}\n`));
  writeFileSync(scratch.path('empty.mkv'), '');
  const box = (name: string) => page.getByLabel(name, { exact: true });
  const pane = (name: string) => page.getByRole('radio', { name, exact: true }).check();
  const rows = page.getByRole('table', { name: 'Tracks' }).locator('tbody tr');

  await studio.workspace('Tracks');
  await studio.choose(['full.mkv', 'empty.mkv', "it's $HOME.srt"].map((name) => scratch.path(name)));
  await expect(rows).toHaveCount(4);
  await expect(page.getByRole('alert')).toContainText('empty.mkv is empty.');
  await studio.button('Dismiss').click();

  await rows.nth(3).click();
  await expect(page.getByRole('blockquote')).toHaveText(RUSSIAN);
  await box("Encoding of it's $HOME.srt").selectOption({ label: 'Greek (windows-1253)' });
  await expect(page.getByRole('blockquote')).not.toHaveText(RUSSIAN);
  await studio.button('Undo').click();
  await expect(page.getByRole('blockquote')).toHaveText(RUSSIAN);
  await box('Name').fill('Signs & "songs"');
  await box('Language').fill('Russian');
  await box('Delay').fill('250');
  await box('Forced').check();
  await box('Title of the file').fill('A <new> title');
  await rows.nth(3).dragTo(rows.nth(1));
  await studio.button('Move Audio track 1 of full.mkv').press('ArrowUp');
  await expect(studio.button('Move Audio track 1 of full.mkv')).toBeFocused();
  await box('Keep Subtitle track 1 of full.mkv').uncheck();
  await studio.expectAccessible();

  await pane('Chapters');
  await box('Name of chapter 2').fill('Middle');
  await studio.button('Add within').click();
  await studio.button('Remove chapter 3').click();
  await studio.expectAccessible();
  await pane('Tags');
  await studio.button('Add tag').click();
  await box('Value of tag 2').fill('From tape');
  await pane('Attachments');
  await box('Keep chapters.txt').uncheck();
  await studio.download(scratch.path('attached.srt'), () => studio.button('Extract lines.srt').click());
  expect(readFileSync(scratch.path('attached.srt'))).toEqual(readFileSync(scratch.path('lines.srt')));

  await studio.button('Export').click();
  const ours = scratch.path('ours.mkv');
  await studio.export(ours);
  expect(summary(ours)).toMatchObject({
    title: 'A <new> title',
    tracks: [
      ['AVC/H.264/MPEG-4p10', 'und', undefined, false, expect.any(Number)],
      ['AC-3', 'ger', undefined, false, 0],
      ['SubRip/SRT', 'rus', 'Signs & "songs"', true, 1.25e9],
    ],
    attachments: ['lines.srt'],
  });
  expect(extractXml(ours, 'chapters')).toMatch(/Middle[^]*<ChapterAtom>[^]*Chapter 4/);
  expect(extractXml(ours, 'tags')).toContain('From tape');
  expect(readFileSync(ours).includes(RUSSIAN)).toBe(true);

  await studio.button('mkvmerge command').click();
  for (const name of ['chapters.xml', 'tags.xml'])
    await studio.download(scratch.path(name), () => studio.button(name).click());
  await pane('Linux and macOS');
  expect(run('sh', ['-c', await box('Command').inputValue()], { cwd: scratch.root }).status).toBe(0);
  expect(summary(ours)).toEqual(summary(scratch.path('full (muxed).mkv')));
});

test('appends, splits, links and extracts', async ({ studio, page, scratch }) => {
  makeFixtures(scratch.root);
  await studio.withSavePickers();
  await studio.workspace('Tracks');
  await studio.choose([scratch.path('full.mkv'), scratch.path('bare.mkv')]);
  await studio.button('Move full.mkv up').click();
  await studio.button('Combine').click();
  await page.getByLabel('When bare.mkv plays').selectOption({ label: 'Append to full.mkv' });
  await expect(page.getByRole('table', { name: 'Tracks' })).not.toContainText('bare.mkv');

  await page.getByRole('button', { name: /^AC-3/ }).click();
  await studio.button('Extract').click();
  await page.getByRole('dialog').getByRole('button', { name: 'Extract' }).click();
  await studio.button('Done').click();

  await studio.choose([scratch.path('bare.mkv')], studio.button('Replace'));
  await expect(page.getByLabel('Keep Audio track 1 of full.mkv')).not.toBeChecked();
  await expect(page.getByLabel('Language', { exact: true })).toHaveValue('German');
  await studio.button('Undo').click();

  await page.getByRole('radio', { name: 'Split and link' }).check();
  await page.getByLabel('How to split').selectOption({ label: 'By length' });
  await page.getByLabel('Length', { exact: true }).fill('soon');
  await expect(page.getByText('It must be a length of time')).toBeVisible();
  await page.getByLabel('Length', { exact: true }).fill('15s');
  await page.getByLabel('Link the files').check();
  await studio.choose([scratch.path('bare.mkv')], studio.button('Previous file: choose a file'));
  await expect(page.getByLabel('Previous file', { exact: true })).not.toHaveValue('');
  await studio.expectAccessible();
  await studio.button('Export').click();
  await studio.button('Start export').click();
  await expect(page.getByText('2 files have been saved')).toBeVisible();

  const names = ['full (muxed)-001.mkv', 'full (muxed)-002.mkv', 'full track 1.ac3'];
  expect(await studio.pickedNames()).toEqual(names);
  for (const name of names) await studio.copyPicked(name, scratch.path(name));
  const [first, second, bare] = [names[0], names[1], 'bare.mkv'].map(
    (name) => identify(scratch.path(name)).container.properties,
  );
  expect([first.previous_segment_uid, first.next_segment_uid]).toEqual([bare.segment_uid, second.segment_uid]);
  expect(Math.round((first.duration + second.duration) / 1e9)).toBe(20);
  run('mkvextract', ['full.mkv', 'tracks', '1:theirs.ac3'], { cwd: scratch.root });
  expect(readFileSync(scratch.path(names[2]))).toEqual(readFileSync(scratch.path('theirs.ac3')));
});
