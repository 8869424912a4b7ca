import { resolve } from 'node:path';
import { test as base, expect, type Page } from '@playwright/test';
import { build } from 'vite';
import { leafWorkers } from '../../../scripts/leaf-workers.ts';
import { CHROMIUM_FLAGS, findChromium, SWIFTSHADER_FLAGS } from '../../../scripts/programs.ts';
import type { FilterDescription } from '../../../src/engine/define-filter.ts';
import type { Shape } from '../../../src/engine/format.ts';
import type { FrameProps } from '../../../src/engine/props.ts';
import { frameBytes } from '../../support/clips.ts';
import { scratchFolder } from '../../support/tools.ts';
import type { Outcome, RawVideo, Run, Tasks } from '../gpu-page/worker.ts';
import { serveStudio } from './server.ts';

export { expect };

/** For `test.use`, in a test of the studio that needs WebGPU. */
export const WITH_WEBGPU = {
  launchOptions: { executablePath: findChromium(), args: [...CHROMIUM_FLAGS, ...SWIFTSHADER_FLAGS] },
};

export function rawVideo(shape: Shape, raw: Uint8Array, props?: Partial<FrameProps>): RawVideo {
  const { format, width, height } = shape;
  return {
    format: format.name,
    width,
    height,
    frames: raw.length / frameBytes(shape),
    raw: new Uint8Array(raw),
    props,
  };
}

/** Runs steps in a worker in Chromium, on SwiftShader. It rejects with a step's error, or with one from WebGPU. */
export type RenderSteps = (run: Run) => Promise<Outcome>;

declare const tasks: Tasks;

/** The engine and the filters without the studio, built from source once for all the tests that use it. */
export const test = base.extend<object, { gpuPage: Page; render: RenderSteps; filters: FilterDescription[] }>({
  ...WITH_WEBGPU,
  gpuPage: [
    async ({ browser }, use) => {
      const folder = scratchFolder();
      await build({
        configFile: false,
        root: resolve(import.meta.dirname, '../gpu-page'),
        logLevel: 'error',
        worker: { format: 'es', plugins: () => [leafWorkers()] },
        build: { outDir: folder.path('page'), target: 'es2022', minify: false, reportCompressedSize: false },
      });
      const server = await serveStudio({ folder: folder.path('page') });
      const page = await browser.newPage();
      await page.goto(server.url);
      await use(page);
      await page.close();
      server.stop();
      folder.remove();
    },
    { scope: 'worker' },
  ],
  render: [
    ({ gpuPage }, use) =>
      use(async (run) => {
        const outcome = await gpuPage.evaluate((sent) => tasks.render(sent), run);
        if (!run.loseAfter) expect(outcome.losses, 'errors from WebGPU').toEqual([]);
        expect(outcome.leakedBytes, 'bytes still in use').toBe(0);
        return outcome;
      }),
    { scope: 'worker' },
  ],
  filters: [async ({ gpuPage }, use) => use(await gpuPage.evaluate(() => tasks.filters())), { scope: 'worker' }],
});
