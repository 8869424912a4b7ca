import { type FileTree, isHidden, joinPath, type WebFolder } from '../../platform/folders.ts';
import { filesFromInput } from './picking.ts';
import { unlessDismissed } from './saving.ts';

export const canPickFolders = (): boolean => 'showDirectoryPicker' in window;

/** Asks the user for a folder to read. Call it straight from a click or a key press. */
export async function pickFolder(startIn?: FileSystemHandle): Promise<WebFolder | undefined> {
  return canPickFolders() ? unlessDismissed(showDirectoryPicker({ id: 'folder', startIn })) : pickTree();
}

/** Asks for a folder through a file input. That gives no handle, but lists the names that a handle hides. */
export async function pickTree(): Promise<FileTree | undefined> {
  const files = await filesFromInput({ webkitdirectory: true });
  const name = files.at(0)?.webkitRelativePath.split('/')[0];
  if (name === undefined) return undefined;
  return { name, files: new Map(files.map((file) => [file.webkitRelativePath.slice(name.length + 1), file])) };
}

/** Loose files, as a folder. */
export const treeOf = (name: string, files: readonly File[]): FileTree => ({
  name,
  files: new Map(files.map((file) => [file.name, file])),
  loose: true,
});

async function childrenOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const all: FileSystemEntry[] = [];
  // A browser gives them a hundred at a time.
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (some.length === 0) return all;
    all.push(...some);
  }
}

async function filesBelow(entries: readonly FileSystemEntry[], above = ''): Promise<[string, File][]> {
  const found = entries
    .filter(({ name }) => !isHidden(name))
    .map(async (entry): Promise<[string, File][]> => {
      const path = joinPath(above, entry.name);
      if (entry.isDirectory) return filesBelow(await childrenOf(entry as FileSystemDirectoryEntry), path);
      return [
        [path, await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject))],
      ];
    });
  return (await Promise.all(found)).flat();
}

/** Chromium's handles leave out names that Windows would refuse, such as "Star Trek: TNG.mkv". Entries have them all. */
async function hidesNames(handle: FileSystemDirectoryHandle, folder: FileSystemDirectoryEntry): Promise<boolean> {
  const listed = new Map<string, FileSystemHandle>();
  for await (const child of handle.values()) listed.set(child.name, child);
  for (const entry of (await childrenOf(folder)).filter(({ name }) => !isHidden(name))) {
    const twin = listed.get(entry.name);
    if (!twin) return true;
    if (entry.isDirectory && (await hidesNames(twin as FileSystemDirectoryHandle, entry as FileSystemDirectoryEntry)))
      return true;
  }
  return false;
}

/** A handle is better, as it opens the folder again after a reload, but only if it shows everything. */
async function wholeFolder(
  entry: FileSystemDirectoryEntry,
  given?: Promise<FileSystemHandle | null>,
): Promise<WebFolder> {
  const handle = (await given?.catch(() => null)) as FileSystemDirectoryHandle | null | undefined;
  // What cannot be listed is reported when the folder is read.
  if (handle && !(await hidesNames(handle, entry).catch(() => false))) return handle;
  return { name: entry.name, files: new Map(await filesBelow(await childrenOf(entry))) };
}

/** Undefined unless a drop has a folder in it. Several things count as one folder. Call it before the handler returns. */
export function droppedFolder(event: DragEvent): Promise<WebFolder> | undefined {
  const items = [...(event.dataTransfer?.items ?? [])].filter(({ kind }) => kind === 'file');
  const entries = items.flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some(({ isDirectory }) => isDirectory)) return undefined;
  if (entries.length > 1)
    return filesBelow(entries).then((files) => ({ name: 'Dropped folders', files: new Map(files) }));
  return wholeFolder(entries[0] as FileSystemDirectoryEntry, items[0].getAsFileSystemHandle?.());
}
