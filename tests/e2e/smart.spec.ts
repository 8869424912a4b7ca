// Smart cutting, comparing with another file and trying the encoder, in the studio.
import { readFileSync, writeFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { readNumbers, makeNumbered, numbersIn, HEIGHT, WIDTH } from '../support/numbered.ts';
import { span } from '../support/playback.ts';
import { reweave } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';

const OPEN_H264 = '-c:v libx264 -x264-params b-adapt=0:scenecut=0:keyint=25:open-gop=1 -c:a aac'.split(' ');
const TRIMS = [
  [7, 60],
  [88, 140],
];
const KEPT = TRIMS.flatMap(([first, last]) => span(first, last));
/** The output's frames at each join. Chromium fails on a seek to an open keyframe of x264, in the source too. */
const JOINS = [0, 17, 18, 52, 53, 54, 65, 66, 104, 20];

/** The numbers on the frames that a video element shows after seeks to the joins. It then plays the file through. */
async function shownByBrowser(tab: Page, path: string): Promise<number[]> {
  const rows = await tab.evaluate(
    async ({ bytes, frames, width, height }) => {
      const player = Object.assign(document.createElement('video'), { muted: true });
      const until = (event: string) =>
        new Promise((resolve, reject) => {
          player.addEventListener(event, resolve, { once: true });
          player.onerror = () => reject(new Error(player.error?.message));
        });
      player.src = URL.createObjectURL(new Blob([Uint8Array.from(bytes)]));
      await until('canplay');
      const canvas = new OffscreenCanvas(width, height).getContext('2d')!;
      const seen: number[] = [];
      for (const frame of frames) {
        player.currentTime = (frame + 0.5) / 25;
        await until('seeked');
        canvas.drawImage(player, 0, 0);
        seen.push(...canvas.getImageData(0, height / 2, width, 1).data.filter((_, at) => at % 4 === 1));
      }
      [player.currentTime, player.playbackRate] = [0, 8];
      await Promise.all([player.play(), until('ended')]);
      return seen;
    },
    { bytes: [...readFileSync(path)], frames: JOINS, width: WIDTH, height: HEIGHT },
  );
  return numbersIn(Uint8Array.from(rows));
}

test('a project that only cuts is cut smartly, and its export plays, seeks and compares', async ({
  page,
  studio,
  scratch,
}) => {
  const [video, output] = [
    makeNumbered(scratch.path('show.mp4'), { frames: 200, encode: OPEN_H264 }),
    scratch.path('cut.mkv'),
  ];
  await studio.open(video);
  await studio.workspace('Cut');
  for (const [frame, key] of [
    [7, 'i'],
    [60, 'o'],
    [88, 'i'],
    [140, 'o'],
  ] as const) {
    await studio.goTo(frame);
    await page.getByRole('slider', { name: 'Timeline' }).press(key);
  }
  await expect(page.getByRole('checkbox', { name: /^Smart cut/ })).toBeChecked();
  await expect(page.getByText('35 frames to encode')).toBeVisible();
  await expect(page.locator('[data-lane=encoded] path')).toHaveAttribute('d', /^M70 0H250/);
  await studio.button('Export').click();
  await expect(page.getByText('35 of the 107 frames are encoded')).toBeVisible();
  await studio.export(output);
  expect(readNumbers(output)).toEqual(KEPT);

  const [recipe, mp4] = [scratch.path('cut.json'), scratch.path('cut.mp4')];
  writeFileSync(recipe, JSON.stringify({ version: 2, trims: TRIMS, video: { codec: 'smart' } }));
  expect(reweave(['render', video, '-r', recipe, '-o', mp4]).status).toBe(0);
  const tab = await page.context().newPage();
  for (const path of [output, mp4]) expect(await shownByBrowser(tab, path)).toEqual(JOINS.map((n) => KEPT[n]));
  await tab.close();

  const bar = page.getByRole('group', { name: 'Other video' });
  const offset = bar.getByRole('textbox', { name: 'Offset in frames' });
  const expectAfter = (n: number) =>
    expect(page.getByRole('img', { name: `After, frame ${n}`, exact: true })).toBeVisible();
  await studio.workspace('Restore');
  await studio.goTo(100);
  await studio.choose([output], studio.button('Compare with a file'));
  await expect(bar).toContainText('lined up with the result');
  await expectAfter(66);
  await studio.choose(
    [makeNumbered(scratch.path('release.ts'), { frames: 170, first: 23 })],
    studio.button('Compare with a file'),
  );
  await expect(offset).toHaveValue('-23');
  await expectAfter(77);
  await studio.button('Other file: a frame later').click();
  await expectAfter(78);
  await page.getByRole('radio', { name: 'Difference' }).check();
  await offset.fill('-30');
  await expectAfter(70);
  await studio.expectAccessible();
  await studio.goTo(5);
  await expect(page.getByText('Not in release.ts')).toBeVisible();
  await studio.button('Stop comparing').click();
  await expect(bar).toBeHidden();

  await studio.goTo(100);
  await studio.button('Export').click();
  await page.getByRole('radio', { name: 'Share' }).check();
  await studio.button('Try 5 seconds').click();
  await expect(bar).toContainText('kbit/s');
  await page.getByRole('radio', { name: 'Side by side' }).check();
  await expectAfter(66);
  await expect(page.getByRole('img', { name: 'Before, frame 66' })).toBeVisible();
  await studio.button('Back to export').click();
  await expect(page.getByRole('radio', { name: 'Share' })).toBeChecked();
});
