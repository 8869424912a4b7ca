import { closeSync, existsSync, openSync, writeSync } from 'node:fs';
import { access, constants, readdir, rename, rm, stat, statfs } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { UserError } from '../errors.ts';
import { failedName } from '../file-names.ts';
import { LARGEST_WRITE, type OutputFile, type WorkFolder } from '../files.ts';
import { explained, makeFolder } from './file-errors.ts';
import { openPath } from './input.ts';
import { claimFolder, UNFINISHED } from './work.ts';

export interface OutputRules {
  /** Allows replacing an existing file. */
  readonly force: boolean;
  /** The paths that the job reads, which are never replaced. */
  readonly inputs: readonly string[];
}

/** Throws unless `path` may be written. */
export async function checkOutput(path: string, { force, inputs }: OutputRules): Promise<void> {
  const identify = (file: string) => stat(file, { bigint: true }).catch(() => undefined);
  const existing = await identify(path);
  if (!existing) return explained('write', path, () => access(dirname(path), constants.W_OK));
  if (!existing.isFile()) throw new UserError(`Cannot write ${path}: it is not a file.`);
  for (const input of await Promise.all(inputs.map(identify))) {
    if (input?.ino === existing.ino && input.dev === existing.dev) {
      throw new UserError(`${path} is also an input, so choose another name for the output.`);
    }
  }
  if (!force) throw new UserError(`${path} already exists; add --force to replace it.`);
}

/** A split keeps all its files unfinished until the last is whole, and a process may have few descriptors. */
const MOST_OPEN = 32;
/** By path. The one that was written to last comes last. */
const descriptors = new Map<string, number>();

function close(path: string): void {
  const descriptor = descriptors.get(path);
  descriptors.delete(path);
  if (descriptor !== undefined) closeSync(descriptor);
}

function descriptorOf(path: string, flags = 'r+'): number {
  const descriptor = descriptors.get(path) ?? openSync(path, flags);
  descriptors.delete(path);
  descriptors.set(path, descriptor);
  if (descriptors.size > MOST_OPEN) close([...descriptors.keys()][0]);
  return descriptor;
}

/** Writes to `temporary`, and on commit moves that to `path`. Messages name the file `shown`. */
async function createFile(temporary: string, path: string, shown: string): Promise<OutputFile> {
  const name = basename(path);
  let isOpen = true;
  function finish(): void {
    if (isOpen) close(temporary);
    isOpen = false;
  }
  await explained('write', shown, () => descriptorOf(temporary, 'w'));
  return {
    name,
    write: (offset, bytes) =>
      explained('write', shown, () => {
        if (!isOpen) throw new Error(`${name} was written to after it was closed.`);
        const descriptor = descriptorOf(temporary);
        // The system's cache takes a piece sooner than another thread could be woken for it.
        for (let done = 0; done < bytes.length;) {
          const length = Math.min(bytes.length - done, LARGEST_WRITE);
          done += writeSync(descriptor, bytes, done, length, offset + done);
        }
      }),
    commit: (check) =>
      explained('write', shown, async () => {
        finish();
        await check?.({ ...(await openPath(temporary)), name });
        await rename(temporary, path);
      }),
    async setAside() {
      const kept = await failedName(name, (each) => existsSync(join(dirname(path), each)));
      await rename(temporary, join(dirname(path), kept));
      return kept;
    },
    async discard() {
      await explained('write', shown, finish).catch(() => undefined);
      await rm(temporary, { force: true });
    },
  };
}

async function freeBytesIn(folder: string): Promise<number | undefined> {
  const { blocks = 0, bavail = 0, bsize = 0 } = (await statfs(folder).catch(() => undefined)) ?? {};
  // Some network and virtual disks report no size at all.
  return blocks > 0 ? bavail * bsize : undefined;
}

async function openWork(parent: string, key: string, shown: string): Promise<WorkFolder> {
  const at = (name: string) => join(parent, key, name);
  await explained('write', shown, () => makeFolder(at('')));
  const entries = await readdir(parent, { withFileTypes: true });
  return {
    names: await readdir(at('')),
    hasOtherWork: entries.some((entry) => entry.isDirectory() && entry.name !== key),
    open: (name) => openPath(at(name)),
    create: (name) => createFile(at(name + UNFINISHED), at(name), shown),
    remove: (name) => rm(at(name), { force: true }),
    freeBytes: () => freeBytesIn(parent),
  };
}

/** Writes in a hidden folder beside `path`, and moves the file into place on commit. */
export async function createOutput(path: string, rules: OutputRules): Promise<OutputFile> {
  await checkOutput(path, rules);
  const claim = claimFolder(path);
  const file = await createFile(join(claim.folder, `output${UNFINISHED}`), path, path).catch((error: unknown) => {
    claim.release();
    throw error;
  });
  return {
    ...file,
    freeBytes: () => freeBytesIn(claim.folder),
    work: (key) => openWork(claim.folder, key, path),
    async commit(check) {
      await file.commit(async (written) => {
        await check?.(written);
        // Another program may have taken the name during a long job.
        await checkOutput(path, rules);
      });
      claim.release(true);
    },
    discard: () => file.discard().finally(() => claim.release()),
  };
}
