import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { access, constants, open, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { UserError } from '../errors.ts';
import type { OutputFile } from '../files.ts';
import { explained } from './file-errors.ts';

export interface OutputRules {
  /** Allows replacing an existing file. */
  readonly force: boolean;
  /** The paths that the job reads, which are never replaced. */
  readonly inputs: readonly string[];
}

const unfinished = new Set<string>();
process.on('exit', () => unfinished.forEach((path) => rmSync(path, { force: true })));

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

/** Writes to a hidden file beside `path`, and renames it on commit. */
export async function createOutput(path: string, rules: OutputRules): Promise<OutputFile> {
  await checkOutput(path, rules);
  const temporary = join(dirname(path), `.reweave-${randomUUID()}.part`);
  const handle = await explained('write', path, () => open(temporary, 'wx'));
  unfinished.add(temporary);
  return {
    name: basename(path),
    write: (offset, bytes) =>
      explained('write', path, async () => {
        for (let done = 0; done < bytes.length;) {
          done += (await handle.write(bytes, done, bytes.length - done, offset + done)).bytesWritten;
        }
      }),
    commit: () =>
      explained('write', path, async () => {
        await handle.close();
        // Another program may have taken the name during a long job.
        await checkOutput(path, rules);
        await rename(temporary, path);
        unfinished.delete(temporary);
      }),
    async discard() {
      await handle.close();
      await rm(temporary, { force: true });
      unfinished.delete(temporary);
    },
  };
}
