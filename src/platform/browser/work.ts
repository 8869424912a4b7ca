// The finished parts of exports, in the origin's private storage: a folder for each, locked by the tab that uses it.
import { UserError } from '../errors.ts';
import type { OutputFile, WorkFolder } from '../files.ts';
import { openHandle } from './direct-access.ts';
import { rename } from './handles.ts';

const ROOT = 'exports';
const UNFINISHED = '.part';
/** What Chromium reports as free wherever more is. */
const REPORTED_CAP = 10 * 2 ** 30;

/** What an export that was cut short has left. */
export interface Leftover {
  readonly key: string;
  readonly names: readonly string[];
  readonly bytes: number;
  /** When its last part was finished. */
  readonly modified: number;
}

const lockName = (key: string) => `reweave-export-${key}`;

/** Undefined where there is no private storage, as in some private windows. */
const root = (): Promise<FileSystemDirectoryHandle | undefined> =>
  navigator.storage
    .getDirectory()
    .then((top) => top.getDirectoryHandle(ROOT, { create: true }))
    .catch(() => undefined);

export async function freePrivateBytes(): Promise<number | undefined> {
  const { quota = 0, usage = 0 } = await navigator.storage.estimate().catch((): StorageEstimate => ({}));
  return quota === 0 || quota - usage === REPORTED_CAP ? undefined : quota - usage;
}

/** Gives the function that unlocks it, or undefined if it is taken. */
function lock(key: string): Promise<(() => Promise<unknown>) | undefined> {
  return new Promise((resolve) => {
    const held: Promise<unknown> = navigator.locks.request(lockName(key), { ifAvailable: true }, (granted) =>
      granted ? new Promise<void>((release) => resolve(() => (release(), held))) : resolve(undefined),
    );
  });
}

async function namesIn(folder: FileSystemDirectoryHandle): Promise<string[]> {
  const names: string[] = [];
  for await (const name of folder.keys()) names.push(name);
  return names;
}

export interface HeldWork extends WorkFolder {
  /** Unlocks the folder. With `all`, deletes it first. */
  release(all: boolean): Promise<void>;
}

export async function openWork(
  key: string,
  createOutput: (handle: FileSystemFileHandle) => Promise<OutputFile>,
): Promise<HeldWork | undefined> {
  const parent = await root();
  if (!parent || !('move' in FileSystemFileHandle.prototype)) return undefined;
  const unlock = await lock(key);
  if (!unlock) throw new UserError('Another tab is running this same export. Wait for it, or cancel it there.');
  const folder = await parent.getDirectoryHandle(key, { create: true }).catch(() => undefined);
  if (!folder) return void (await unlock());
  const remove = (name: string) => folder.removeEntry(name).catch(() => undefined);
  const names = await namesIn(folder);
  await Promise.all(names.filter((name) => name.endsWith(UNFINISHED)).map(remove));
  return {
    names,
    open: async (name) => openHandle(await folder.getFileHandle(name)),
    async create(name) {
      await remove(name);
      const handle = await folder.getFileHandle(name + UNFINISHED, { create: true });
      const file = await createOutput(handle);
      return {
        ...file,
        async commit() {
          await file.commit();
          await rename(handle, name, folder);
        },
        discard: () => file.discard().then(() => remove(name + UNFINISHED)),
      };
    },
    remove,
    freeBytes: freePrivateBytes,
    async release(all) {
      // Without `recursive`, only an empty folder goes.
      await parent.removeEntry(key, { recursive: all }).catch(() => undefined);
      await unlock();
    },
  };
}

async function leftoverIn(folder: FileSystemDirectoryHandle): Promise<Leftover> {
  const names = await namesIn(folder);
  const files = await Promise.all(names.map(async (name) => (await folder.getFileHandle(name)).getFile()));
  const bytes = files.reduce((sum, { size }) => sum + size, 0);
  return { key: folder.name, names, bytes, modified: Math.max(0, ...files.map((file) => file.lastModified)) };
}

/** Those that no tab is using. */
export async function leftovers(): Promise<Leftover[]> {
  const { held = [] } = await navigator.locks.query();
  const found: (Leftover | undefined)[] = [];
  for await (const entry of (await root())?.values() ?? []) {
    const isFree = entry.kind === 'directory' && !held.some(({ name }) => name === lockName(entry.name));
    if (isFree) found.push(await leftoverIn(entry).catch(() => undefined));
  }
  return found.filter((leftover) => leftover !== undefined);
}

/** Does nothing if a tab has taken it up since. */
export async function deleteLeftover(key: string): Promise<void> {
  const unlock = await lock(key);
  if (!unlock) return;
  await (await root())?.removeEntry(key, { recursive: true }).catch(() => undefined);
  await unlock();
}
