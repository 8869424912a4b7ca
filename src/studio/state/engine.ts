// The page's way to the engine worker, where all media work happens.
import { proxy, type Remote, wrap } from 'comlink';
import { packHandles } from '../../platform/browser/handles.ts';
import { UserError } from '../../platform/errors.ts';
import { watchdog } from '../../platform/watchdog.ts';
import type { Argument, Dispatcher } from '../services/dispatcher.ts';
import type { Services } from '../services/index.ts';
import { storedChoice } from './device-choice.ts';

type Service<Module> = {
  readonly [Name in keyof Module]: Module[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

let connection: { dispatcher: Remote<Dispatcher>; ready: Promise<unknown> } | undefined;
let calls = 0;
/** How to fail each call that waits for its answer. */
const waiting = new Set<(error: Error) => void>();

function connect(): NonNullable<typeof connection> {
  const worker = new Worker(new URL('../../../workers/session.ts', import.meta.url), { type: 'module' });
  const dispatcher = wrap<Dispatcher>(worker);
  const ready = new Promise((resolve, reject) => {
    worker.addEventListener('error', reject);
    // A stored choice goes before any other call, so that no frame is made on a device that the user has ruled out.
    const choice = storedChoice();
    const choosing = { id: calls++, service: 'device', method: 'choose', kinds: [] } as const;
    (choice === 'auto' ? dispatcher.ping() : dispatcher.call(choosing, choice)).then(resolve, reject);
  }).catch(() => {
    connection = undefined;
    throw new UserError('The engine could not be loaded. Check the connection, and try again.');
  });
  let answered = true;
  function isAlive(): boolean {
    if (!answered) return false;
    answered = false;
    void dispatcher.ping().then(() => (answered = true));
    return true;
  }
  watchdog(isAlive, () => {
    // This frees its locks, so that a reloaded page can take up its export.
    worker.terminate();
    const error = new UserError('The engine stopped responding. Reload the page: your work so far is kept.');
    for (const fail of waiting) fail(error);
    connection = { dispatcher, ready: Promise.reject(error) };
    connection.ready.catch(() => undefined);
  });
  return { dispatcher, ready };
}

async function call(service: keyof Services, method: string, given: unknown[]): Promise<unknown> {
  const { dispatcher, ready } = (connection ??= connect());
  await ready;
  const args = await packHandles(given);
  const id = calls++;
  const signal = args.find((arg) => arg instanceof AbortSignal);
  signal?.throwIfAborted();
  const kinds = args.map((arg): Argument => (arg instanceof AbortSignal ? 'signal' : 'value'));
  const values = args.map((arg) => (arg === signal ? undefined : typeof arg === 'function' ? proxy(arg) : arg));
  const abort = () => void dispatcher.abort(id);
  signal?.addEventListener('abort', abort);
  return new Promise((resolve, reject) => {
    waiting.add(reject);
    void dispatcher
      .call({ id, service, method, kinds }, ...values)
      .then(resolve, reject)
      .finally(() => {
        waiting.delete(reject);
        signal?.removeEventListener('abort', abort);
      });
  });
}

/**
 * The exported functions of a module in `services/index.ts`, run in the worker: `await service('source').open(file)`.
 * Arguments are copied, so pass plain data and no `$state` proxy. An AbortSignal and callbacks work too, each as an
 * argument of its own.
 */
export function service<Name extends keyof Services>(name: Name): Service<Services[Name]> {
  return new Proxy({} as Service<Services[Name]>, {
    get:
      (_, method: string) =>
      (...args: unknown[]) =>
        call(name, method, args),
  });
}
