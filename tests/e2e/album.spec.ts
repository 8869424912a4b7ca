import { writeFileSync } from 'node:fs';
import { makeDvTape } from '../support/tapes.ts';
import { ffmpeg, ffprobe } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';

test('a tape becomes a master and a dated copy of each event', async ({ studio, page, scratch }) => {
  const takes = [
    ['1998-07-04T14:30:00', 3],
    ['1998-12-24T19:05:00', 3],
  ] as const;
  await studio.open(makeDvTape(scratch.path('tape.dv'), takes));
  await expect(page.getByRole('region', { name: 'Source' })).toContainText('4 Jul 1998 to 24 Dec 1998');
  await studio.workspace('Cut');
  await page.getByLabel('A chapter for each part').check();
  await expect(page.getByLabel('Date of part 2')).toHaveAttribute('placeholder', '24 Dec 1998, 19:05');
  await page.getByLabel('Title of part 2').pressSequentially('Christmas');
  await page.getByLabel('Date of part 1').fill('5 July 1998');
  await studio.press('Enter');
  await expect(page.getByRole('list', { name: 'Parts' })).toHaveAttribute('aria-busy', 'false');
  await studio.expectAccessible();

  await studio.withSavePickers();
  await studio.button('Export').click();
  await page.getByRole('radio', { name: 'Archive' }).check();
  await page.getByLabel('Also write MP4 copies').check();
  await expect(studio.button('Start export')).toBeEnabled();
  await studio.button('Start export').click();
  await studio.button('Done').click();
  // A link carries the titles, the dates and the copies, so it must say so.
  await studio.button('Share').click();
  await expect(page.getByRole('dialog')).toContainText(/1998-07-05.*Christmas.*Copies.*\{title\}\.mp4/s);
  await studio.press('Escape');
  const names = await studio.pickedNames();
  expect(names).toEqual(['1998-07-05 1.mp4', '1998-12-24 Christmas.mp4', expect.stringMatching(/^tape.*\.mkv$/)]);
  await studio.copyPicked(names[1], scratch.path('copy.mp4'));
  expect(ffprobe(scratch.path('copy.mp4'), '-show_format').format.tags).toMatchObject({
    title: 'Christmas',
    'com.apple.quicktime.creationdate': '1998-12-24T19:05:00+0000',
  });
});

test('subtitles are burnt in where the viewer shows them, in any script', async ({ studio, page, scratch }) => {
  const [video, srt, out] = ['film.mkv', 'film.srt', 'out.mkv'].map((name) => scratch.path(name));
  ffmpeg(['-f', 'lavfi', '-i', 'color=0x406080:s=320x180:r=5:d=0.4', video]);
  writeFileSync(
    srt,
    '1\n00:00:00,000 --> 00:00:00,200\nA <b>bold</b> line\n\n2\n00:00:00,200 --> 00:00:00,400\nمرحبا بالعالم\n',
  );
  await studio.open(video, srt);
  await studio.workspace('Tracks');
  await page.getByRole('button', { name: /^SRT/ }).click();
  await page.getByLabel('Burn in').selectOption('Every line');
  await studio.workspace('Restore');
  const layer = page.getByRole('group', { name: 'Subtitles on the picture' });
  const seen: number[] = [];
  for (const [frame, text] of ['A bold line', 'مرحبا بالعالم'].entries()) {
    await studio.goTo(frame);
    await expect(layer).toHaveText(text);
    const leftEdge = (canvas: HTMLCanvasElement) => {
      const { data } = canvas.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height);
      return data.reduce(
        (left, value, at) =>
          at % 4 === 0 && value > 200 ? Math.min(left, ((at / 4) % canvas.width) / canvas.width) : left,
        1,
      );
    };
    seen.push(await layer.locator('canvas').last().evaluate(leftEdge));
  }
  await studio.button('Export').click();
  await page.getByRole('radio', { name: 'Archive' }).check();
  await studio.export(out);
  expect(ffprobe(out, '-show_streams').streams).toHaveLength(1);
  const luma = ffmpeg(['-i', out, '-pix_fmt', 'gray', '-f', 'rawvideo', '-']);
  const written = [0, 1].map((n) =>
    luma
      .subarray(n * 320 * 180, (n + 1) * 320 * 180)
      .reduce((left, value, at) => (value > 160 ? Math.min(left, (at % 320) / 320) : left), 1),
  );
  expect(seen.every((left) => left < 0.45)).toBe(true);
  expect(written).toEqual(seen.map((left) => expect.closeTo(left, 1.5)));
});
