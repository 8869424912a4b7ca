// The built studio, as a user meets it.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import type { Suite } from '../harness/bench.ts';
import { SD } from '../harness/footage.ts';
import { recording } from '../harness/recording.ts';

/** Runs in the page. The browser reports only tasks of 50 ms or more. */
function watchTasks(): void {
  const state = Object.assign(window, { longestTask: 0 });
  new PerformanceObserver((list) => {
    state.longestTask = Math.max(state.longestTask, ...list.getEntries().map(({ duration }) => duration));
  }).observe({ type: 'longtask' });
}

const suite: Suite = async (bench) => {
  const page = await bench.browser.studio();
  page.setDefaultTimeout(120_000);
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  await button('Open files').waitFor();
  const paths = await page.evaluate(() =>
    performance.getEntriesByType('resource').map(({ name }) => new URL(name).pathname),
  );
  const script = paths.filter((path) => path.endsWith('.js')).map((path) => gzipSync(readFileSync(`dist${path}`)));

  await page.evaluate(() =>
    ['showOpenFilePicker', 'showSaveFilePicker'].map((name) => Reflect.deleteProperty(window, name)),
  );
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button('Open files').click()]);
  await chooser.setFiles(recording(bench, SD, 5));
  await button('Apply fix').click();
  await button('Export').click();
  await page.getByRole('radio', { name: 'Fast' }).check();
  await button('Start export').click({ trial: true });
  await page.evaluate(watchTasks);
  await Promise.all([page.waitForEvent('download', { timeout: 0 }), button('Start export').click()]);
  const longest = await page.evaluate<number>('longestTask');

  return [
    {
      name: 'Compressed script of the first screen, against the limit',
      unit: 'kB',
      ours: script.reduce((sum, { length }) => sum + length, 0) / 1000,
      peer: 200,
      atMost: 1,
    },
    {
      name: "Longest task on the page's thread in an export (0 if under the limit)",
      unit: 'ms',
      ours: longest,
      peer: 50,
      atMost: 1,
    },
  ];
};

export default suite;
