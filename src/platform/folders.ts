import { UserError } from './errors.ts';
import type { InputFile, OutputFile } from './files.ts';

/** What a browser without directory handles gives: every file at once, by its path. */
export interface FileTree {
  readonly name: string;
  readonly files: ReadonlyMap<string, File>;
  /** They were picked one by one, and not as a folder. */
  readonly loose?: boolean;
}

/** Names a browser's folder in a form that can be sent to a worker. */
export type WebFolder = FileSystemDirectoryHandle | FileTree;

/** A tree of files to read, listed once. Paths count from the folder and have `/` between their parts. */
export interface Folder {
  readonly name: string;
  /** The name of the folder that it is in. A browser does not tell. */
  readonly parentName?: string;
  /** Every file at any depth but the hidden ones, with numbers in order of value. */
  readonly paths: readonly string[];
  /** Sentences about sub-folders that could not be listed. */
  readonly warnings: readonly string[];
  open(path: string): Promise<InputFile>;
  /** Lists some other folder, down to a depth, as paths that `open` takes. A browser cannot. */
  listOther?(folder: string, depth: number): Promise<string[]>;
}

/** A tree of files to write. Sub-folders are made as they are needed. */
export interface OutputFolder {
  /** The names of the finished files in a sub-folder, or in the folder itself for ''. */
  list(folder: string): Promise<string[]>;
  has(path: string): Promise<boolean>;
  open(path: string): Promise<InputFile>;
  create(path: string, rules: { force: boolean }): Promise<OutputFile>;
  /** Renames a file within its sub-folder, replacing any of that name. */
  rename(path: string, name: string): Promise<void>;
  remove(path: string): Promise<void>;
  /** A browser cannot set a file's time. */
  setModified?(path: string, time: number): Promise<void>;
}

export const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** '' for a file at the top. */
export const parentOf = (path: string): string => path.slice(0, Math.max(path.lastIndexOf('/'), 0));

export const joinPath = (...parts: string[]): string => parts.filter(Boolean).join('/');

/** In lower case and without the dot. */
export const extensionOf = (path: string): string => /\.([^./]+)$/.exec(path)?.[1].toLowerCase() ?? '';

/** The name without its folder and extension. */
export const stemOf = (path: string): string => nameOf(path).replace(/(?<=.)\.[^.]*$/s, '');

/** Also covers the `._` twins that macOS leaves on cards, and the thumbnails and bins of Windows and of NAS boxes. */
export const isHidden = (name: string): boolean =>
  /^(\.|(@eaDir|\$RECYCLE\.BIN|System Volume Information)$)/i.test(name);

const collator = new Intl.Collator('en', { numeric: true });

/** Puts "Episode 2" before "Episode 10". */
export const byName = (a: string, b: string): number => collator.compare(a, b) || (a < b ? -1 : Number(a > b));

export const notInFolder = (folder: string, path: string): UserError =>
  new UserError(`Cannot read ${path}: it is not in ${folder}.`);
