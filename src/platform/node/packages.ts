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

/** Looks where Node would from `near`, from the working folder and from Reweave itself. The first of a name wins. */
export async function pluginPackages(near = '.'): Promise<PackageFiles[]> {
  const starts = [resolve(near, 'index.js'), resolve('index.js'), import.meta.url];
  const found = new Map<string, PackageFiles>();
  for (const modules of new Set(starts.flatMap((start) => createRequire(start).resolve.paths('plugin') ?? []))) {
    for (const name of await packageNames(modules)) {
      const files = found.has(name) ? undefined : await openPlugin(name, join(modules, name));
      if (files) found.set(name, files);
    }
  }
  return [...found.values()];
}
