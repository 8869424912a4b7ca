// What appending, splitting and delays do to chapters.
import type { Chapter, Edition } from './model.ts';

export const everyChapter = (chapters: readonly Chapter[]): Chapter[] =>
  chapters.flatMap((chapter) => [chapter, ...everyChapter(chapter.children ?? [])]);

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

export const retimeEditions = (editions: readonly Edition[], map: (time: number) => number): Edition[] =>
  editions.map((edition) => ({ ...edition, chapters: retimed(edition.chapters, map) }));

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

/** The time from `start` to `end` of the whole, which one output file holds `shift` earlier. */
export interface Excerpt {
  start: number;
  end: number;
  shift: number;
}

/** A chapter that starts this close to a cut shows no frame before it, so it belongs after it. */
const SLIVER = 15e6;

function chaptersWithin(chapters: readonly Chapter[], excerpt: Excerpt, parentEnd: number): Chapter[] {
  const clamp = (time: number) =>
    Math.max(Math.round(Math.min(Math.max(time, excerpt.start), excerpt.end) - excerpt.shift), 0);
  return chapters.flatMap((chapter, i) => {
    const end = chapter.end ?? chapters.at(i + 1)?.start ?? parentEnd;
    if (chapter.start >= excerpt.end - SLIVER || (chapter.start < excerpt.start && end <= excerpt.start)) return [];
    const children = chapter.children && chaptersWithin(chapter.children, excerpt, end);
    return [{ ...chapter, start: clamp(chapter.start), end: chapter.end && clamp(chapter.end), children }];
  });
}

/** The chapters that play during the excerpts, on the output file's own clock. */
export function editionsWithin(editions: readonly Edition[], excerpts: readonly Excerpt[]): Edition[] {
  return editions.map((edition) => ({
    ...edition,
    chapters: excerpts.map((excerpt) => chaptersWithin(edition.chapters, excerpt, Infinity)).reduce(mergeChapters, []),
  }));
}
