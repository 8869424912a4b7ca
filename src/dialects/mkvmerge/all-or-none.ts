import type { OutputFile } from '../../platform/files.ts';
import { type CheckedOutput, readBack } from '../../platform/read-back.ts';
import type { MuxEnvironment } from './environment.ts';

/** How much of the progress bar stands for reading the files back. */
const CHECKING_SHARE = 0.1;

export interface Writing extends Pick<MuxEnvironment, 'progress'> {
  create(name: string): Promise<CheckedOutput>;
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
  { create, progress, signal }: Pick<MuxEnvironment, 'create' | 'progress' | 'signal'>,
  job: (writing: Writing) => Promise<T>,
): Promise<T> {
  const files: CheckedOutput[] = [];
  const done = new Set<OutputFile>();
  try {
    const result = await job({
      progress: (fraction) => progress?.(fraction * (1 - CHECKING_SHARE)),
      async create(name) {
        const index = files.length;
        const onProgress = (fraction: number) =>
          progress?.(1 - CHECKING_SHARE * (1 - (index + fraction) / files.length));
        files.push(readBack(await create(name), { signal, onProgress }));
        return files[index];
      },
    });
    await commitAll(files, done);
    return result;
  } finally {
    await Promise.allSettled(files.filter((file) => !done.has(file)).map((file) => file.discard()));
  }
}
