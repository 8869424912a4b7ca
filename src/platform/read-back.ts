// An output that is read back before it counts as written.
import { isUserError, UserError } from './errors.ts';
import type { InputFile, OutputFile } from './files.ts';

export interface Reading {
  readonly signal?: AbortSignal;
  onProgress?(fraction: number): void;
}

/** Says what is wrong with a file and where, if anything is, as in "its audio track 2 ends at 0:10". */
export type Inspection = (file: InputFile, reading: Reading) => Promise<string | undefined>;

export interface CheckedOutput extends OutputFile {
  /** The bytes written so far. */
  readonly size: number;
  /** Without one, only the file's size is checked. */
  inspection?: Inspection;
}

export const UNREADABLE = 'it cannot be read';

/**
 * Makes `commit` refuse a file that does not have the size that was written, or that fails its inspection. Such a file
 * is kept under another name, as most of it may be of use.
 */
export function readBack(output: OutputFile, reading: Reading = {}): CheckedOutput {
  let size = 0;
  async function faultIn(file: InputFile): Promise<string | undefined> {
    // This alone cannot be our own doing.
    if (file.size !== size) return `it has ${file.size} bytes instead of ${size}, so the disk may be full or faulty`;
    return checked.inspection?.(file, reading).catch((error: unknown) => {
      if (!isUserError(error)) throw error;
      return `${UNREADABLE} (${error.message.replace(/\.$/, '')})`;
    });
  }
  async function refusal(fault: string): Promise<UserError> {
    const kept = await output.setAside?.().catch(() => undefined);
    return new UserError(
      `${output.name} failed its check after writing: ${fault}.${kept ? ` It is kept as ${kept}.` : ''}`,
    );
  }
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
        if (fault) throw await refusal(fault);
        await check?.(file);
      }),
  };
  return checked;
}
