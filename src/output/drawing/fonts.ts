// The fonts that text subtitles are drawn with.
import type { Attachment, Track } from '../../matroska/model.ts';
import { fileFromBytes } from '../../platform/files.ts';
import { importOnce } from '../../platform/import-once.ts';
import { folded } from '../../platform/paths.ts';
import { listed } from '../../platform/words.ts';
import type { OpenProject } from '../../project/project.ts';
import { attachmentFrom } from '../../sidecars/attachments.ts';
import { facesOf, type FontFile, lackedBy } from '../../sidecars/fonts/faces.ts';
import { type FontPlace, matchFonts } from '../../sidecars/fonts/match.ts';
import { fontMimeType } from '../../sidecars/fonts/mime-type.ts';
import { FontUsage } from '../../sidecars/fonts/usage.ts';
import { isStyled } from '../../sidecars/subtitles/ass-styles.ts';
import { storedText } from '../../sidecars/subtitles/cues.ts';
import type { Cues } from './drawer.ts';
import { plainEvent, plainHeader } from './plain-text.ts';
import { hasSystemFonts } from './system-text.ts';

export interface Fonts {
  readonly files: readonly FontFile[];
  /** The family that stands in for a missing font or letter, in place of the built-in one. */
  readonly fallback?: string;
}

export const BUILT_IN_FAMILY = 'liberation sans';
/** The built-in font has the measures of these. */
const LOOKALIKES = /^(liberation sans|arial|helvetica|sans-serif)$/;
const MOST_FONT_BYTES = 512 * 2 ** 20;
const MOST_LETTERS_SHOWN = 8;

const importLibass = importOnce(() => import('#libass'));

export const builtInFont = async (): Promise<FontFile> =>
  fileFromBytes(BUILT_IN_FAMILY, await (await importLibass()).readBuiltInFont());

export const someLetters = (letters: readonly string[]): string =>
  letters.slice(0, MOST_LETTERS_SHOWN).join(' ') + (letters.length > MOST_LETTERS_SHOWN ? ' …' : '');

/** Those of every input, and those that the recipe attaches. */
export async function attachedFonts({ recipe, sequences, files }: OpenProject): Promise<FontFile[]> {
  const added = (recipe.attachments ?? []).map(async (each) => attachmentFrom(await files.open(each.file), each));
  const all: Attachment[] = [
    ...(await Promise.all(added)),
    ...sequences.flat().flatMap(({ media }) => media.attachments),
  ];
  const fonts: FontFile[] = [];
  let room = MOST_FONT_BYTES;
  for (const file of all) {
    if (file.size > room || !fontMimeType(await file.read(0, Math.min(file.size, 16)))) continue;
    fonts.push(file);
    room -= file.size;
  }
  return fonts;
}

interface StandIn {
  readonly file?: FontFile;
  readonly family?: string;
  readonly lacks: readonly string[];
}

/** The first upright font that has all the letters, or else the one that has most. Those without serifs come first. */
async function standInFor(
  letters: readonly string[],
  places: readonly FontPlace<FontFile>[],
  signal: AbortSignal,
): Promise<StandIn> {
  const rank = ({ name }: FontFile) => (/bold|light|thin|black|mono|cond/i.test(name) ? 2 : /sans/i.test(name) ? 0 : 1);
  let best: StandIn = { lacks: letters };
  for (const place of places) {
    for (const file of best.lacks.length > 0 ? (await place([])).toSorted((a, b) => rank(a) - rank(b)) : []) {
      signal.throwIfAborted();
      const face = (await facesOf(file)).at(0);
      const lacks = face && !face.italic ? await lackedBy(file, 0, letters) : letters;
      if (lacks.length < best.lacks.length) best = { file, family: face?.families[0], lacks };
      if (lacks.length === 0) break;
    }
  }
  return best;
}

/** Adds to the attached fonts those from `places` that a track's cues need, and says what none of them has. */
export async function findFonts(
  { header, label }: { header: Track; label: string },
  cues: Cues,
  { attached, places }: { attached: readonly FontFile[]; places: readonly FontPlace[] },
  signal: AbortSignal,
): Promise<Fonts & { warnings: string[] }> {
  const styled = isStyled(header);
  if (!styled && hasSystemFonts()) return { files: attached, warnings: [] };
  const usage = new FontUsage();
  const read = usage.script(styled ? storedText(header.codecPrivate) : plainHeader(1));
  cues.forEach(({ data }, order) => read(styled ? storedText(data) : plainEvent(order, data, header.codecId)));

  const builtIn = await builtInFont();
  const own = async () => [builtIn, ...attached];
  // The built-in font has no bold or italic of its own, and a system's copy of it would make machines differ.
  const isBuiltIn = ({ family }: { family: string }) => folded(family) === BUILT_IN_FAMILY;
  const matches = await matchFonts(
    usage.fonts.filter((use) => !isBuiltIn(use)),
    [own, ...places],
    signal,
  );
  const letters = new Set([
    ...usage.fonts.filter(isBuiltIn).flatMap(({ characters }) => [...characters]),
    ...matches.flatMap(({ use, file, lacks }) => (file ? lacks : [...use.characters])),
  ]);
  const lacked = await lackedBy(builtIn, 0, letters);
  const standIn = await standInFor(lacked, [own, ...places], signal);

  const unmatched = matches.filter(({ file, use }) => !file && use.characters.size > 0).map(({ use }) => use.family);
  const missing = [...new Set(unmatched)].filter((family) => !LOOKALIKES.test(folded(family)));
  const [noun, verb] = missing.length > 1 ? ['fonts', 'were'] : ['font', 'was'];
  const warnings = [
    missing.length > 0 &&
      `${label} uses the ${noun} ${listed(missing)}, which ${verb} not found, so another stands in.`,
    standIn.lacks.length > 0 &&
      `${label} has letters (${someLetters(standIn.lacks)}) that are in none of the fonts at hand. Add a font that has them.`,
  ];
  const found = [...matches, standIn].flatMap(({ file }) => (file && file !== builtIn ? [file] : []));
  return {
    files: [...new Set([...attached, ...found])],
    fallback: standIn.family,
    warnings: warnings.filter((warning) => warning !== false),
  };
}
