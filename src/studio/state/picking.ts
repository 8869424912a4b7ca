import { unlessDismissed } from './saving.ts';

const handles = new WeakMap<File, FileSystemFileHandle>();

/** The handle that a picked or dropped file came with, which opens it another day. Only some browsers give one. */
export const handleOf = (file: File): FileSystemFileHandle | undefined => handles.get(file);

function noteHandle(file: File, handle?: FileSystemFileHandle): File {
  if (handle) handles.set(file, handle);
  return file;
}

export const fileOf = async (handle: FileSystemFileHandle): Promise<File> => noteHandle(await handle.getFile(), handle);

/** Files that exist only in this browser, such as the sample. */
export const onNoDisk = new WeakSet<File>();

export function renamedFile(file: File, name: string): File {
  if (file.name === name) return file;
  const renamed = noteHandle(new File([file], name, file), handleOf(file));
  if (onNoDisk.has(file)) onNoDisk.add(renamed);
  return renamed;
}

export function filesFromInput(options: { multiple?: boolean; webkitdirectory?: boolean }): Promise<File[]> {
  const input = Object.assign(document.createElement('input'), { type: 'file', hidden: true, ...options });
  // Safari forgets an input that is not in the page.
  document.body.append(input);
  return new Promise<File[]>((resolve) => {
    input.addEventListener('change', () => resolve([...(input.files ?? [])]));
    input.addEventListener('cancel', () => resolve([]));
    input.click();
  }).finally(() => input.remove());
}

/** Asks the user for files. Call it straight from a click or a key press. */
export async function pickFiles({ multiple = true } = {}): Promise<File[]> {
  if (!window.showOpenFilePicker) return filesFromInput({ multiple });
  return Promise.all(((await unlessDismissed(showOpenFilePicker({ multiple }))) ?? []).map(fileOf));
}

export const carriesFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;

/** The files of a drop that has no folder in it. Call it before the event's handler returns. */
export function droppedFiles(event: DragEvent): Promise<File[]> {
  const items = [...(event.dataTransfer?.items ?? [])];
  return Promise.all(
    items.flatMap((item) => {
      const file = item.getAsFile();
      if (!file) return [];
      const handle = Promise.resolve(item.getAsFileSystemHandle?.()).catch(() => null);
      return handle.then((found) => noteHandle(file, (found ?? undefined) as FileSystemFileHandle | undefined));
    }),
  );
}
