// Reads and writes vfr.py's formats for the Cut workspace.
import { nearestFrame } from '../../engine/timeline.ts';
import { fromNanoseconds, type Rational } from '../../engine/rational.ts';
import { openLinkable } from '../../output/series/links.ts';
import type { Edition } from '../../matroska/model.ts';
import { mediaOfSource } from '../../media/open-media.ts';
import { UserError } from '../../platform/errors.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { resolveRanges } from '../../project/ranges.ts';
import type { Recipe } from '../../project/schema.ts';
import { parseTrims, trimLines, writeTrims } from '../../sidecars/avisynth.ts';
import {
  chapterMarks,
  chaptersToXml,
  defaultChapterName,
  parseChapters,
  writeChapters,
} from '../../sidecars/chapters.ts';
import { joinChapters, joinTrims, parseChapterNames, piecesToEdition } from '../../sidecars/cut-list.ts';
import { textKind } from '../../sidecars/kind.ts';
import type { Line } from '../../sidecars/lines.ts';
import { parseQpfile, writeQpfile } from '../../sidecars/qpfile.ts';
import { parseRate } from '../../sidecars/rates.ts';
import { tagsToXml } from '../../sidecars/tags.ts';
import { applyTemplate } from '../../sidecars/template-chapters.ts';
import { parseTemplate } from '../../sidecars/template.ts';
import { readText } from '../../sidecars/text.ts';
import { parseTimecodes, writeTimecodes } from '../../sidecars/timecodes.ts';
import { currentSource } from './session.ts';

type Chapters = NonNullable<Recipe['chapters']>;

export type ListContent =
  | { readonly kind: 'trims'; readonly trims: [number, number][]; readonly line: number; readonly lines: Line[] }
  | { readonly kind: 'chapters'; readonly chapters: Chapters }
  | { readonly kind: 'names'; readonly names: string[] }
  | { readonly kind: 'timecodes' | 'template' };

function chaptersAt(name: string, marks: readonly { frame: number; title?: string }[]): Chapters {
  const chapters = marks.filter(({ frame }) => frame < currentSource().clip.numFrames);
  if (chapters.length === 0) throw new UserError(`${name} has no chapter within this video.`);
  return chapters.map(({ frame, title }, index) => ({ frame, title: title ?? defaultChapterName(index) }));
}

function onFrames(name: string, editions: readonly Edition[]): Chapters {
  const { timeline } = currentSource().clip;
  const marks = chapterMarks(editions);
  return chaptersAt(
    name,
    marks.map(({ start, title }) => ({ frame: nearestFrame(timeline, fromNanoseconds(start)), title })),
  );
}

export async function sourceChapters(): Promise<Chapters> {
  const [{ source }] = currentSource().parts;
  return onFrames(source.file.name, (await (await mediaOfSource(source)).on('picture')).editions);
}

function trimsIn(name: string, text: string, wanted?: number): ListContent {
  const end = currentSource().clip.numFrames - 1;
  const lines = trimLines(text);
  const line = wanted ?? lines.at(0)?.number ?? 0;
  const trims = parseTrims(name, text, { line }).map(({ first, last = end }): [number, number] => {
    if (first > end)
      throw new UserError(`${name}, line ${line}: a Trim starts at ${first}, past the last frame, ${end}.`);
    // AviSynth, too, stops at the end.
    return [first, Math.min(last, end)];
  });
  return { kind: 'trims', trims, line, lines };
}

function contentOf(name: string, text: string, line?: number): ListContent {
  const kind = textKind(text);
  if (kind === 'trims' || /\.avsi?$/i.test(name)) return trimsIn(name, text, line);
  if (kind === 'chapters') return { kind, chapters: onFrames(name, parseChapters(name, text)) };
  if (kind === 'qpfile') {
    const frames = new Set([0, ...parseQpfile(name, text)]);
    return {
      kind: 'chapters',
      chapters: chaptersAt(
        name,
        [...frames].map((frame) => ({ frame })),
      ),
    };
  }
  if (kind === 'timecodes' || kind === 'template') {
    (kind === 'template' ? parseTemplate : parseTimecodes)(name, text);
    return { kind };
  }
  if (!kind && /\.txt$/i.test(name) && text.trim()) return { kind: 'names', names: parseChapterNames(text) };
  throw new UserError(`${name} holds no Trims, chapters, chapter names, keyframes, timecodes or template.`);
}

/** A file, with the encoding that the user has chosen for it, if any. */
export interface TextFile {
  readonly file: File;
  readonly encoding?: string;
}

/** `line` chooses among the lines of a script. `codePage` is given unless the encoding is beyond doubt. */
export async function read({ file, encoding }: TextFile, line?: number): Promise<ListContent & { codePage?: string }> {
  const decoded = await readText(openWebFile(file), { encoding });
  return { ...contentOf(file.name, decoded.text, line), codePage: decoded.guessed ? decoded.encoding : encoding };
}

export type ListFormat =
  'avs' | 'joined-avs' | 'xml' | 'ogm' | 'x264' | 'qpfile' | 'v1' | 'v2' | 'template' | 'template-tags';

export interface ListRequest {
  readonly format: ListFormat;
  readonly recipe: Recipe;
  /** As typed. Empty for the source's own rate. */
  readonly outputRate: string;
  /** Frame times to use in place of the source's. */
  readonly timecodes?: File;
  readonly template?: TextFile;
  /** Matroska files that the template may link to. */
  readonly linked: readonly File[];
}

function rateOf(text: string): Rational | undefined {
  const rate = parseRate(text);
  if (text.trim() && !rate) throw new UserError('The rate must be like 25, 24000/1001 or 24/1.001.');
  return rate;
}

/** The kept ranges, and when the source's frames are shown. */
async function timing({ recipe, timecodes }: ListRequest) {
  const { clip } = currentSource();
  // Refuses ranges that a recipe from another video has brought along.
  const trims = resolveRanges(recipe.trims ?? [[0, null]], clip.numFrames).map(([first, last]) => ({ first, last }));
  const times = timecodes
    ? parseTimecodes(timecodes.name, (await readText(openWebFile(timecodes))).text)
    : clip.timeline;
  return { trims, times };
}

async function writeTemplate(request: ListRequest, { file, encoding }: TextFile): Promise<string> {
  const template = parseTemplate(file.name, (await readText(openWebFile(file), { encoding })).text);
  const { trims, times } = await timing(request);
  const cut = joinTrims(trims, times, rateOf(request.outputRate) ?? template.outputRate);
  const files = await Promise.all(request.linked.map((linked) => openLinkable(openWebFile(linked))));
  // Chapters and tags are written in separate calls, and must agree on the editions' UIDs.
  const uid = BigInt(file.lastModified) + 1n;
  const { editions, tags } = applyTemplate(template, cut, { uid, frameExact: true, files });
  return request.format === 'template' ? chaptersToXml(editions) : tagsToXml(tags);
}

export async function write(request: ListRequest): Promise<string> {
  const { format, recipe, template } = request;
  if (format === 'template' || format === 'template-tags') return writeTemplate(request, template as TextFile);
  const { trims, times } = await timing(request);
  if (format === 'avs') return writeTrims(trims);

  const rate = rateOf(request.outputRate);
  const joined = joinTrims(trims, times, rate);
  const length = (joined.pieces.at(-1)?.last ?? 0) + 1;
  if (format === 'joined-avs') return writeTrims(joined.pieces);
  if (format === 'v1' || format === 'v2') return writeTimecodes(joined.times, length, format);

  const { cut, names } = recipe.chapters
    ? joinChapters(trims, recipe.chapters, times, rate)
    : { cut: joined, names: [] };
  const keyframes = [...joined.pieces, ...cut.pieces].map(({ first }) => first);
  if (format === 'qpfile') return writeQpfile(keyframes, 'K');
  if (cut.pieces.length === 0) throw new UserError('No chapter has any frames left after the cuts.');
  return writeChapters([piecesToEdition(cut, names)], format);
}
