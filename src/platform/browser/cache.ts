import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import type { ResultCache } from '../host.ts';

const MOST_BYTES = 256 * 2 ** 20;
const MOST_ENTRIES = 500;

interface Schema extends DBSchema {
  values: { key: string; value: unknown };
  /** Kept apart, so that making room does not load the values. */
  uses: { key: string; value: { key: string; bytes: number; time: number } };
}

/** Storage may be full or forbidden, which only costs time. */
async function withDatabase<T>(use: (database: IDBPDatabase<Schema>) => Promise<T>): Promise<T | undefined> {
  try {
    const database = await openDB<Schema>('reweave-cache', 1, {
      upgrade(created) {
        created.createObjectStore('values');
        created.createObjectStore('uses', { keyPath: 'key' });
      },
    });
    return await use(database).finally(() => database.close());
  } catch {
    return undefined;
  }
}

export const cache: ResultCache = {
  get: (key) =>
    withDatabase(async (database) => {
      const use = await database.get('uses', key);
      if (use) await database.put('uses', { ...use, time: Date.now() });
      return database.get('values', key);
    }),
  put: (key, value, bytes) =>
    withDatabase(async (database) => {
      const transaction = database.transaction(['values', 'uses'], 'readwrite');
      const [values, uses] = [transaction.objectStore('values'), transaction.objectStore('uses')];
      async function store(): Promise<void> {
        await Promise.all([values.put(value, key), uses.put({ key, bytes, time: Date.now() })]);
        let total = 0;
        const newestFirst = (await uses.getAll()).sort((a, b) => b.time - a.time);
        const stale = newestFirst.filter((use, i) => (total += use.bytes) > MOST_BYTES || i >= MOST_ENTRIES);
        await Promise.all(stale.flatMap((use) => [values.delete(use.key), uses.delete(use.key)]));
      }
      await Promise.all([store(), transaction.done]);
    }),
};
