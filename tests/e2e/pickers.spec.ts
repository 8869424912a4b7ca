import { writeFileSync } from 'node:fs';
import { makeNumbered, readNumbers } from '../support/numbered.ts';
import { span } from '../support/playback.ts';
import { ffprobe } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';
import { answer, withOpenPicker } from './support/pickers.ts';

test('opens and saves through pickers, and asks leave to read again after a reload', async ({
  studio,
  page,
  scratch,
}) => {
  const encode = ['-c:v', 'libx264', '-preset', 'ultrafast', '-g', '10', '-c:a', 'flac'];
  const video = makeNumbered(scratch.path('tape.mkv'), { frames: 30, encode });
  writeFileSync(scratch.path('tape.srt'), '1\n00:00:00,500 --> 00:00:00,700\nHello\n');
  await withOpenPicker(page, [video, scratch.path('tape.srt')], { guarded: true });

  await answer(page, 'no');
  await studio.button('Open files').click();
  await answer(page, 'yes');
  await expect(page.getByRole('alert')).toHaveCount(0);
  await studio.button('Open files').click();
  await studio.settled();
  await studio.workspace('Cut');
  await studio.goTo(10);
  await studio.press('s');
  await page.getByRole('checkbox', { name: 'Copy without re-encoding' }).check();

  await studio.reload();
  const recent = page.getByRole('region', { name: 'Recent projects' }).getByRole('button', { name: /^tape\.mkv/ });
  await answer(page, 'no');
  await recent.click();
  await expect(page.getByRole('alert')).toContainText('tape.mkv could not be read');
  await answer(page, 'yes');
  await recent.click();
  await expect(page.getByRole('textbox', { name: 'First frame of range 2' })).toHaveValue('10');
  await expect(page.getByRole('slider', { name: 'Timeline' })).toHaveAttribute('aria-valuenow', '10');

  await studio.withSavePickers();
  await studio.button('Export').click();
  await studio.button('Start export').click();
  await studio.button('Done').click();
  await studio.button('Export').click();
  await page
    .getByRole('dialog')
    .getByText(/^Details/)
    .click();
  await page.getByRole('combobox', { name: 'How to split' }).selectOption({ index: 1 });
  await studio.button('Start export').click();
  await studio.button('Done').click();

  const names = await studio.pickedNames();
  expect(names).toEqual(['tape-restored-001.mkv', 'tape-restored-002.mkv', 'tape-restored.mkv']);
  for (const name of names) await studio.copyPicked(name, scratch.path(name));
  expect(names.map((name) => readNumbers(scratch.path(name)))).toEqual([span(0, 9), span(10, 29), span(0, 29)]);
  expect(ffprobe(scratch.path(names[2]), '-select_streams', 's', '-show_packets').packets).toHaveLength(1);
});
