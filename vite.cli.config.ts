import { readdirSync } from 'node:fs';
import { defineConfig } from 'vite';

const workers = readdirSync('workers')
  .filter((file) => file.endsWith('.worker.ts'))
  .map((file): [string, string] => [file.replace(/\.ts$/, ''), `workers/${file}`]);

/** Builds the `reweave` command and the worker threads that it starts. */
export default defineConfig({
  publicDir: false,
  logLevel: 'warn',
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'dist/cli',
    rolldownOptions: { input: { reweave: 'src/cli/main.ts', ...Object.fromEntries(workers) } },
  },
});
