// Gives a mux the fonts that its subtitles use, and no others.
import type { Attachment, Track } from '../../matroska/model.ts';
import { isMatroska } from '../../matroska/reader.ts';
import type { ReadingEnvironment } from '../../dialects/mkvmerge/environment.ts';
import { type OpenInput, openInput, selects } from '../../dialects/mkvmerge/inputs.ts';
import type { MuxInput, MuxPlan } from '../../dialects/mkvmerge/plan.ts';
import type { InputFile } from '../../platform/files.ts';
import { fontMimeType } from '../../sidecars/fonts.ts';
import { sidecarKind } from '../../sidecars/kind.ts';
import { listed } from '../../platform/words.ts';
import { facesOf, type FontFile } from './faces.ts';
import { type FontMatch, type FontPlace, matchFonts } from './match.ts';
import { type FontStyle, FontUsage, type FontUse } from './usage.ts';

export interface FontChoice {
  readonly matches: readonly FontMatch[];
  /** The files from the places, which are to be attached. */
  readonly added: readonly InputFile[];
  /** For each input, the places, from 0, of the fonts in it that are used and those that are not. */
  readonly inherited: readonly { readonly used: readonly number[]; readonly unused: readonly number[] }[];
  /** The plan's own attachments that are fonts which nothing uses. */
  readonly unusedFiles: readonly string[];
  readonly warnings: readonly string[];
}

const MOST_SHOWN = 20;

export const isStyled = ({ codecId }: Track): boolean => /^S_(TEXT\/)?(ASS|SSA)$/.test(codecId);

export const describeStyle = ({ family, weight, italic }: FontStyle): string =>
  [family, weight === 400 ? '' : weight === 700 ? 'bold' : `weight ${weight}`, italic ? 'italic' : '']
    .filter(Boolean)
    .join(', ');

/** Other containers hold neither ASS nor fonts, and opening them takes a pass over the file. */
export async function openFontBearers(plan: MuxPlan, environment: ReadingEnvironment): Promise<OpenInput[]> {
  const inputs: OpenInput[] = [];
  for (const [index, input] of plan.inputs.entries()) {
    const file = await environment.open(input.file);
    if (isMatroska(await file.read(0, 4)) || (await sidecarKind(file)) === 'ass') {
      inputs.push(await openInput(input, index, environment));
    }
  }
  return inputs;
}

async function usesOf(inputs: readonly OpenInput[], signal?: AbortSignal): Promise<FontUse[]> {
  const usage = new FontUsage();
  const decoder = new TextDecoder();
  for (const { source, kept } of inputs) {
    const tracks = kept.map(({ track }) => track).filter(isStyled);
    const readers = new Map(tracks.map((track) => [track.number, usage.script(decoder.decode(track.codecPrivate))]));
    if (readers.size === 0) continue;
    for await (const { track, data } of source.packets({ tracks: [...readers.keys()], signal })) {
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

/** Undefined if the plan keeps no styled subtitles. What it already holds is tried before the `places`. */
export async function chooseFonts(
  plan: MuxPlan,
  inputs: readonly OpenInput[],
  places: readonly FontPlace[],
  environment: Pick<ReadingEnvironment, 'open' | 'signal'>,
): Promise<FontChoice | undefined> {
  if (!inputs.some(({ kept }) => kept.some(({ track }) => isStyled(track)))) return undefined;
  const attached = await Promise.all(plan.attachments.map(({ file }) => environment.open(file)));
  const own = await fontsAmong(attached);
  const inherited = await fontsAmong(inputs.flatMap(({ source }) => source.attachments));
  const present = [...own, ...inherited];
  const uses = await usesOf(inputs, environment.signal);
  const matches = await matchFonts(uses, [async () => present, ...places], environment.signal);
  const used = new Set(matches.flatMap(({ file }) => file ?? []));
  const placesOf = (all: readonly Attachment[], isUsed: boolean) =>
    [...all.keys()].filter((place) => inherited.includes(all[place]) && used.has(all[place]) === isUsed);
  return {
    matches,
    added: [...used].filter((file): file is InputFile => !present.some((other) => other === file)),
    inherited: plan.inputs.map((_, place) => {
      const all = inputs.find(({ index }) => index === place)?.source.attachments ?? [];
      return { used: placesOf(all, true), unused: placesOf(all, false) };
    }),
    unusedFiles: plan.attachments.flatMap(({ file }, i) =>
      own.includes(attached[i]) && !used.has(attached[i]) ? [file] : [],
    ),
    warnings: warningsOf(matches),
  };
}

/** An input that keeps the fonts that are used, and treats its other attachments as before. */
export function keepingFonts({ plan, source }: OpenInput, { used, unused }: FontChoice['inherited'][number]): MuxInput {
  if (used.length + unused.length === 0) return plan;
  const stays = (place: number) =>
    used.includes(place) || (!unused.includes(place) && !plan.noAttachments && selects(plan.attachments, place + 1));
  // Attachments are numbered from 1.
  const items = [...source.attachments.keys()].filter(stays).map((place) => place + 1);
  return { ...plan, noAttachments: false, attachments: { items } };
}
