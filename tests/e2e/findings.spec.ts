import { ffmpeg, ffprobe } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';

/** Untagged television at 10 frames a second: 20 frames that flicker, 15 of blue, and 5 more. */
const TAPE = [
  'smptebars=s=352x480:r=10:d=4',
  "eq=contrast='0.9+0.08*sin(2.3*n)':eval=frame",
  "drawbox=c=blue:t=fill:enable='between(n,20,34)'",
].join(',');

test('cuts a blank stretch out of what is kept, and changes the shape after Apply', async ({
  studio,
  scratch,
  page,
}) => {
  const [video, output] = ['tape.mkv', 'out.mkv'].map((name) => scratch.path(name));
  const found = page.getByRole('group', { name: 'Diagnosis' });
  const [before, after] = [0, 1].map((side) => found.locator('canvas').nth(side));
  ffmpeg(['-f', 'lavfi', '-i', TAPE, '-c:v', 'libx264', '-qp', '0', '-preset', 'ultrafast', video]);
  await studio.open(video);
  await found.getByRole('checkbox', { name: 'A blank stretch' }).check();
  await expect(page.locator('[data-lane=finding] > *')).toHaveCount(1);

  // One frame cannot show flicker, so its evidence plays.
  await found.getByTitle('Play it again').click();
  const pixels = () => before.evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
  const first = await pixels();
  await expect.poll(async () => (await pixels()) === first).toBe(false);
  await found.getByRole('checkbox', { name: 'Flicker' }).uncheck();

  await studio.button(/^See.*Wrong shape/).click();
  await found.getByRole('radio', { name: '4:3' }).check();
  const { width, height } = (await after.boundingBox())!;
  expect(width / height).toBeCloseTo(4 / 3, 1);

  await studio.goTo(10);
  await studio.button('Keep from here').click();
  await studio.button('Apply fix').click();
  await expect(studio.result).toContainText('00:00:01.500');
  await studio.press('Control+z');
  await expect(studio.result).toContainText('00:00:03.000');
  await studio.button('Apply fix').click();
  await expect(found.getByRole('checkbox', { name: 'Wrong shape' })).toBeHidden();
  await found.getByRole('radio', { name: '16:9' }).check();

  await studio.button('Export').click();
  await studio.export(output);
  const [stream] = ffprobe(output, '-show_streams', '-count_frames').streams;
  expect(stream).toMatchObject({ display_aspect_ratio: '16:9', nb_read_frames: '15' });
});
