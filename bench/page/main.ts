import { wrap } from 'comlink';
import type { runTask } from './worker.ts';

const remote = wrap<typeof runTask>(new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }));

Object.assign(globalThis, {
  runTask: (module: string, name: string, rest: unknown[]) =>
    remote(module, name, [document.querySelector('input')?.files?.[0], ...rest]),
});
