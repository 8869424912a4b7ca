// The Tracks workspace's work, as IndexedDB keeps it.
import type { DBSchema } from 'idb';
import { withExtension } from '../../platform/file-names.ts';
import { lazyDatabase } from '../state/database.ts';
import type { KeptFile } from '../state/kept-files.ts';
import type { Draft } from './draft.ts';

/** By the names that the draft uses. */
export type KeptFiles = ReadonlyMap<string, KeptFile>;

interface Schema extends DBSchema {
  desks: { key: string; value: { key: string; saved: number; draft: Draft } };
  /** Apart from the draft, since the browser copies files each time that they are stored. */
  files: { key: string; value: KeptFiles };
}

/** Each tab stores a desk of its own, so that none writes over another's. Older ones than these are dropped. */
const MOST_DESKS = 8;
const TAB_KEY = 'reweave-desk';

/** New for each page, as a duplicated tab inherits the session's storage. */
const ownKey = crypto.randomUUID();

const open = lazyDatabase<Schema>('reweave-tracks', { desks: 'key', files: null });

/** The names of the files that a draft needs, or may need beside those. */
export function namesUsedBy({ sources, attachments, chapterFile }: Draft): string[] {
  const names = [...sources.map(({ name }) => name), ...attachments.map(({ file }) => file)];
  const companions = names.filter((name) => /\.idx$/i.test(name)).map((name) => withExtension(name, 'sub'));
  return [...names, ...companions, ...(chapterFile ? [chapterFile.name] : [])];
}

/** Leave `files` out if they are the same as last time. */
export async function storeDesk(draft: Draft, files?: KeptFiles): Promise<void> {
  const both = (await open()).transaction(['desks', 'files'], 'readwrite');
  await Promise.all([
    files && both.objectStore('files').put(files, ownKey),
    both.objectStore('desks').put({ key: ownKey, saved: Date.now(), draft }),
    both.done,
  ]);
  sessionStorage.setItem(TAB_KEY, ownKey);
}

/** This tab's desk from before a reload, or else the latest of any tab. */
export async function loadDesk(): Promise<{ draft: Draft; files: KeptFiles } | undefined> {
  const db = await open();
  const desks = (await db.getAll('desks')).sort((a, b) => b.saved - a.saved);
  const desk = desks.find(({ key }) => key === sessionStorage.getItem(TAB_KEY)) ?? desks.at(0);
  const files = desk && (await db.get('files', desk.key));
  for (const { key } of desks.slice(MOST_DESKS)) await Promise.all([db.delete('desks', key), db.delete('files', key)]);
  return desk && { draft: desk.draft, files: files ?? new Map() };
}
