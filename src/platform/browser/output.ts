import { DiskFullError, UserError } from '../errors.ts';
import { LARGEST_WRITE, type OutputFile } from '../files.ts';
import { directAccess, openHandle } from './direct-access.ts';
import { freePrivateBytes, type HeldWork, openWork } from './work.ts';

const CAUSES: Record<string, string> = {
  QuotaExceededError: 'there is not enough free space. Make room, and start again',
  NotAllowedError: 'the permission to write it was withdrawn. Start again, and allow it',
  NotFoundError: 'its folder is gone. Choose another',
  NoModificationAllowedError: 'another program or tab is using it. Close that, or choose another name',
};

type Writer = Pick<OutputFile, 'write' | 'commit' | 'discard'>;

/** The browser writes to a swap file, and replaces the real one only on close. */
async function streamWriter(handle: FileSystemFileHandle): Promise<Writer> {
  // Two tabs could otherwise write one file, and the later would silently replace the earlier.
  const stream = await handle.createWritable({ mode: 'exclusive' } as FileSystemCreateWritableOptions);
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

/** A file that has something to lose is left to `streamWriter`. */
async function directWriter(handle: FileSystemFileHandle): Promise<Writer | undefined> {
  const access = (await handle.getFile()).size === 0 ? await directAccess(handle) : undefined;
  return (
    access && {
      async write(at, bytes) {
        for (let done = 0; done < bytes.length; done += LARGEST_WRITE) {
          const part = bytes.subarray(done, done + LARGEST_WRITE);
          if (access.write(part, { at: at + done }) < part.length) throw new DOMException('', 'QuotaExceededError');
        }
      },
      commit: async () => access.close(),
      async discard() {
        access.truncate(0);
        access.close();
      },
    }
  );
}

/** Messages call the file `name`. */
async function createFile(handle: FileSystemFileHandle, name: string, inPlace: boolean): Promise<OutputFile> {
  const explain = (error: Error): never => {
    const Kind = error.name === 'QuotaExceededError' ? DiskFullError : UserError;
    throw CAUSES[error.name] ? new Kind(`Cannot write ${name}: ${CAUSES[error.name]}.`) : error;
  };
  const writer =
    (inPlace && (await directWriter(handle).catch(explain))) || (await streamWriter(handle).catch(explain));
  return {
    name,
    write: (position, bytes) => writer.write(position, bytes).catch(explain),
    async commit(check) {
      await writer.commit().catch(explain);
      // A browser shows what was written only once it has its name, so a file that fails is emptied afterwards.
      await check?.(await openHandle(handle).catch(explain)).catch(async (error: unknown) => {
        await (await streamWriter(handle)).commit();
        throw error;
      });
    },
    discard: () => writer.discard().catch(() => undefined),
  };
}

async function isPrivate(handle: FileSystemFileHandle): Promise<boolean> {
  const path = navigator.storage.getDirectory().then((top) => top.resolve(handle));
  return (await path.catch(() => null)) !== null;
}

/**
 * Writes through the File System Access API, to a picked file or to one in the origin's private storage.
 * Unless `inPlace` is off, a tab that closes may leave half of a private file.
 */
export async function createHandleOutput(handle: FileSystemFileHandle, { inPlace = true } = {}): Promise<OutputFile> {
  const file = await createFile(handle, handle.name, inPlace);
  let work: HeldWork | undefined;
  return {
    ...file,
    // A browser tells nothing of the disk that a picked file is on.
    freeBytes: async () => ((await isPrivate(handle)) ? freePrivateBytes() : undefined),
    work: async (key) => (work = await openWork(key, (part) => createFile(part, handle.name, true))),
    commit: (check) => file.commit(check).then(() => work?.release(true)),
    discard: () => file.discard().then(() => work?.release(false)),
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
