import { UserError } from '../errors.ts';
import {
  byName,
  type FileTree,
  type Folder,
  isHidden,
  joinPath,
  nameOf,
  notInFolder,
  type OutputFolder,
  parentOf,
  type WebFolder,
} from '../folders.ts';
import { openWebFile, unreadable } from '../web-file.ts';
import { folderAt } from './handles.ts';
import { createHandleOutput, moveWithin } from './output.ts';

function openTree({ name, files }: FileTree): Folder {
  return {
    name,
    paths: [...files.keys()].filter((path) => !path.split('/').some(isHidden)).sort(byName),
    warnings: [],
    async open(path) {
      const file = files.get(path);
      if (!file) throw notInFolder(name, path);
      return openWebFile(file);
    },
  };
}

/** Lists a picked or dropped folder. The sub-folder `without` is passed over. */
export async function openWebFolder(root: WebFolder, without?: FileSystemDirectoryHandle): Promise<Folder> {
  if ('files' in root) return openTree(root);
  const skipped = without && (await root.resolve(without))?.join('/');
  const handles = new Map<string, FileSystemFileHandle>();
  const warnings: string[] = [];

  async function walk(folder: FileSystemDirectoryHandle, above: string): Promise<void> {
    for await (const entry of folder.values()) {
      const path = joinPath(above, entry.name);
      if (isHidden(entry.name) || path === skipped) continue;
      if (entry.kind === 'file') handles.set(path, entry);
      else await walk(entry, path).catch(() => warnings.push(`The folder ${path} cannot be read.`));
    }
  }

  await walk(root, '').catch(() => Promise.reject(unreadable(root.name)));
  return {
    name: root.name,
    paths: [...handles.keys()].sort(byName),
    warnings,
    async open(path) {
      const handle = handles.get(path);
      if (!handle) throw notInFolder(root.name, path);
      return openWebFile(await handle.getFile().catch(() => Promise.reject(unreadable(path))));
    },
  };
}

/**
 * A browser makes a file as soon as it is named, and fills it only when it is whole. So an empty file is one that was
 * interrupted, and does not count.
 */
export function outputHandle(root: FileSystemDirectoryHandle): OutputFolder {
  const subFolder = (path: string, create = false) => folderAt(root, path.split('/').filter(Boolean), create);
  const fileAt = async (path: string, create = false) =>
    (await subFolder(parentOf(path), create)).getFileHandle(nameOf(path), { create });
  const open = async (path: string) => openWebFile(await (await fileAt(path)).getFile());
  const remove = async (path: string) => (await subFolder(parentOf(path))).removeEntry(nameOf(path));

  return {
    async list(path) {
      const names: string[] = [];
      for await (const entry of (await subFolder(path).catch(() => undefined))?.values() ?? []) {
        if (entry.kind === 'file' && (await entry.getFile()).size > 0) names.push(entry.name);
      }
      return names;
    },
    has: (path) =>
      open(path).then(
        ({ size }) => size > 0,
        () => false,
      ),
    open,
    async create(path, { force }) {
      const handle = await fileAt(path, true).catch((error: Error) => {
        throw new UserError(`Cannot write ${path} in ${root.name}: ${error.message}`);
      });
      const { size } = await handle.getFile();
      if (size > 0 && !force) throw new UserError(`${path} already exists in ${root.name}.`);
      const output = await createHandleOutput(handle, { inPlace: false, folder: await subFolder(parentOf(path)) });
      return {
        ...output,
        async discard() {
          await output.discard();
          if (size === 0) await remove(path).catch(() => undefined);
        },
      };
    },
    rename: async (path, name) => moveWithin(await subFolder(parentOf(path)), nameOf(path), name),
    remove: (path) => remove(path).catch(() => undefined),
  };
}
