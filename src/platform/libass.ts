// JASSUB's build of libass, without its player. `#libass` starts it, in the browser's way or in Node's.
import type { MainModule } from 'jassub/src/wasm/types.js';

export interface Libass {
  readonly module: MainModule;
  /** A new view, since the memory grows. */
  memory(): Uint8Array;
}

/** `hear` takes each line that the library logs. */
export type StartLibass = (hear: (message: string) => void) => Promise<Libass>;

/** The module leaves its memory in a property of what it takes for the global object. */
export const libassIn = (scope: object, module: MainModule): Libass => ({
  module,
  memory: () => new Uint8Array((Reflect.get(scope, 'WASMMEMORY') as WebAssembly.Memory).buffer),
});
