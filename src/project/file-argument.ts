import type { FileArgument } from '../engine/params.ts';
import { UserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import { MAX_FILE_ARGUMENT } from './limits.ts';

/** The whole of a file that a step names. */
export async function readArgument(file: InputFile): Promise<FileArgument> {
  if (file.size > MAX_FILE_ARGUMENT) {
    throw new UserError(
      `${file.name} is larger than the ${MAX_FILE_ARGUMENT / 2 ** 20} MiB that a filter's file can be.`,
    );
  }
  return { name: file.name, bytes: await file.read(0, file.size) };
}
