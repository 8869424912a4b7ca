import { UserError } from '../../platform/errors.ts';

/** The path, from the package's folder, of what the file `from` calls `name`. */
export function resolveInPackage(from: string, name: string): string {
  const parts = from.split('/').slice(0, -1);
  for (const part of name.split('/')) {
    const leaves = part === '' || /[\\:]/.test(part) || (part === '..' && parts.pop() === undefined);
    if (leaves) throw new UserError(`${JSON.stringify(name)} is not a file of the package.`);
    if (part !== '.' && part !== '..') parts.push(part);
  }
  return parts.join('/');
}
