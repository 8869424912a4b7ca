import type { InputFile, OutputFile } from '../platform/files.ts';
import { type CheckedOutput, readBack } from '../platform/read-back.ts';

export interface Destination {
  create(name: string): Promise<OutputFile>;
  readonly signal?: AbortSignal;
  /** How much of all the files has been read back. */
  onChecking?(fraction: number): void;
  /** Runs when all the files have passed, and can still refuse them. */
  onPassed?(files: readonly InputFile[]): Promise<void>;
}

/** Each file is committed within the check of the one before it, so none stays unless all of them pass. */
async function commitAll(
  files: readonly OutputFile[],
  done: Set<OutputFile>,
  onPassed: Destination['onPassed'],
  passed: readonly InputFile[] = [],
): Promise<void> {
  const [file, ...rest] = files;
  if (!file) return onPassed?.(passed);
  let others: Promise<void> | undefined;
  const commitOthers = (written?: InputFile) =>
    (others ??= commitAll(rest, done, onPassed, written ? [...passed, written] : passed));
  await file.commit(commitOthers);
  done.add(file);
  // A file that cannot be read back has no check.
  await commitOthers();
}

/** Runs a job that writes any number of files, and reads them back. None appears unless all of that succeeds. */
export async function writeAllOrNone<T>(
  { create, signal, onChecking, onPassed }: Destination,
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
    await commitAll(files, done, onPassed);
    return result;
  } finally {
    await Promise.allSettled(files.filter((file) => !done.has(file)).map((file) => file.discard()));
  }
}
