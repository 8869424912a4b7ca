// Saves files through a picker where the browser has one, and otherwise to private storage and then as a download.
// Call these straight from a click or a key press: pickers open only then.
import { isAbort, UserError } from '../../platform/errors.ts';
import { isFailedName } from '../../platform/file-names.ts';

const SAVING_LOCK = 'reweave-saving';
const STAGING_FOLDER = 'downloads';
/** Nothing tells a page when a download has ended, so its copy is kept for long enough at this speed. */
const SLOWEST_DISK_BYTES_PER_MS = 5000;
const DOWNLOAD_GRACE_MS = 120_000;

export interface Saved<Result> {
  readonly result: Result;
  /** The name of the file or folder, as the user chose it. */
  readonly name: string;
  readonly downloaded: boolean;
}

export async function isAnyTabSaving(): Promise<boolean> {
  const { held = [] } = await navigator.locks.query();
  return held.some(({ name }) => name === SAVING_LOCK);
}

/** Runs `work` with updates held back, the screen kept awake and a question before the tab closes. */
export async function undisturbed<Result>(work: () => Promise<Result>): Promise<Result> {
  const ask = (event: Event) => event.preventDefault();
  addEventListener('beforeunload', ask);
  // The browser lets go of the lock whenever the tab is hidden.
  const locks: (Promise<WakeLockSentinel | undefined> | undefined)[] = [];
  const stayAwake = () => document.hidden || locks.push(navigator.wakeLock?.request().catch(() => undefined));
  document.addEventListener('visibilitychange', stayAwake);
  stayAwake();
  try {
    return await navigator.locks.request(SAVING_LOCK, { mode: 'shared' }, work);
  } finally {
    removeEventListener('beforeunload', ask);
    document.removeEventListener('visibilitychange', stayAwake);
    for (const lock of locks) void lock?.then((held) => held?.release());
  }
}

/** Downloads something that is already whole. Settles when the browser has had time to copy it. */
export async function download(name: string, content: Blob): Promise<void> {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  await new Promise((resolve) => setTimeout(resolve, DOWNLOAD_GRACE_MS + content.size / SLOWEST_DISK_BYTES_PER_MS));
  URL.revokeObjectURL(href);
}

async function stagingRoot(): Promise<FileSystemDirectoryHandle> {
  try {
    return await (await navigator.storage.getDirectory()).getDirectoryHandle(STAGING_FOLDER, { create: true });
  } catch {
    throw new UserError('This browser gives the studio nowhere to write. Try it outside a private window.');
  }
}

/** Deletes what closed tabs left in private storage. A tab locks the name of each folder that it still needs. */
export async function sweepStaging(): Promise<void> {
  const root = await stagingRoot();
  for await (const name of root.keys()) {
    await navigator.locks.request(
      name,
      { ifAvailable: true },
      (lock) => lock && root.removeEntry(name, { recursive: true }),
    );
  }
}

/** Lets `write` fill a private folder, downloads what it holds, and deletes it later. */
async function stage<Result>(write: (folder: FileSystemDirectoryHandle) => Promise<Result>): Promise<Result> {
  const root = await stagingRoot();
  if (!('createWritable' in FileSystemFileHandle.prototype)) {
    throw new UserError('This browser cannot write large files. Update it, or export from Chrome, Edge or Firefox.');
  }
  // Firefox gives a site 10 GiB until the user allows more. It asks meanwhile, and the answer applies at once.
  void navigator.storage.persist?.().catch(() => undefined);
  const name = crypto.randomUUID();
  return new Promise((resolve, reject) => {
    void navigator.locks.request(name, async () => {
      const downloads: Promise<void>[] = [];
      async function downloadFrom(folder: FileSystemDirectoryHandle, isWanted: (name: string) => boolean) {
        for await (const entry of folder.values()) {
          if (entry.kind === 'file' && isWanted(entry.name))
            downloads.push(download(entry.name, await entry.getFile()));
        }
      }
      try {
        const folder = await root.getDirectoryHandle(name, { create: true });
        const result = await undisturbed(() => write(folder)).catch(async (error: unknown) => {
          await downloadFrom(folder, isFailedName);
          throw error;
        });
        await downloadFrom(folder, () => true);
        resolve(result);
      } catch (error) {
        reject(error);
      }
      await Promise.all(downloads);
      // What cannot be deleted now is swept up at the next start.
      await root.removeEntry(name, { recursive: true }).catch(() => undefined);
    });
  });
}

/** A picker makes its file at once, so a failed save would leave an empty one. */
async function removeIfEmpty(handle: FileSystemFileHandle & { remove?(): Promise<void> }): Promise<void> {
  if ((await handle.getFile()).size === 0) await handle.remove?.();
}

/** What a picker gives, or undefined if the user closes it. */
export function unlessDismissed<Picked>(picker: Promise<Picked>): Promise<Picked | undefined> {
  return picker.catch((error: unknown) => (isAbort(error) ? undefined : Promise.reject(error)));
}

/** `write` sends the handle to the worker, for `createHandleOutput`. Gives undefined if the user closes the picker. */
export async function saveFile<Result>(
  suggestedName: string,
  write: (handle: FileSystemFileHandle) => Promise<Result>,
): Promise<Saved<Result> | undefined> {
  if (!window.showSaveFilePicker) {
    const result = await stage(async (folder) => write(await folder.getFileHandle(suggestedName, { create: true })));
    return { result, name: suggestedName, downloaded: true };
  }
  const handle = await unlessDismissed(showSaveFilePicker({ suggestedName, id: 'output' }));
  if (!handle) return undefined;
  try {
    return { result: await undisturbed(() => write(handle)), name: handle.name, downloaded: false };
  } catch (error) {
    await removeIfEmpty(handle).catch(() => undefined);
    throw error;
  }
}

/** For several files. `write` sends the folder to the worker, for `createFolderOutput`. */
export async function saveFolder<Result>(
  write: (folder: FileSystemDirectoryHandle) => Promise<Result>,
): Promise<Saved<Result> | undefined> {
  if (!window.showDirectoryPicker) return { result: await stage(write), name: 'Downloads', downloaded: true };
  const folder = await unlessDismissed(showDirectoryPicker({ mode: 'readwrite', id: 'output' }));
  return folder && { result: await undisturbed(() => write(folder)), name: folder.name, downloaded: false };
}
