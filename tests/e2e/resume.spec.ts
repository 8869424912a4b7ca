import type { Page } from '@playwright/test';
import { complaintsAbout } from '../support/complaints.ts';
import { makeNumbered, readNumbers } from '../support/numbered.ts';
import { expect, test } from './support/fixtures.ts';
import { Studio } from './support/studio.ts';

const FRAMES = 200;

const storedParts = (page: Page) =>
  page.evaluate(async () => {
    const root = await (await navigator.storage.getDirectory()).getDirectoryHandle('exports', { create: true });
    const names = [];
    for await (const folder of root.values()) for await (const name of folder.keys()) names.push(name);
    return names.filter((name) => name.endsWith('.mkv')).length;
  });

/** Holds the engine's worker in the middle of an export, so that the test does not race with it. */
async function stallAfterParts({ engine }: Studio, count: number) {
  await engine.evaluate((most) => {
    const { move } = FileSystemFileHandle.prototype;
    let moved = 0;
    FileSystemFileHandle.prototype.move = function (...target) {
      return moved++ < most ? move.apply(this, target) : new Promise(() => undefined);
    };
  }, count);
}

test('an export carries on after its tab is closed, and no second tab can join in', async ({
  studio,
  scratch,
  page,
  context,
}) => {
  const tape = makeNumbered(scratch.path('tape.ts'), { frames: FRAMES / 2, fields: 'tff' });
  await studio.open(tape);
  await studio.addStep('bwdif');
  await studio.button('Export').click();
  await page.getByRole('radio', { name: 'Fast' }).check();
  await page.getByLabel('File name').fill('film.mp4');
  await page.getByLabel('File name').press('Enter');
  await stallAfterParts(studio, 1);
  await studio.button('Start export').click();
  await expect.poll(() => storedParts(page)).toBe(1);
  await expect(page).toHaveTitle(/^\d+% – tape\.ts/);

  const second = new Studio(await context.newPage());
  const dialog = second.page.getByRole('dialog');
  await second.withoutPickers();
  await second.page.goto(page.url());
  await second.open(tape);
  await second.button('Export').click();
  await second.button('Start export').click();
  await expect(dialog.getByRole('alert')).toContainText('Another tab is running this same export');

  await page.close();
  await expect(async () => {
    await second.page.keyboard.press('Escape');
    await second.button('Export').click();
    await expect(dialog).toContainText(/stopped at [45]\d%/, { timeout: 3000 });
  }).toPass();
  await expect(second.page.getByRole('radio', { name: 'Fast' })).toBeChecked();
  await second.page.getByRole('radio', { name: 'Best' }).check();
  await expect(dialog).toContainText('with another video or other settings');
  await second.page.getByRole('radio', { name: 'Fast' }).check();
  await expect(dialog).toContainText(/stopped at [45]\d%/);
  const name = await second.download(scratch.path('out.mp4'), () => second.button('Start export').click());
  expect(name).toBe('tape-restored.mp4');
  await expect(dialog).toContainText(/\d{2,3} of them kept from the earlier export/);
  expect(complaintsAbout(scratch.path('out.mp4'))).toBe('');
  expect(readNumbers(scratch.path('out.mp4'))).toEqual(Array.from({ length: FRAMES }, (_, n) => n));
  expect(await storedParts(second.page)).toBe(0);
});
