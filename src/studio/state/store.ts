// Projects as IndexedDB keeps them.
import type { DBSchema } from 'idb';
import type { Recipe } from '../../project/schema.ts';
import type { Draft } from '../services/types.ts';
import { lazyDatabase } from './database.ts';
import { isSameFile, type KeptFile, recoverFile } from './kept-files.ts';
import { renamedFile } from './picking.ts';

export interface StoredProject {
  readonly key: string;
  /** Milliseconds since 1970. */
  readonly saved: number;
  readonly inputs: readonly string[];
  readonly recipe: Recipe;
  /** The main file comes first. */
  readonly files: readonly KeptFile[];
  /** The playhead. */
  readonly frame: number;
  /** New with each edit, so that a tab can tell that another has been at work. */
  readonly revision?: string;
  /** The workspace to open it in, where that is not the one on screen. */
  readonly workspace?: string;
}

/** The first release's record of a project, which is about one video. */
export type FirstProject = Omit<StoredProject, 'inputs' | 'files'> & KeptFile;

/** The first release's record of a project's files. Those in `left` were too large to copy. */
export interface FirstFiles extends Record<'inputs' | 'assets', readonly File[]> {
  readonly video?: File;
  readonly left: readonly string[];
  readonly linked?: Record<'inputs' | 'assets', readonly KeptFile[]>;
}

interface Schema extends DBSchema {
  projects: { key: string; value: StoredProject | FirstProject };
  /** Apart from the recipe, since the browser copies a file each time that it is stored. */
  files: { key: string | [project: string, fingerprint: string]; value: File | FirstFiles };
}

const openAsItIs = lazyDatabase<Schema>('reweave-projects', { projects: 'key', files: null });

export type Database = Awaited<ReturnType<typeof openAsItIs>>;

let migrated: Promise<Database> | undefined;

async function migrate(): Promise<Database> {
  const db = await openAsItIs();
  const hasFirstProjects = (await db.getAll('projects')).some((stored) => !('files' in stored));
  const names = await indexedDB.databases?.();
  if (hasFirstProjects || (names?.some(({ name }) => name === 'reweave-tracks') ?? true)) {
    await (await import('./first-release.ts')).migrateStorage(db);
  }
  return db;
}

// What cannot be migrated now stays as it is, for the next start.
const open = () => (migrated ??= migrate().catch(openAsItIs));

const copiesOf = (key: string) => IDBKeyRange.bound([key], [key, []]);

/** Gives false, and stores nothing, if `mayReplace` refuses the project that is there. */
export async function putProject(
  stored: StoredProject,
  copies: readonly (readonly [fingerprint: string, file: File])[],
  mayReplace: (old: Pick<StoredProject, 'revision'>) => boolean,
): Promise<boolean> {
  const both = (await open()).transaction(['projects', 'files'], 'readwrite');
  const [projects, files] = [both.objectStore('projects'), both.objectStore('files')];
  const old = await projects.get(stored.key);
  if (old && !mayReplace(old)) return false;
  const present = (await files.getAllKeys(copiesOf(stored.key))).map(([, fingerprint]) => fingerprint);
  await Promise.all([
    projects.put(stored),
    ...present
      .filter((each) => !copies.some(([wanted]) => wanted === each))
      .map((each) => files.delete([stored.key, each])),
    ...copies.filter(([each]) => !present.includes(each)).map(([each, file]) => files.put(file, [stored.key, each])),
    both.done,
  ]);
  return true;
}

/** The latest first. A browser that stores nothing has none. */
export async function listProjects(): Promise<StoredProject[]> {
  const all = await open()
    .then((db) => db.getAll('projects'))
    .catch(() => undefined);
  return (all ?? []).filter((stored) => 'files' in stored).sort((a, b) => b.saved - a.saved);
}

export const projectWithKey = async (key: string | undefined): Promise<StoredProject | undefined> =>
  (await listProjects()).find((stored) => stored.key === key);

/** The projects whose main file this is, the likeliest first. */
export async function projectsOf(file: File, workspace: string): Promise<StoredProject[]> {
  const all = await listProjects();
  const same = await Promise.all(all.map(({ files }) => isSameFile(files[0], file)));
  const belongsElsewhere = (stored: StoredProject) => Number((stored.workspace ?? workspace) !== workspace);
  return all.filter((_, index) => same[index]).sort((a, b) => belongsElsewhere(a) - belongsElsewhere(b));
}

async function recover(key: string, kept: KeptFile): Promise<File | undefined> {
  const copy = kept.copy ?? ((await (await open()).get('files', [key, kept.fingerprint ?? ''])) as File | undefined);
  const file = await recoverFile({ ...kept, copy });
  return file && renamedFile(file, kept.name);
}

export const mainFileOf = ({ key, files }: StoredProject): Promise<File | undefined> => recover(key, files[0]);

/** A stored project with those of its files that can be had back, but for the main one. */
export async function loadDraft({ key, inputs, recipe, files }: StoredProject): Promise<Draft> {
  const found: (File | undefined)[] = [];
  for (const kept of files.slice(1)) found.push(await recover(key, kept));
  return { inputs, recipe, files: found.filter((file) => file !== undefined) };
}

export async function deleteProject(key: string): Promise<void> {
  const db = await open();
  await Promise.all([db.delete('projects', key), db.delete('files', copiesOf(key))]);
}
