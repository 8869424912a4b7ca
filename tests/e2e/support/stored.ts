// Puts a browser's storage in the state that a release left it in.
import { readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { readStored, storedPath } from '../../stored/releases.ts';
import { addToPicked } from './folders.ts';

/** Keys that start with `$` stand for what JSON lacks. tests/stored/README.md lists them. */
interface Marked {
  $file?: string;
  text?: string;
  $copy?: string;
  $folder?: string;
  from?: string;
  $map?: [string, unknown][];
  $bytes?: number[];
  $bigint?: string;
}

/** Runs in the page. `copies` has the bytes of each `$copy`, and `folders` the name of each `$folder`. */
async function makeDatabases({
  json,
  copies,
  folders,
}: {
  json: string;
  copies: Record<string, number[]>;
  folders: string[];
}) {
  const root = await navigator.storage.getDirectory();
  const handles = await Promise.all(folders.map((name) => root.getDirectoryHandle(name, { create: true })));
  function revive(_: string, value: Marked | null) {
    if (value?.$file) return new File([value.text ?? ''], value.$file);
    if (value?.$copy) return new File([Uint8Array.from(copies[value.$copy])], value.$copy.replace(/.*\//, ''));
    if (value?.$folder) return handles[folders.indexOf(value.$folder)];
    if (value?.$map) return new Map(value.$map);
    if (value?.$bigint) return BigInt(value.$bigint);
    return value?.$bytes ? Uint8Array.from(value.$bytes) : value;
  }
  for (const { name, version, stores } of JSON.parse(json, revive)) {
    const request = indexedDB.open(name, version);
    request.onupgradeneeded = () => {
      for (const { name, keyPath, records } of stores) {
        const store = request.result.createObjectStore(name, { keyPath });
        for (const { key, value } of records) store.put(value, key);
      }
    };
    await new Promise((done) => (request.onsuccess = done));
    request.result.close();
  }
}

/** Replaces the open studio's databases with those in a release's `files`, and loads it again. */
export async function restoreStorage(page: Page, release: string, ...files: string[]): Promise<void> {
  const address = page.url();
  // A page of the same origin that opens no database itself.
  await page.route('**/blank', (route) =>
    route.fulfill({ contentType: 'text/html', body: '<link rel=icon href=icon.svg>' }),
  );
  await page.goto(new URL('blank', address).href);
  await page.evaluate(async () => {
    for (const { name = '' } of await indexedDB.databases()) indexedDB.deleteDatabase(name);
  });
  for (const file of files) {
    const json = readStored(release, file);
    const copies: Record<string, number[]> = {};
    const folders = new Map<string, string>();
    JSON.parse(json, (_, value: Marked | null) => {
      if (value?.$copy) copies[value.$copy] = [...readFileSync(storedPath(release, value.$copy))];
      if (value?.$folder && value.from) folders.set(value.$folder, storedPath(release, value.from));
      return value;
    });
    for (const [name, root] of folders) await addToPicked(page, root, name);
    await page.evaluate(makeDatabases, { json, copies, folders: [...folders.keys()] });
  }
  await page.goto(address);
}
