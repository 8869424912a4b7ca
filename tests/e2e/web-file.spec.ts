import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { transformWithOxc } from 'vite';
import { CHROMIUM_FLAGS, findChromium } from '../../scripts/programs.ts';
import { expect, test } from './support/fixtures.ts';
import { serveStudio } from './support/server.ts';

test.use({ launchOptions: { executablePath: findChromium(), args: [...CHROMIUM_FLAGS, '--js-flags=--expose-gc'] } });

let server: Awaited<ReturnType<typeof serveStudio>>;

test.beforeEach(async ({ page }) => {
  server = await serveStudio();
  for (const name of ['web-file.ts', 'errors.ts', 'samples.ts']) {
    server.overrides.set(`/${name}`, (await transformWithOxc(readFileSync(`src/platform/${name}`, 'utf8'), name)).code);
  }
  await page.goto(server.url);
});
test.afterEach(() => server.stop());

test('a large read ends, though garbage is collected while it waits', async ({ page }) => {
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
  expect(lastBytes).toEqual(Array(8).fill(7));
});

test('a file that is overwritten cannot be read on, though its stream is open', async ({ page, scratch }) => {
  const path = scratch.path('tape.avi');
  writeFileSync(path, randomBytes(2 ** 24));
  await page.evaluate(() => document.body.append(Object.assign(document.createElement('input'), { type: 'file' })));
  await page.locator('body > input').setInputFiles(path);
  const readNext = await page.evaluateHandle(async () => {
    const { openWebFile } = await import('/web-file.ts');
    const file = openWebFile(document.querySelector<HTMLInputElement>('body > input')!.files![0]);
    let blocks = 0;
    return () => file.read(blocks++ * 2 ** 20, 2 ** 20).then(({ length }) => length, String);
  });
  for (let block = 0; block < 3; block++) expect(await readNext.evaluate((read) => read())).toBe(2 ** 20);
  writeFileSync(path, randomBytes(2 ** 25));
  expect(await readNext.evaluate((read) => read())).toContain('tape.avi can no longer be read');
});
