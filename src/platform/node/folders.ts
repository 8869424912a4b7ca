import { mkdir, readdir, realpath, rename, rm, stat, utimes } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { isUserError } from '../errors.ts';
import type { FileRef } from '../files.ts';
import { byName, type Folder, isHidden, joinPath, type OutputFolder } from '../folders.ts';
import { explained } from './file-errors.ts';
import { openPath } from './input.ts';
import { createOutput } from './output.ts';

/**
 * Lists a folder, following links. A file, such as a disc image, counts as a folder that holds only itself.
 * `open` takes any path, so a template can name files outside. The folder `without` is passed over.
 */
export async function openDirectory(given: string, without?: string): Promise<Folder & { readonly root: string }> {
  const isFile = !(await explained('read', given, () => stat(given))).isDirectory();
  const root = resolve(isFile ? dirname(given) : given);
  const skipped = without && (await realpath(without).catch(() => undefined));
  const paths = isFile ? [basename(given)] : [];
  const warnings: string[] = [];

  async function walk(folder: string, above: readonly string[]): Promise<void> {
    const place = join(root, folder);
    const real = await explained('read', place, () => realpath(place));
    if (above.includes(real) || (folder && real === skipped)) return;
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

  if (!isFile) await walk('', []);
  return {
    root,
    name: basename(root),
    paths: paths.sort(byName),
    warnings,
    open: (path) => openPath(resolve(root, path)),
  };
}

const pathsOf = (ref: FileRef): string[] =>
  'path' in ref ? [ref.path] : 'parts' in ref ? ref.parts.flatMap((part) => pathsOf(part.ref)) : [];

export function outputDirectory(root: string): OutputFolder {
  const at = (path: string) => join(root, path);
  return {
    list: (folder) => readdir(at(folder)).catch(() => []),
    open: (path) => openPath(at(path)),
    async create(path, { force, inputs }) {
      await explained('write', at(path), () => mkdir(dirname(at(path)), { recursive: true }));
      return createOutput(at(path), { force, inputs: inputs.flatMap(({ ref }) => pathsOf(ref)) });
    },
    rename: (path, name) => explained('write', at(path), () => rename(at(path), join(dirname(at(path)), name))),
    remove: (path) => explained('write', at(path), () => rm(at(path), { force: true })),
    setModified: (path, time) => explained('write', at(path), () => utimes(at(path), new Date(), new Date(time))),
  };
}
