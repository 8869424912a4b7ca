import { type FileTree, isHidden, joinPath, type WebFolder } from '../../platform/folders.ts';
import { filesFromInput } from './picking.ts';
import { unlessDismissed } from './saving.ts';

export const canPickFolders = (): boolean => 'showDirectoryPicker' in window;

/** Asks the user for a folder to read. Call it straight from a click or a key press. */
export async function pickFolder(startIn?: FileSystemHandle): Promise<WebFolder | undefined> {
  if (canPickFolders()) return unlessDismissed(showDirectoryPicker({ id: 'folder', startIn }));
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

/** Undefined unless a drop has a folder in it. Several things count as one folder. Call it before the handler returns. */
export function droppedFolder(event: DragEvent): Promise<WebFolder> | undefined {
  const items = [...(event.dataTransfer?.items ?? [])].filter(({ kind }) => kind === 'file');
  const entries = items.flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some(({ isDirectory }) => isDirectory)) return undefined;
  if (entries.length > 1)
    return filesBelow(entries).then((files) => ({ name: 'Dropped folders', files: new Map(files) }));
  const [entry] = entries as FileSystemDirectoryEntry[];
  const listed = async () => ({ name: entry.name, files: new Map(await filesBelow(await childrenOf(entry))) });
  return Promise.resolve(items[0].getAsFileSystemHandle?.())
    .catch(() => undefined)
    .then<WebFolder>((handle) => (handle as FileSystemDirectoryHandle | null | undefined) ?? listed());
}
