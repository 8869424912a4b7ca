import { closeSync, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { UserError } from '../errors.ts';
import type { BlockingFile, InputFile } from '../files.ts';
import { explain, explained } from './file-errors.ts';

const unfilled = (length: number) => new Uint8Array(Buffer.allocUnsafeSlow(Math.max(length, 0)).buffer);

function readAt(descriptor: number, offset: number, length: number, spare?: Uint8Array): Uint8Array {
  const bytes = spare && spare.length >= length ? spare : unfilled(length);
  let filled = 0;
  while (filled < length) {
    const count = readSync(descriptor, bytes, filled, length - filled, offset + filled);
    if (count === 0) break;
    filled += count;
  }
  return bytes.subarray(0, filled);
}

function openPathBlocking(path: string): BlockingFile {
  let descriptor: number;
  try {
    descriptor = openSync(path, 'r');
  } catch (error) {
    throw explain('read', path, error);
  }
  const { size } = fstatSync(descriptor);
  return {
    size,
    read: (offset, length, spare) => readAt(descriptor, offset, Math.min(length, size - offset), spare),
    close: () => closeSync(descriptor),
  };
}

/** Reads on Node's own threads. Opening for each read costs microseconds, and leaves callers nothing to close. */
async function readPart(
  path: string,
  opened: Stats,
  offset: number,
  bytes: Uint8Array<ArrayBuffer>,
): Promise<Uint8Array<ArrayBuffer>> {
  const { length } = bytes;
  const handle = await open(path, 'r');
  try {
    // A capture may still be growing, which leaves the part that we know as it was.
    const { size, mtimeMs } = await handle.stat();
    if (size < opened.size || (size === opened.size && mtimeMs !== opened.mtimeMs)) {
      throw new UserError(`${path} changed while it was being read.`);
    }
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
    skim: async () => openPathBlocking(path),
    read: (offset, length, spare) =>
      explained('read', given, () => {
        const available = Math.min(length, stats.size - offset);
        return readPart(path, stats, offset, spare?.length === available ? spare : unfilled(available));
      }),
  };
}
