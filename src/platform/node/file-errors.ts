import { UserError } from '../errors.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'no such file or folder',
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

/** Runs a file operation, and words its failure for the user. */
export async function explained<T>(verb: 'read' | 'write', path: string, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
    throw cause ? new UserError(`Cannot ${verb} ${path}: ${cause}.`) : error;
  }
}
