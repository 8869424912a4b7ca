// Projects as IndexedDB keeps them.
import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import type { Recipe } from '../../recipe/schema.ts';
import type { Draft } from '../services/types.ts';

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
}

/** Kept apart from the recipe, since the browser copies files each time that they are stored. */
export interface StoredFiles extends Omit<Draft, 'recipe'> {
  /** The video itself, if it is on no disk. */
  readonly video?: File;
  /** The names of files that were too large to copy. */
  readonly left: readonly string[];
}

interface Schema extends DBSchema {
  projects: { key: string; value: StoredProject };
  files: { key: string; value: StoredFiles };
}

let database: Promise<IDBPDatabase<Schema>> | undefined;

const open = () =>
  (database ??= openDB<Schema>('reweave-projects', 1, {
    upgrade(created) {
      created.createObjectStore('projects', { keyPath: 'key' });
      created.createObjectStore('files');
    },
  }));

/** The same for a file that was moved or copied, so that its project is found again. */
export const keyOf = ({ name, size }: File): string => `${size}:${name}`;

export const putProject = async (stored: StoredProject): Promise<unknown> => (await open()).put('projects', stored);

export const putFiles = async (key: string, files: StoredFiles): Promise<unknown> =>
  (await open()).put('files', files, key);

export async function getProject(key: string): Promise<{ stored?: StoredProject; files?: StoredFiles }> {
  const db = await open();
  return { stored: await db.get('projects', key), files: await db.get('files', key) };
}

/** The latest first. */
export async function listProjects(): Promise<StoredProject[]> {
  return (await (await open()).getAll('projects')).sort((a, b) => b.saved - a.saved);
}

export async function deleteProject(key: string): Promise<void> {
  const db = await open();
  await Promise.all([db.delete('projects', key), db.delete('files', key)]);
}
