import { concat } from './bytes.ts';
import type { BlockingFile, FileRef, InputFile, JoinedRef } from './files.ts';

interface Range {
  readonly start: number;
  /** One past the last byte. */
  readonly end: number;
}

const sizeOf = (parts: readonly Range[]) => parts.reduce((sum, { start, end }) => sum + end - start, 0);

/** Which bytes of which parts make up a stretch of the whole. */
function* pieces(parts: readonly Range[], offset: number, length: number): Generator<[number, number, number]> {
  let first = 0;
  for (const [index, { start, end }] of parts.entries()) {
    const from = Math.max(offset - first, 0);
    const to = Math.min(offset + length - first, end - start);
    if (from < to) yield [index, start + from, to - from];
    first += end - start;
  }
}

/** Files, or ranges of them, that read as one file. Nothing is copied. */
export function joinFiles(name: string, given: readonly ({ file: InputFile } & Partial<Range>)[]): InputFile {
  const parts = given.map(({ file, start = 0, end = file.size }) => ({
    file,
    start: Math.min(start, file.size),
    end: Math.min(end, file.size),
  }));
  const modified = parts.reduce((latest, { file }) => Math.max(latest, file.modified), 0);
  const slices = parts.flatMap(({ file: { ref }, start, end }) => (ref instanceof File ? [ref.slice(start, end)] : []));
  return {
    name,
    size: sizeOf(parts),
    modified,
    ref:
      slices.length === parts.length
        ? new File(slices, name, { lastModified: modified })
        : { name, parts: parts.map(({ file, start, end }) => ({ ref: file.ref, start, end })) },
    async read(offset, length, spare) {
      const reads = [...pieces(parts, offset, length)].map(([index, at, count]) =>
        parts[index].file.read(at, count, count === length ? spare : undefined),
      );
      return reads.length === 1 ? reads[0] : concat(await Promise.all(reads));
    },
  };
}

export async function openJoined(ref: JoinedRef, open: (ref: FileRef) => Promise<InputFile>): Promise<InputFile> {
  return joinFiles(
    ref.name,
    await Promise.all(ref.parts.map(async (part) => ({ ...part, file: await open(part.ref) }))),
  );
}

/** One part is open at a time, as a title can have more parts than a process may have open files. */
export function openJoinedBlocking({ parts }: JoinedRef, open: (ref: FileRef) => BlockingFile): BlockingFile {
  let current: { index: number; file: BlockingFile } | undefined;
  function readPart([index, at, count]: [number, number, number]): Uint8Array {
    if (current?.index !== index) {
      const file = open(parts[index].ref);
      current?.file.close();
      current = { index, file };
    }
    return current.file.read(at, count);
  }
  return {
    size: sizeOf(parts),
    read(offset, length) {
      const blocks = [...pieces(parts, offset, length)].map(readPart);
      return blocks.length === 1 ? blocks[0] : concat(blocks);
    },
    close: () => current?.file.close(),
  };
}
