import { rmSync } from 'node:fs';
import { readdir, realpath, rename, rm, stat, utimes } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { isUserError } from '../errors.ts';
import { byName, type Folder, isHidden, joinPath, type OutputFolder } from '../folders.ts';
import { explained, makeFolder } from './file-errors.ts';
import { openPath } from './input.ts';
import { createOutput } from './output.ts';

type Listing = Pick<Folder, 'paths' | 'warnings'>;

/** Follows links, but not round in a circle. */
async function list(root: string, { without = '', depth = Infinity }): Promise<Listing> {
  const skipped = without && (await realpath(without).catch(() => undefined));
  const paths: string[] = [];
  const warnings: string[] = [];

  async function walk(folder: string, above: readonly string[]): Promise<void> {
    const place = join(root, folder);
    const real = await explained('read', place, () => realpath(place));
    if (above.includes(real) || above.length >= depth || (folder && real === skipped)) return;
    for (const entry of await explained('read', place, () => readdir(place, { withFileTypes: true }))) {
      if (isHidden(entry.name)) continue;
      const path = joinPath(folder, entry.name);
      const target = entry.isSymbolicLink() ? await stat(join(root, path)).catch(() => undefined) : entry;
      if (target?.isFile()) paths.push(path);
      if (!target?.isDirectory()) continue;
      await walk(path, [...above, real]).catch((error: unknown) =>
        isUserError(error) ? warnings.push(error.message) : Promise.reject(error),
      );
    }
  }

  await walk('', []);
  return { paths: paths.sort(byName), warnings };
}

/**
 * Lists a folder, less the sub-folder `without`. A file, such as a disc image, counts as a folder that holds only
 * itself. `open` takes any path, so a template can name files outside.
 */
export async function openDirectory(given: string, without?: string): Promise<Folder & { readonly root: string }> {
  const isFile = !(await explained('read', given, () => stat(given))).isDirectory();
  const root = resolve(isFile ? dirname(given) : given);
  return {
    root,
    name: basename(root),
    parentName: basename(dirname(root)),
    ...(isFile ? { paths: [basename(given)], warnings: [] } : await list(root, { without })),
    open: (path) => openPath(resolve(root, path)),
    async listOther(folder, depth) {
      const { paths = [] } = await list(resolve(root, folder), { depth }).catch(() => ({ paths: undefined }));
      return paths.map((path) => `${folder}/${path}`);
    },
  };
}

/** A hidden file is a stage on the way to an output, and goes with the process. */
const stages = new Set<string>();
process.on('exit', () => stages.forEach((path) => rmSync(path, { force: true })));

export function outputDirectory(root: string): OutputFolder {
  const at = (path: string) => join(root, path);
  return {
    list: (folder) => readdir(at(folder)).catch(() => []),
    has: async (path) => (await stat(at(path)).catch(() => undefined))?.isFile() ?? false,
    open: (path) => openPath(at(path)),
    async create(path, { force }) {
      await explained('write', at(path), () => makeFolder(dirname(at(path))));
      if (isHidden(basename(path))) stages.add(at(path));
      return createOutput(at(path), { force, inputs: [] });
    },
    rename: (path, name) => explained('write', at(path), () => rename(at(path), join(dirname(at(path)), name))),
    remove: (path) => explained('write', at(path), () => rm(at(path), { force: true })),
    setModified: (path, time) => explained('write', at(path), () => utimes(at(path), new Date(), new Date(time))),
  };
}
