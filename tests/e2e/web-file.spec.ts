import { readFileSync } from 'node:fs';
import { transformWithOxc } from 'vite';
import { CHROMIUM_FLAGS, findChromium } from '../../scripts/programs.ts';
import { expect, test } from './support/fixtures.ts';
import { serveStudio } from './support/server.ts';

test.use({ launchOptions: { executablePath: findChromium(), args: [...CHROMIUM_FLAGS, '--js-flags=--expose-gc'] } });

test('a large read ends, though garbage is collected while it waits', async ({ page }) => {
  const server = await serveStudio();
  for (const name of ['web-file.ts', 'errors.ts']) {
    server.overrides.set(`/${name}`, (await transformWithOxc(readFileSync(`src/platform/${name}`, 'utf8'), name)).code);
  }
  await page.goto(server.url);
  const lastBytes = await page.evaluate(async () => {
    const { openWebFile } = await import('/web-file.ts');
    const MEBIBYTE = 2 ** 20;
    const file = new File([new Uint8Array(8 * MEBIBYTE).fill(7)], 'film');
    const found = [];
    for (let round = 0; round < 8; round++) {
      const opened = openWebFile(file);
      await opened.read(0, MEBIBYTE);
      const collecting = setInterval(gc);
      found.push((await opened.read(MEBIBYTE, 7 * MEBIBYTE)).at(-1));
      clearInterval(collecting);
    }
    return found;
  });
  server.stop();
  expect(lastBytes).toEqual(Array(8).fill(7));
});
