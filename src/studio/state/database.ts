import { type DBSchema, type IDBPDatabase, openDB, type StoreNames } from 'idb';

/** Gives a function that opens an IndexedDB database on first use. `stores` has the key path of each, or null. */
export function lazyDatabase<Schema extends DBSchema>(
  name: string,
  stores: Record<StoreNames<Schema> & string, string | null>,
): () => Promise<IDBPDatabase<Schema>> {
  let database: Promise<IDBPDatabase<Schema>> | undefined;
  function upgrade(created: IDBPDatabase<Schema>): void {
    for (const store of Object.keys(stores) as (keyof typeof stores)[]) {
      created.createObjectStore(store, { keyPath: stores[store] });
    }
  }
  return () => (database ??= openDB<Schema>(name, 1, { upgrade }));
}
