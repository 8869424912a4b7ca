// Projects as IndexedDB keeps them.
import type { DBSchema } from 'idb';
import type { Recipe } from '../../project/schema.ts';
import { addedFiles, type Draft } from '../services/types.ts';
import { lazyDatabase } from './database.ts';
import { isCopied, keepFile, type KeptFile, recoverFile } from './kept-files.ts';

export interface StoredProject {
  readonly key: string;
  readonly name: string;
  readonly size: number;
  /** Milliseconds since 1970. */
  readonly saved: number;
  readonly recipe: Recipe;
  /** The playhead. */
  readonly frame: number;
  /** Opens the video again, in browsers that give handles. */
  readonly handle?: FileSystemFileHandle;
  /** New with each edit, so that a tab can tell that another has been at work. */
  readonly revision?: string;
}

/** Kept apart from the recipe, since the browser copies files each time that they are stored. */
interface StoredFiles {
  readonly inputs: readonly File[];
  readonly assets: readonly File[];
  /** The video itself, if it is on no disk. */
  readonly video?: File;
  /** The names of files that were too large to copy. */
  readonly left: readonly string[];
  /** The ways back to those files. */
  readonly linked?: Record<'inputs' | 'assets', readonly KeptFile[]>;
}

interface Schema extends DBSchema {
  projects: { key: string; value: StoredProject };
  files: { key: string; value: StoredFiles };
}

const open = lazyDatabase<Schema>('reweave-projects', { projects: 'key', files: null });

/** The same for a file that was moved or copied, so that its project is found again. */
export const keyOf = ({ name, size }: File): string => `${size}:${name}`;

/** Gives false, and stores nothing, if `mayReplace` refuses the project that is there. */
export async function putProject(stored: StoredProject, mayReplace: (old: StoredProject) => boolean): Promise<boolean> {
  const { store, done } = (await open()).transaction('projects', 'readwrite');
  const old = await store.get(stored.key);
  const allowed = !old || mayReplace(old);
  await Promise.all([allowed && store.put(stored), done]);
  return allowed;
}

export async function putFiles(key: string, draft: Draft, video?: File): Promise<void> {
  const [inputs, assets] = [addedFiles(draft), draft.files.filter(({ name }) => !draft.inputs.includes(name))];
  const large = (files: readonly File[]) => files.filter((file) => !isCopied(file)).map(keepFile);
  const linked = { inputs: large(inputs), assets: large(assets) };
  const left = [...linked.inputs, ...linked.assets].map(({ name }) => name);
  const files = { inputs: inputs.filter(isCopied), assets: assets.filter(isCopied), left, linked, video };
  await (await open()).put('files', files, key);
}

/** The video itself, if it is on no disk. */
export const storedVideo = async (key: string): Promise<File | undefined> =>
  (await (await open()).get('files', key))?.video;

/** `missing` names the added files that cannot be had back. */
export async function loadProject(
  key: string,
): Promise<{ stored: StoredProject; draft: Draft; missing: string[] } | undefined> {
  const db = await open();
  const [stored, files] = [await db.get('projects', key), await db.get('files', key)];
  if (!stored) return undefined;
  const found = { inputs: [...(files?.inputs ?? [])], assets: [...(files?.assets ?? [])] };
  let missing = [...(files?.left ?? [])];
  for (const kind of ['inputs', 'assets'] as const) {
    for (const kept of files?.linked?.[kind] ?? []) {
      const file = await recoverFile(kept);
      if (!file) continue;
      found[kind].push(file);
      missing = missing.filter((name) => name !== kept.name);
    }
  }
  const inputs = found.inputs.map(({ name }) => name);
  return { stored, draft: { inputs, recipe: stored.recipe, files: [...found.inputs, ...found.assets] }, missing };
}

export const withMain = (draft: Draft, main: File): Draft => ({
  ...draft,
  inputs: [main.name, ...draft.inputs],
  files: [main, ...draft.files],
});

/** The latest first. */
export async function listProjects(): Promise<StoredProject[]> {
  return (await (await open()).getAll('projects')).sort((a, b) => b.saved - a.saved);
}

export async function deleteProject(key: string): Promise<void> {
  const db = await open();
  await Promise.all([db.delete('projects', key), db.delete('files', key)]);
}
