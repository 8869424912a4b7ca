import { execFile } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { type BrowserContext, chromium, type Page } from '@playwright/test';
import sirv from 'sirv';
import { build } from 'vite';
import { leafWorkers } from '../../scripts/leaf-workers.ts';
import { CHROMIUM_FLAGS, findChromium } from '../../scripts/programs.ts';
import { ISOLATION_HEADERS } from '../../src/platform/isolation.ts';

/** A module's functions as seen from Node: where one takes a File, give it a path. */
export type Tasks<Module> = {
  [Name in keyof Module]: Module[Name] extends (file: File, ...rest: infer Rest) => infer Answer
    ? (path: string, ...rest: Rest) => Promise<Awaited<Answer>>
    : never;
};

const MEMORY_POLL_MS = 200;

/** Runs the functions of bench/browser in a worker in Chromium. */
export class BenchBrowser implements AsyncDisposable {
  private open?: Promise<{ context: BrowserContext; page: Page }>;
  private flags: readonly string[] = [];

  static async serve(folder: string): Promise<BenchBrowser> {
    const outDir = join(folder, 'page');
    await build({
      configFile: false,
      root: 'bench/page',
      logLevel: 'error',
      worker: { format: 'es', plugins: () => [leafWorkers()] },
      build: { outDir, target: 'es2022' },
    });
    const [page, built] = [outDir, 'dist'].map((root) =>
      sirv(root, { setHeaders: (response) => response.setHeaders(new Headers(ISOLATION_HEADERS)) }),
    );
    const server = createServer((request, response) => page(request, response, () => built(request, response)));
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    return new BenchBrowser(server, folder);
  }

  private constructor(
    private readonly server: Server,
    private readonly folder: string,
  ) {}

  /** The exports of bench/browser/MODULE.ts, each of which takes a File first. */
  tasks<Module>(module: string): Tasks<Module> {
    const call =
      (name: string) =>
      async (path: string, ...rest: unknown[]) => {
        const { page } = await this.launch();
        await page.setInputFiles('input', path);
        return page.evaluate(`runTask(...${JSON.stringify([module, name, rest])})`);
      };
    return new Proxy({}, { get: (_, name: string) => call(name) }) as Tasks<Module>;
  }

  /** Leaves the page of tasks for the built studio, until the browser is closed. */
  async studio(): Promise<Page> {
    const { page } = await this.launch();
    await page.goto(new URL('studio/', page.url()).href);
    return page;
  }

  async version(): Promise<string | undefined> {
    return (await this.launch()).context.browser()?.version();
  }

  /** The most memory, in MB, that the page's process holds during `work`, in a browser started for it. */
  async peakMemory(work: () => Promise<unknown>): Promise<number> {
    await this.close();
    const session = await (await this.launch()).context.browser()?.newBrowserCDPSession();
    const processes = (await session?.send('SystemInfo.getProcessInfo'))?.processInfo ?? [];
    const renderers = processes.filter(({ type }) => type === 'renderer').map(({ id }) => id);
    let peak = 0;
    const poll = setInterval(async () => {
      const { stdout } = await promisify(execFile)('ps', ['-o', 'rss=', '-p', renderers.join()]).catch(() => ({
        stdout: '0',
      }));
      peak = Math.max(peak, ...stdout.trim().split(/\s+/).map(Number));
    }, MEMORY_POLL_MS);
    await work().finally(() => clearInterval(poll));
    return (peak * 1024) / 1e6;
  }

  /** The next task starts a new browser. */
  async close(): Promise<void> {
    await (await this.open)?.context.close();
    this.open = undefined;
    this.flags = [];
  }

  /** The next task starts a new browser with further flags, which last until it is closed. */
  async restartWith(flags: readonly string[]): Promise<void> {
    await this.close();
    this.flags = flags;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.close();
    this.server.close();
  }

  private launch(): Promise<{ context: BrowserContext; page: Page }> {
    return (this.open ??= (async () => {
      // A profile on disk, since a private one keeps written files in memory.
      const profile = mkdtempSync(join(this.folder, 'profile-'));
      const context = await chromium.launchPersistentContext(profile, {
        executablePath: findChromium(),
        args: [...CHROMIUM_FLAGS, ...this.flags],
      });
      const [page] = context.pages();
      await page.goto(`http://127.0.0.1:${(this.server.address() as AddressInfo).port}/`);
      return { context, page };
    })());
  }
}
