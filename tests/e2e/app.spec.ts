import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from './support/fixtures.ts';
import { STUDIO } from './support/server.ts';

test('the first screen loads little, and no codec', async ({ studio, page }) => {
  await expect(studio.button('Open files')).toBeEnabled();
  const paths = await page.evaluate(() =>
    performance.getEntriesByType('resource').map(({ name }) => new URL(name).pathname),
  );
  const bytes = paths.reduce((sum, path) => sum + gzipSync(readFileSync(join(STUDIO, path))).length, 0);
  expect(bytes).toBeLessThan(100_000);
  expect(page.workers()).toEqual([]);
});
