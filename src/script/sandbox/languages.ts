// What differs between a sandbox for JavaScript and one for Python.
import { transfer } from 'comlink';
import { host } from '#host';
import type { WorkerHandle, WorkerName } from '../../platform/host.ts';
import { JAVASCRIPT_LIMITS, type Limits, PYTHON_LIMITS } from '../limits.ts';
import type * as python from '../python/machine.ts';
import type * as javascript from './machine.ts';

export interface Language<Api = unknown> extends Limits {
  readonly worker: WorkerName;
  /** Starting a thread takes longer than most scripts do. */
  spare?: WorkerHandle<Api>;
  /** Settles when the sandbox has been closed. */
  run(worker: WorkerHandle<Api>, mailbox: SharedArrayBuffer, port: MessagePort, seconds: number): Promise<void>;
}

/** Loads once, but tries again after a failure. */
function kept<Value>(load: () => Promise<Value>): () => Promise<Value> {
  let loading: Promise<Value> | undefined;
  return () =>
    (loading ??= load().catch((error: unknown) => {
      loading = undefined;
      throw error;
    }));
}

const loadQuickJs = kept(() => host.loadQuickJs());
const loadPython = kept(() => host.loadPython());

export const JAVASCRIPT: Language<typeof javascript> = {
  ...JAVASCRIPT_LIMITS,
  worker: 'script',
  run: async ({ api }, mailbox, port, seconds) =>
    api.runSandbox(await loadQuickJs(), mailbox, transfer(port, [port]), seconds),
};

let snapshot: Uint8Array | undefined;

export const PYTHON: Language<typeof python> = {
  ...PYTHON_LIMITS,
  worker: 'python',
  async run({ api }, mailbox, port, seconds) {
    const build = await loadPython();
    snapshot ??= await api.startPython(build);
    return api.runSandbox({ ...build, snapshot }, mailbox, transfer(port, [port]), seconds);
  },
};
