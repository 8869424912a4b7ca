import { unpackHandles } from '../../platform/browser/handles.ts';
import { loadService, type Services } from './index.ts';

/** A signal cannot be sent, so the worker makes one of its own in that argument's place. */
export type Argument = 'value' | 'signal';

interface Call {
  readonly id: number;
  readonly service: keyof Services;
  readonly method: string;
  readonly kinds: readonly Argument[];
}

/** What the engine worker offers the page. `state/engine.ts` is the other end. */
export class Dispatcher {
  private readonly running = new Map<number, AbortController>();

  ping(): boolean {
    return true;
  }

  async call({ id, service, method, kinds }: Call, ...values: unknown[]): Promise<unknown> {
    const controller = new AbortController();
    this.running.set(id, controller);
    try {
      const module = await loadService(service);
      const run = module[method] as (...args: unknown[]) => unknown;
      const args = await unpackHandles(values);
      return await run(...args.map((value, index) => (kinds[index] === 'signal' ? controller.signal : value)));
    } finally {
      this.running.delete(id);
    }
  }

  abort(id: number): void {
    this.running.get(id)?.abort();
  }
}
