import { UserError } from '../errors.ts';
import type { OutputFile } from '../files.ts';

const CAUSES: Record<string, string> = {
  QuotaExceededError: 'there is not enough free space',
  NotAllowedError: 'the permission to write it was withdrawn',
  NotFoundError: 'its folder is gone',
  NoModificationAllowedError: 'another program or tab is using it',
};

interface SyncAccess {
  write(bytes: Uint8Array, options: { at: number }): number;
  truncate(size: number): void;
  close(): void;
}

type Writer = Omit<OutputFile, 'name'>;

/** The browser writes to a swap file, and replaces the real one only on close. */
async function streamWriter(handle: FileSystemFileHandle): Promise<Writer> {
  const stream = await handle.createWritable();
  return {
    write(position, bytes) {
      // Streams refuse views of shared memory.
      const data = (bytes.buffer instanceof ArrayBuffer ? bytes : bytes.slice()) as Uint8Array<ArrayBuffer>;
      return stream.write({ type: 'write', position, data });
    },
    commit: () => stream.close(),
    discard: () => stream.abort(),
  };
}

/**
 * Writes in place, which is several times as fast. Only a worker can, and only in the origin's private storage.
 * A file that has something to lose is left to `streamWriter`.
 */
async function directWriter(
  handle: FileSystemFileHandle & { createSyncAccessHandle?(): Promise<SyncAccess> },
): Promise<Writer | undefined> {
  const isEmpty = (await handle.getFile()).size === 0;
  const access = isEmpty ? await handle.createSyncAccessHandle?.().catch(() => undefined) : undefined;
  return (
    access && {
      async write(at, bytes) {
        if (access.write(bytes, { at }) !== bytes.length) throw new DOMException('Short write', 'QuotaExceededError');
      },
      commit: async () => access.close(),
      async discard() {
        access.truncate(0);
        access.close();
      },
    }
  );
}

/**
 * Writes through the File System Access API, to a picked file or to one in the origin's private storage.
 * Unless `inPlace` is off, a tab that closes may leave half of a private file.
 */
export async function createHandleOutput(handle: FileSystemFileHandle, { inPlace = true } = {}): Promise<OutputFile> {
  const explain = (error: Error): never => {
    const cause = CAUSES[error.name];
    throw cause ? new UserError(`Cannot write ${handle.name}: ${cause}.`) : error;
  };
  const writer =
    (inPlace && (await directWriter(handle).catch(explain))) || (await streamWriter(handle).catch(explain));
  return {
    name: handle.name,
    write: (position, bytes) => writer.write(position, bytes).catch(explain),
    commit: () => writer.commit().catch(explain),
    discard: () => writer.discard().catch(() => undefined),
  };
}

/** A new file in a picked folder. No picker has asked about its name, so a file that is there is never replaced. */
export async function createFolderOutput(folder: FileSystemDirectoryHandle, name: string): Promise<OutputFile> {
  for await (const existing of folder.keys()) {
    if (existing.toLowerCase() === name.toLowerCase()) {
      throw new UserError(`${folder.name} already has a file called ${existing}. Choose another folder or name.`);
    }
  }
  const output = await createHandleOutput(await folder.getFileHandle(name, { create: true }));
  return { ...output, discard: () => output.discard().then(() => folder.removeEntry(name).catch(() => undefined)) };
}
