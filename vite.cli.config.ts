import { readdirSync } from 'node:fs';
import { defineConfig } from 'vite';

const workers = readdirSync('workers')
  .filter((file) => file.endsWith('.worker.ts'))
  .map((file): [string, string] => [file.replace(/\.ts$/, ''), `workers/${file}`]);

const ENTRIES = {
  reweave: 'src/cli/main.ts',
  engine: 'src/api/engine.ts',
  matroska: 'src/api/matroska.ts',
  plugin: 'src/script/guest/plugin.ts',
};

/** Builds the `reweave` command, the package's entry points and the worker threads that it starts. */
export default defineConfig({
  publicDir: false,
  logLevel: 'warn',
  // Bundled and pruned, the libraries load several times as fast. Those that find files beside themselves stay out.
  ssr: {
    noExternal: true,
    external: ['@ffmpeg/core', '@ffmpeg/core-mt', '@jitl/quickjs-wasmfile-release-sync', '@webgpu/glslang', 'fontkit'],
  },
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'dist/cli',
    rolldownOptions: { input: { ...ENTRIES, ...Object.fromEntries(workers) } },
  },
});
