// The studio with three hours of video, 1,000 ranges and 1,000 chapters.
import { writeFileSync } from 'node:fs';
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
  /** Finding an element costs the page's thread time too, so `actions` use only the mouse and the keys. */
  async function measure(name: string, limit: number, actions: (() => Promise<unknown>)[]) {
    const costs = [];
    for (const action of actions) {
      const before = await metric('TaskDuration');
      await action();
      await page.waitForTimeout(SETTLE_MS);
      costs.push(1000 * ((await metric('TaskDuration')) - before));
    }
    const ours = costs.sort((a, b) => a - b)[Math.floor(costs.length / 2)];
    results.push({ name, unit: 'ms', ours, peer: limit, atMost: 1, note: NOTE });
  }
  const press = (name: string, key: string, before?: string) =>
    measure(
      name,
      50,
      Array(REPEATS)
        .fill(before)
        .map((first) => async () => {
          if (first) await page.keyboard.press(first);
          await page.keyboard.press(key);
        }),
    );
  async function show(workspace: string) {
    const box = await page.getByRole('navigation').getByRole('button', { name: workspace }).boundingBox();
    await measure(`Open ${workspace}`, 500, [() => page.mouse.click((box?.x ?? 0) + 9, (box?.y ?? 0) + 9)]);
    await page.locator('[aria-label=Viewer][aria-busy=false]').waitFor();
  }

  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button('Open files').click()]);
  await chooser.setFiles(makeProject(bench.path));
  await button('Apply recipe').click();
  await button('Remove range 1').waitFor();
  // The waveform is drawn as it is read, which is no part of an edit.
  await page.locator('[data-lane=sound][aria-busy=false]').waitFor();

  await show('Cut');
  await page.waitForTimeout(5000);
  await press('Next frame', 'ArrowRight');
  await press('Step and split a range', 's', 'ArrowRight');
  await press('Move a range', 'Alt+ArrowDown');
  await press('Undo', 'Control+z');
  await press('Next cut or chapter', 'PageDown');
  await page.keyboard.press('c');
  await press("Type in a chapter's name", 'x');
  await page.keyboard.press('Enter');
  await press('Zoom in', 'ArrowUp');
  await show('Restore');
  await press('Step and mark a range in Restore', 'i', 'ArrowRight');
  const elements = await page.evaluate(() => document.querySelectorAll('*').length);
  return [...results, { name: 'Elements on the page', unit: '', ours: elements, peer: 2000, atMost: 1 }];
};

export default suite;
