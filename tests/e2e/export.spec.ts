import { readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { makeNumbered, readBeeps, readFrameTimes, readNumbers } from '../support/numbered.ts';
import { complaintsAbout } from '../support/complaints.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffprobe, run } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';
import { serveStudio } from './support/server.ts';
import { Studio } from './support/studio.ts';

const AC3_PACKET_SECONDS = 1536 / 48_000;

const count = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
const streamsOf = (path: string) => ffprobe(path, '-show_streams').streams;
const select = (page: Page, name: string, label: string) =>
  page.getByRole('combobox', { name }).selectOption({ label });

/** By keyboard alone: opens a numbered tape, deinterlaces it, keeps two ranges and names a chapter in each. */
async function restoreAndCut(studio: Studio, path: string) {
  const { page } = studio;
  makeNumbered(path, { frames: 63, fields: 'tff' });
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), studio.tabTo(studio.button('Open files'))]);
  await chooser.setFiles(path);
  await studio.settled();
  await page.keyboard.type('abwdif');
  await expect(page.getByRole('dialog').getByRole('option').first()).toContainText('bwdif.Bwdif');
  await studio.press('Enter');
  await page.keyboard.type('g8\nicOpening\ng22\no');
  await page.keyboard.type('g43\nicFüße & <more>\ng61\no');
  await studio.press('Control+e');
}

function expectRestoredAndCut(path: string, codec: string) {
  expect(complaintsAbout(path)).toBe('');
  expect(readNumbers(path)).toEqual([...count(16, 45), ...count(86, 123)]);
  readFrameTimes(path).forEach((time, n) => expect(time).toBeCloseTo(n / 50, 3));
  expect(streamsOf(path)[0]).toMatchObject({
    codec_name: codec,
    display_aspect_ratio: '16:9',
    field_order: 'progressive',
    color_space: 'bt470bg',
    color_primaries: 'bt470bg',
    color_transfer: 'bt470bg',
  });

  // The source beeps on every fifth frame.
  const due = [...[10, 15, 20].map((frame) => frame - 8), ...[45, 50, 55, 60].map((frame) => frame - 43 + 15)];
  const beeps = readBeeps(path, true);
  expect(beeps).toHaveLength(due.length);
  beeps.forEach((time, index) => expect(Math.abs(time - due[index] / 25)).toBeLessThan(AC3_PACKET_SECONDS));

  const { chapters, packets } = ffprobe(path, '-show_chapters', '-show_packets', '-select_streams', 'v');
  expect(chapters).toMatchObject([
    { start_time: '0.000000', tags: { title: 'Opening' } },
    { start_time: '0.600000', tags: { title: 'Füße & <more>' } },
  ]);
  expect(packets).toContainEqual(expect.objectContaining({ pts_time: '0.600000', flags: expect.stringMatching(/^K/) }));
  expect(JSON.parse(run('mkvmerge', ['-J', path]).stdout)).toMatchObject({ errors: [], warnings: [] });
}

test.describe('installed', () => {
  test.use({ serviceWorkers: 'allow' });

  test('does the whole job offline and by keyboard, from a sub-path of a host that sends no headers', async ({
    page,
    context,
    scratch,
  }) => {
    const server = await serveStudio({ base: '/tools/reweave/', headers: false });
    const studio = new Studio(page);
    await studio.withoutPickers();
    const requested = new Set<string>();
    context.on('request', (request) => requested.add(new URL(request.url()).origin));
    await page.goto(server.url);
    await expect(page.getByText('Ready to work offline')).toBeVisible();
    const browser = await context.newCDPSession(page);
    const manifest = await browser.send('Page.getAppManifest');
    expect(manifest).toMatchObject({ errors: [], manifest: { startUrl: server.url, scope: server.url } });

    server.stop();
    await context.setOffline(true);
    await studio.reload();
    await restoreAndCut(studio, scratch.path('tape.ts'));
    const name = await studio.download(scratch.path('out.mkv'), () => studio.tabTo(studio.button('Start export')));
    await expect(studio.button('Done')).toBeFocused();
    await studio.expectAccessible();
    expect(name).toBe('tape-restored.mkv');
    expectRestoredAndCut(scratch.path('out.mkv'), 'h264');

    // Not even the workers, in which all the work was done, asked another origin for anything, or could have.
    expect([...requested]).toEqual([new URL(server.url).origin]);
    const policies = await page
      .workers()[0]
      .evaluate(async () => (await fetch(location.href)).headers.get('Content-Security-Policy'));
    expect(policies).toContain("default-src 'self'");

    // The download's private copy goes at the next start.
    await studio.reload();
    const staged = async () =>
      Array.fromAsync((await (await navigator.storage.getDirectory()).getDirectoryHandle('downloads')).keys());
    await expect.poll(() => page.evaluate(staged)).toEqual([]);
  });

  test('offers an update, and holds it back while another tab exports', async ({ page, context, scratch }) => {
    const server = await serveStudio();
    const studio = new Studio(page);
    await studio.withoutPickers();
    await page.goto(server.url);
    await expect(page.getByText('Ready to work offline')).toBeVisible();
    await studio.open(makeNumbered(scratch.path('tape.ts'), { frames: 10 }));
    // A write that waits keeps the export running for as long as the test needs.
    await page.evaluate(() => {
      const getFileHandle = () =>
        new Promise((_, reject) => addEventListener('give-up', () => reject(new DOMException('', 'AbortError'))));
      Object.assign(FileSystemDirectoryHandle.prototype, { getFileHandle });
    });
    await studio.button('Export').click();
    await studio.button('Start export').click();
    await expect
      .poll(() => page.evaluate(async () => JSON.stringify(await navigator.locks.query())))
      .toContain('reweave-saving');

    const script = await (await fetch(`${server.url}service-worker.js`)).text();
    server.overrides.set('/service-worker.js', `${script}\n// A newer version.`);
    const other = new Studio(await context.newPage());
    await other.page.goto(server.url);
    await other.page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
    await other.button('Update and reload').click();
    await expect(other.page.getByText('An export is still running')).toBeVisible();

    await page.evaluate(() => dispatchEvent(new Event('give-up')));
    await expect(studio.button('Start export')).toBeEnabled();
    await Promise.all([other.page.waitForEvent('load'), other.button('Update and reload').click()]);
    await expect(other.button('Open files')).toBeEnabled();
    await expect(other.button('Update and reload')).toBeHidden();
    await expect(page).toHaveTitle(/^tape\.ts/);
    server.stop();
  });
});

test('exports through the save picker, and loses nothing when cancelled or refused', async ({
  studio,
  scratch,
  page,
}) => {
  await studio.withSavePickers();
  await restoreAndCut(studio, scratch.path('tape.ts'));
  await page.getByRole('radio', { name: 'Archive' }).check();
  await expect(page.getByRole('dialog')).toContainText(/About \d.*takes about \d/s);
  await page.getByRole('dialog').getByText('Details').click();
  await studio.expectAccessible();

  await page.evaluate(() => {
    const cancel = () => [...document.querySelectorAll('button')].find((button) => button.innerText === 'Cancel');
    // The export is too short for the test to be sure of reaching the button in time.
    const observer = new MutationObserver(() => {
      if (cancel()) observer.disconnect();
      cancel()?.click();
    });
    observer.observe(document.body, { childList: true, subtree: true });
  });
  await studio.button('Start export').click();
  await expect(studio.button('Start export')).toBeEnabled();
  expect(await studio.pickedNames()).toEqual([]);

  await studio.button('Start export').click();
  await expect(page.getByRole('dialog')).toContainText('tape-restored.mkv has been saved');
  await studio.copyPicked('tape-restored.mkv', scratch.path('out.mkv'));
  expectRestoredAndCut(scratch.path('out.mkv'), 'ffv1');

  // A file that has content is written through a stream, as every file outside private storage is.
  await studio.button('Done').click();
  await studio.button('Export').click();
  await page.getByRole('radio', { name: 'Watch on TV' }).check();
  await studio.engine.evaluate(() => {
    const { prototype } = FileSystemWritableFileStream;
    const { write } = prototype;
    prototype.write = async () => {
      prototype.write = write;
      throw new DOMException('Not allowed', 'NotAllowedError');
    };
  });
  await studio.button('Start export').click();
  await expect(page.getByRole('alert')).toContainText('tape-restored.mkv: the permission to write it was withdrawn');
  await expect(studio.button('Start export')).toBeFocused();
  await studio.copyPicked('tape-restored.mkv', scratch.path('earlier.mkv'));
  expect(readFileSync(scratch.path('earlier.mkv')).equals(readFileSync(scratch.path('out.mkv')))).toBe(true);

  await studio.press('Enter');
  await expect(page.getByRole('dialog')).toContainText('tape-restored.mkv has been saved');
  await studio.copyPicked('tape-restored.mkv', scratch.path('out.mkv'));
  expect(readNumbers(scratch.path('out.mkv'))).toEqual([...count(16, 45), ...count(86, 123)]);
  expect(streamsOf(scratch.path('out.mkv'))[0].codec_name).toBe('h264');
});

test('reopens a picked video by its handle, with its subtitles, and never writes over it', async ({
  studio,
  scratch,
  page,
}) => {
  const tape = readFileSync(makeNumbered(scratch.path('tape.ts'), { frames: 14 }), 'base64');
  const files = { 'tape.ts': tape, 'tape.srt': btoa('1\n00:00:00,100 --> 00:00:00,400\nHello\n') };
  await page.evaluate(async (contents) => {
    const root = await navigator.storage.getDirectory();
    const handles: FileSystemFileHandle[] = [];
    for (const [name, base64] of Object.entries(contents)) {
      handles.unshift(await root.getFileHandle(name, { create: true }));
      await new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))])
        .stream()
        .pipeTo(await handles[0].createWritable());
    }
    Object.assign(window, { showOpenFilePicker: async () => handles, showSaveFilePicker: async () => handles[1] });
  }, files);
  await studio.button('Open files').click();
  await expect(page.getByRole('list', { name: 'Added files' })).toContainText('tape.srt');
  await studio.button('Export').click();
  await studio.button('Start export').click();
  await expect(page.getByRole('alert')).toContainText('tape.ts is the source');

  await studio.reload();
  await studio.button('Close the video').click();
  await page.getByRole('button', { name: /^tape\.ts/ }).click();
  await expect(page.getByRole('list', { name: 'Added files' })).toContainText('tape.srt');
  await studio.button('Export').click();
  await studio.download(scratch.path('out.mkv'), () => studio.button('Start export').click());
  expect(readNumbers(scratch.path('out.mkv'))).toEqual(count(0, 13));
  expect(streamsOf(scratch.path('out.mkv'))[2]).toMatchObject({ codec_name: 'subrip' });
});

test('writes every codec and container that the dialog offers', async ({ studio, scratch, page }) => {
  const cases = [
    ['Copy', 'Copy', 'mkv', 'mpeg2video yuv420p ac3'],
    ['H.264 (x264)', 'AAC', 'mp4', 'h264 yuv420p10le aac'],
    ['HEVC (x265)', 'Opus', 'mkv', 'hevc yuv420p opus'],
    ['HEVC (x265)', 'AC-3', 'mp4', 'hevc yuv420p10le ac3'],
    ['VP9 (libvpx)', 'FLAC (lossless)', 'mkv', 'vp9 yuv420p flac'],
    ['ProRes', 'PCM (uncompressed)', 'mov', 'prores yuv422p10le pcm_s24le'],
    ['H.264 (the browser)', 'Copy', 'mkv', 'h264 yuv420p ac3'],
    ['H.264 (the browser)', 'AAC', 'mp4', 'h264 yuv420p aac'],
    ['VP9 (the browser)', 'No audio', 'webm', 'vp9 yuv420p'],
    ['VP9 (the browser)', 'Opus', 'mp4', 'vp9 yuv420p10le opus'],
    ['AV1 (the browser)', 'Copy', 'mkv', 'av1 yuv420p ac3'],
    ['AV1 (the browser)', 'No audio', 'mp4', 'av1 yuv420p'],
    ['', '', 'y4m', 'rawvideo yuv420p'],
  ];
  await studio.open(makeNumbered(scratch.path('tape.ts'), { frames: 14 }));
  for (const [index, [video, audio, container, expected]] of cases.entries()) {
    await studio.button('Export').click();
    await page.getByRole('dialog').getByText('Details').click();
    await page
      .getByRole('combobox', { name: 'Container' })
      .selectOption({ index: ['mkv', 'mp4', 'mov', 'webm', 'y4m'].indexOf(container) });
    if (video) {
      await select(page, 'Video', video);
      await select(page, 'Audio', audio);
      if (video !== 'ProRes' && expected.includes('p10')) await select(page, 'Depth', '10 bits');
    }
    const path = scratch.path(`${index}.${container}`);
    await studio.export(path);
    const [picture, sound] = streamsOf(path);
    const what = `${video} in ${container}`;
    expect.soft([picture.codec_name, picture.pix_fmt, sound?.codec_name].join(' ').trim(), what).toBe(expected);
    expect.soft(picture.display_aspect_ratio, what).toBe('16:9');
    if (video) expect.soft(picture.color_space, what).toBe('bt470bg');
    expect.soft(complaintsAbout(path), what).toBe('');
    expect.soft(readNumbers(path), what).toEqual(count(0, 13));
  }
});

test('makes a sample, fixes it and plays it with sound', async ({ studio, page }) => {
  await page.evaluate(() => {
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (...args) {
      if (this.buffer?.getChannelData(0).some((sample) => Math.abs(sample) > 0.01)) document.body.dataset.heard = 'yes';
      start.apply(this, args);
    };
  });
  await studio.tabTo(studio.button('Try a sample'));
  await studio.tabTo(studio.button('Apply fix'));
  await expect(studio.result).toContainText('59.94 frames/s');
  await page.keyboard.type('g112\n ');
  await expect(page.getByRole('img', { name: 'Before, frame 119' })).toBeVisible();
  await expect(studio.button('Play')).toBeVisible();
  await expect(page.locator('body')).toHaveAttribute('data-heard', 'yes');
});

test('restores recordings from a camcorder and from television', async ({ studio, scratch, page }) => {
  test.skip(!hasShared, 'The shared samples are absent.');
  for (const name of ['avchd_sony_1080i50_paff.mts', 'mpeg2_288i_bff.ts']) {
    await studio.open(shared('samples/video', name));
    await studio.addStep('bwdif');
    await studio.goTo(1);
    await page.keyboard.press('o');
    await studio.button('Export').click();
    const path = scratch.path(`${name}.mkv`);
    await studio.export(path, 'Fast');
    expect(complaintsAbout(path)).toBe('');
    expect(readFrameTimes(path)).toHaveLength(4);
    const [{ width, height, display_aspect_ratio }] = streamsOf(shared('samples/video', name));
    expect(streamsOf(path)[0]).toMatchObject({ width, height, display_aspect_ratio, field_order: 'progressive' });
  }
});
