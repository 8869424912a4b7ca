import type { WorkerName } from '../host.ts';

// The bundler finds workers by this exact expression, so each is spelled out.
const starters: Record<WorkerName, () => Worker> = {
  kernel: () => new Worker(new URL('../../../workers/kernel.worker.ts', import.meta.url), { type: 'module' }),
  ffmpeg: () => new Worker(new URL('../../../workers/ffmpeg.worker.ts', import.meta.url), { type: 'module' }),
};

export const startWorker = (name: WorkerName): Worker => starters[name]();
