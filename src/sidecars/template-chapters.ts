import { toNanoseconds, toTicks } from '../engine/rational.ts';
import { sameBytes } from '../matroska/bytes.ts';
import type { Chapter, ChapterName, Edition, Tag } from '../matroska/model.ts';
import { UserError } from '../platform/errors.ts';
import type { Trim } from './avisynth.ts';
import { withCountry } from './chapters-xml.ts';
import { defaultChapterName } from './chapters.ts';
import { MILLISECOND } from './clock.ts';
import { type CutList, editionUid, pieceTimes } from './cut-list.ts';
import { quoted } from './lines.ts';
import type { Template, TemplateChapter } from './template.ts';
import { parseSegmentUid } from './xml-values.ts';

/** A Matroska file that chapters may link to. */
export interface LinkedFile {
  /** Without its folder. */
  readonly name: string;
  readonly uid: Uint8Array;
  readonly duration?: number;
}

export interface TemplateOptions {
  /** Used unless the template has its own. Without either, UIDs are random. */
  readonly uid?: bigint;
  /** Where to look for what the template's `suid` settings name. */
  readonly files?: readonly LinkedFile[];
  /** Puts chapters on the frames' exact edges instead of where AutoMKVChapters puts them. */
  readonly frameExact?: boolean;
}

const EPISODE_TARGET = 50;

/** AutoMKVChapters starts a chapter in the millisecond before its first frame's, and ends it as its last frame starts. */
function traditionalTimes({ times }: CutList, { first, last }: Trim): { start: number; end?: number } {
  const start = Math.max(Math.floor(toNanoseconds(times.time(first)) / MILLISECOND) - 1, 0) * MILLISECOND;
  return {
    start,
    end: last === undefined ? undefined : Math.max(toTicks(times.time(last), 1000) * MILLISECOND, start),
  };
}

/** A name left blank repeats the one before it. */
function translations({ languages, countries }: Template, names: readonly string[], fallback: string): ChapterName[] {
  let text = fallback;
  return languages.slice(0, Math.max(names.length, 1)).map((language, index) => {
    text = names[index] || text;
    return {
      text,
      languages: [withCountry(language, countries[index])],
      ...(countries[index] && { countries: [countries[index]] }),
    };
  });
}

function placeChapter(where: string, chapter: TemplateChapter, cut: CutList, options: TemplateOptions) {
  const { trim, link, start, end } = chapter;
  const piece = trim === undefined ? undefined : cut.pieces.at(trim - 1);
  if (trim && !piece) throw new UserError(`${where} uses trim ${trim}, but there are only ${cut.pieces.length}.`);
  const times = piece && (options.frameExact ? pieceTimes : traditionalTimes)(cut, piece);
  if (link === undefined) {
    const known = start ?? times?.start;
    if (known === undefined) throw new UserError(`${where} needs a "chapter", a "start" or a "suid".`);
    return { start: known, end: end ?? times?.end };
  }
  const uid = parseSegmentUid(link);
  const file = options.files?.find((each) =>
    uid ? sameBytes(uid, each.uid) : each.name === link.split(/[\\/]/).at(-1),
  );
  const placed = { segmentUid: file?.uid ?? uid, start: start ?? 0, end: end ?? file?.duration };
  if (placed.segmentUid && placed.end !== undefined) return placed;
  // Players skip a disabled chapter, so it can do without its file.
  if (!chapter.enabled) return { ...placed, end: placed.end ?? placed.start };
  const remedy = placed.segmentUid ? ': add the file, or give the chapter an "end"' : '';
  throw new UserError(`${where} links to ${quoted(link)}, which was not found${remedy}.`);
}

/** Fills a template in with the times of a cut. The tags carry the editions' names, where players look for them. */
export function applyTemplate(
  template: Template,
  cut: CutList,
  options: TemplateOptions = {},
): { editions: Edition[]; tags: Tag[] } {
  const base = template.uid ?? options.uid ?? BigInt(crypto.getRandomValues(new Uint32Array(1))[0]) + 1n;
  const editions = template.editions.map(({ chapters, ordered, hidden, ...edition }, editionIndex) => {
    const uid = edition.uid ?? editionUid(base, editionIndex);
    const toChapter = (chapter: TemplateChapter, index: number): Chapter => {
      const where = `${template.name}: chapter ${index + 1} of edition ${editionIndex + 1}`;
      const placed = placeChapter(where, chapter, cut, options);
      if (ordered && placed.end === undefined) throw new UserError(`${where} needs an end, as the edition is ordered.`);
      const names = translations(template, chapter.names, defaultChapterName(index));
      const { enabled } = chapter;
      return { uid: chapter.uid ?? uid + BigInt(index + 1), ...placed, names, hidden: chapter.hidden, enabled };
    };
    return { uid, default: edition.default, ordered, hidden, chapters: chapters.map(toChapter) };
  });
  const tags = template.editions.map(({ names }, index) =>
    editionTitle(editions[index].uid, translations({ ...template, countries: [] }, names, `Edition ${index + 1}`)),
  );
  return { editions, tags };
}

/** The tag that names an edition. */
export const editionTitle = (uid: bigint, names: readonly ChapterName[]): Tag => ({
  targets: { typeValue: EPISODE_TARGET, editionUids: [uid] },
  simple: names.map(({ text, languages }, index) => ({
    name: 'TITLE',
    value: text,
    language: languages?.[0],
    default: index === 0,
  })),
});
