import { writeFileSync } from 'node:fs';
import { syntheticWeights } from '../support/lines.ts';
import { ffmpeg } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';

test('enlarges with the built-in weights, and remembers the original ones once they were dropped', async ({
  studio,
  scratch,
  page,
}) => {
  const [first, second, weights] = ['first.mkv', 'second.mkv', 'nnedi3_weights.bin'].map((name) => scratch.path(name));
  for (const path of [first, second]) ffmpeg(['-f', 'lavfi', '-i', 'testsrc2=s=160x120:d=0.2', '-c:v', 'ffv1', path]);
  writeFileSync(weights, syntheticWeights().bytes);
  const result = studio.result;
  const lacking = page.getByText('the built-in weights lack nsize 3');

  async function enlargeWithWideWindow() {
    await studio.addStep('Enlarge (NNEDI3)');
    await expect(result).toContainText('320');
    await studio.settled();
    await page.getByText(/^Advanced/).click();
    await page.getByLabel('Window', { exact: true }).selectOption({ label: '48x6' });
  }

  await studio.open(first);
  await enlargeWithWideWindow();
  await expect(lacking).toBeVisible();
  await studio.choose([weights]);
  await expect(page.getByText('nnedi3_weights.bin is kept in this browser')).toBeVisible();
  await expect(lacking).toBeHidden();

  await studio.reload();
  await studio.open(second);
  await enlargeWithWideWindow();
  await studio.settled();
  await expect(result).toContainText('320');
  await expect(lacking).toBeHidden();
});
