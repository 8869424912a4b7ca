import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import '../../src/platform/dispose.ts';
import { BenchBrowser } from './browser.ts';
import type { Result } from './results.ts';

export interface Bench extends AsyncDisposable {
  readonly browser: BenchBrowser;
  /** A path in a folder that is deleted after the run. */
  path(name: string): string;
}

/** The default export of each file in bench/suites. */
export type Suite = (bench: Bench) => Promise<Result[]>;

export async function startBench(): Promise<Bench> {
  const folder = mkdtempSync(join(tmpdir(), 'reweave-bench-'));
  const browser = await BenchBrowser.serve(folder);
  return {
    browser,
    path: (name) => join(folder, name),
    async [Symbol.asyncDispose]() {
      await browser[Symbol.asyncDispose]();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
