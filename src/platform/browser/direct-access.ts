// A worker can read and write the origin's private storage in place, several times as fast as through streams.
import type { BlockingFile, InputFile } from '../files.ts';
import { openWebFile, unreadable } from '../web-file.ts';

export interface DirectAccess {
  read(bytes: Uint8Array, options: { at: number }): number;
  write(bytes: Uint8Array, options: { at: number }): number;
  truncate(size: number): void;
  close(): void;
}

/** Locks the file until it is closed. Undefined on the page's thread, for a picked file, and for one in use. */
export const directAccess = async (
  handle: FileSystemFileHandle & { createSyncAccessHandle?(): Promise<DirectAccess> },
): Promise<DirectAccess | undefined> => handle.createSyncAccessHandle?.().catch(() => undefined);

/** Reads in place wherever that is possible. */
export async function openHandle(handle: FileSystemFileHandle): Promise<InputFile> {
  const file = openWebFile(await handle.getFile());
  const { name, size } = file;
  let isDirect = true;
  let turn: Promise<unknown> = Promise.resolve();

  async function skim(): Promise<BlockingFile | undefined> {
    const access = isDirect ? await directAccess(handle) : undefined;
    isDirect = access !== undefined;
    function read(at: number, wanted: number, spare?: Uint8Array): Uint8Array {
      const length = Math.max(Math.min(wanted, size - at), 0);
      const bytes = spare && spare.length >= length ? spare.subarray(0, length) : new Uint8Array(length);
      if (access?.read(bytes, { at }) !== length) throw unreadable(name);
      return bytes;
    }
    return access && { size, read, close: () => access.close() };
  }

  async function read(offset: number, length: number, spare?: Uint8Array<ArrayBuffer>) {
    const direct = await skim();
    try {
      return (direct?.read(offset, length, spare) as Uint8Array<ArrayBuffer>) ?? file.read(offset, length, spare);
    } finally {
      direct?.close();
    }
  }

  /** The lock allows one at a time. */
  function inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = turn.then(work);
    turn = result.catch(() => undefined);
    return result;
  }
  return { ...file, skim: () => inTurn(skim), read: (...range) => inTurn(() => read(...range)) };
}
