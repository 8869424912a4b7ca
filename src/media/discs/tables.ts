// Reading the small binary files that describe a disc.
import { viewOf } from '../../matroska/bytes.ts';
import { UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';

export const SECTOR = 2048;
const LARGEST_TABLE = 2 ** 24;

export const textAt = (view: DataView, at: number, length: number): string =>
  String.fromCharCode(...Array.from({ length }, (_, i) => view.getUint8(at + i)));

export const repeat = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));

/** `parse` may read past the end of the file, or throw a RangeError of its own, which counts as damage. */
export async function readTable<T>(file: InputFile, signature: string, parse: (view: DataView) => T): Promise<T> {
  const view = viewOf(await file.read(0, Math.min(file.size, LARGEST_TABLE)));
  try {
    if (textAt(view, 0, signature.length) === signature) return parse(view);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw new UserError(`${file.name} is damaged or cut short.`);
}
