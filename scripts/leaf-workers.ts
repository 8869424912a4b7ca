import type { Plugin } from 'vite';

const STARTERS = '/src/platform/browser/workers.ts';

/**
 * For `worker.plugins`. Each `*.worker.ts` imports the host, which can start all the others, and Vite refuses such a
 * circle. None of them starts a worker, so they are bundled without the means to.
 */
export function leafWorkers(): Plugin {
  let isLeaf = false;
  return {
    name: 'leaf-workers',
    // `@ffmpeg/ffmpeg` imports one of them for its default export.
    options: (options) => ({ ...options, preserveEntrySignatures: 'strict' }),
    buildStart({ input }) {
      isLeaf = Object.values(input).some((entry) => entry.endsWith('.worker.ts'));
    },
    load: {
      filter: { id: new RegExp(`${STARTERS}$`) },
      handler: () => (isLeaf ? 'export const spawn = undefined;' : null),
    },
  };
}
