// Gives a project the fonts that its subtitles use, and no others.
import type { Attachment } from '../../matroska/model.ts';
import type { InputFile } from '../../platform/files.ts';
import { listed } from '../../platform/words.ts';
import type { Input, OpenProject } from '../../project/project.ts';
import type { Recipe } from '../../project/schema.ts';
import type { InputSettings } from '../../project/schema/files.ts';
import { chooseTracks, type TrackPart } from '../../project/tracks.ts';
import { fontMimeType } from '../../sidecars/fonts/mime-type.ts';
import { isStyled } from '../../sidecars/subtitles/ass-styles.ts';
import { facesOf, type FontFile } from '../../sidecars/fonts/faces.ts';
import { type FontMatch, type FontPlace, matchFonts } from '../../sidecars/fonts/match.ts';
import { type FontStyle, FontUsage, type FontUse } from '../../sidecars/fonts/usage.ts';

export interface FontChoice {
  readonly matches: readonly FontMatch[];
  /** The files from the places, which are to be attached. */
  readonly added: readonly InputFile[];
  /** The recipe's `inputs`, set to keep the fonts in them that are used and no others. */
  readonly inputs: Recipe['inputs'];
  /** The names of those others. */
  readonly dropped: readonly string[];
  /** The recipe's own attachments that are fonts which nothing uses. */
  readonly unusedFiles: readonly string[];
  readonly warnings: readonly string[];
}

export interface FontSearch {
  /** Passes over the subtitles inside a video, whose lines take a pass over the whole file. */
  readonly quick?: boolean;
  readonly signal?: AbortSignal;
}

const MOST_SHOWN = 20;

export const describeStyle = ({ family, weight, italic }: FontStyle): string =>
  [family, weight === 400 ? '' : weight === 700 ? 'bold' : `weight ${weight}`, italic ? 'italic' : '']
    .filter(Boolean)
    .join(', ');

async function usesOf(parts: readonly TrackPart<Input>[], signal?: AbortSignal): Promise<FontUse[]> {
  const usage = new FontUsage();
  const decoder = new TextDecoder();
  for (const media of new Set(parts.map(({ input }) => input.media))) {
    const tracks = parts.filter(({ input }) => input.media === media).map(({ track }) => track);
    const readers = new Map(tracks.map((track) => [track.number, usage.script(decoder.decode(track.codecPrivate))]));
    for await (const { track, data } of (await media.on('stored')).packets({ tracks: [...readers.keys()], signal })) {
      readers.get(track)?.(decoder.decode(data));
    }
  }
  return usage.fonts;
}

function warningsOf(matches: readonly FontMatch[]): string[] {
  const missing = new Set(
    matches.filter(({ file, use }) => !file && use.characters.size > 0).map(({ use }) => use.family),
  );
  const lacking = matches.flatMap(({ use, file, lacks }) => {
    const shown = lacks.slice(0, MOST_SHOWN).join(' ') + (lacks.length > MOST_SHOWN ? ' …' : '');
    return lacks.length > 0 ? [`The font ${describeStyle(use)} (${file?.name}) has no glyph for ${shown}`] : [];
  });
  const [noun, verb] = missing.size > 1 ? ['fonts', 'were'] : ['font', 'was'];
  return [...(missing.size > 0 ? [`The ${noun} ${listed([...missing])} ${verb} not found.`] : []), ...lacking];
}

/** Old files give fonts all sorts of MIME types. One that cannot be read is not judged, and so stays. */
const isReadableFont = async (file: FontFile) =>
  fontMimeType(await file.read(0, Math.min(16, file.size))) !== undefined && (await facesOf(file)).length > 0;

async function fontsAmong<T extends FontFile>(files: readonly T[]): Promise<T[]> {
  const fonts: T[] = [];
  for (const file of files) if (await isReadableFont(file)) fonts.push(file);
  return fonts;
}

/** `stays` judges the fonts, and gives undefined for any other attachment, which is treated as before. */
function keeping(
  all: readonly Attachment[],
  before: InputSettings['attachments'],
  stays: (attachment: Attachment) => boolean | undefined,
): InputSettings['attachments'] {
  const { except = [], once } = before || {};
  // Attachments are numbered from 1.
  const wasKept = ({ name }: Attachment, place: number) =>
    before !== false && !except.includes(name) && !except.includes(place + 1);
  return { once, except: all.flatMap((each, place) => ((stays(each) ?? wasKept(each, place)) ? [] : [place + 1])) };
}

/** Undefined if the project keeps no styled subtitles. What it already holds is tried before the `places`. */
export async function chooseFonts(
  { recipe, sequences, files }: Pick<OpenProject, 'recipe' | 'sequences' | 'files'>,
  places: readonly FontPlace[],
  { quick, signal }: FontSearch = {},
): Promise<FontChoice | undefined> {
  const styled = chooseTracks(recipe, sequences)
    .tracks.flatMap(({ keep, parts }) => (keep ? parts : []))
    .filter((part) => part !== undefined)
    .filter(({ input, track }) => isStyled(track) && !(quick && input.media.format === 'matroska'));
  if (styled.length === 0) return undefined;
  const names = recipe.attachments?.map(({ file }) => file) ?? [];
  const attached = await Promise.all(names.map((name) => files.open(name)));
  const own = await fontsAmong(attached);
  const inherited = await fontsAmong(sequences.flat().flatMap(({ media }) => media.attachments));
  const present = [...own, ...inherited];
  const matches = await matchFonts(await usesOf(styled, signal), [async () => present, ...places], signal);
  const used = new Set(matches.flatMap(({ file }) => file ?? []));
  const stays = (attachment: Attachment) => (inherited.includes(attachment) ? used.has(attachment) : undefined);
  const inputs = { ...recipe.inputs };
  for (const { name, media } of sequences.flat()) {
    if (!media.attachments.some((attachment) => inherited.includes(attachment))) continue;
    inputs[name] = { ...inputs[name], attachments: keeping(media.attachments, inputs[name]?.attachments, stays) };
  }
  return {
    matches,
    added: [...used].filter((file): file is InputFile => !present.some((other) => other === file)),
    inputs,
    dropped: inherited.filter((font) => !used.has(font)).map(({ name }) => name),
    unusedFiles: names.filter((_, i) => own.includes(attached[i]) && !used.has(attached[i])),
    warnings: warningsOf(matches),
  };
}
