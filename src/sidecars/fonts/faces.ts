// What a font file holds, as a subtitle renderer sees it.
import type { Font } from 'fontkit';
import type { Attachment } from '../../matroska/model.ts';
import { importOnce } from '../../platform/import-once.ts';
import { folded } from '../../platform/paths.ts';

/** A file or an attachment. */
export type FontFile = Pick<Attachment, 'name' | 'size' | 'read'>;

export interface Face {
  /** Folded, in every language that the font has. */
  readonly families: readonly string[];
  /** The full and PostScript names, which ask for this very face. */
  readonly names: readonly string[];
  readonly weight: number;
  readonly italic: boolean;
}

/** The tables that fontkit reads but does not declare. */
type Tables = Font & {
  readonly name?: { readonly records: Partial<Record<string, Record<string, unknown>>> };
  readonly head?: { readonly macStyle: { readonly bold: boolean; readonly italic: boolean } };
};

const MAX_FONT_BYTES = 2 ** 28;
/** Symbol fonts keep their characters up here, and renderers look for them there. */
const SYMBOL_BLOCK = 0xf000;

const importFontkit = importOnce(() => import('fontkit'));

/** None if it is no font, or is damaged. fontkit parses on demand, so `use` may throw too. */
async function readFonts<T>(file: FontFile, use: (font: Tables) => T): Promise<T[]> {
  if (file.size > MAX_FONT_BYTES) return [];
  const [{ create }, bytes] = await Promise.all([importFontkit(), file.read(0, file.size)]);
  try {
    const opened = create(bytes as Parameters<typeof create>[0]);
    return ('fonts' in opened ? opened.fonts : [opened]).map(use);
  } catch {
    return [];
  }
}

function faceOf(font: Tables): Face {
  const namesOf = (...keys: string[]) =>
    keys
      .flatMap((key) => Object.values(font.name?.records[key] ?? {}))
      .flatMap((name) => (typeof name === 'string' ? [folded(name.trim())] : []));
  const metrics: Font['OS/2'] | undefined = font['OS/2'];
  const style = font.head?.macStyle;
  const weight = metrics?.usWeightClass || (style?.bold ? 700 : 400);
  return {
    families: namesOf('fontFamily'),
    names: namesOf('fullName', 'postscriptName'),
    // Some old fonts count from 1 to 9.
    weight: weight < 10 ? 100 * weight : weight,
    italic: Boolean(metrics?.fsSelection.italic || style?.italic),
  };
}

const known = new WeakMap<FontFile, Promise<Face[]>>();

/** A collection has several faces, and what cannot be read has none. Each file is read once. */
export function facesOf(file: FontFile): Promise<Face[]> {
  const faces = known.get(file) ?? readFonts(file, faceOf);
  known.set(file, faces);
  return faces;
}

/** The characters that one face of a file cannot draw. */
export async function lackedBy(file: FontFile, face: number, characters: Iterable<string>): Promise<string[]> {
  const lacks = (font: Font, point: number) =>
    !font.hasGlyphForCodePoint(point) && !(point < 256 && font.hasGlyphForCodePoint(SYMBOL_BLOCK + point));
  const lacked = await readFonts(file, (font) =>
    [...characters].filter((each) => lacks(font, each.codePointAt(0) ?? 0)),
  );
  return lacked[face] ?? [...characters];
}
