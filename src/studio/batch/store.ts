// The batch as IndexedDB keeps it. Its jobs are not kept: they are planned again, and known by their keys.
import type { DBSchema } from 'idb';
import type { Edit } from '../../batch/edits.ts';
import type { Exclusions, PlanRequest } from '../../batch/plan.ts';
import type { Outcome } from '../../batch/queue.ts';
import type { WebFolder } from '../../platform/folders.ts';
import type { PresetName } from '../../project/preset-names.ts';
import type { Recipe } from '../../project/schema.ts';
import { lazyDatabase } from '../state/database.ts';
import { isCopied } from '../state/kept-files.ts';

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

export interface StoredProgress {
  readonly outcomes: Readonly<Partial<Record<string, Outcome>>>;
  readonly log: readonly string[];
}

export type Edits = Readonly<Partial<Record<string, Edit>>>;

export interface Stored {
  readonly setup: Setup;
  readonly edits: Edits;
  readonly progress: StoredProgress;
}

interface Schema extends DBSchema {
  batch: { key: keyof Stored; value: Stored[keyof Stored] };
}

export const NO_PROGRESS: StoredProgress = { outcomes: {}, log: [] };

const open = lazyDatabase<Schema>('reweave-batch', { batch: null });

/** A browser may copy each file that it stores, so a folder with no handle keeps only its name. */
function storable(setup: Setup): Setup {
  const { folder, added, fontFolders, chosen } = setup;
  const isFew = (each: WebFolder) =>
    !('files' in each) || (each.files.size <= 50 && [...each.files.values()].every(isCopied));
  return {
    ...setup,
    folder: 'files' in folder ? { name: folder.name, files: new Map() } : folder,
    added: added.filter(isCopied),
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
