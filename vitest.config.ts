import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Node 20 cannot parse `using`.
  oxc: { target: 'node20' },
  test: {
    include: ['tests/**/*.test.ts'],
    setupFiles: ['tests/support/setup.ts'],
    // Its script has both kinds of export, and Vitest would take the wrong one.
    server: { deps: { external: [/glslang/] } },
    maxWorkers: 2,
    // Tests make many short-lived objects, and a larger nursery collects them far less often.
    execArgv: ['--min-semi-space-size=32', '--max-semi-space-size=64'],
    // Files share their modules, so that FFmpeg and the kernels are compiled once for each worker.
    // So a file must not close or change what it imports, and mocks are undone after each test.
    isolate: false,
    restoreMocks: true,
    unstubGlobals: true,
    unstubEnvs: true,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
