import type { InputFile, OutputFile } from '../platform/files.ts';
import type { OpenedSource } from './open-tracks.ts';

/** What a plan needs from the world to run: its file names turned into files, and someone to tell. */
export interface MuxEnvironment {
  open(name: string): Promise<InputFile>;
  create(name: string): Promise<OutputFile>;
  /** Inputs whose tracks are already open, by name. */
  readonly sources?: ReadonlyMap<string, OpenedSource>;
  /** In place of the time of writing. */
  readonly date?: Date;
  warn(message: string): void;
  /** From 0 to 1. */
  progress?(fraction: number): void;
  readonly signal?: AbortSignal;
}

/** All that opening a plan's inputs needs. */
export type ReadingEnvironment = Omit<MuxEnvironment, 'create'>;

/** Runs a job that writes any number of files. None of them appears unless the whole job succeeds. */
export async function writeAllOrNone<T>(
  environment: Pick<MuxEnvironment, 'create'>,
  job: (create: MuxEnvironment['create']) => Promise<T>,
): Promise<T> {
  const unfinished: OutputFile[] = [];
  try {
    const result = await job(async (name) => {
      const file = await environment.create(name);
      unfinished.push(file);
      return file;
    });
    for (; unfinished.length > 0; unfinished.shift()) await unfinished[0].commit();
    return result;
  } finally {
    await Promise.allSettled(unfinished.map((file) => file.discard()));
  }
}
