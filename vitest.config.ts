import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Node 20 cannot parse `using`.
  oxc: { target: 'node20' },
  test: {
    include: ['tests/**/*.test.ts'],
    setupFiles: ['tests/support/setup.ts'],
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
