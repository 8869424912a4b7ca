import { DiskFullError, UserError } from '../errors.ts';
import { failedName } from '../file-names.ts';
import { LARGEST_WRITE, type OutputFile } from '../files.ts';
import { directAccess, openHandle } from './direct-access.ts';
import { privateFolderOf, privatePathOf, rename } from './handles.ts';
import { freePrivateBytes, type HeldWork, openWork } from './work.ts';

const CAUSES: Record<string, string> = {
  NotAllowedError: 'the permission to write it was withdrawn. Start again, and allow it',
  NotFoundError: 'its folder is gone. Choose another',
  NoModificationAllowedError: 'another program or tab is using it. Close that, or choose another name',
};

/** Where there are no pickers, a whole export goes into the site's storage, which Firefox holds to 10 GiB until allowed more. */
async function wayToMakeRoom(handle: FileSystemFileHandle): Promise<string> {
  const isCapped = (await privatePathOf(handle)) && !(await navigator.storage.persisted());
  return isCapped
    ? 'Make room, or allow this site to keep data in persistent storage if the browser asks, and start again.'
    : 'Make room, and start again.';
}

type Writer = Pick<OutputFile, 'write' | 'commit' | 'discard'>;

/** The browser writes to a swap file, and replaces the real one only on close. */
async function streamWriter(handle: FileSystemFileHandle): Promise<Writer> {
  // Two tabs could otherwise write one file, and the later would silently replace the earlier.
  const stream = await handle.createWritable({ mode: 'exclusive' } as FileSystemCreateWritableOptions);
  return {
    write(position, bytes) {
      // Streams refuse views of shared memory, and WebKit writes all of the buffer behind a view.
      const isWhole = bytes.buffer instanceof ArrayBuffer && bytes.length === bytes.buffer.byteLength;
      const data = (isWhole ? bytes : bytes.slice()) as Uint8Array<ArrayBuffer>;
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

const COPY_BYTES = 8 * 2 ** 20;

/** Renames a file, or where the browser cannot, copies it. */
export async function moveWithin(folder: FileSystemDirectoryHandle, from: string, to: string): Promise<void> {
  const handle = await folder.getFileHandle(from);
  await rename(handle, to, folder).catch(async () => {
    const file = await openHandle(handle);
    const copy = await createFile(await folder.getFileHandle(to, { create: true }), to, { inPlace: false });
    for (let at = 0; at < file.size; at += COPY_BYTES) await copy.write(at, await file.read(at, COPY_BYTES));
    await copy.commit();
    await folder.removeEntry(from);
  });
}

/** Gives the name that the file has afterwards. */
async function setAside(handle: FileSystemFileHandle, known?: FileSystemDirectoryHandle): Promise<string> {
  const folder = known ?? (await privateFolderOf(handle));
  // Nothing can be learnt of what lies beside a picked file, so any other name might replace something.
  if (!folder) return handle.name;
  const name = await failedName(handle.name, (each) => folder.getFileHandle(each).then(Boolean, () => false));
  await moveWithin(folder, handle.name, name);
  return name;
}

interface Placing {
  /** Unless it is off, a tab that closes may leave half of a private file. */
  readonly inPlace?: boolean;
  /** The folder that holds the file, where that is known. */
  readonly folder?: FileSystemDirectoryHandle;
}

/** Messages call the file `name`. */
async function createFile(
  handle: FileSystemFileHandle,
  name: string,
  { inPlace = true, folder }: Placing = {},
): Promise<OutputFile> {
  const explain = async (error: Error): Promise<never> => {
    if (error.name === 'QuotaExceededError') {
      throw new DiskFullError(`Cannot write ${name}: there is not enough free space. ${await wayToMakeRoom(handle)}`);
    }
    throw CAUSES[error.name] ? new UserError(`Cannot write ${name}: ${CAUSES[error.name]}.`) : error;
  };
  const writer =
    (inPlace && (await directWriter(handle).catch(explain))) || (await streamWriter(handle).catch(explain));
  let keptAs: string | undefined;
  return {
    name,
    write: (position, bytes) => writer.write(position, bytes).catch(explain),
    async commit(check) {
      await writer.commit().catch(explain);
      // A browser shows what was written only once it has its name, so one that is refused is emptied afterwards.
      await check?.(await openHandle(handle).catch(explain)).catch(async (error: unknown) => {
        if (keptAs === undefined) await (await streamWriter(handle)).commit();
        throw error;
      });
    },
    setAside: async () => (keptAs = await setAside(handle, folder)),
    discard: () => writer.discard().catch(() => undefined),
  };
}

/** Writes through the File System Access API, to a picked file or to one in the origin's private storage. */
export async function createHandleOutput(handle: FileSystemFileHandle, placing?: Placing): Promise<OutputFile> {
  const file = await createFile(handle, handle.name, placing);
  let work: HeldWork | undefined;
  return {
    ...file,
    // A browser tells nothing of the disk that a picked file is on.
    freeBytes: async () => ((await privatePathOf(handle)) ? freePrivateBytes() : undefined),
    work: async (key) => (work = await openWork(key, (part) => createFile(part, handle.name))),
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
  const output = await createHandleOutput(await folder.getFileHandle(name, { create: true }), { folder });
  return { ...output, discard: () => output.discard().then(() => folder.removeEntry(name).catch(() => undefined)) };
}
