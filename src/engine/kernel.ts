import { importOnce } from '../platform/import-once.ts';

/** A WebAssembly module of pixel loops. It imports the shared memory as `env.memory`, and keeps no state. */
export interface KernelModule {
  readonly id: number;
  compile(): Promise<WebAssembly.Module>;
}

/** A call to a kernel, not yet made. */
export interface KernelCall {
  readonly module: KernelModule;
  readonly name: string;
  readonly args: readonly (number | boolean)[];
}

let nextId = 0;

/** `load` runs once, on first use. */
export function kernelModule(load: () => BufferSource | Promise<BufferSource>): KernelModule {
  let compiled: Promise<WebAssembly.Module> | undefined;
  return { id: nextId++, compile: () => (compiled ??= (async () => WebAssembly.compile(await load()))()) };
}

/** A loop is many times quicker here than `Uint8Array.from`, which tells on a megabyte of weights. */
export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  return bytes;
}

/** For the modules that the build compiles from wasm/, whose bytes are in base64. */
export function embeddedModule(load: () => Promise<{ default: string }>): KernelModule {
  return kernelModule(async () => fromBase64((await importOnce(load)()).default));
}

export function kernel<Args extends (number | boolean)[]>(
  module: KernelModule,
  name: string,
): (...args: Args) => KernelCall {
  return (...args) => ({ module, name, args });
}

/** Constants that kernels read, such as coefficients. `job.address(table)` puts them in the shared memory. */
export interface Table {
  readonly data: () => ArrayBufferView;
}

/** `build` runs once, on first use. */
export function table(build: () => ArrayBufferView): Table {
  let data: ArrayBufferView | undefined;
  return { data: () => (data ??= build()) };
}
