// Files that are dropped once and then serve every project. The page stores them, and the engine's worker reads them.
import type { DBSchema } from 'idb';
import { lazyDatabase } from '../state/database.ts';

interface Schema extends DBSchema {
  files: { key: string; value: File };
}

const open = lazyDatabase<Schema>('reweave-standby', { files: null });

export const keepStandbyFile = async (file: File): Promise<unknown> => (await open()).put('files', file, file.name);

/** A browser that stores nothing has none. */
export const standbyFiles = (): Promise<File[]> =>
  open()
    .then((db) => db.getAll('files'))
    .catch(() => []);
