import type { CodecBuild } from '../../platform/host.ts';

/** How Emscripten's file system reads and writes an open file. */
export interface StreamOperations {
  read?(stream: unknown, heap: Int8Array, offset: number, length: number, position: number): number;
  write?(stream: unknown, heap: Int8Array, offset: number, length: number, position: number): number;
  llseek?(stream: { position: number }, offset: number, whence: number): number;
}

interface FileNode {
  node_ops: { getattr(node: FileNode): object; setattr(): void };
  stream_ops: StreamOperations;
}

/** The part of an ffmpeg.wasm instance that we use. */
export interface Instance {
  readonly FS: {
    readonly streams: { tty: { output: number[] } }[];
    create(path: string): FileNode;
    readdir(path: string): string[];
    unlink(path: string): void;
  };
  /** Replaced whenever the memory grows. */
  readonly HEAP32: Int32Array;
  readonly asm: Record<string, (value: number) => void>;
  _malloc(bytes: number): number;
  exec(...args: string[]): number;
  ffprobe(...args: string[]): number;
  setLogger(logger: (line: { type: 'stdout' | 'stderr'; message: string }) => void): void;
  /** Forgets the last exit code. */
  reset(): void;
}

/** With a stack that is large enough. */
export interface ReadyInstance extends Instance {
  readonly stack: readonly [bottom: number, top: number];
  emptyStack(): void;
}

/** The core's own stack is 64 KB, which libopus and libvpx overflow. */
const STACK_BYTES = 8 * 2 ** 20;
/** The minified name of `stackRestore` in version 0.12.10 of each build. */
export const STACK_RESTORE = { single: 'Ea', threaded: '$a' };

export async function instantiate({ module, scriptUrl, threadUrl }: CodecBuild): Promise<ReadyInstance> {
  const script = (await import(/* @vite-ignore */ scriptUrl)) as { default(options: object): Promise<Instance> };
  const instance = await script.default({
    // The threaded build finds its threads' script in this fragment.
    mainScriptUrlOrBlob: `${scriptUrl}#${btoa(JSON.stringify({ wasmURL: scriptUrl, workerURL: threadUrl }))}`,
    instantiateWasm: (
      imports: WebAssembly.Imports,
      done: (made: WebAssembly.Instance, from: typeof module) => object,
    ) => done(new WebAssembly.Instance(module, imports), module),
  });
  const bottom = instance._malloc(STACK_BYTES);
  const top = bottom + STACK_BYTES - (bottom % 16);
  const emptyStack = () => instance.asm[threadUrl ? STACK_RESTORE.threaded : STACK_RESTORE.single](top);
  emptyStack();
  return Object.assign(instance, { stack: [bottom, top] as const, emptyStack });
}

/** Adds a file whose content comes from `operations`. `attributes` are what `stat` says of it. */
export function addFile(instance: Instance, path: string, attributes: object, operations: StreamOperations): void {
  const node = instance.FS.create(path);
  const plain = node.node_ops.getattr(node);
  node.node_ops = { getattr: () => ({ ...plain, ...attributes }), setattr: () => undefined };
  node.stream_ops = operations;
}
