// File names that are safe on any system.

/** File systems allow 255 bytes, and a browser adds a suffix while it writes. */
const MAX_NAME_BYTES = 230;
/** Leaves room for the rest of the name that it goes in. */
const MAX_CHAPTER_BYTES = 120;
const RESERVED = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]|conin\$|conout\$) *(\.|$)/i;

function shortened(name: string, bytes: number): string {
  const extension = /\.\w{1,5}$/.exec(name)?.[0] ?? '';
  const stem = name.slice(0, name.length - extension.length);
  const { read } = new TextEncoder().encodeInto(stem, new Uint8Array(bytes - extension.length));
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
export function safeName(text: string, fallback = '_', bytes = MAX_NAME_BYTES): string {
  const name = shortened(safeText(text).replace(/^[.\s]+/, ''), bytes).replace(/[.\s]+$/, '');
  return RESERVED.test(name) ? `_${name}` : name || fallback;
}

/** The last part of a path from any system, which is all that a dropped file has. */
export const baseName = (path: string): string => path.replace(/.*[\\/]/s, '');

const EXTENSION = /(\.[^./\\]*)?$/;

export const withExtension = (name: string, extension: string): string =>
  name.replace(EXTENSION, () => `.${extension}`);

const TOKENS = /%(\d{0,2})d|%c|\{(?:n|title|date)\}/g;

interface About {
  readonly title?: string;
  readonly date?: Date;
  /** In minutes east of Greenwich. */
  readonly zone?: number;
}

/**
 * The name of one file of a split. `{n}`, `%d` or `%03d` is its number, `{title}` or `%c` its first chapter, and `{date}`
 * the day on which it was shot. With none of them, `-001` is added.
 */
export function numberedName(template: string, number: number, chapter: string, about: About = {}): string {
  const full = template.match(TOKENS) ? template : template.replace(EXTENSION, '-%03d$1');
  return full.replace(TOKENS, filling(number, chapter, about));
}

/** The name of a file that is alone, in which a per cent sign means nothing. */
export const filledName = (template: string, about: About): string =>
  template.replace(/\{(?:n|title|date)\}/g, (token) => filling(1, '', about)(token));

function filling(number: number, chapter: string, { title = '', date, zone = 0 }: About) {
  return (token: string, places = ''): string => {
    if (token === '{date}')
      return date ? new Date(date.getTime() + zone * 60_000).toISOString().slice(0, 10) : 'undated';
    if (token !== '%c' && token !== '{title}') return String(number).padStart(Number(places), '0');
    return safeName(token === '%c' ? chapter : chapter || title, String(number), MAX_CHAPTER_BYTES);
  };
}

/** Whether this is what `failedName` gives. */
export const isFailedName = (name: string): boolean => /\.failed(-\d+)?(\.[^.]*)?$/.test(name);

/** The first free name for a file that failed its check: `film.failed.mkv`, then `film.failed-2.mkv`. It is never hidden. */
export async function failedName(name: string, isTaken: (name: string) => boolean | Promise<boolean>): Promise<string> {
  for (let number = 1; ; number++) {
    const mark = number > 1 ? `.failed-${number}` : '.failed';
    const free = shortened(name.replace(/^\.+/, ''), MAX_NAME_BYTES).replace(EXTENSION, `${mark}$1`);
    if (!(await isTaken(free))) return free;
  }
}
