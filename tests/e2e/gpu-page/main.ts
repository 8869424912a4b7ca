import { wrap } from 'comlink';

Object.assign(globalThis, { render: wrap(new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' })) });
