import { test as base, expect } from '@playwright/test';
import { scratchFolder } from '../../support/tools.ts';
import { serveStudio } from './server.ts';
import { Studio } from './studio.ts';

export { expect };

interface Fixtures {
  /** The first screen, in a browser with no file pickers: files go through an input, and come out as downloads. */
  studio: Studio;
  /** A folder that is deleted after the test. */
  scratch: ReturnType<typeof scratchFolder>;
}

/** Every test also fails on an uncaught error, an error in the console or a request to another origin. */
export const test = base.extend<Fixtures>({
  // Moving bars cost a browser with no graphics card much time, and axe would judge colours half way through a fade.
  contextOptions: { reducedMotion: 'reduce' },
  page: async ({ page }, use) => {
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    page.on(
      'request',
      (request) => /^(blob:)?http:\/\/127\.0\.0\.1:/.test(request.url()) || faults.push(request.url()),
    );
    await use(page);
    expect(faults).toEqual([]);
  },
  scratch: async ({ page }, use) => {
    const folder = scratchFolder();
    await use(folder);
    // The page may still be reading files from it.
    await page.close();
    folder.remove();
  },
  studio: async ({ page }, use) => {
    const server = await serveStudio();
    const studio = new Studio(page);
    await studio.withoutPickers();
    await page.goto(server.url);
    await use(studio);
    server.stop();
  },
});
