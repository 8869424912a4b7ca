import { readdir, readFile, stat } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import type { PackageFiles } from '../host.ts';

const entriesOf = (folder: string): Promise<string[]> => readdir(folder).catch(() => []);

async function packageNames(modules: string): Promise<string[]> {
  const named = (await entriesOf(modules)).map(async (entry) =>
    entry.startsWith('@') ? (await entriesOf(join(modules, entry))).map((name) => `${entry}/${name}`) : [entry],
  );
  return (await Promise.all(named)).flat().sort();
}

async function openPlugin(name: string, folder: string): Promise<PackageFiles | undefined> {
  const manifest = join(folder, 'package.json');
  try {
    const { reweave } = JSON.parse(new TextDecoder().decode(await readFile(manifest)));
    if (reweave === undefined) return undefined;
    const read = (path: string) => readFile(join(folder, path)).catch(() => undefined);
    return { name, stamp: `${folder} ${(await stat(manifest)).mtimeMs}`, read };
  } catch {
    return undefined;
  }
}

/** A folder has hundreds of packages, so it is read again only when it has changed. */
const scanned = new Map<string, Promise<PackageFiles[]>>();

async function scan(modules: string): Promise<PackageFiles[]> {
  const found: PackageFiles[] = [];
  for (const name of await packageNames(modules)) {
    const files = await openPlugin(name, join(modules, name));
    if (files) found.push(files);
  }
  return found;
}

async function pluginsIn(modules: string): Promise<PackageFiles[]> {
  const key = `${modules} ${(await stat(modules).catch(() => undefined))?.mtimeMs}`;
  if (!scanned.has(key)) scanned.set(key, scan(modules));
  return scanned.get(key) as Promise<PackageFiles[]>;
}

/** Looks where Node would from `near`, from the working folder and from Reweave itself. The first of a name wins. */
export async function pluginPackages(near = '.'): Promise<PackageFiles[]> {
  const starts = [resolve(near, 'index.js'), resolve('index.js'), import.meta.url];
  const found = new Map<string, PackageFiles>();
  for (const modules of new Set(starts.flatMap((start) => createRequire(start).resolve.paths('plugin') ?? []))) {
    for (const files of await pluginsIn(modules)) if (!found.has(files.name)) found.set(files.name, files);
  }
  return [...found.values()];
}
