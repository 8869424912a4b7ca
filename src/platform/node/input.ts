import { closeSync, fstatSync, openSync, read, readSync, type Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { promisify } from 'node:util';
import { UserError } from '../errors.ts';
import type { BlockingFile, InputFile } from '../files.ts';
import { isIntact, lastSampleOf, Samples } from '../samples.ts';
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

/** Node has four threads to read on, so further reads would only hold descriptors, of which there may be few. */
const MOST_READS = 16;
let reads = 0;
const waiting: (() => void)[] = [];

/** Opening for each read costs microseconds, and leaves callers nothing to close. */
async function withDescriptor<T>(path: string, use: (descriptor: number) => T | Promise<T>): Promise<T> {
  if (reads < MOST_READS) reads++;
  else await new Promise<void>((resume) => waiting.push(resume));
  let descriptor: number | undefined;
  try {
    return await use((descriptor = openSync(path, 'r')));
  } finally {
    const next = waiting.shift();
    if (next) next();
    else reads--;
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Reads on one of Node's own threads, which starts at once, however busy this one stays. */
async function fill(descriptor: number, offset: number, bytes: Uint8Array<ArrayBuffer>) {
  const { length } = bytes;
  let filled = 0;
  for (let count = 1; count > 0 && filled < length; filled += count) {
    count = (await readLater(descriptor, bytes, filled, length - filled, offset + filled)).bytesRead;
  }
  return bytes.subarray(0, filled);
}

/** A capture may still be growing, which leaves the part that we know as it was. */
function hasChanged(descriptor: number, opened: Stats, samples: Samples): boolean {
  const { size, mtimeMs, ctimeMs } = fstatSync(descriptor);
  if (size < opened.size || (size === opened.size && mtimeMs !== opened.mtimeMs)) return true;
  if (size === opened.size && ctimeMs === opened.ctimeMs) return false;
  return !samples.all.every((sample) => isIntact(sample, readAt(descriptor, sample.offset, sample.bytes.length)));
}

export async function openPath(given: string): Promise<InputFile> {
  const path = resolve(given);
  const stats = await explained('read', given, () => stat(path));
  if (!stats.isFile()) throw new UserError(`Cannot read ${given}: it is not a file.`);
  const samples = new Samples(stats.size);
  const read: InputFile['read'] = (offset, length, spare) =>
    explained('read', given, () =>
      withDescriptor(path, async (descriptor) => {
        const available = Math.min(length, stats.size - offset);
        const bytes = await fill(descriptor, offset, spare?.length === available ? spare : unfilled(available));
        // Afterwards, so that a change during the read is found too.
        if (hasChanged(descriptor, stats, samples)) throw new UserError(`${path} changed while it was being read.`);
        samples.note(offset, bytes);
        return bytes;
      }),
    );
  // So that there is a sample, however little else has been read.
  await read(...lastSampleOf(stats.size));
  return {
    name: basename(path),
    size: stats.size,
    modified: stats.mtimeMs,
    skim: async () => openPathBlocking(path),
    read,
  };
}
