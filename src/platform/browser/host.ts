import '../dispose.ts';
import { expose, wrap } from 'comlink';
import type { FileRef } from '../files.ts';
import type { Host, WorkerHandle, WorkerName } from '../host.ts';
import { openWebFile } from '../web-file.ts';
import { loadFfmpegCore } from './ffmpeg-core.ts';
import { pluginPackages } from './packages.ts';
import { loadQuickJs } from './quickjs.ts';
import { cache } from './cache.ts';
import { startWorker } from './workers.ts';

function fileOf(ref: FileRef): File {
  if (ref instanceof File) return ref;
  throw new Error('A browser cannot open a file by its path.');
}

function spawn<Api>(name: WorkerName): WorkerHandle<Api> {
  const worker = startWorker(name);
  const crashed = new Promise<never>((_, reject) => {
    worker.addEventListener('error', (event) =>
      reject(new Error(`The ${name} worker stopped. ${event.message ?? ''}`)),
    );
  });
  crashed.catch(() => undefined);
  return { api: wrap<Api>(worker), crashed, terminate: () => worker.terminate(), setIdle: () => undefined };
}

export const host: Host = {
  kind: 'browser',
  cores: navigator.hardwareConcurrency,
  // Only Chromium tells, in gibibytes.
  memory: ((navigator as { deviceMemory?: number }).deviceMemory ?? 8) * 2 ** 30,
  cache,
  open: async (ref) => openWebFile(fileOf(ref)),
  spawn,
  loadFfmpegCore,
  loadQuickJs,
  pluginPackages,
  expose: (api) => expose(api),
};
