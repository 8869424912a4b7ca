import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { UserError } from '../errors.ts';
import type { BlockingFile, InputFile } from '../files.ts';
import { explained } from './file-errors.ts';

const unfilled = (length: number) => new Uint8Array(Buffer.allocUnsafeSlow(Math.max(length, 0)).buffer);

function readAt(descriptor: number, offset: number, length: number): Uint8Array<ArrayBuffer> {
  const bytes = unfilled(length);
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

/** Reads on Node's own threads. Opening for each read costs microseconds, and leaves callers nothing to close. */
async function readPart(path: string, offset: number, length: number): Promise<Uint8Array<ArrayBuffer>> {
  const bytes = unfilled(length);
  const handle = await open(path, 'r');
  try {
    let filled = 0;
    for (let count = 1; count > 0 && filled < length; filled += count) {
      count = (await handle.read(bytes, filled, length - filled, offset + filled)).bytesRead;
    }
    return bytes.subarray(0, filled);
  } finally {
    await handle.close();
  }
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
    read: (offset, length) =>
      explained('read', given, () => readPart(path, offset, Math.min(length, stats.size - offset))),
  };
}
