import { writeFileSync } from 'node:fs';
import { ffmpeg } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';

test('corrects colour by hand, with the picker, the scopes and a dropped table', async ({ studio, scratch, page }) => {
  const [video, table, output] = ['warm.mkv', 'negative.cube', 'out.mkv'].map((name) => scratch.path(name));
  ffmpeg(['-f', 'lavfi', '-i', 'color=0x6e5a46:s=160x120:d=0.2', '-c:v', 'ffv1', video]);
  writeFileSync(table, 'LUT_1D_SIZE 2\n1 1 1\n0 0 0\n');
  await studio.open(video);
  await studio.addStep('brightness');

  await studio.button('Pick a grey').click();
  await studio.settled();
  await studio.viewer.click();
  await expect(page.getByRole('img', { name: 'The picked colour' })).toBeVisible();
  await studio.press('w', 'v');
  for (const name of ['Waveform', 'Vectorscope']) await expect(studio.viewer.getByRole('img', { name })).toBeVisible();
  await studio.expectAccessible();

  await studio.choose([table]);
  await expect(page.getByText('negative.cube').first()).toBeVisible();
  await studio.button('Export').click();
  await studio.export(output);
  // The luma of that brown is 94, and it is now grey and negative.
  const pixel = ffmpeg(['-i', output, '-frames:v', '1', '-s', '1x1', '-pix_fmt', 'rgb24', '-f', 'rawvideo', '-']);
  for (const level of pixel) expect(Math.abs(level - (255 - 94))).toBeLessThanOrEqual(3);
});
