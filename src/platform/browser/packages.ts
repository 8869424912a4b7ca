// The plugins that have been dropped on the studio, kept unpacked.
import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import type { PackageFiles } from '../host.ts';

interface Schema extends DBSchema {
  /** Under a package's name and the time when it was added, so that listing the keys shows what has changed. */
  packages: { key: [name: string, added: number]; value: ReadonlyMap<string, Uint8Array> };
}

let database: Promise<IDBPDatabase<Schema>> | undefined;

const open = () =>
  (database ??= openDB<Schema>('reweave-plugins', 1, {
    upgrade: (created) => void created.createObjectStore('packages'),
  }));

const versionsOf = (name: string) => IDBKeyRange.bound([name, -Infinity], [name, Infinity]);

export async function storePackage(name: string, files: ReadonlyMap<string, Uint8Array>): Promise<void> {
  const { store, done } = (await open()).transaction('packages', 'readwrite');
  await Promise.all([store.delete(versionsOf(name)), store.put(files, [name, Date.now()]), done]);
}

export const removePackage = async (name: string): Promise<void> => (await open()).delete('packages', versionsOf(name));

/** A browser that stores nothing has none. */
export async function pluginPackages(): Promise<PackageFiles[]> {
  const keys = await open()
    .then((db) => db.getAllKeys('packages'))
    .catch(() => []);
  return keys.map((key) => {
    let files: Promise<ReadonlyMap<string, Uint8Array> | undefined> | undefined;
    const read = async (path: string) => (await (files ??= open().then((db) => db.get('packages', key))))?.get(path);
    return { name: key[0], stamp: key.join(' '), read };
  });
}
