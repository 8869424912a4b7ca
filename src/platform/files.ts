/** What `host.open` takes: a browser's File, or a path in Node. */
export type FileRef = File | { readonly path: string };

/** A file to read. It may be far larger than memory. */
export interface InputFile {
  /** The name without its folder, for messages. */
  readonly name: string;
  readonly size: number;
  /** Milliseconds since 1970. */
  readonly modified: number;
  /** The browser's File, if it was opened from one. */
  readonly webFile?: File;
  /**
   * Returns fewer than `length` bytes only at the end of the file. Each call has a fixed cost: read in blocks.
   * `spare` is a whole buffer of that length, which the caller gives up so that the result needs no new memory.
   */
  read(offset: number, length: number, spare?: Uint8Array<ArrayBuffer>): Promise<Uint8Array<ArrayBuffer>>;
  /** Opens the file for many small reads, where those cost next to nothing. */
  skim?(): Promise<BlockingFile | undefined>;
}

/** A file whose reads do not wait. */
export interface BlockingFile {
  readonly size: number;
  /** The result may be a view of `spare`, if that is long enough. */
  read(offset: number, length: number, spare?: Uint8Array): Uint8Array;
  close(): void;
}

/** A file being written. Nothing appears under its name until `commit`. */
export interface OutputFile {
  readonly name: string;
  /** Leave `bytes` unchanged until the promise settles. Blocks of a few megabytes are the fastest. */
  write(offset: number, bytes: Uint8Array): Promise<void>;
  /** `check` is given what was written, if that can be read back, and throws to refuse it. */
  commit(check?: Check): Promise<void>;
  /** For a check that is about to refuse the file: keeps it, under another name if it can, and gives the name. */
  setAside?(): Promise<string>;
  /** Throws away what was written. */
  discard(): Promise<void>;
  /** Undefined if it cannot be told. */
  freeBytes?(): Promise<number | undefined>;
  /** A place for the parts of the job that `key` names. It outlives `discard` and crashes, and goes with `commit`. */
  work?(key: string): Promise<WorkFolder | undefined>;
}

/**
 * Linux caches a larger write in huge pages. A virtual machine hands those back to its host when they are free, and
 * then takes ten times as long to fill them.
 */
export const LARGEST_WRITE = 2 ** 18;

export type Check = (written: InputFile) => Promise<void>;

export interface WorkFolder {
  /** The files that were there when it was opened. */
  readonly names: readonly string[];
  /** Whether the same output has parts under another key. */
  readonly hasOtherWork?: boolean;
  open(name: string): Promise<InputFile>;
  create(name: string): Promise<OutputFile>;
  remove(name: string): Promise<void>;
  freeBytes(): Promise<number | undefined>;
}

/** Bytes that are already in memory, as a file. */
export function fileFromBytes(name: string, bytes: Uint8Array): InputFile {
  return {
    name,
    size: bytes.length,
    modified: 0,
    read: async (offset, length) => new Uint8Array(bytes.subarray(offset, offset + length)),
  };
}

/** For an output that has no folder of its own. */
export function folderInMemory(): WorkFolder {
  const files = new Map<string, Uint8Array>();
  return {
    names: [],
    open: async (name) => fileFromBytes(name, files.get(name) ?? new Uint8Array()),
    async create(name) {
      const writes: [offset: number, bytes: Uint8Array][] = [];
      return {
        name,
        write: async (offset, bytes) => void writes.push([offset, new Uint8Array(bytes)]),
        commit: async () => void files.set(name, overlaid(writes)),
        discard: async () => undefined,
      };
    },
    remove: async (name) => void files.delete(name),
    freeBytes: async () => undefined,
  };
}

/** What a file would hold after these writes. */
export function overlaid(writes: readonly (readonly [offset: number, bytes: Uint8Array])[]): Uint8Array {
  const whole = new Uint8Array(writes.reduce((most, [offset, { length }]) => Math.max(most, offset + length), 0));
  for (const [offset, bytes] of writes) whole.set(bytes, offset);
  return whole;
}

/** Runs `write`, then commits the file. If anything fails, no partial file is left. */
export async function writeOrDiscard<T>(output: OutputFile, write: () => Promise<T>, check?: Check): Promise<T> {
  try {
    const result = await write();
    await output.commit(check);
    return result;
  } catch (error) {
    await output.discard();
    throw error;
  }
}

/** Writes a whole file in UTF-8, and commits it. */
export const writeText = (output: OutputFile, text: string): Promise<void> =>
  writeOrDiscard(output, () => output.write(0, new TextEncoder().encode(text)));
