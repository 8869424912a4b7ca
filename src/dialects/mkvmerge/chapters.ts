// What appending, splitting and delays do to chapters.
import type { Chapter, Edition } from '../../matroska/model.ts';
import { formatTimestamp } from '../../matroska/timestamp.ts';
import type { Sync } from './options/syntax.ts';

function retimed(chapters: readonly Chapter[], map: (time: number) => number): Chapter[] {
  const moved = (time: number) => Math.max(Math.round(map(time)), 0);
  // A linked chapter's times are those of another file.
  return chapters.map((chapter) =>
    chapter.segmentUid
      ? chapter
      : {
          ...chapter,
          start: moved(chapter.start),
          end: chapter.end && moved(chapter.end),
          children: chapter.children && retimed(chapter.children, map),
        },
  );
}

export function syncEditions(
  editions: readonly Edition[],
  sync: Sync = { delay: 0, factor: 1 },
  offset = 0,
): Edition[] {
  const map = (time: number) => time * sync.factor + sync.delay * 1e6 + offset;
  return editions.map((edition) => ({ ...edition, chapters: retimed(edition.chapters, map) }));
}

/** Two chapters with one UID are the halves of a chapter that a split cut in two. */
function mergeChapters(first: readonly Chapter[], second: readonly Chapter[]): Chapter[] {
  const merged = [...first];
  const places = new Map(first.map(({ uid }, place) => [uid, place]));
  for (const chapter of second) {
    const place = chapter.uid === undefined ? undefined : places.get(chapter.uid);
    if (place === undefined) {
      merged.push(chapter);
      continue;
    }
    const old = merged[place];
    const end = old.end === undefined ? chapter.end : Math.max(old.end, chapter.end ?? 0);
    const children = mergeChapters(old.children ?? [], chapter.children ?? []);
    merged[place] = { ...old, start: Math.min(old.start, chapter.start), end, children };
  }
  return merged;
}

/** Editions with the same UID become one. Others are joined by position if `byPosition`, or else added. */
export function mergeEditions(first: readonly Edition[], second: readonly Edition[], byPosition: boolean): Edition[] {
  const merged = [...first];
  for (const [position, edition] of second.entries()) {
    const twin = first.findIndex(({ uid }) => uid !== undefined && uid === edition.uid);
    const place = twin < 0 && byPosition && position < first.length ? position : twin;
    if (place < 0) merged.push(edition);
    else merged[place] = { ...merged[place], chapters: mergeChapters(merged[place].chapters, edition.chapters) };
  }
  return merged;
}

/** A stretch of the input that one output file holds, `shift` earlier. */
export interface Stretch {
  start: number;
  end: number;
  shift: number;
}

/** A chapter that starts this close to a cut shows no frame before it, so it belongs after it. */
const SLIVER = 15e6;

function chaptersWithin(chapters: readonly Chapter[], stretch: Stretch, parentEnd: number): Chapter[] {
  const clamp = (time: number) =>
    Math.max(Math.round(Math.min(Math.max(time, stretch.start), stretch.end) - stretch.shift), 0);
  return chapters.flatMap((chapter, i) => {
    const end = chapter.end ?? chapters.at(i + 1)?.start ?? parentEnd;
    if (chapter.start >= stretch.end - SLIVER || (chapter.start < stretch.start && end <= stretch.start)) return [];
    const children = chapter.children && chaptersWithin(chapter.children, stretch, end);
    return [{ ...chapter, start: clamp(chapter.start), end: chapter.end && clamp(chapter.end), children }];
  });
}

/** The chapters that play during the stretches, on the output file's own clock. */
export function editionsWithin(editions: readonly Edition[], stretches: readonly Stretch[]): Edition[] {
  return editions.map((edition) => ({
    ...edition,
    chapters: stretches.map((stretch) => chaptersWithin(edition.chapters, stretch, Infinity)).reduce(mergeChapters, []),
  }));
}

function formatStart(time: number, format = '%H:%M:%S'): string {
  const [hours, minutes, seconds, fraction] = formatTimestamp(time).split(/[:.]/);
  const padded: Record<string, string> = { H: hours, M: minutes, S: seconds };
  return format.replace(/%([1-9]?)([hmsHMSn])/g, (_, places: string, code: string) =>
    code === 'n'
      ? fraction.slice(0, Number(places) || undefined)
      : (padded[code] ?? String(Number(padded[code.toUpperCase()]))),
  );
}

/** Fills in mkvmerge's template for the names of generated chapters. */
export function chapterName(template: string, number: number, start: number, fileName: string): string {
  return template.replace(
    /<(NUM|START|FILE_NAME|FILE_NAME_WITH_EXT)(?::([^>]+))?>/g,
    (_, variable: string, detail?: string) => {
      if (variable === 'NUM') return String(number).padStart(Math.min(Number(detail ?? 1), 20), '0');
      if (variable === 'START') return formatStart(start, detail);
      return variable === 'FILE_NAME' ? fileName.replace(/\.[^.]*$/, '') : fileName;
    },
  );
}
