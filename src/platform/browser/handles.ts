// File handles, as far as every browser supports them.

/** Where a handle points in the origin's private storage. Unlike a handle, Safari can send this to a worker. */
interface PrivatePath {
  readonly privatePath: readonly string[];
  readonly kind: FileSystemHandleKind;
}

/** Undefined for a picked file or folder. */
export async function privatePathOf(handle: FileSystemHandle): Promise<string[] | undefined> {
  const path = navigator.storage.getDirectory().then((top) => top.resolve(handle));
  return (await path.catch(() => null)) ?? undefined;
}

export async function folderAt(
  top: FileSystemDirectoryHandle,
  names: readonly string[],
  create = false,
): Promise<FileSystemDirectoryHandle> {
  let folder = top;
  for (const name of names) folder = await folder.getDirectoryHandle(name, { create });
  return folder;
}

/** The folder that holds a file, which a browser tells only of its private storage. */
export async function privateFolderOf(handle: FileSystemFileHandle): Promise<FileSystemDirectoryHandle | undefined> {
  const path = await privatePathOf(handle);
  return path && folderAt(await navigator.storage.getDirectory(), path.slice(0, -1));
}

type Movable = FileSystemFileHandle & { move?(folder: FileSystemDirectoryHandle, name: string): Promise<void> };

/** Safari must be told the folder, even if it is the same. Not every browser can rename outside its private storage. */
export async function rename(handle: Movable, name: string, folder: FileSystemDirectoryHandle): Promise<void> {
  if (!handle.move) throw new Error('This browser cannot rename files.');
  await handle.move(folder, name);
}

type Fields = Record<string, unknown>;

const isPlain = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** Converts the arguments that match, and the fields of the others that do. It waits only for those, so calls keep their order. */
async function converted<T>(
  args: readonly unknown[],
  matches: (value: unknown) => value is T,
  convert: (found: T) => Promise<unknown>,
): Promise<unknown[]> {
  const copies = [...args];
  for (const [index, arg] of args.entries()) {
    if (matches(arg)) copies[index] = await convert(arg);
    else if (isPlain(arg)) {
      for (const [key, field] of Object.entries(arg)) {
        if (matches(field)) copies[index] = { ...(copies[index] as Fields), [key]: await convert(field) };
      }
    }
  }
  return copies;
}

const isHandle = (value: unknown): value is FileSystemHandle =>
  typeof FileSystemHandle === 'function' && value instanceof FileSystemHandle;

const isPath = (value: unknown): value is PrivatePath => isPlain(value) && 'privatePath' in value;

/** Makes a call's arguments fit to send to a worker, where `unpackHandles` undoes it. */
export const packHandles = (args: readonly unknown[]): Promise<unknown[]> =>
  converted(args, isHandle, async (handle) => {
    const privatePath = await privatePathOf(handle);
    return privatePath ? ({ privatePath, kind: handle.kind } satisfies PrivatePath) : handle;
  });

export const unpackHandles = (args: readonly unknown[]): Promise<unknown[]> =>
  converted(args, isPath, async ({ privatePath, kind }) => {
    const top = await navigator.storage.getDirectory();
    if (kind === 'directory') return folderAt(top, privatePath);
    return (await folderAt(top, privatePath.slice(0, -1))).getFileHandle(privatePath[privatePath.length - 1]);
  });
