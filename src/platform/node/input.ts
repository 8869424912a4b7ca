import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { UserError } from '../errors.ts';
import type { BlockingFile, InputFile } from '../files.ts';
import { explained } from './file-errors.ts';

function readAt(descriptor: number, offset: number, length: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(Buffer.allocUnsafeSlow(Math.max(length, 0)).buffer);
  let filled = 0;
  while (filled < length) {
    const count = readSync(descriptor, bytes, filled, length - filled, offset + filled);
    if (count === 0) break;
    filled += count;
  }
  return bytes.subarray(0, filled);
}

export function openPathBlocking(path: string): BlockingFile {
  const descriptor = openSync(path, 'r');
  const { size } = fstatSync(descriptor);
  return {
    size,
    read: (offset, length) => readAt(descriptor, offset, Math.min(length, size - offset)),
    close: () => closeSync(descriptor),
  };
}

export async function openPath(given: string): Promise<InputFile> {
  const path = resolve(given);
  const stats = await explained('read', given, () => stat(path));
  if (!stats.isFile()) throw new UserError(`Cannot read ${given}: it is not a file.`);
  return {
    name: basename(path),
    size: stats.size,
    modified: stats.mtimeMs,
    ref: { path },
    // Opening for each read costs microseconds, and leaves callers nothing to close.
    read: (offset, length) =>
      explained('read', given, () => {
        const file = openPathBlocking(path);
        try {
          return file.read(offset, length) as Uint8Array<ArrayBuffer>;
        } finally {
          file.close();
        }
      }),
  };
}
