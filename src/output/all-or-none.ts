import type { OutputFile } from '../platform/files.ts';
import { type CheckedOutput, readBack } from '../platform/read-back.ts';

export interface Destination {
  create(name: string): Promise<OutputFile>;
  readonly signal?: AbortSignal;
  /** How much of all the files has been read back. */
  onChecking?(fraction: number): void;
}

/** Each file is committed within the check of the one before it, so none stays unless all of them pass. */
async function commitAll(files: readonly OutputFile[], done: Set<OutputFile>, index = 0): Promise<void> {
  if (index === files.length) return;
  let others: Promise<void> | undefined;
  const commitOthers = () => (others ??= commitAll(files, done, index + 1));
  await files[index].commit(commitOthers);
  done.add(files[index]);
  // A file that cannot be read back has no check.
  await commitOthers();
}

/** Runs a job that writes any number of files, and reads them back. None appears unless all of that succeeds. */
export async function writeAllOrNone<T>(
  { create, signal, onChecking }: Destination,
  job: (create: (name: string) => Promise<CheckedOutput>) => Promise<T>,
): Promise<T> {
  const files: CheckedOutput[] = [];
  const done = new Set<OutputFile>();
  try {
    const result = await job(async (name) => {
      const index = files.length;
      const onProgress = (fraction: number) => onChecking?.((index + fraction) / files.length);
      files.push(readBack(await create(name), { signal, onProgress }));
      return files[index];
    });
    await commitAll(files, done);
    return result;
  } finally {
    await Promise.allSettled(files.filter((file) => !done.has(file)).map((file) => file.discard()));
  }
}
