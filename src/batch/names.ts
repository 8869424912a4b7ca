// Output names that are safe on any system, and stay inside the output folder.
import { joinPath, nameOf, parentOf } from '../platform/folders.ts';

/** File systems allow 255 bytes, and a browser adds a suffix while it writes. */
const MAX_NAME_BYTES = 230;
const RESERVED = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]|conin\$|conout\$) *(\.|$)/i;

function shortened(name: string): string {
  const extension = /\.\w{1,5}$/.exec(name)?.[0] ?? '';
  const stem = name.slice(0, name.length - extension.length);
  const { read } = new TextEncoder().encodeInto(stem, new Uint8Array(MAX_NAME_BYTES - extension.length));
  return stem.slice(0, read) + extension;
}

/** Text as a part of a name, still easy to read: "Who? Me: Part 1/2" gives "Who Me - Part 1-2". */
export const safeText = (text: string): string =>
  text
    .replace(/[\p{Cs}\u200e\u200f\u202a-\u202e\u2066-\u2069?*<>]/gu, '')
    .replace(/\p{Cc}+/gu, ' ')
    .replace(/(?<!\.)\.+[/\\]/g, '')
    .replace(/(?<! ) *: +/g, ' - ')
    .replace(/[:/\\|]/g, '-')
    .replaceAll('"', "'");

/** Text as the whole name of one file or folder. */
export function safeName(text: string): string {
  const name = shortened(safeText(text).replace(/^[.\s]+/, '')).replace(/[.\s]+$/, '');
  return RESERVED.test(name) ? `_${name}` : name || '_';
}

/** A path of folders and a name. Each argument is one of them, whatever it holds; empty ones are passed over. */
export const safePath = (...names: string[]): string => names.filter(Boolean).map(safeName).join('/');

/** The parts of a path that a user wrote, with either slash, less any that lead out of the folder. */
export const partsOf = (path: string): string[] => path.split(/[/\\]/).filter((part) => !/^[.\s]*$/.test(part));

/** How a file system that ignores case sees a path. */
export const folded = (path: string): string => path.normalize().toLowerCase();

/** Text as a regular expression that matches it. */
export const escaped = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');

/** Makes a function that gives each path as it is, or with " (1)", " (2)" and so on once it has been taken. */
export function uniqueNames(taken: Iterable<string> = []): (path: string) => string {
  const used = new Set([...taken].map(folded));
  const counts = new Map<string, number>();
  return (wanted) => {
    let path = wanted;
    let count = counts.get(folded(wanted)) ?? 0;
    while (used.has(folded(path))) {
      path = joinPath(parentOf(wanted), nameOf(wanted).replace(/(\.[^.]*)?$/, ` (${++count})$1`));
    }
    counts.set(folded(wanted), count);
    used.add(folded(path));
    return path;
  };
}
