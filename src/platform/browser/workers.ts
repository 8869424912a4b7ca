import type { WorkerName } from '../host.ts';

// The bundler finds workers by this exact expression, so each is spelled out.
const starters: Record<WorkerName, () => Worker> = {
  kernel: () => new Worker(new URL('../../../workers/kernel.worker.ts', import.meta.url), { type: 'module' }),
  ffmpeg: () => new Worker(new URL('../../../workers/ffmpeg.worker.ts', import.meta.url), { type: 'module' }),
  script: () => new Worker(new URL('../../../workers/script.worker.ts', import.meta.url), { type: 'module' }),
  plugin: () => new Worker(new URL('../../../workers/plugin.worker.ts', import.meta.url), { type: 'module' }),
};

export const startWorker = (name: WorkerName): Worker => starters[name]();
