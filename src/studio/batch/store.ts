// The batch as IndexedDB keeps it. Its jobs are not kept: they are planned again, and known by their keys.
import type { DBSchema } from 'idb';
import type { Edits } from '../../batch/edits.ts';
import type { Exclusions, PlanRequest } from '../../batch/plan.ts';
import type { Outcome } from '../../batch/queue.ts';
import type { WebFolder } from '../../platform/folders.ts';
import type { PresetName } from '../../project/preset-names.ts';
import type { Recipe } from '../../project/schema.ts';
import { lazyDatabase } from '../state/database.ts';
import { isCopied } from '../state/kept-files.ts';
import { handleOf } from '../state/picking.ts';

export interface ChosenRecipe {
  readonly title: string;
  readonly recipe: Recipe | PresetName;
  /** The files that its steps name. */
  readonly assets: readonly File[];
}

/** All that the user chooses for the batch as a whole. */
export interface Setup extends Exclusions, Omit<PlanRequest, 'treatment'> {
  readonly folder: WebFolder;
  readonly added: readonly File[];
  readonly fontFolders: readonly WebFolder[];
  readonly installedFonts?: boolean;
  readonly chosen?: ChosenRecipe;
  readonly destination?: FileSystemDirectoryHandle;
  readonly force?: boolean;
  /** Said above the plan. */
  readonly notes?: readonly string[];
}

export interface StoredSetup extends Setup {
  /** Of a batch of loose files, where the browser gave a handle for each. */
  readonly handles?: readonly FileSystemFileHandle[];
  /** The added files that were too large to copy. */
  readonly large?: readonly { readonly name: string; readonly handle?: FileSystemFileHandle }[];
}

export interface StoredOutcome extends Outcome {
  /** The job's, when it ran. The outcome says nothing of a job that has changed since. */
  readonly digest?: string;
}

export interface StoredProgress {
  readonly outcomes: Readonly<Partial<Record<string, StoredOutcome>>>;
  /** The paths that the batch has written in its output folder, and may therefore bring up to date. */
  readonly written?: readonly string[];
  readonly log: readonly string[];
  /** Still true after a reload in the middle of a run. */
  readonly running?: boolean;
}

export interface Stored {
  readonly setup: StoredSetup;
  readonly edits: Edits;
  readonly progress: StoredProgress;
}

interface Schema extends DBSchema {
  batch: { key: keyof Stored; value: Stored[keyof Stored] };
}

export const NO_PROGRESS: StoredProgress = { outcomes: {}, log: [] };

const open = lazyDatabase<Schema>('reweave-batch', { batch: null });

/** Whether a batch was made of single files, such as a disc image. Release 0.1 tells that only by the name. */
export const isLoose = (folder: WebFolder): boolean =>
  'files' in folder && (folder.loose ?? /\.iso$|^\d+ files?$/i.test(folder.name));

/** A browser may copy each file that it stores, so a folder with no handle keeps only its name. */
function storable(setup: Setup): StoredSetup {
  const { folder, added, fontFolders, chosen } = setup;
  const isFew = (each: WebFolder) =>
    !('files' in each) || (each.files.size <= 50 && [...each.files.values()].every(isCopied));
  const handles = 'files' in folder ? [...folder.files.values()].map(handleOf) : [];
  return {
    ...setup,
    folder: 'files' in folder ? { ...folder, files: new Map() } : folder,
    handles: isLoose(folder) && handles.every((handle) => handle !== undefined) ? handles : undefined,
    added: added.filter(isCopied),
    large: added.filter((file) => !isCopied(file)).map((file) => ({ name: file.name, handle: handleOf(file) })),
    fontFolders: fontFolders.filter(isFew),
    chosen: chosen && { ...chosen, assets: chosen.assets.filter(isCopied) },
  };
}

/** A browser that stores nothing can still run a batch. */
export async function keep(parts: Partial<Stored>): Promise<void> {
  const entries = Object.entries({ ...parts, ...(parts.setup && { setup: storable(parts.setup) }) });
  await open()
    .then((db) => Promise.all(entries.map(([key, value]) => db.put('batch', value, key as keyof Stored))))
    .catch(() => undefined);
}

export async function recall(): Promise<Stored | undefined> {
  const db = await open().catch(() => undefined);
  const read = (key: keyof Stored) => db?.get('batch', key).catch(() => undefined);
  const [setup, edits = {}, progress = NO_PROGRESS] = await Promise.all([
    read('setup'),
    read('edits'),
    read('progress'),
  ]);
  return setup && ({ setup, edits, progress } as Stored);
}

export const forget = (): Promise<void> =>
  open()
    .then((db) => db.clear('batch'))
    .catch(() => undefined);
