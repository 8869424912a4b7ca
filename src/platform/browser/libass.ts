import fontUrl from 'jassub/dist/default.woff2?url';
import startModule from 'jassub/dist/wasm/jassub-worker.js';
import type { MainModule } from 'jassub/src/wasm/types.js';
import { libassIn, type StartLibass } from '../libass.ts';

/** As it starts, the module replaces `Worker` and makes a thread for each spare core. The engine needs both itself. */
export const startLibass: StartLibass = (hear) => {
  const { Worker } = globalThis;
  Object.defineProperty(navigator, 'hardwareConcurrency', { value: 1, configurable: true });
  try {
    return (startModule({ __out: hear, __err: hear }) as Promise<MainModule>).then((module) => libassIn(self, module));
  } finally {
    Reflect.deleteProperty(navigator, 'hardwareConcurrency');
    globalThis.Worker = Worker;
  }
};

export const readBuiltInFont = async (): Promise<Uint8Array> =>
  new Uint8Array(await (await fetch(fontUrl)).arrayBuffer());
