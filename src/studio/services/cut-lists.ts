// Reads and writes vfr.py's formats for the Cut workspace.
import { type Rational, toNanoseconds } from '../../engine/rational.ts';
import { durationOf } from '../../engine/timeline.ts';
import type { Edition } from '../../matroska/model.ts';
import { type PlanList, writeList } from '../../output/lists.ts';
import { openLinkable } from '../../output/series/links.ts';
import { UserError } from '../../platform/errors.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { stampOf } from '../../project/chapters.ts';
import { resolveRanges } from '../../project/ranges.ts';
import { parseTrims, trimLines } from '../../sidecars/avisynth.ts';
import { chapterMarks, chaptersToXml, defaultChapterName, parseChapters } from '../../sidecars/chapters.ts';
import { joinTrims, parseChapterNames } from '../../sidecars/cut-list.ts';
import { textKind } from '../../sidecars/kind.ts';
import type { Line } from '../../sidecars/lines.ts';
import { parseQpfile } from '../../sidecars/qpfile.ts';
import { parseRate } from '../../sidecars/rates.ts';
import { tagsToXml } from '../../sidecars/tags.ts';
import { applyTemplate } from '../../sidecars/template-chapters.ts';
import { parseTemplate } from '../../sidecars/template.ts';
import { readText } from '../../sidecars/text.ts';
import { type FrameTimes, parseTimecodes } from '../../sidecars/timecodes.ts';
import { planOf } from './exports.ts';
import { currentSource } from './session.ts';
import type { Draft } from './types.ts';

/** Longer lines are prose. */
const LONGEST_NAME = 200;

export type ListContent =
  | { readonly kind: 'trims'; readonly trims: [number, number][]; readonly line: number; readonly lines: Line[] }
  | { readonly kind: 'chapters'; readonly editions: Edition[] }
  | { readonly kind: 'names'; readonly names: string[] }
  | { readonly kind: 'timecodes' | 'template' };

function chaptersIn(name: string, editions: Edition[]): ListContent {
  const end = toNanoseconds(durationOf(currentSource().clip.timeline));
  if (!chapterMarks(editions).some(({ start }) => start < end))
    throw new UserError(`${name} has no chapter within this video.`);
  return { kind: 'chapters', editions };
}

function keyframesIn(name: string, text: string): ListContent {
  const { timeline } = currentSource().clip;
  const frames = [...new Set([0, ...parseQpfile(name, text)])].filter((frame) => frame < timeline.length);
  const chapters = frames.map((frame, index) => ({
    start: stampOf(timeline, frame),
    names: [{ text: defaultChapterName(index) }],
  }));
  return { kind: 'chapters', editions: [{ chapters }] };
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
  if (kind === 'chapters') return chaptersIn(name, parseChapters(name, text));
  if (kind === 'qpfile') return keyframesIn(name, text);
  if (kind === 'timecodes' || kind === 'template') {
    (kind === 'template' ? parseTemplate : parseTimecodes)(name, text);
    return { kind };
  }
  const names = !kind && /\.txt$/i.test(name) && text.trim() ? parseChapterNames(text) : [];
  if (names.length > 0 && names.every(({ length }) => length <= LONGEST_NAME)) return { kind: 'names', names };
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

export type ListFormat = PlanList | 'template' | 'template-tags';

export interface ListRequest {
  readonly format: ListFormat;
  readonly draft: Draft;
  /** As typed. Empty for the export's own rate. */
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

const timesIn = async (timecodes?: File): Promise<FrameTimes | undefined> =>
  timecodes && parseTimecodes(timecodes.name, (await readText(openWebFile(timecodes))).text);

async function writeTemplate(request: ListRequest, { file, encoding }: TextFile): Promise<string> {
  const template = parseTemplate(file.name, (await readText(openWebFile(file), { encoding })).text);
  const { clip } = currentSource();
  const ranges = resolveRanges(request.draft.recipe.trims ?? [[0, null]], clip.numFrames);
  const trims = ranges.map(([first, last]) => ({ first, last }));
  const times = (await timesIn(request.timecodes)) ?? clip.timeline;
  const cut = joinTrims(trims, times, rateOf(request.outputRate) ?? template.outputRate);
  const files = await Promise.all(request.linked.map((linked) => openLinkable(openWebFile(linked))));
  // Chapters and tags are written in separate calls, and must agree on the editions' UIDs.
  const uid = BigInt(file.lastModified) + 1n;
  const { editions, tags } = applyTemplate(template, cut, { uid, frameExact: true, files });
  return request.format === 'template' ? chaptersToXml(editions) : tagsToXml(tags);
}

export async function write(request: ListRequest, signal: AbortSignal): Promise<string> {
  const { format, draft, template } = request;
  if (format === 'template' || format === 'template-tags') return writeTemplate(request, template as TextFile);
  const other =
    format === 'avs' ? {} : { rate: rateOf(request.outputRate), sourceTimes: await timesIn(request.timecodes) };
  // A plain remux would count no frames.
  const recipe = { ...draft.recipe, split: undefined, timing: undefined };
  return writeList(await planOf({ ...draft, recipe }, 'mkv', signal), format, other);
}
