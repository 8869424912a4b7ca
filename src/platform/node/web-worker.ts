import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { Worker as Thread } from 'node:worker_threads';

/** Runs first in each thread of ffmpeg.wasm's threaded build, then loads the script that a browser would have. */
const THREAD_PRELUDE = `
const { parentPort, workerData } = require('node:worker_threads');
Object.assign(globalThis, { self: globalThis, location: { href: '' }, postMessage: (data) => parentPort.postMessage(data) });
require(workerData);
parentPort.on('message', (data) => globalThis.onmessage({ data }));
`;

/** As much of the web's Worker as ffmpeg.wasm uses. */
class WebWorker {
  onmessage?: (event: { data: unknown }) => void;
  onerror?: (error: Error) => void;
  private readonly thread: Thread;

  constructor(url: string) {
    this.thread = new Thread(THREAD_PRELUDE, { eval: true, workerData: fileURLToPath(url) });
    this.thread.on('message', (data) => this.onmessage?.({ data }));
    this.thread.on('error', (error) => this.onerror?.(error));
  }

  postMessage(data: unknown): void {
    this.thread.postMessage(data);
  }

  terminate(): void {
    void this.thread.terminate();
  }
}

/** Gives a worker thread the globals that ffmpeg.wasm, which is built for web workers alone, expects. */
export function imitateWebWorker(): void {
  Object.assign(globalThis, { self: globalThis, location: { href: import.meta.url }, Worker: WebWorker });
  if (!('navigator' in globalThis))
    Object.assign(globalThis, { navigator: { hardwareConcurrency: availableParallelism() } });
}
