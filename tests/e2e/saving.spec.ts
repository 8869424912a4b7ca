import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { makeOldVideo, readStored, RELEASES } from '../stored/releases.ts';
import { identify } from '../support/mkvtoolnix.ts';
import { ffmpeg } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';
import { Studio } from './support/studio.ts';

const result = (page: Page) => page.getByRole('region', { name: 'Result' });

/** Makes databases as a release left them. `$file` stands for a File. */
async function restoreDatabases(json: string) {
  const revive = (_: string, value: { $file?: string; text: string }) =>
    value?.$file ? new File([value.text], value.$file) : value;
  for (const { name, version, stores } of JSON.parse(json, revive)) {
    const request = indexedDB.open(name, version);
    request.onupgradeneeded = () => {
      for (const { name, keyPath, records } of stores) {
        const store = request.result.createObjectStore(name, { keyPath });
        for (const { key, value } of records) store.put(value, key);
      }
    };
    await new Promise((done) => (request.onsuccess = done));
    request.result.close();
  }
}

for (const release of RELEASES) {
  test(`opens the project and the preset that release ${release} stored`, async ({ studio, page, scratch }) => {
    const address = page.url();
    // A page of the same origin that opens no database itself.
    await page.route('**/blank', (route) =>
      route.fulfill({ contentType: 'text/html', body: '<link rel=icon href=icon.svg>' }),
    );
    await page.goto(`${address}blank`);
    await page.evaluate(async () => {
      for (const { name = '' } of await indexedDB.databases()) indexedDB.deleteDatabase(name);
    });
    await page.evaluate(restoreDatabases, readStored(release, 'databases.json'));
    await page.goto(address);
    await studio.choose([makeOldVideo(scratch.path('old.y4m'))], studio.button(/^old\.y4m.*5 steps/));
    await expect(result(page)).toContainText('48 × 32');
    await expect(page.getByRole('textbox', { name: 'Frame', exact: true })).toHaveValue('9');
    await expect(studio.viewer).toContainText('From an old project');
    await studio.button('Presets').click();
    await studio.button(/^Old preset/).click();
    await expect(result(page)).toContainText('32 × 32');
    await expect(result(page)).toContainText('00:00:00.320');
  });
}

test('fits a preset, keeps one, takes a second video, and guards against a second tab', async ({
  studio,
  page,
  context,
  scratch,
}) => {
  const video = makeOldVideo(scratch.path('old.y4m'));
  await studio.open(video);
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
  await expect(result(page)).toContainText('128 × 32');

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
  await expect(result(other.page)).toContainText('128 × 32');
  await other.button('Undo').click();
  await expect(result(other.page)).toContainText('32 × 64');
});

test('opens the files that the installed app is started with', async ({ studio, page, scratch }) => {
  await page.addInitScript(
    (bytes) => {
      const handle = { getFile: async () => new File([Uint8Array.from(bytes)], 'launched.y4m') };
      const setConsumer = (consume: (launch: object) => void) => consume({ files: [Object.create(handle)] });
      Object.defineProperty(window, 'launchQueue', { value: { setConsumer } });
    },
    [...readFileSync(makeOldVideo(scratch.path('old.y4m')))],
  );
  await page.reload();
  await expect(page).toHaveTitle(/^launched\.y4m/);
  await studio.settled();
});

test('keeps the edits of Tracks over a reload, and asks again for a large file', async ({ studio, page, scratch }) => {
  const [large, small] = ['large.mkv', 'small.srt'].map((name) => scratch.path(name));
  ffmpeg(['-f', 'lavfi', '-i', 'color=s=32x32:d=0.2', large]);
  // Padding, as an EBML Void, takes it past the size that is copied.
  appendFileSync(large, Buffer.concat([Buffer.from([0xec, 0x12, 0x10, 0, 0]), Buffer.alloc(0x2100000)]));
  writeFileSync(small, '1\n00:00:00,000 --> 00:00:00,100\nHello\n');
  await studio.workspace('Tracks');
  await studio.choose([large, small]);
  const rows = page.getByRole('table', { name: 'Tracks' }).locator('tbody tr');
  await expect(rows).toHaveCount(2);
  const title = page.getByRole('textbox', { name: 'Title of the file' });
  await title.fill('Kept');
  await title.blur();
  const stored = async () => {
    const opening = indexedDB.open('reweave-tracks');
    await new Promise((done) => (opening.onsuccess = done));
    const reading = opening.result.transaction('desks').objectStore('desks').getAll();
    await new Promise((done) => (reading.onsuccess = done));
    return reading.result[0]?.draft.output.title;
  };
  await expect.poll(() => page.evaluate(stored)).toBe('Kept');

  await page.reload();
  await studio.workspace('Tracks');
  await expect(title).toHaveValue('Kept');
  await expect(page.getByText('needs these files again: large.mkv.')).toBeVisible();
  await studio.choose([large], studio.button('Find the files'));
  await expect(studio.button('Find the files')).toBeHidden();
  await studio.button('Export').click();
  await studio.download(scratch.path('out.mkv'), () => studio.button('Start export').click());
  const { container, tracks } = identify(scratch.path('out.mkv'));
  expect([container.properties.title, tracks.length]).toEqual(['Kept', 2]);
});
