import { writeFileSync } from 'node:fs';
import { ffmpeg, ffprobe } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';
import { WITH_WEBGPU } from './support/gpu.ts';

test.use({ ...WITH_WEBGPU, serviceWorkers: 'allow' });

const SHADER = `//!PARAM gain
//!DESC How much of the brightness to keep.
//!TYPE float
//!MINIMUM 0
//!MAXIMUM 2
1.0

//!PARAM mode
//!TYPE ENUM int
plain
negative

//!HOOK LUMA
//!BIND HOOKED
//!WIDTH LUMA.w 2 *
//!HEIGHT LUMA.h 2 *
//!WHEN OUTPUT.w LUMA.w / 1.3 >
#define BLACK_LIFT 0.0 // Added to every pixel, in 8-bit steps.
vec4 hook() {
  vec4 luma = gain * HOOKED_texOff(0) + BLACK_LIFT / 255.0;
  return mode == negative ? 1.0 - luma : luma;
}
`;

test('a dropped shader becomes a step with controls, and exports, all offline', async ({
  studio,
  scratch,
  page,
  context,
}) => {
  const [video, shader, output] = ['grey.mkv', 'Dim.hook', 'out.mkv'].map((name) => scratch.path(name));
  ffmpeg(['-f', 'lavfi', '-i', 'color=s=64x48:d=0.2,geq=100:128:128,format=yuv420p', '-c:v', 'ffv1', video]);
  const steps = page.getByRole('region', { name: 'Steps' });
  const box = (name: string) => steps.getByRole('textbox', { name, exact: true });
  await expect(page.getByText('Ready to work offline')).toBeVisible();
  await context.setOffline(true);

  writeFileSync(shader, SHADER.replace('= gain', '= gian'));
  await studio.choose([shader]);
  await expect(page.getByText('Dim.hook is a shader. Open a video first')).toBeVisible();
  await studio.open(video, shader);
  await expect(steps).toContainText('Dim.hook, line 20: "gian": undeclared identifier.');
  writeFileSync(shader, SHADER);
  await studio.choose([shader]);
  await expect(page.getByRole('region', { name: 'Result' })).toContainText('128');
  await expect(steps.getByRole('listitem')).toHaveCount(1);

  await box('Scale').fill('1');
  await expect(steps).toContainText('It runs only when the picture is made larger: try a scale of 2.');
  await box('Scale').fill('2');
  await box('Gain').fill('3');
  await expect(steps).toContainText('It must be a number from 0 to 2');
  await expect(box('Gain')).toHaveAttribute('aria-invalid', 'true');
  await box('Gain').fill('0.5');
  await box('Black lift').fill('10');
  await steps.getByLabel('Mode').selectOption('negative');
  await expect(box('Gain')).toHaveAttribute('aria-invalid', 'false');
  await studio.settled();
  await studio.expectAccessible();

  await studio.button('Export').click();
  await page.getByRole('radio', { name: /^Archive/ }).check();
  await studio.download(output, () => studio.button('Start export').click());
  expect(ffprobe(output, '-show_streams').streams).toMatchObject([{ width: 128, height: 96, pix_fmt: 'yuv420p' }]);
  expect(new Set(ffmpeg(['-i', output, '-f', 'rawvideo', '-']))).toEqual(new Set([255 - (100 / 2 + 10), 128]));
});
