// An output that is read back before it counts as written.
import { isUserError, UserError } from './errors.ts';
import type { InputFile, OutputFile } from './files.ts';

export interface Reading {
  readonly signal?: AbortSignal;
  onProgress?(fraction: number): void;
}

/** Says what is wrong with a file, if anything is. */
export type Inspection = (file: InputFile, reading: Reading) => Promise<string | undefined>;

export interface CheckedOutput extends OutputFile {
  /** The bytes written so far. */
  readonly size: number;
  /** Without one, only the file's size is checked. */
  inspection?: Inspection;
}

export const UNREADABLE = 'it cannot be read';

/** Makes `commit` refuse a file that does not have the size that was written, or that fails its inspection. */
export function readBack(output: OutputFile, reading: Reading = {}): CheckedOutput {
  let size = 0;
  const faultIn = async (file: InputFile) =>
    file.size === size
      ? checked.inspection?.(file, reading).catch((error) => (isUserError(error) ? UNREADABLE : Promise.reject(error)))
      : `it has ${file.size} bytes instead of ${size}`;
  const checked: CheckedOutput = {
    ...output,
    get size() {
      return size;
    },
    write(offset, bytes) {
      if (bytes.length > 0) size = Math.max(size, offset + bytes.length);
      return output.write(offset, bytes);
    },
    commit: (check) =>
      output.commit(async (file) => {
        const fault = await faultIn(file);
        if (fault)
          throw new UserError(`${output.name} failed its check after writing: ${fault}. The disk may be faulty.`);
        await check?.(file);
      }),
  };
  return checked;
}
