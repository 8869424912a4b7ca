import { closeSync, fstatSync, openSync, read, readSync, type Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { promisify } from 'node:util';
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

const readLater = promisify(read);

/**
 * Reads on one of Node's own threads, which starts at once, however busy this one stays. Opening for each read costs
 * microseconds, and leaves callers nothing to close.
 */
async function readPart(
  path: string,
  opened: Stats,
  offset: number,
  bytes: Uint8Array<ArrayBuffer>,
): Promise<Uint8Array<ArrayBuffer>> {
  const { length } = bytes;
  const descriptor = openSync(path, 'r');
  try {
    // A capture may still be growing, which leaves the part that we know as it was.
    const { size, mtimeMs } = fstatSync(descriptor);
    if (size < opened.size || (size === opened.size && mtimeMs !== opened.mtimeMs)) {
      throw new UserError(`${path} changed while it was being read.`);
    }
    let filled = 0;
    for (let count = 1; count > 0 && filled < length; filled += count) {
      count = (await readLater(descriptor, bytes, filled, length - filled, offset + filled)).bytesRead;
    }
    return bytes.subarray(0, filled);
  } finally {
    closeSync(descriptor);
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
