import { ffmpeg } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';

test('opens a video and compares before and after', async ({ studio, scratch, page }) => {
  ffmpeg(['-f', 'lavfi', '-i', 'testsrc2=s=160x120:d=0.4', '-c:v', 'mpeg2video', scratch.path('tape.ts')]);
  await studio.open(scratch.path('tape.ts'));
  await studio.addStep('bwdif');
  await studio.goTo(3);
  await expect(page.getByRole('img', { name: 'Before, frame 3' })).toBeVisible();
  await expect(page.getByRole('img', { name: 'After, frame 6' })).toBeVisible();
});
