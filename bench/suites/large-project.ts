// The studio with three hours of video, 1,000 ranges and 1,000 chapters.
import { writeFileSync } from 'node:fs';
import type { Locator } from '@playwright/test';
import type { Suite } from '../harness/bench.ts';
import { ffmpeg } from '../harness/footage.ts';
import type { Result } from '../harness/results.ts';

const COUNT = 1000;
const FRAMES_EACH = 270;
const REPEATS = 5;
/** Long enough for what an edit sets off: the worker's answer, the next picture and the autosave. */
const SETTLE_MS = 700;
const NOTE = `CPU time of the page's thread, with its layout and painting and all that follows within ${SETTLE_MS} ms. Edits and keys give the median of ${REPEATS}.`;

function makeProject(path: (name: string) => string): string[] {
  const [once, video, recipe] = ['once.mkv', 'long.mkv', 'long.recipe.json'].map(path);
  const inputs = ['testsrc2=s=160x90:r=25', 'sine=r=8000'].flatMap((source) => ['-f', 'lavfi', '-i', source]);
  ffmpeg([...inputs, ...'-t 10 -c:v libx264 -g 25 -crf 40 -c:a pcm_u8'.split(' '), once]);
  ffmpeg(['-stream_loop', String((COUNT * FRAMES_EACH) / 250 - 1), '-i', once, '-c', 'copy', video]);
  const starts = Array.from({ length: COUNT }, (_, index) => index * FRAMES_EACH);
  const trims = starts.map((first) => [first, first + 199]);
  const chapters = starts.map((frame, index) => ({ frame, title: `Scene ${index + 1}` }));
  writeFileSync(recipe, JSON.stringify({ version: 1, trims, chapters }));
  return [video, recipe];
}

const suite: Suite = async (bench) => {
  const page = await bench.browser.studio();
  page.setDefaultTimeout(600_000);
  await page.evaluate(() => Reflect.deleteProperty(window, 'showOpenFilePicker'));
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Performance.enable', { timeDomain: 'threadTicks' });
  async function metric(wanted: string) {
    const { metrics } = await devtools.send('Performance.getMetrics');
    return metrics.find(({ name }) => name === wanted)?.value ?? NaN;
  }

  const results: Result[] = [];
  /** Finding an element costs the page's thread time too, so `action` uses only the mouse and the keys. */
  async function cost(action: () => Promise<unknown>): Promise<number> {
    const before = await metric('TaskDuration');
    await action();
    await page.waitForTimeout(SETTLE_MS);
    return 1000 * ((await metric('TaskDuration')) - before);
  }
  const report = (name: string, ours: number, limit: number) =>
    results.push({ name, unit: 'ms', ours, peer: limit, atMost: 1, note: NOTE });

  /** `lead` is a key that prepares for each press. */
  async function press(name: string, key: string, lead?: string) {
    const costs = [];
    while (costs.length < REPEATS) {
      if (lead) await cost(() => page.keyboard.press(lead));
      costs.push(await cost(() => page.keyboard.press(key)));
    }
    report(name, costs.sort((a, b) => a - b)[Math.floor(REPEATS / 2)], 50);
  }

  async function open(name: string, control: Locator) {
    const { x = 0, y = 0 } = (await control.boundingBox()) ?? {};
    report(`Open ${name}`, await cost(() => page.mouse.click(x + 9, y + 9)), 500);
    // Thumbnails come one by one.
    await page.waitForTimeout(5000);
  }
  const show = (name: string) => open(name, page.getByRole('navigation').getByRole('button', { name }));

  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button('Open files').click()]);
  await chooser.setFiles(makeProject(bench.path));
  await button('Apply recipe').click();
  await button('Remove range 1').waitFor();
  // The waveform is drawn as it is read, which is no part of an edit.
  await page.locator('[data-lane=sound][aria-busy=false]').waitFor();

  await show('Cut');
  await press('Next frame', 'ArrowRight');
  await press('Split a range', 's', 'ArrowRight');
  await press('Move a range', 'Alt+ArrowDown');
  await press('Undo', 'Control+z');
  await press('Next cut or chapter', 'PageDown');
  await press('Remove a range', 'Delete', 'PageDown');
  await page.keyboard.press('c');
  await press("Type in a chapter's name", 'x');
  await page.keyboard.press('Enter');
  await press('Zoom in', 'ArrowUp');
  const elements = await page.evaluate(() => document.querySelectorAll('*').length);
  await show('Tracks');
  await open("Tracks' chapters", page.getByRole('radio', { name: 'Chapters' }));
  await page.getByLabel('Name of chapter 1', { exact: true }).focus();
  await press("Type in a chapter's name in Tracks", 'x');
  await show('Restore');
  await press('Mark a range in Restore', 'i', 'ArrowRight');
  return [...results, { name: 'Elements in Cut', unit: '', ours: elements, peer: 2000, atMost: 1 }];
};

export default suite;
