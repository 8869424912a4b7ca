import { mkdir, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { DiskFullError, UserError } from '../errors.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'a part of its path is a file, not a folder',
  EEXIST: 'a file is in the way',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EROFS: 'the disk is read-only',
  EFBIG: 'the file is too large for this disk',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links go round in a circle',
  EMFILE: 'too many files are open',
  ENFILE: 'too many files are open on this computer',
  EBUSY: 'another program is using it',
  ESTALE: 'the network disk has lost track of it',
  EIO: 'the disk reported an error',
};

/** Words the failure of a file operation for the user. */
export function explain(verb: 'read' | 'write' | 'use', path: string, error: unknown): unknown {
  const { code = '', errno = 0 } = error as NodeJS.ErrnoException;
  const cause = CAUSES[code] ?? getSystemErrorMap().get(errno)?.[1];
  const Kind = code === 'ENOSPC' || code === 'EDQUOT' ? DiskFullError : UserError;
  return cause ? new Kind(`Cannot ${verb} ${path}: ${cause}.`) : error;
}

/** For a failure that was not expected where it happened. Others than those of a file come back as they are. */
export function explainAny(error: unknown): unknown {
  const { path, syscall } = (error ?? {}) as NodeJS.ErrnoException;
  return path && syscall ? explain('use', path, error) : error;
}

export async function explained<T>(verb: 'read' | 'write', path: string, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    throw explain(verb, path, error);
  }
}

/** With those above it. Node's own `recursive` reports most failures, a read-only disk too, as "no such file". */
export async function makeFolder(path: string): Promise<void> {
  if ((await stat(path).catch(() => undefined))?.isDirectory()) return;
  if (dirname(path) !== path) await makeFolder(dirname(path));
  await mkdir(path).catch(async (error: NodeJS.ErrnoException) => {
    // Another job may have made it meanwhile.
    if (error.code !== 'EEXIST' || !(await stat(path)).isDirectory()) throw error;
  });
}
