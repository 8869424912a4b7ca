import { writeFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { recipeToFragment } from '../../src/project/share-link.ts';
import { endless, field, upscaler } from '../support/onnx.ts';
import { ffmpeg, ffprobe } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';
import { WITH_WEBGPU } from './support/gpu.ts';

test.use({ ...WITH_WEBGPU, serviceWorkers: 'allow' });

const keptRuntimes = (page: Page) =>
  page.evaluate(async () => {
    const kept = await Promise.all((await caches.keys()).map(async (name) => (await caches.open(name)).keys()));
    return kept.flat().filter(({ url }) => /\/ort[.-]/.test(url)).length;
  });

test('a dropped model becomes a step, is kept, and works offline once it has been used', async ({
  studio,
  scratch,
  page,
  context,
}) => {
  const [video, model, output] = ['clip.mkv', 'Sharp.onnx', 'out.mkv'].map((name) => scratch.path(name));
  ffmpeg(['-f', 'lavfi', '-i', 'testsrc2=s=64x48:d=0.2', '-c:v', 'ffv1', video]);
  // Its description makes it larger than any other file that is copied.
  writeFileSync(model, Buffer.concat([upscaler().bytes, field(6, Buffer.alloc(60e6, 'a'))]));
  const steps = page.getByRole('region', { name: 'Steps' });
  const { result } = studio;
  await expect(page.getByText('Ready to work offline')).toBeVisible();
  expect(await keptRuntimes(page)).toBe(0);

  await studio.open(video, model);
  await expect(result).toContainText('128');
  await studio.settled();
  await studio.expectAccessible();
  expect(await keptRuntimes(page)).toBe(3);

  await context.setOffline(true);
  await studio.reload();
  await studio.open(video);
  await expect(steps).toContainText('Sharp.onnx');
  await expect(result).toContainText('128');
  await studio.button('Export').click();
  await page.getByRole('radio', { name: /^Archive/ }).check();
  await expect(page.getByText(/takes about/)).toBeVisible();
  await studio.download(output, () => studio.button('Start export').click());
  expect(ffprobe(output, '-show_streams').streams).toMatchObject([{ width: 128, height: 96, pix_fmt: 'yuv420p' }]);
});

test.describe(() => {
  test.use({ serviceWorkers: 'block' });

  test('a link asks for its model, and switching the step off stops one that never ends', async ({
    studio,
    scratch,
    page,
  }) => {
    const [video, model] = ['clip.mkv', 'Endless.onnx'].map((name) => scratch.path(name));
    ffmpeg(['-f', 'lavfi', '-i', 'testsrc2=s=64x48:d=0.2', '-c:v', 'ffv1', video]);
    writeFileSync(model, endless().bytes);
    const steps = page.getByRole('region', { name: 'Steps' });
    const running = () => page.workers().filter((worker) => worker.url().includes('model')).length;
    await studio.open(video);
    const fragment = recipeToFragment({
      version: 2,
      steps: [{ filter: 'ort.Model', args: { network_path: 'Endless.onnx' } }],
    });
    await page.evaluate((hash) => void (location.hash = hash), fragment);
    await page
      .getByRole('dialog')
      .getByRole('button', { name: /^(Apply|Use)/ })
      .click();
    await expect(steps).toContainText('Endless.onnx has not been added');

    await studio.choose([model]);
    await expect(steps).toContainText('Switch the step off to stop');
    await expect.poll(running).toBe(1);
    await steps.getByRole('checkbox', { name: 'Use Run an AI model' }).uncheck();
    await expect.poll(running).toBe(0);
  });
});
