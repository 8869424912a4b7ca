import { wrap } from 'comlink';
import type { WorkerHandle, WorkerName } from '../host.ts';
import { startFfmpeg } from './ffmpeg-library.ts';

// The bundler finds workers by this exact expression, so each is spelled out.
const starters: Record<Exclude<WorkerName, 'ffmpeg'>, () => Worker> = {
  kernel: () => new Worker(new URL('../../../workers/kernel.worker.ts', import.meta.url), { type: 'module' }),
  av1: () => new Worker(new URL('../../../workers/av1.worker.ts', import.meta.url), { type: 'module' }),
  script: () => new Worker(new URL('../../../workers/script.worker.ts', import.meta.url), { type: 'module' }),
  python: () => new Worker(new URL('../../../workers/python.worker.ts', import.meta.url), { type: 'module' }),
  model: () => new Worker(new URL('../../../workers/model.worker.ts', import.meta.url), { type: 'module' }),
  plugin: () => new Worker(new URL('../../../workers/plugin.worker.ts', import.meta.url), { type: 'module' }),
};

export function spawn<Api>(name: WorkerName): WorkerHandle<Api> {
  if (name === 'ffmpeg') return startFfmpeg() as WorkerHandle<unknown> as WorkerHandle<Api>;
  const worker = starters[name]();
  const crashed = new Promise<never>((_, reject) => {
    worker.addEventListener('error', (event) =>
      reject(new Error(`The ${name} worker stopped. ${event.message ?? ''}`)),
    );
  });
  crashed.catch(() => undefined);
  return { api: wrap<Api>(worker), crashed, terminate: () => worker.terminate(), setIdle: () => undefined };
}
