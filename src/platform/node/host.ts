import '../dispose.ts';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { availableParallelism, totalmem } from 'node:os';
import { type MessagePort, parentPort, Worker } from 'node:worker_threads';
import { type Endpoint, expose, wrap } from 'comlink';
import nodeEndpoint from 'comlink/dist/umd/node-adapter.js';
import type { Host, WorkerHandle, WorkerName } from '../host.ts';
import { openWebFile } from '../web-file.ts';
import { loadCodecs, loadModelRuntime } from './codecs.ts';
import { pluginPackages } from './packages.ts';
import { openPath } from './input.ts';
import { imitateWebWorker } from './web-worker.ts';

const endpointOf = nodeEndpoint as (port: Worker | MessagePort) => Endpoint;

function spawn<Api>(name: WorkerName): WorkerHandle<Api> {
  const worker = new Worker(createRequire(import.meta.url).resolve(`#workers/${name}`), { execArgv: [] });
  // Comlink may listen once for each call in flight.
  worker.setMaxListeners(0);
  const crashed = new Promise<never>((_, reject) => {
    worker.once('error', reject).once('exit', () => reject(new Error(`The ${name} worker stopped.`)));
  });
  crashed.catch(() => undefined);
  return {
    api: wrap<Api>(endpointOf(worker)),
    crashed,
    terminate: () => void worker.terminate(),
    setIdle: (idle) => (idle ? worker.unref() : worker.ref()),
  };
}

const readPackaged = (name: string) => readFile(createRequire(import.meta.url).resolve(name));

export const host: Host = {
  kind: 'node',
  cores: availableParallelism(),
  memory: Math.min(totalmem(), process.constrainedMemory() || Infinity),
  open: async (ref) => ('path' in ref ? openPath(ref.path) : openWebFile(ref)),
  spawn,
  loadCodecs,
  loadQuickJs: async () => WebAssembly.compile(await readPackaged('@jitl/quickjs-wasmfile-release-sync/wasm')),
  loadPython: async () => ({
    module: await WebAssembly.compile(await readPackaged('pyodide/pyodide.asm.wasm')),
    library: await readPackaged('pyodide/python_stdlib.zip'),
  }),
  loadModelRuntime,
  pluginPackages,
  expose(api) {
    if (!parentPort) throw new Error('Only a worker thread can expose its functions.');
    imitateWebWorker();
    expose(api, endpointOf(parentPort));
  },
};
