import { UserError } from './errors.ts';
import type { InputFile } from './files.ts';

export function unreadable(name: string): UserError {
  return new UserError(`${name} can no longer be read. It may have been moved or changed: open it again.`);
}

/** Reads a web File, which Node has too. */
export function openWebFile(file: File): InputFile {
  return {
    name: file.name,
    size: file.size,
    modified: file.lastModified,
    ref: file,
    async read(offset, length) {
      try {
        return new Uint8Array(await file.slice(offset, offset + length).arrayBuffer());
      } catch {
        throw unreadable(file.name);
      }
    },
  };
}
