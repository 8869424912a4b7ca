import { appendFileSync, copyFileSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { makeOldVideo, RELEASES, storedPath } from '../stored/releases.ts';
import { identify } from '../support/mkvtoolnix.ts';
import { ffmpeg, ffprobe } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';
import { restoreStorage } from './support/stored.ts';
import { Studio } from './support/studio.ts';

for (const release of RELEASES) {
  test(`opens the project, the preset and the tracks that release ${release} stored`, async ({
    studio,
    page,
    scratch,
  }) => {
    await restoreStorage(page, release, 'databases.json', 'tracks.json');
    await studio.choose([makeOldVideo(scratch.path('old.y4m'))], studio.button(/^old\.y4m.*5 steps/));
    await expect(studio.result).toContainText('48 × 32');
    await expect(page.getByRole('textbox', { name: 'Frame', exact: true })).toHaveValue('9');
    await expect(studio.viewer).toContainText('From an old project');
    await studio.button('Presets').click();
    await studio.button(/^Old preset/).click();
    await expect(studio.result).toContainText('32 × 32');
    await expect(studio.result).toContainText('00:00:00.320');

    await studio.button('Close the video').click();
    await studio.choose([scratch.path('old.y4m')], studio.button(/^old\.y4m.*from Tracks/));
    await expect(page.getByRole('textbox', { name: 'Title of the file' })).toHaveValue('Old tracks');
    await studio.button('Export').click();
    const output = scratch.path('out.mkv');
    await studio.export(output);
    expect(identify(output)).toMatchObject({
      container: { properties: { title: 'Old tracks' } },
      tracks: [
        { type: 'video' },
        { properties: { track_name: 'Signs', language: 'ger', forced_track: true, minimum_timestamp: 40e6 } },
      ],
      chapters: [{ num_entries: 1 }],
      global_tags: [{ num_entries: 1 }],
    });
  });
}

/** What a file holds, as far as another release's export of the same project must agree. */
function contentsOf(path: string) {
  const { container, tracks, attachments } = identify(path);
  const { chapters, streams } = ffprobe(path, '-show_chapters', '-show_streams', '-count_packets');
  return {
    title: container.properties.title,
    tracks: tracks.map(
      ({ codec, properties: { language, track_name, forced_track } }: Record<string, Record<string, unknown>>) => [
        ...[codec, language, track_name, forced_track],
      ],
    ),
    frames: streams[0].nb_read_packets,
    chapters: chapters.map(({ tags }: { tags: { title: string } }) => tags.title),
    attachments: attachments.map(({ file_name }: { file_name: string }) => file_name).sort(),
  };
}

test("exports the first release's work with several files as that release did", async ({ studio, page, scratch }) => {
  await restoreStorage(page, '0.1', 'project-with-inputs.json', 'tracks-joined.json');
  await studio.open(storedPath('0.1', 'media/part-one.mkv'));
  await studio.button('Export').click();
  await studio.export(scratch.path('restored.mkv'));
  const released = contentsOf(storedPath('0.1', 'exported/project-with-inputs.mkv'));
  // Its time comes from the second video, whose sound that release left out.
  const tracks = [...released.tracks, ['AC-3', 'ger', undefined, false], ['SubStationAlpha', 'und', undefined, false]];
  expect(contentsOf(scratch.path('restored.mkv'))).toEqual({ ...released, tracks });

  await studio.button('Close the video').click();
  await studio.button(/^part-one\.mkv.*from Tracks/).click();
  await studio.withSavePickers();
  await studio.button('Export').click();
  await studio.button('Start export').click();
  await expect(studio.button('Done')).toBeVisible();
  const names = await studio.pickedNames();
  expect(names).toHaveLength(2);
  for (const [index, name] of names.entries()) {
    await studio.copyPicked(name, scratch.path(name));
    const before = contentsOf(storedPath('0.1', `exported/tracks-joined-${index + 1}.mkv`));
    // That release lost the chapters of the second part, which have the same UIDs as the first's.
    const chapters = [['Start of one', 'Middle', 'Start of two'], ['End of two']][index];
    expect(contentsOf(scratch.path(name))).toEqual({ ...before, chapters });
  }
});

test('opens the file that it is launched with, fits a preset, keeps one, takes a second video, and guards against a second tab', async ({
  studio,
  page,
  context,
  scratch,
}) => {
  const video = makeOldVideo(scratch.path('old.y4m'));
  await page.addInitScript(
    (bytes) => {
      const handle = { getFile: async () => new File([Uint8Array.from(bytes)], 'old.y4m') };
      const setConsumer = (consume: (launch: object) => void) => consume({ files: [Object.create(handle)] });
      Object.defineProperty(window, 'launchQueue', { value: { setConsumer } });
    },
    [...readFileSync(video)],
  );
  await page.reload();
  await studio.settled();
  const other = new Studio(await context.newPage());
  await other.withoutPickers();
  await other.page.goto(page.url());
  await other.open(video);
  await page.bringToFront();

  await page.keyboard.press('Shift+A');
  await studio.button('HDR to SDR').click();
  await expect(page.getByText('not tagged as HDR')).toBeVisible();
  await studio.button('Dismiss').click();
  await studio.addStep('StackHorizontal');
  writeFileSync(scratch.path('second.y4m'), readFileSync(video));
  await studio.button('Add an input').click();
  await studio.choose([scratch.path('second.y4m')], studio.button(/^Use another video for .* 2$/));
  await expect(studio.result).toContainText('128 × 32');

  await studio.button('Presets').click();
  await page.getByRole('textbox', { name: 'Name of the new preset' }).fill('Pair <b>');
  await page.keyboard.press('Enter');
  await studio.download(scratch.path('pair.json'), () => studio.button('Export Pair <b>').click());
  expect(readFileSync(scratch.path('pair.json'), 'utf8')).toContain('"second.y4m"');
  writeFileSync(scratch.path('Wide.json'), `\ufeff${readFileSync(scratch.path('pair.json'), 'utf8')}`, 'utf16le');
  await studio.choose([scratch.path('Wide.json')], studio.button('Import'));
  await expect(studio.button(/^Wide.*Side by side/)).toBeVisible();
  await studio.expectAccessible();

  await other.page.bringToFront();
  await other.addStep('Transpose');
  await expect(other.page.getByText('edited in another tab')).toBeVisible();
  await other.button('Take the other tab’s edits').click();
  await expect(other.result).toContainText('128 × 32');
  await other.button('Undo').click();
  await expect(other.result).toContainText('32 × 64');
});

test('keeps the edits of Tracks over a reload, and asks again for large files', async ({ studio, page, scratch }) => {
  const [large, second, small] = ['large.mkv', 'second.mkv', 'small.srt'].map((name) => scratch.path(name));
  ffmpeg(['-f', 'lavfi', '-i', 'color=s=32x32:d=0.2', large]);
  // Padding, as an EBML Void, takes it past the size that is copied.
  appendFileSync(large, Buffer.concat([Buffer.from([0xec, 0x12, 0x10, 0, 0]), Buffer.alloc(0x2100000)]));
  copyFileSync(large, second);
  writeFileSync(small, '1\n00:00:00,000 --> 00:00:00,100\nHello\n');
  await studio.workspace('Tracks');
  await studio.choose([large, second, small]);
  await studio.button('Join').click();
  const rows = page.getByRole('table', { name: 'Tracks' }).locator('tbody tr');
  await expect(rows).toHaveCount(2);
  const title = page.getByRole('textbox', { name: 'Title of the file' });
  await title.fill('Kept');
  await title.blur();

  await studio.reload();
  await expect(page.getByText('Choose large.mkv again')).toBeVisible();
  // It is known by its content.
  renameSync(large, scratch.path('renamed.mkv'));
  await studio.choose([scratch.path('renamed.mkv')]);
  await expect(page.getByText('needs these files: second.mkv.')).toBeVisible();
  await expect(studio.button('Export')).toBeDisabled();
  await studio.choose([small], studio.button('Find the files'));
  await expect(page.getByRole('alert')).toContainText('not made with small.srt');
  await studio.choose([second], studio.button('Find the files'));
  await expect(title).toHaveValue('Kept');
  await studio.button('Export').click();
  await studio.download(scratch.path('out.mkv'), () => studio.button('Start export').click());
  const { container, tracks } = identify(scratch.path('out.mkv'));
  expect([container.properties.title, tracks.length]).toEqual(['Kept', 2]);
});
