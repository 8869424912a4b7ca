import { DiskFullError, UserError } from '../errors.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'no such file or folder',
  EEXIST: 'a file is in the way',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EROFS: 'the disk is read-only',
  EFBIG: 'the file is too large for this disk',
  ENAMETOOLONG: 'the name is too long',
  EIO: 'the disk reported an error',
};

/** Words the failure of a file operation for the user. */
export function explain(verb: 'read' | 'write', path: string, error: unknown): unknown {
  const { code = '' } = error as NodeJS.ErrnoException;
  const Kind = code === 'ENOSPC' || code === 'EDQUOT' ? DiskFullError : UserError;
  return CAUSES[code] ? new Kind(`Cannot ${verb} ${path}: ${CAUSES[code]}.`) : error;
}

export async function explained<T>(verb: 'read' | 'write', path: string, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    throw explain(verb, path, error);
  }
}
