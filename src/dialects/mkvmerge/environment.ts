import type { InputFile, OutputFile } from '../../platform/files.ts';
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
  /** Hears of what was guessed, which is no cause for a warning. */
  note?(message: string): void;
  /** From 0 to 1. */
  progress?(fraction: number): void;
  readonly signal?: AbortSignal;
}

/** All that opening a plan's inputs needs. */
export type ReadingEnvironment = Omit<MuxEnvironment, 'create'>;
