import { UserError } from './errors.ts';
import type { InputFile } from './files.ts';
import { isIntact, Samples } from './samples.ts';

export function unreadable(name: string): UserError {
  return new UserError(`${name} can no longer be read. It may have been moved or changed: open it again.`);
}

/** Large reads that follow each other come from one stream, which Chromium serves several times as fast as slices. */
const LARGE_READ = 2 ** 20;
const MOST_STREAMS = 4;

/** Undefined where streams cannot fill a buffer of ours. */
function streamFrom(file: File, offset: number): ReadableStreamBYOBReader | undefined {
  try {
    return file.slice(offset).stream().getReader({ mode: 'byob' });
  } catch {
    return undefined;
  }
}

/** Chromium collects a stream that only its own pending read refers to, and that read then never ends. */
const reading = new Set<ReadableStreamBYOBReader>();

async function readFrom(stream: ReadableStreamBYOBReader, buffer: ArrayBuffer): Promise<Uint8Array<ArrayBuffer>> {
  const length = buffer.byteLength;
  for (let filled = 0; filled < length;) {
    reading.add(stream);
    const { done, value } = await stream.read(new Uint8Array(buffer, filled)).finally(() => reading.delete(stream));
    if (done) throw new Error('The file ended early.');
    buffer = value.buffer;
    filled += value.length;
  }
  return new Uint8Array(buffer);
}

/** Reads a web File, which Node has too. */
export function openWebFile(file: File): InputFile {
  /** Where recent large reads ended, the oldest first, each with its stream if it had one. */
  const ends = new Map<number, ReadableStreamBYOBReader | undefined>();
  const forget = (end: number) => {
    ends
      .get(end)
      ?.cancel()
      .catch(() => undefined);
    ends.delete(end);
  };

  const sliceOf = async (offset: number, length: number) =>
    new Uint8Array(await file.slice(offset, offset + length).arrayBuffer());

  async function read(offset: number, length: number, spare?: ArrayBuffer): Promise<Uint8Array<ArrayBuffer>> {
    const slice = () => sliceOf(offset, length);
    if (length < LARGE_READ || offset + length > file.size) return slice();
    const stream = ends.has(offset) ? (ends.get(offset) ?? streamFrom(file, offset)) : undefined;
    ends.delete(offset);
    const bytes = await (stream ? readFrom(stream, spare ?? new ArrayBuffer(length)) : slice());
    forget(offset + length);
    ends.set(offset + length, stream);
    if (ends.size > MOST_STREAMS) forget([...ends.keys()][0]);
    return bytes;
  }

  const samples = new Samples(file.size);

  /** Firefox reads on from a file that was overwritten, and so does a stream in Chromium. */
  async function readUnchanged(offset: number, length: number, spare?: ArrayBuffer): Promise<Uint8Array<ArrayBuffer>> {
    const before = samples.latest;
    const bytes = await read(offset, length, spare);
    const isWhole = bytes.length >= Math.min(length, file.size - offset);
    if (!isWhole || (before && !isIntact(before, await sliceOf(before.offset, before.bytes.length)))) {
      throw unreadable(file.name);
    }
    samples.note(offset, bytes);
    return bytes;
  }

  return {
    name: file.name,
    size: file.size,
    modified: file.lastModified,
    webFile: file,
    read: (offset, length, spare) =>
      readUnchanged(offset, length, spare?.buffer).catch(() => Promise.reject(unreadable(file.name))),
  };
}
