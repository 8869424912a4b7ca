// The workers for plugins' kernels. They are apart from the engine's own, so that one which hangs can be ended.
import { host } from '#host';
import { messageOf } from '../../platform/errors.ts';
import type { WorkerHandle } from '../../platform/host.ts';
import { Turns } from '../../platform/turns.ts';
import { ABANDONED, RUNNING, type WasmCall, type WasmRunner } from './wasm-runner.ts';

type Worker = WorkerHandle<WasmRunner>;

export const TIMED_OUT = Symbol('timed out');

const idle: Worker[] = [];

/** A kernel takes one, so that no more run at once than there are threads. */
export const kernelTurns = new Turns();

async function start(): Promise<Worker> {
  const worker = host.spawn<WasmRunner>('plugin');
  await Promise.race([worker.api.isReady(), worker.crashed]);
  return worker;
}

/** Gives nothing if the kernel did its work, or else the message of its trap. */
export async function runKernel(call: WasmCall, seconds: number): Promise<string | typeof TIMED_OUT | undefined> {
  const worker = idle.pop() ?? (await start());
  const state = new Int32Array(new SharedArrayBuffer(4));
  worker.setIdle(false);
  const outcome = await new Promise<string | typeof TIMED_OUT | undefined>((resolve) => {
    const timer = setTimeout(() => {
      if (Atomics.compareExchange(state, 0, RUNNING, ABANDONED) === RUNNING) resolve(TIMED_OUT);
    }, 1000 * seconds);
    void worker.api
      .run(call, state)
      .then(resolve, (error: unknown) => resolve(messageOf(error)))
      .finally(() => clearTimeout(timer));
  });
  if (outcome === undefined) {
    worker.setIdle(true);
    idle.push(worker);
  } else worker.terminate();
  return outcome;
}
