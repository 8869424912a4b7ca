import type { FileArgument } from '../engine/params.ts';
import { UserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import { isPinned, type Kept, overridesFor } from '../sidecars/ivtc/pinned.ts';
import { largestArgument } from './limits.ts';

/** The whole of a file that a step names. */
export async function readArgument(file: InputFile): Promise<FileArgument> {
  const most = largestArgument(file.name);
  if (file.size > most) {
    throw new UserError(`${file.name} is larger than the ${most / 2 ** 20} MiB that a filter's file can be.`);
  }
  return { name: file.name, bytes: await file.read(0, file.size) };
}

const CLOSING_BRACE = 0x7d;
const renumbered = new WeakMap<FileArgument, { cuts: string; file: FileArgument }>();

/** Overrides that the studio has pinned to their source frames, numbered for these cuts. Any other file stays as it is. */
export function forCuts(file: FileArgument, kept: Kept): FileArgument {
  // A pin ends in a brace, which spares decoding weights and the like.
  if (file.bytes.at(-1) !== CLOSING_BRACE) return file;
  const cuts = JSON.stringify(kept);
  const known = renumbered.get(file);
  if (known?.cuts === cuts) return known.file;
  const text = new TextDecoder().decode(file.bytes);
  const result = isPinned(text) ? { ...file, bytes: new TextEncoder().encode(overridesFor(text, kept).text) } : file;
  renumbered.set(file, { cuts, file: result });
  return result;
}
