// Output paths that differ from each other, and stay inside the output folder.
import { safeName } from './file-names.ts';
import { joinPath, nameOf, parentOf } from './folders.ts';

/** A path of folders and a name. Each argument is one of them, whatever it holds; empty ones are passed over. */
export const safePath = (...names: string[]): string =>
  names
    .filter(Boolean)
    .map((name) => safeName(name))
    .join('/');

/** The parts of a path that a user wrote, with either slash, less any that lead out of the folder. */
export const partsOf = (path: string): string[] => path.split(/[/\\]/).filter((part) => !/^[.\s]*$/.test(part));

/** How a file system that ignores case sees a path. */
export const folded = (path: string): string => path.normalize().toLowerCase();

/** Text as a regular expression that matches it. */
export const escaped = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');

/** As in "Film (1).mkv". */
export const withNumber = (path: string, number: number): string =>
  joinPath(parentOf(path), nameOf(path).replace(/(\.[^.]*)?$/, ` (${number})$1`));

/** Makes a function that gives each path as it is, or with " (1)", " (2)" and so on once it has been taken. */
export function uniqueNames(taken: Iterable<string> = []): (path: string) => string {
  const used = new Set([...taken].map(folded));
  const counts = new Map<string, number>();
  return (wanted) => {
    let path = wanted;
    let count = counts.get(folded(wanted)) ?? 0;
    while (used.has(folded(path))) path = withNumber(wanted, ++count);
    counts.set(folded(wanted), count);
    used.add(folded(path));
    return path;
  };
}
