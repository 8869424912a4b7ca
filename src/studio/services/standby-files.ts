// Files that are dropped once and then serve every project. The page stores them, and the engine's worker reads them.
import { type DBSchema, type IDBPDatabase, openDB } from 'idb';

interface Schema extends DBSchema {
  files: { key: string; value: File };
}

let database: Promise<IDBPDatabase<Schema>> | undefined;

const open = () =>
  (database ??= openDB<Schema>('reweave-standby', 1, {
    upgrade: (created) => void created.createObjectStore('files'),
  }));

export const keepStandbyFile = async (file: File): Promise<unknown> => (await open()).put('files', file, file.name);

/** A browser that stores nothing has none. */
export const standbyFiles = (): Promise<File[]> =>
  open()
    .then((db) => db.getAll('files'))
    .catch(() => []);
