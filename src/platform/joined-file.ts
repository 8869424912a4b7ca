import { concat } from './bytes.ts';
import type { InputFile } from './files.ts';
import type { Folder } from './folders.ts';

/** A file of a folder, or its bytes from `start` to before `end`. */
export interface Part {
  readonly path: string;
  readonly start?: number;
  readonly end?: number;
}

interface Range {
  readonly start: number;
  /** One past the last byte. */
  readonly end: number;
}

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
  return {
    name,
    size: parts.reduce((sum, { start, end }) => sum + end - start, 0),
    modified: parts.reduce((latest, { file }) => Math.max(latest, file.modified), 0),
    async read(offset, length, spare) {
      const reads = [...pieces(parts, offset, length)].map(([index, at, count]) =>
        parts[index].file.read(at, count, count === length ? spare : undefined),
      );
      return reads.length === 1 ? reads[0] : concat(await Promise.all(reads));
    },
  };
}

export async function openParts(folder: Folder, name: string, parts: readonly Part[]): Promise<InputFile> {
  return joinFiles(
    name,
    await Promise.all(parts.map(async (part) => ({ ...part, file: await folder.open(part.path) }))),
  );
}
