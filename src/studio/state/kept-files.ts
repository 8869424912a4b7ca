// How a file outlives the tab: a small one as a copy, and a large one by its handle, where the browser gives one.
import { fileOf, handleOf } from './picking.ts';

const LARGEST_COPY = 32 * 2 ** 20;

export interface KeptFile {
  readonly name: string;
  readonly size: number;
  readonly copy?: File;
  readonly handle?: FileSystemFileHandle;
}

export const isCopied = ({ size }: File): boolean => size <= LARGEST_COPY;

export function keepFile(file: File): KeptFile {
  const { name, size } = file;
  return isCopied(file) ? { name, size, copy: file } : { name, size, handle: handleOf(file) };
}

/** Undefined if the file has gone or changed, or may not be read. The browser asks the user only just after a click. */
export async function recoverFile({ size, copy, handle }: KeptFile): Promise<File | undefined> {
  if (!handle) return copy;
  await handle.requestPermission({ mode: 'read' }).catch(() => undefined);
  const file = await fileOf(handle).catch(() => undefined);
  return file?.size === size ? file : undefined;
}
