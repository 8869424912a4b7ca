import { existsSync } from 'node:fs';
import { readdir, readlink, realpath, stat, symlink, unlink } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import { type LibrarySettings, sortDownloads } from '../../batch/library.ts';
import { uniqueNames } from '../../platform/paths.ts';
import { isUserError, UserError } from '../../platform/errors.ts';
import { joinPath, nameOf } from '../../platform/folders.ts';
import { explained, makeFolder } from '../../platform/node/file-errors.ts';
import { openDirectory } from '../../platform/node/folders.ts';
import { printWarnings } from '../status.ts';
import { readManifest, writeManifest } from './manifest.ts';

export interface LinkOptions extends LibrarySettings {
  readonly flatten?: boolean;
  readonly dryRun?: boolean;
  readonly force?: boolean;
}

interface Stock {
  /** The paths of all that stays in the library. */
  readonly taken: string[];
  /** The files that its links lead to. */
  readonly targets: Set<string>;
  readonly broken: string[];
}

/** A link whose file cannot be looked at, for want of permission or of a network, may yet be whole. */
const isBroken = (path: string): Promise<boolean> =>
  stat(path).then(
    () => false,
    ({ code = '' }: NodeJS.ErrnoException) => ['ENOENT', 'ENOTDIR', 'ELOOP'].includes(code),
  );

async function takeStock(library: string, source: string): Promise<Stock> {
  const stock: Stock = { taken: [], targets: new Set(), broken: [] };
  async function walk(folder: string): Promise<void> {
    const place = join(library, folder);
    if ((await realpath(place)) === source) return;
    for (const entry of await explained('read', place, () => readdir(place, { withFileTypes: true }))) {
      const path = joinPath(folder, entry.name);
      const broken = entry.isSymbolicLink() && (await isBroken(join(library, path)));
      (broken ? stock.broken : stock.taken).push(path);
      if (entry.isDirectory()) await walk(path);
      if (entry.isSymbolicLink() && !broken) stock.targets.add(resolve(place, await readlink(join(library, path))));
    }
  }
  if (existsSync(library)) await walk('');
  return stock;
}

async function makeLink(target: string, path: string): Promise<void> {
  await explained('write', path, async () => {
    await makeFolder(dirname(path));
    await symlink(target, path);
  });
}

export async function linkLibrary(source: string, library: string, options: LinkOptions): Promise<void> {
  const { dryRun, flatten, force = false } = options;
  const folder = await openDirectory(source, library);
  const root = await realpath(folder.root);
  if (root === (await realpath(library).catch(() => undefined))) {
    throw new UserError('The library must be another folder than the source.');
  }
  const linked = await readManifest(library, force);
  const { finished, unfinished, small } = await sortDownloads(folder, options);
  const { taken, targets, broken } = await takeStock(library, root);
  printWarnings(folder.warnings);
  if (!dryRun) await explained('write', library, () => makeFolder(library));

  // First, so that their names are free again.
  for (const path of broken) {
    if (!dryRun) await explained('write', path, () => unlink(join(library, path)));
    console.log(`${dryRun ? 'Would remove' : 'Removed'} the broken link ${path}`);
  }

  const counts = { made: 0, known: 0, renamed: 0, failed: 0 };
  const unique = uniqueNames(taken);
  for (const path of finished) {
    const target = join(root, path);
    if (targets.has(target) || (linked.has(target) && !force)) {
      linked.add(target);
      counts.known++;
      continue;
    }
    const wanted = flatten ? nameOf(path) : path;
    const name = unique(wanted);
    try {
      if (!dryRun) await makeLink(target, join(library, name));
      console.log(`${dryRun ? 'Would link' : 'Linked'} ${name}${name === path ? '' : ` to ${path}`}`);
      linked.add(target);
      counts.made++;
      if (name !== wanted) counts.renamed++;
    } catch (error) {
      if (!isUserError(error)) throw error;
      console.error(error.message);
      counts.failed++;
    }
  }
  // A file that is deleted and then downloaded again is a new one.
  const remaining = [...linked].filter((path) => !path.startsWith(root + sep) || existsSync(path));
  if (!dryRun) await writeManifest(library, remaining);

  console.log(
    `${counts.made} ${dryRun ? 'to link' : 'linked'} (${counts.renamed} with a number added), ${counts.known} linked before, ` +
      `${unfinished.length} unfinished, ${small.length} too small, ${broken.length} broken${dryRun ? '' : ' and removed'}` +
      `${counts.failed > 0 ? `, ${counts.failed} failed` : ''}.`,
  );
  if (counts.failed > 0) process.exitCode = 1;
}
