import { readFileSync, writeFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { ffmpeg } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';

/** Sixty frames of telecined film, top field first but marked the other way. Frames 31 and 32 belong to no picture. */
function makeDisc(path: string): string {
  const picture = 'testsrc2=s=320x240:r=24000/1001:d=2,scroll=h=0.01,telecine';
  const damage = "geq=lum='if(between(N,31,32)*mod(Y,2),N*97+X,lum(X,Y))':cb='cb(X,Y)':cr='cr(X,Y)':i=n";
  ffmpeg([
    '-f',
    'lavfi',
    '-i',
    `${picture},${damage}`,
    '-c:v',
    'mpeg2video',
    '-q:v',
    '2',
    '-flags',
    '+ildct+ilme',
    '-top',
    '0',
    path,
  ]);
  return path;
}

const cell = (page: Page, description: string) =>
  page.getByRole('button', { name: `Frame ${description}`, exact: true });

test('diagnoses telecine, applies the fix, saves TFM’s output file, and edits its matches', async ({
  studio,
  scratch,
  page,
}) => {
  await studio.open(makeDisc(scratch.path('disc.ts')));
  const card = page.getByRole('group', { name: 'Diagnosis' });
  await expect(card).toContainText('Telecined film');
  await expect(card).toContainText('top field first');
  await card.getByRole('button', { name: /^Show frame \d+/ }).click();
  await card.getByText('Details and settings').click();
  await studio.settled();
  await studio.expectAccessible();
  await card.getByRole('textbox', { name: 'Frames to look at' }).fill('24');
  await page.keyboard.press('Enter');
  await expect(card).toContainText('judged by 24 of 60 frames');
  // The fix takes the place of a step that has the wrong field order, in one edit.
  await studio.addStep('tivtc.TFM');
  await studio.button('Apply fix').click();
  await studio.button('Undo').click();
  await expect(studio.button(/^Match fields/)).toBeVisible();
  await studio.button('Redo').click();
  await expect(studio.result).toContainText('23.976');

  await studio.button(/^Match fields/).click();
  await page.getByText(/^Advanced/).click();
  await page.getByRole('textbox', { name: 'Output', exact: true }).fill('matches.txt');
  await studio.button('Export').click();
  await page.getByRole('radio', { name: 'Archive' }).check();
  await studio.download(scratch.path('out.mkv'), () => studio.button('Start export').click());
  await studio.download(scratch.path('matches.txt'), () => studio.button('Save matches.txt').click());
  expect(readFileSync(scratch.path('matches.txt'), 'utf8')).toMatch(/^59 [pcnbulh] [+-] \[\d+\]$/m);
  await studio.button('Done').click();

  await studio.workspace('Fields');
  await cell(page, '2, match p, dropped').click();
  await expect(page.getByRole('region', { name: 'Frame 2' })).toBeVisible();
  await page.keyboard.press('n');
  await expect(page.getByRole('region', { name: 'Frame 31' })).toBeVisible();
  await expect(page.getByRole('button', { name: /^Frame 31, match ., combed/ })).toHaveAttribute(
    'aria-current',
    'true',
  );

  await studio.goTo(5);
  await expect(cell(page, '5, match c')).toHaveAttribute('aria-current', 'true');
  await page.keyboard.press('s');
  await expect(cell(page, '5, match n, combed, overridden')).toBeVisible();
  await page.keyboard.press('i');
  await cell(page, '14, match c').click();
  await expect(cell(page, '14, match c')).toHaveAttribute('aria-current', 'true');
  await page.keyboard.press('o');
  await page.getByRole('textbox', { name: 'Pattern' }).fill('ccppc');
  await page.keyboard.press('Enter');
  await expect(cell(page, '12, match p, dropped, overridden')).toBeVisible();
  await studio.button('Drop').click();
  await expect(cell(page, '14, match c, dropped, overridden')).toBeVisible();
  await expect(page.getByRole('textbox', { name: 'Drop overrides' })).toHaveValue('14 -\n');
  await studio.settled();
  await studio.expectAccessible();
  await page.keyboard.press('Control+z');
  await expect(cell(page, '12, match p, dropped, overridden')).toBeVisible();

  expect(await studio.download(scratch.path('saved.txt'), () => studio.button('Save match overrides').click())).toBe(
    'disc-tfm.txt',
  );
  expect(readFileSync(scratch.path('saved.txt'), 'utf8')).toBe('field = top\n5,14 ccppc\n');
  writeFileSync(scratch.path('mine.txt'), 'field = bottom\r\n16 n\r\n3 Q 1\r\n');
  await studio.choose([scratch.path('mine.txt')], studio.button('Load match overrides'));
  await expect(page.getByRole('button', { name: /^Frame 16, match u.*overridden$/ })).toBeVisible();
  await expect(page.getByText('mine.txt uses the code Q')).toBeVisible();
  await page.emulateMedia({ colorScheme: 'light' });
  await studio.expectAccessible();
});

test('overrides stay on their pictures when the cuts change, and two files of one name both stay', async ({
  studio,
  scratch,
  page,
}) => {
  await studio.open(makeDisc(scratch.path('disc.ts')));
  await studio.workspace('Fields');
  await studio.button('Add field matching').click();
  for (const [kind, text] of Object.entries({ match: '3 c\n12 p\n', drop: '12 -\n' })) {
    writeFileSync(scratch.path('ovr.txt'), text);
    await studio.choose([scratch.path('ovr.txt')], studio.button(`Load ${kind} overrides`));
    await expect(page.getByRole('textbox', { name: `${kind} overrides` })).toHaveValue(text);
  }
  await expect(cell(page, '12, match p, dropped, overridden')).toBeVisible();

  await studio.workspace('Restore');
  // It added what Apply fix would have, although the file's flag is wrong.
  await expect(page.getByText('The fix is in the steps.')).toBeVisible();
  await studio.goTo(8);
  await studio.button('Keep from here').click();
  await studio.workspace('Fields');
  await expect(cell(page, '4, match p, dropped, overridden')).toBeVisible();
  await studio.download(scratch.path('saved.txt'), () => studio.button('Save match overrides').click());
  expect(readFileSync(scratch.path('saved.txt'), 'utf8')).toBe('4 p\n');

  const matches = page.getByRole('textbox', { name: 'Match overrides' });
  await matches.fill('4 p\n9 p\n');
  await expect(cell(page, '9, match p, dropped, overridden')).toBeVisible();
  await studio.workspace('Restore');
  await studio.goTo(0);
  await studio.button('Keep from here').click();
  await studio.workspace('Fields');
  await expect(matches).toHaveValue('3 c\n12 p\n17 p\n');
});
