import { readFileSync, writeFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { complaintsAbout } from '../support/complaints.ts';
import { makeAss, makeFont } from '../support/fonts.ts';
import { identify, mkvmerge } from '../support/mkvtoolnix.ts';
import { makeNumbered, readBeeps, readNumbers } from '../support/numbered.ts';
import { ffmpeg, ffprobe } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';

const count = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
const box = (page: Page, name: string) => page.getByLabel(name, { exact: true });
const rowsOf = (page: Page) => page.getByRole('table', { name: 'Tracks' }).locator('tbody tr');
const SRT = '1\n00:00:00,000 --> 00:00:00,200\nHello\n';

test('one export does it all', async ({ studio, page, scratch }) => {
  const tapes = [25, 20].map((frames, index) =>
    makeNumbered(scratch.path(`tape-${index + 1}.ts`), { frames, fields: 'tff' }),
  );
  const [dub, signs, font] = ['dub.ac3', 'signs.ass', 'face.ttf'].map((name) => scratch.path(name));
  ffmpeg(['-f', 'lavfi', '-i', 'sine=d=2:r=48000', dub]);
  const sign = makeAss(['Default,Face,0,0'], ['Default,Sign']);
  writeFileSync(signs, sign.replace(/0:00:0\d\.\d\d,0:00:0\d\.\d\d/, '0:00:00.00,0:00:01.80'));
  writeFileSync(font, makeFont({ family: 'Face' }));
  const recipe = {
    version: 2,
    steps: [
      { filter: 'bwdif.Bwdif', args: { field: 3 } },
      { filter: 'std.BoxBlur', ranges: [[32, 34]] },
    ],
  };
  writeFileSync(scratch.path('steps.json'), JSON.stringify(recipe));
  await studio.withSavePickers();

  await studio.choose([tapes[1], tapes[0], dub, signs, scratch.path('steps.json')]);
  await expect(page.getByRole('dialog').getByRole('listitem')).toHaveText([/Join/, /Batch/, /Open one/]);
  await studio.expectAccessible();
  await studio.button('Join').click();
  await studio.button('Apply recipe').click();
  await expect(studio.result).toContainText('00:00:01.800');
  // The first range runs over the join.
  await page.keyboard.type('g20\nicOpening\ng27\nog30\nicLater\ng41\no');

  await studio.workspace('Tracks');
  await expect(rowsOf(page)).toHaveText([/MPEG-2/, /AC-3.*tape-1/, /AC-3.*dub/, /ASS/]);
  await rowsOf(page).nth(1).click();
  await studio.button('Use twice').click();
  await box(page, 'Name').fill('Stereo');
  await rowsOf(page).nth(3).click();
  await box(page, 'Language').fill('German');
  await box(page, 'Delay').fill('1s');
  await rowsOf(page).nth(4).click();
  await box(page, 'Name').fill('Signs');

  await studio.button('Export').click();
  await expect(page.getByRole('dialog')).toContainText(/fonts that are not attached.*Face/s);
  await studio.button('Attach the fonts').click();
  await studio.choose([font], studio.button('Attach files'));
  await page.getByRole('radio', { name: 'Split and link' }).check();
  await page.getByLabel('How to split').selectOption({ label: 'A file for each range' });
  await studio.button('Export').click();
  const planned = page.getByRole('list', { name: 'Tracks of the export' }).getByRole('listitem');
  await expect(planned).toHaveText([
    /Encoded as H\.264/,
    /Copied/,
    /Stereo.*Encoded as AAC/,
    /German.*1000 ms/,
    /Signs/,
  ]);
  await expect(page.getByRole('dialog')).toContainText('2 files · 2 chapters · 1 attachment');
  await studio.expectAccessible();
  await studio.button('Start export').click();
  await studio.button('Done').click();

  await studio.button('Export').click();
  await box(page, 'File name').fill('film.mp4');
  await box(page, 'File name').press('Enter');
  await expect(page.getByRole('dialog')).toContainText('MP4 cannot hold attachments');
  await studio.button('Start export').click();
  await studio.button('Done').click();

  const names = ['film-001.mp4', 'film-002.mp4', 'tape-1-restored-001.mkv', 'tape-1-restored-002.mkv'];
  expect(await studio.pickedNames()).toEqual(names);
  for (const [index, name] of names.entries()) {
    const path = scratch.path(name);
    await studio.copyPicked(name, path);
    expect(complaintsAbout(path)).toBe('');
    expect(readNumbers(path)).toEqual(index % 2 ? count(10, 33) : [...count(40, 49), ...count(0, 5)]);
    const { streams, chapters } = ffprobe(path, '-show_streams', '-show_chapters');
    expect(streams.slice(0, 4)).toMatchObject([
      { codec_name: 'h264', field_order: 'progressive' },
      { codec_name: 'ac3' },
      { codec_name: 'aac' },
      { codec_name: 'ac3', tags: { language: 'ger' } },
    ]);
    expect(chapters).toMatchObject([{ tags: { title: index % 2 ? 'Later' : 'Opening' } }]);
  }
  const first = scratch.path(names[2]);
  // Each tape beeps on every fifth frame.
  expect(readBeeps(first, true).at(-1)).toBeCloseTo(0.2, 1);
  const { tracks, attachments } = identify(first);
  expect(tracks[3].properties.minimum_timestamp / 1e9).toBeCloseTo(0.2, 1);
  expect([tracks[2].properties.track_name, tracks[4].properties.track_name]).toEqual(['Stereo', 'Signs']);
  expect(attachments).toMatchObject([{ file_name: 'face.ttf' }]);
});

test('offers a way out of a clash, and carries no choice over to the next video', async ({ studio, page, scratch }) => {
  const dialog = page.getByRole('dialog');
  await studio.open(makeNumbered(scratch.path('tape.ts'), { frames: 10, fields: 'tff' }));
  await studio.button('Presets').click();
  await studio.button('Remux only').click();
  await studio.addStep('bwdif');
  await studio.button('Export').click();
  await expect(studio.button('Switch off the steps')).toBeVisible();
  await studio.button('Encode the video').click();
  await dialog.getByText('Details').click();
  await page.getByRole('combobox', { name: 'Container' }).selectOption({ index: 1 });
  await page.getByRole('combobox', { name: 'Audio' }).selectOption({ label: 'AAC' });
  await box(page, 'Quality (CRF)').fill('abc');
  await box(page, 'Quality (CRF)').blur();
  await expect(dialog).toContainText('It must be a number from 0 to 51');
  for (const choice of ['Archive', 'Watch on TV']) await page.getByRole('radio', { name: choice }).check();
  await expect(dialog).toContainText('Encoded as AAC');
  await page.getByRole('combobox', { name: 'Container' }).selectOption({ index: 1 });
  await studio.button('Edit tracks').click();
  const ticks = page.getByRole('checkbox', { name: /^Keep / });
  await expect(ticks.first()).toBeVisible();
  for (const tick of await ticks.all()) await tick.uncheck();
  await studio.button('Export').click();
  await expect(studio.button('Keep every track')).toBeVisible();
  await expect(studio.button('Start export')).toBeDisabled();
  await studio.press('Escape');

  await studio.choose([makeNumbered(scratch.path('next.ts'), { frames: 12 })]);
  await expect(page).toHaveTitle(/^next\.ts/);
  await studio.button('Export').click();
  expect(await studio.export(scratch.path('out.mkv'))).toBe('next-restored.mkv');
  expect(readNumbers(scratch.path('out.mkv'))).toEqual(count(0, 11));
});

test('uses each file for what it holds, and refuses at once what has no use', async ({ studio, page, scratch }) => {
  const texts = {
    'cuts.txt': 'Trim(2,5)++Trim(8,9)',
    'names.txt': 'One\nTwo\n',
    'a.srt': SRT,
    'b.dat': SRT.replace('He', 'A'),
  };
  for (const [name, text] of Object.entries(texts)) writeFileSync(scratch.path(name), text);
  ffmpeg(['-f', 'lavfi', '-i', 'color=s=16x16', '-frames:v', '1', scratch.path('cover.jpg')]);
  writeFileSync(scratch.path('lone.idx'), '# VobSub index file, v7 (do not modify this line!)\n');
  const others = [...Object.keys(texts), 'cover.jpg', 'lone.idx'].map((name) => scratch.path(name));
  await studio.open(makeNumbered(scratch.path('tape.ts'), { frames: 12 }), ...others);
  await expect(page.getByRole('alert')).toContainText('lone.sub is needed too');
  await studio.button('Dismiss').click();
  await studio.workspace('Tracks');
  await rowsOf(page).nth(3).click();
  await box(page, 'Default').check();
  await studio.button('Export').click();
  await studio.export(scratch.path('out.mkv'));
  // FFmpeg takes a cover for a second video.
  mkvmerge(['-o', 'bare.mkv', '--no-attachments', 'out.mkv'], scratch.root);
  expect(readNumbers(scratch.path('bare.mkv'))).toEqual([2, 3, 4, 5, 8, 9]);
  expect(ffprobe(scratch.path('out.mkv'), '-show_chapters').chapters).toMatchObject([
    { tags: { title: 'One' } },
    { tags: { title: 'Two' } },
  ]);
  expect(identify(scratch.path('out.mkv'))).toMatchObject({
    tracks: [{}, {}, { properties: { default_track: false } }, { properties: { default_track: true } }],
    attachments: [{ file_name: 'cover.jpg' }],
  });
});

test('a remux stands in for the file that is left, and needs no video', async ({ studio, page, scratch }) => {
  const [first, second] = ['ep1', 'ep2'].map((name, index) => {
    mkvmerge(['-o', `${name}.mkv`, makeNumbered(scratch.path(`${name}.ts`), { frames: 5 + index })], scratch.root);
    return scratch.path(`${name}.mkv`);
  });
  const uidOf = (path: string) => identify(path).container.properties.segment_uid;
  await studio.workspace('Tracks');
  await studio.choose([second]);
  await studio.choose([first], studio.button('Add files'));
  await expect(rowsOf(page)).toHaveCount(4);
  await studio.button('Remove ep2.mkv').click();
  await expect(page).toHaveTitle(/^ep1\.mkv/);
  await studio.button('Export').click();
  await studio.export(scratch.path('out.mkv'));
  expect(uidOf(scratch.path('out.mkv'))).toBe(uidOf(first));

  await page.getByRole('radio', { name: 'Tags' }).check();
  await box(page, 'Tags of').selectOption({ index: 2 });
  await studio.button('Add tag').click();
  await box(page, 'Value of tag 1').fill('Of the sound');
  await box(page, 'Tags of').selectOption({ label: 'The whole file' });
  await studio.download(scratch.path('tags.xml'), () => studio.button('Save XML').click());
  const { uid } = identify(first).tracks[1].properties;
  expect(readFileSync(scratch.path('tags.xml'), 'utf8')).toMatch(new RegExp(`<TrackUID>${uid}<[^]*Of the sound`));

  await studio.button('Close the video').click();
  await studio.workspace('Restore');
  ffmpeg(['-f', 'lavfi', '-i', 'sine=d=0.3', scratch.path('song.flac')]);
  writeFileSync(scratch.path('words.srt'), SRT);
  await studio.choose([scratch.path('words.srt'), scratch.path('song.flac')]);
  await expect(rowsOf(page)).toHaveText([/FLAC/, /SRT/]);
  await studio.button('Export').click();
  expect(await studio.export(scratch.path('out.mka'))).toMatch(/\(muxed\)\.mka$/);
  expect(identify(scratch.path('out.mka')).tracks).toHaveLength(2);
});

test('a reload comes back to the workspace and the frame, and a new sample leaves the old one', async ({
  studio,
  page,
}) => {
  const frame = page.getByRole('textbox', { name: 'Frame', exact: true });
  await studio.button('Try a sample').click();
  await studio.addStep('Transpose');
  await studio.workspace('Cut');
  await studio.goTo(17);
  await studio.reload();
  await expect(frame).toHaveValue('17');
  await expect(page.getByRole('navigation').getByRole('button', { name: 'Cut' })).toHaveAttribute(
    'aria-current',
    'page',
  );
  await studio.button('Close the video').click();
  await studio.button('Try a sample').click();
  await expect(frame).toHaveValue('0');
  await studio.button('Close the video').click();
  await expect(page.getByRole('region', { name: 'Recent projects' }).getByRole('listitem')).toHaveText([
    /sample/i,
    /1 step/,
  ]);
});
