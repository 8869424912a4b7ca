import type { OutputFile } from '../files.ts';

/** For a format that is written strictly in order. A slow reader sets the pace. */
export const standardOutput: OutputFile = {
  name: 'standard output',
  // The stream's own listener deals with errors.
  write: (_, bytes) => new Promise((written) => process.stdout.write(bytes, () => written())),
  commit: async () => undefined,
  discard: async () => undefined,
};
