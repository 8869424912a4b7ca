import { readFileSync, writeFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { difference } from '../support/clips.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffmpeg, ffprobe } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';

/** Two seconds of 160x120 interlaced MPEG-2 with wide pixels, and black bars 16 wide and 8 high. */
function makeTape(path: string): string {
  const picture = 'testsrc2=s=128x104:r=50:d=2,pad=160:120:16:8,interlace,setdar=16/9';
  // A file with the same content would bring back the first one's project.
  const named = ['-metadata', `service_name=${path}`];
  ffmpeg(['-f', 'lavfi', '-i', picture, '-c:v', 'mpeg2video', '-q:v', '2', '-flags', '+ildct+ilme', ...named, path]);
  return path;
}

const shown = (page: Page, name: string) => page.getByRole('img', { name, exact: true });

test('explains a text file, an empty file and a truncated video, and keeps working', async ({
  studio,
  scratch,
  page,
}) => {
  const whole = readFileSync(makeTape(scratch.path('tape.ts')));
  writeFileSync(scratch.path('<b>notes.txt'), 'Shopping: milk, tapes.\n'.repeat(200));
  writeFileSync(scratch.path('empty.mts'), '');
  writeFileSync(scratch.path('cut.ts'), whole.subarray(0, Math.floor(whole.length / 2 / 188) * 188 + 100));

  await studio.choose([scratch.path('<b>notes.txt')]);
  await expect(page.getByRole('alert')).toContainText(/<b>notes\.txt .*(not|no) /);
  await studio.expectAccessible();

  await studio.open(scratch.path('cut.ts'));
  await expect(page.getByRole('region', { name: 'Source' })).toContainText(/cut\.ts .*(cut|ends)/);
  await page.keyboard.press('End');
  await expect(page.getByRole('img', { name: /^Before, frame [12]\d$/ })).toBeVisible();

  await studio.addStep('bwdif');
  await studio.choose([scratch.path('empty.mts')]);
  await expect(page.getByRole('alert')).toContainText('empty.mts is empty');
  await studio.goTo(4);
  await expect(shown(page, 'After, frame 8')).toBeVisible();
});

test('shows the same moment before and after, in the right shape and colours, and offers to convert HDR', async ({
  studio,
  scratch,
  page,
}) => {
  const tape = scratch.path('tape.mkv');
  const tags = ['-colorspace', 'bt709', '-color_range', 'tv'];
  ffmpeg(['-f', 'lavfi', '-i', 'testsrc2=s=160x120:d=1,format=yuv444p', '-c:v', 'ffv1', ...tags, tape]);
  await studio.open(tape);
  await studio.goTo(7);
  await studio.settled();
  await studio.download(scratch.path('frame.png'), () => studio.button('Save as PNG').click());
  const rgb = (file: string, filter: string) =>
    ffmpeg(['-i', file, '-vf', filter, '-frames:v', '1', '-pix_fmt', 'rgb24', '-f', 'rawvideo', '-']);
  const expected = rgb(tape, 'select=eq(n\\,7),zscale=range=full,format=gbrp');
  expect(difference(rgb(scratch.path('frame.png'), 'null'), expected).largest).toBeLessThanOrEqual(1);

  const offer = page.getByRole('checkbox', { name: 'HDR video' });
  await expect(offer).toBeHidden();
  const hlg = '-pix_fmt yuv420p10le -c:v ffv1 -colorspace bt2020nc -color_primaries bt2020 -color_trc arib-std-b67';
  ffmpeg(['-f', 'lavfi', '-i', 'testsrc2=s=160x120:d=0.12', ...hlg.split(' '), scratch.path('hdr.mkv')]);
  await studio.open(scratch.path('hdr.mkv'));
  await expect(studio.button('Apply fix')).toBeDisabled();
  await offer.check();
  await studio.button('Apply fix').click();
  await expect(page.getByText('The fix is in the steps.')).toBeVisible();
  await expect(studio.result).toContainText('BT.709');
  await studio.settled();
  await studio.press('Control+z');
  await expect(offer).toBeVisible();

  await studio.open(makeTape(scratch.path('tape.ts')));
  const box = (await shown(page, 'Before, frame 0').boundingBox())!;
  expect(box.width / box.height).toBeCloseTo(16 / 9, 1);
  await page.mouse.move(box.x + (box.width * 4.5) / 160, box.y + (box.height * 60.5) / 120);
  await expect(studio.viewer).toContainText(/4, 60\s+·\s+Y 16\s+·\s+U 128\s+·\s+V 128/);

  await studio.addStep('bwdif');
  await studio.goTo(20);
  await page.keyboard.press('i');
  for (const key of ['ArrowRight', 'ArrowRight']) await page.keyboard.press(key);
  await expect(shown(page, 'After, frame 4')).toBeVisible();
  await page.keyboard.press('.');
  await expect(shown(page, 'After, frame 5')).toBeVisible();
  await expect(shown(page, 'Before, frame 22')).toBeVisible();
  await studio.goTo(19);
  await expect(studio.viewer).toContainText('Not in the result');

  await studio.goTo(30);
  for (const key of ['4', 'p', 'f', 'h', 'z']) await page.keyboard.press(key);
  await expect(studio.viewer).toContainText('Difference × 8');
  await expect(shown(page, 'Histogram')).toBeVisible();
  await studio.download(scratch.path('difference.png'), () => studio.button('Save as PNG').click());
  expect(ffprobe(scratch.path('difference.png'), '-show_streams').streams[0]).toMatchObject({
    width: 213,
    height: 120,
  });
  await studio.expectAccessible();
});

test('crops by detection and by dragging, with errors and advice beside their step', async ({
  studio,
  scratch,
  page,
}) => {
  await studio.open(makeTape(scratch.path('tape.ts')));
  await studio.addStep('crop');
  await studio.button('Find black borders').click();
  await expect(studio.result).toContainText('128 × 104');

  await studio.button('Crop on the picture').click();
  await studio.settled();
  const box = (await shown(page, 'Before, frame 0').boundingBox())!;
  await page.getByRole('slider', { name: 'Crop left' }).hover();
  await page.mouse.down();
  await page.mouse.move(box.x + box.width / 4, box.y + box.height / 2, { steps: 3 });
  await page.mouse.up();
  const left = page.getByRole('textbox', { name: 'Left' });
  await expect(left).toHaveValue('40');
  await studio.expectAccessible();
  await studio.button('Done').click();

  await left.fill('41');
  await expect(page.getByRole('region', { name: 'Steps' }).getByRole('alert')).toContainText(
    'left must be a multiple of 2',
  );
  await expect(left).toHaveAttribute('aria-invalid', 'true');
  await studio.button('Undo').click();
  await expect(left).toHaveValue('40');

  await studio.addStep('resize');
  await page.getByRole('textbox', { name: 'Height', exact: true }).fill('208');
  await studio.button('Add “Deinterlace” first').click();
  await expect(studio.result).toContainText('50 frames/s');
  await expect(page.getByRole('region', { name: 'Steps' }).getByRole('listitem')).toHaveText([
    /^\s*Crop/,
    /^\s*Deinterlace/,
    /^\s*Resize/,
  ]);
  await expect(studio.button('Add “Deinterlace” first')).toBeHidden();
});

test('takes an earlier step as a mask and a dropped file as an argument', async ({ studio, scratch, page }) => {
  await studio.open(makeTape(scratch.path('tape.ts')));
  await studio.addStep('std.Sobel');
  await studio.addStep('std.MaskedMerge');
  const choose = (index: number, label: string) =>
    page.getByRole('region', { name: 'Steps' }).getByRole('combobox').nth(index).selectOption({ label });
  await choose(0, 'Source');
  await choose(1, 'Source');
  await page.getByRole('region', { name: 'Steps' }).getByRole('combobox').nth(2).selectOption({ index: 2 });
  await expect(page.getByRole('alert')).toBeHidden();

  await studio.addStep('tivtc.TFM');
  await page.getByText('Advanced').click();
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['not an override\n'], 'matches.txt'));
    return transfer;
  });
  await page.getByText('Choose or drop a file').first().dispatchEvent('drop', { dataTransfer });
  // The filter has read it, since it says what is wrong with it.
  await expect(page.getByRole('alert')).toContainText(/matches\.txt.*line 1|line 1.*matches\.txt/i);
  await studio.expectAccessible();

  await studio.button('Share').click();
  await studio.download(scratch.path('recipe.json'), () => studio.button('Save as a file').click());
  expect(JSON.parse(readFileSync(scratch.path('recipe.json'), 'utf8')).steps).toEqual([
    { filter: 'std.Sobel', as: 'sobel' },
    { filter: 'std.MaskedMerge', args: { clipa: 'source', clipb: 'source', mask: 'sobel' } },
    { filter: 'tivtc.TFM', args: { ovr: 'matches.txt' } },
  ]);
});

test('keeps edits over a reload, and shows a shared recipe before applying it', async ({ studio, scratch, page }) => {
  await page.emulateMedia({ colorScheme: 'light' });
  await studio.open(makeTape(scratch.path('tape.ts')));
  await page.keyboard.press('Control+k');
  await page.keyboard.type('add a step');
  await studio.expectAccessible();
  await page.keyboard.press('Enter');
  await page.keyboard.type('bwdif');
  await expect(page.getByRole('dialog').getByRole('option').first()).toContainText('bwdif.Bwdif');
  await page.keyboard.press('Enter');
  await page.keyboard.press('c');
  await page.keyboard.type('<img src=x> Opening\n');
  await studio.expectAccessible();
  await page.keyboard.press('?');
  await expect(page.getByRole('dialog', { name: 'Keys' })).toContainText('Play or pause');
  await studio.expectAccessible();
  await page.keyboard.press('Escape');
  await studio.button('Share').click();
  await expect(page.getByRole('textbox', { name: 'Link' })).toHaveValue(/#recipe=/);
  const link = await page.getByRole('textbox', { name: 'Link' }).inputValue();

  await studio.reload();
  await studio.choose([scratch.path('tape.ts')], page.getByRole('button', { name: /^tape\.ts.*1 step · 1 chapter/ }));
  await expect(page.getByRole('textbox', { name: 'Name of chapter 1' })).toHaveValue('<img src=x> Opening');

  await page.goto(link.slice(0, -12));
  await expect(page.getByRole('alert')).toContainText(/The link is/);
  await studio.button('Dismiss').click();
  await page.goto(link);
  await page.reload();
  await expect(page.getByRole('dialog')).toContainText('<img src=x> Opening');
  await studio.choose([makeTape(scratch.path('other.ts'))], studio.button('Choose a video'));
  await expect(page).toHaveTitle(/^other\.ts/);
  await expect(studio.result).toBeHidden();
  await studio.button('Apply recipe').click();
  await expect(studio.result).toContainText('50 frames/s');
  await page.keyboard.press('Control+z');
  await expect(studio.result).toBeHidden();
});

test('opens a dropped film, follows its pulldown flags on request, and closes it', async ({ studio, page }) => {
  test.skip(!hasShared, 'The shared samples are absent.');
  const content = readFileSync(shared('samples/video/mpeg2_480_soft_telecine.m2v'), 'base64');
  const dataTransfer = await page.evaluateHandle((base64) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], 'film.m2v'));
    return transfer;
  }, content);
  await page.getByRole('main').dispatchEvent('drop', { dataTransfer });
  const source = page.getByRole('region', { name: 'Source' });
  await expect(source).toContainText('24 frames/s');
  await studio.goTo(4);
  await page.keyboard.press('i');

  await page.getByRole('checkbox', { name: 'Follow the pulldown flags' }).click();
  await expect(source).toContainText('30 frames/s');
  await expect(studio.button('Go to frame 5')).toBeVisible();
  await studio.button('Undo').click();
  await expect(source).toContainText('24 frames/s');
  await expect(shown(page, 'Before, frame 4')).toBeVisible();

  await studio.button('Close the video').click();
  await expect(page.getByRole('button', { name: /^film\.m2v.*1 range/ })).toBeVisible();
  await studio.expectAccessible();
});
