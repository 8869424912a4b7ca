// Playwright drives only a Firefox of its own making, so Puppeteer drives the stock one.
import { existsSync, mkdirSync, statSync } from 'node:fs';
import { expect, test } from '@playwright/test';
import { launch } from 'puppeteer-core';
import { findFirefox } from '../../scripts/programs.ts';
import { complaintsAbout } from '../support/complaints.ts';
import { lumaPsnr } from '../support/psnr.ts';
import { ffmpeg, ffprobe, scratchFolder } from '../support/tools.ts';
import { serveStudio } from './support/server.ts';

const FILMED = 'testsrc2=s=160x120:r=50:d=1,scroll=h=0.02';

// Under automation, and only then, Firefox now and then hangs a worker that starts another.
test.describe.configure({ retries: 3 });

test('Firefox opens, fixes and exports a tape, with no file pickers', async () => {
  test.slow();
  const scratch = scratchFolder();
  mkdirSync(scratch.path('downloads'));
  const tape = scratch.path('tape.ts');
  const inputs = ['-f', 'lavfi', '-i', `${FILMED},interlace=lowpass=off`, '-f', 'lavfi', '-i', 'sine=d=1:r=48000'];
  ffmpeg([...inputs, '-c:v', 'mpeg2video', '-q:v', '2', '-flags', '+ildct+ilme', '-c:a', 'ac3', tape]);
  const server = await serveStudio();
  const browser = await launch({
    browser: 'firefox',
    executablePath: findFirefox(),
    extraPrefsFirefox: {
      'browser.download.folderList': 2,
      'browser.download.dir': scratch.path('downloads'),
      // Installing it copies all the codecs.
      'dom.serviceWorkers.enabled': false,
    },
  });
  try {
    const page = await browser.newPage();
    page.setDefaultTimeout(60_000);
    const faults: unknown[] = [];
    page.on('pageerror', (error) => faults.push(error));
    // Found and pressed in one task, so that a dialog that is still filling cannot move it from under the pointer.
    const press = (name: string) =>
      page.waitForFunction(
        (text) => {
          const button = [...document.querySelectorAll('button')].find(
            (each) => each.textContent.trim() === text && !each.disabled,
          );
          button?.click();
          return button !== undefined;
        },
        {},
        name,
      );
    await page.setViewport({ width: 1280, height: 720 });
    await page.goto(server.url);
    // Under automation, Firefox cancels its file dialog at once.
    await page.evaluate(() => void (HTMLInputElement.prototype.click = () => undefined));
    await press('Open files');
    const input = await page.waitForSelector('input[type=file]');
    await input?.uploadFile(tape);
    await press('Apply fix');
    await page.waitForSelector('[aria-label="After, frame 0"]');
    await press('Export');
    await press('Start export');

    // If the export fails or stalls, what the dialog says is the only clue.
    const dialogText = () => page.$eval('dialog', (dialog) => dialog.textContent);
    await expect.poll(dialogText, { timeout: 60_000 }).toContain('sent to your downloads');
    const output = scratch.path('downloads', 'tape-restored.mkv');
    const isWhole = () => existsSync(output) && statSync(output).size > 0 && !existsSync(`${output}.part`);
    await expect.poll(isWhole).toBe(true);
    expect(complaintsAbout(output)).toBe('');
    expect(ffprobe(output, '-count_frames', '-show_streams').streams).toMatchObject([
      { codec_name: 'h264', nb_read_frames: '50', field_order: 'progressive' },
      { codec_name: 'ac3' },
    ]);
    expect(lumaPsnr(output, FILMED)).toBeGreaterThan(lumaPsnr(tape, FILMED, 'bwdif') - 1);
    expect(faults).toEqual([]);
  } finally {
    await browser.close();
    server.stop();
    scratch.remove();
  }
});
