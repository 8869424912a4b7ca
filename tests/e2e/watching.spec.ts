import { writeFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { makeNumbered } from '../support/numbered.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffmpeg } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';

const layerOf = (page: Page) => page.getByRole('group', { name: 'Subtitles on the picture' });

/** The alpha plane of what is drawn, at 160x90, once it is up to date. */
async function drawnAlpha(page: Page): Promise<{ alpha: Uint8Array; size: string }> {
  await expect(layerOf(page)).toHaveAttribute('aria-busy', 'false');
  const [url, size] = await layerOf(page)
    .locator('canvas')
    .evaluate((canvas: HTMLCanvasElement) => [canvas.toDataURL(), `${canvas.width}x${canvas.height}`]);
  return {
    alpha: ffmpeg(['-i', '-', '-vf', `alphaextract,${SMALL}`, ...RAW], Buffer.from(url.split(',')[1], 'base64')),
    size,
  };
}

const SMALL = 'scale=160:90:flags=area,format=gray';
const RAW = ['-frames:v', '1', '-f', 'rawvideo', '-'];

/** The share of the covered area in which two pictures differ. */
function mismatch(a: Uint8Array, b: Uint8Array): number {
  const sum = (of: (x: number, y: number) => number) => a.reduce((total, x, at) => total + of(x, b[at]), 0);
  return sum((x, y) => Math.abs(x - y)) / sum(Math.max);
}

const script = (font: string) => `[Script Info]
ScriptType: v4.00+
PlayResX: 320
PlayResY: 180
ScaledBorderAndShadow: yes

[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, Outline, Alignment
Style: Default,${font},48,&H00FFFFFF,0,7

[Events]
Format: Layer, Start, End, Style, Text
Dialogue: 0,0:00:00.00,0:00:00.20,Default,{\\pos(20,30)}Woven text
Dialogue: 0,0:00:00.40,0:00:00.60,Default,日本 text
`;

test('draws text subtitles as text, plays past the cut parts, and takes its files along to Tracks', async ({
  studio,
  page,
  scratch,
}) => {
  writeFileSync(scratch.path('tape.srt'), '1\n00:00:00,080 --> 00:00:00,160\n<i>日本語</i> <img src=x> &amp; more\n');
  await studio.open(makeNumbered(scratch.path('tape.ts'), { frames: 250 }), scratch.path('tape.srt'));
  await studio.goTo(2);
  await expect(layerOf(page)).toHaveText('日本語 <img src=x> & more');
  await expect(layerOf(page).getByText('日本語')).toHaveCSS('font-style', 'italic');
  await studio.expectAccessible();
  await studio.goTo(4);
  await expect(layerOf(page)).toHaveText('');

  for (const [frame, key] of [
    [4, 'o'],
    [230, 'i'],
    [236, 'o'],
  ] as const) {
    await studio.goTo(frame);
    await page.keyboard.press(key);
  }
  await studio.goTo(0);
  const timeline = page.getByRole('slider', { name: 'Timeline' });
  const seen = await timeline.evaluateHandle((slider) => {
    const frames: number[] = [];
    new MutationObserver(() => frames.push(Number(slider.ariaValueNow))).observe(slider, { attributes: true });
    return frames;
  });
  await page.keyboard.press('Space');
  await expect(timeline).toHaveAttribute('aria-valuenow', '236');
  await expect(studio.button('Play')).toBeVisible();
  expect((await seen.jsonValue()).filter((frame) => frame > 236 || (frame > 4 && frame < 230))).toEqual([]);

  await studio.workspace('Tracks');
  await expect(page.getByRole('table', { name: 'Tracks' }).locator('tbody tr')).toHaveText([/MPEG-2/, /AC-3/, /SRT/]);
});

test('draws ASS in its attached font, and picture subtitles, as FFmpeg does', async ({ studio, page, scratch }) => {
  test.skip(!hasShared, 'The shared samples are absent.');
  const [ass, video] = ['sign.ass', 'signs.mkv'].map((name) => scratch.path(name));
  const pictures = shared('samples/matroska/vobsub_and_pgs_zlib.mkv');
  writeFileSync(ass, script('Cabin Condensed'));
  ffmpeg([
    ...['-f', 'lavfi', '-i', 'color=s=320x180:d=2', '-i', ass, '-i', pictures],
    ...['-map', '0', '-map', '1', '-map', '2:s', '-map', '2:s:0', '-c:s', 'copy', '-c:s:3', 'dvbsub', '-t', '2'],
    ...['-attach', shared('samples/sidecars/fonts/CabinCondensed-Regular.ttf'), '-metadata:s:t', 'mimetype=font/ttf'],
    video,
  ]);
  await studio.open(video);
  const menu = page.getByRole('combobox', { name: 'Subtitles' });
  await menu.selectOption({ index: 1 });
  const { alpha, size } = await drawnAlpha(page);
  const white = ['-f', 'lavfi', '-i', `color=black:s=${size},format=rgb24`, '-vf', `subtitles=${video}:si=0,${SMALL}`];
  expect(mismatch(alpha, ffmpeg([...white, ...RAW]))).toBeLessThan(0.1);

  await expect(layerOf(page)).toHaveText('');
  for (const frame of [11, 12]) {
    await studio.goTo(frame);
    await studio.settled();
    await expect(layerOf(page)).toHaveAttribute('aria-busy', 'false');
    await expect(layerOf(page)).toContainText(/Some letters \(日 本\) are in none.*font Cabin Condensed /);
  }

  await studio.goTo(40);
  await expect(layerOf(page)).toHaveText('');
  await expect(layerOf(page).locator('canvas')).toBeHidden();
  for (const place of [1, 2, 3]) {
    await menu.selectOption({ index: place + 1 });
    const drawn = await drawnAlpha(page);
    const clear = `[0:v]scale=${drawn.size},format=rgba,colorchannelmixer=aa=0[clear]`;
    const filter = `${clear};[0:s:${place}]scale=${drawn.size}:flags=bilinear[own];[clear][own]overlay=format=rgb:shortest=1,alphaextract,${SMALL}`;
    const expected = ffmpeg(['-i', video, '-filter_complex', filter, '-ss', '1.6', ...RAW]);
    expect(mismatch(drawn.alpha, expected)).toBeLessThan(0.02);
  }
});
