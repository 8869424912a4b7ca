import { messageOf } from '../platform/errors.ts';
import type { KernelCall } from './kernel.ts';

/** A call as it is sent to a worker. */
export type SentCall = readonly [module: number, name: string, args: KernelCall['args']];

/** What a task's last kernel returned, or the message of its trap. */
export type TaskResult = number | string;

type Exports = Record<string, (...args: KernelCall['args']) => number | undefined>;

/** Runs kernels on the thread that holds it. */
export class KernelRunner {
  private readonly instances = new Map<number, Exports>();

  load(id: number, module: WebAssembly.Module, memory: WebAssembly.Memory): void {
    this.instances.set(id, new WebAssembly.Instance(module, { env: { memory } }).exports as Exports);
  }

  run(tasks: readonly (readonly SentCall[])[]): TaskResult[] {
    return tasks.map((calls) => {
      let result = 0;
      for (const [module, name, args] of calls) {
        try {
          result = (this.instances.get(module) as Exports)[name](...args) ?? 0;
        } catch (error) {
          return `The kernel ${name} failed: ${messageOf(error)}`;
        }
      }
      return result;
    });
  }
}
