// Editions as the timeline sees them: one flat list of chapters on frames. Edits keep all else that editions hold.
import { lastWhere } from '../../engine/timeline.ts';
import type { Chapter, Edition } from '../../matroska/model.ts';
import type { SourceChapter } from '../../project/metadata.ts';
import type { Place } from '../../project/ranges.ts';

/** When each frame starts, in seconds, and then when the last one ends. */
type Times = ArrayLike<number>;

export interface ChapterMark extends Place {
  readonly title: string;
  /** The indices that lead to it within its edition. */
  readonly path: readonly number[];
}

/** A frame's time in nanoseconds, rounded as the muxer will round it. */
const startOf = (times: Times, frame: number): number => Math.round(times[frame] * 1000 + 1e-6) * 1e6;

/** The frame that starts nearest to a time. Past the last frame, it is the number of frames. */
const frameOf = (times: Times, time: number): number =>
  lastWhere(times.length, (n) => (times[n - 1] + times[n]) / 2 < time / 1e9);

/** The edition that the timeline shows. An ordered one is a playlist, whose chapters are no places in the source. */
const shownEdition = (editions: readonly Edition[]): Edition | undefined =>
  editions.find((edition) => edition.default && !edition.ordered) ?? editions.find((edition) => !edition.ordered);

export function marksOf(editions: readonly Edition[], times: Times): ChapterMark[] {
  const marks = (chapters: readonly SourceChapter[] = [], parent: readonly number[] = []): ChapterMark[] =>
    chapters.flatMap(({ start, names, showing, hidden, enabled, children }, index) => {
      if (enabled === false) return [];
      const path = [...parent, index];
      const own = { frame: frameOf(times, start), showing, title: names.at(0)?.text ?? '', path };
      return hidden ? marks(children, path) : [own, ...marks(children, path)];
    });
  return marks(shownEdition(editions)?.chapters).sort((a, b) => a.frame - b.frame);
}

/** Gives names such as "Chapter 3" that none of `titles` has, nor any name given before. */
export function chapterNamer(titles: readonly string[]): () => string {
  const taken = new Set(titles.map((title) => Number(/^Chapter (\d+)$/.exec(title)?.[1])));
  let last = titles.length;
  return () => {
    while (taken.has(++last));
    return `Chapter ${last}`;
  };
}

export function chapterAt(times: Times, { frame, showing }: Place, title: string): SourceChapter {
  return { start: startOf(times, frame), names: [{ text: title }], ...(showing && showing > 1 && { showing }) };
}

/**
 * Changes a list of chapters, and sorts it. An end that only repeated the next start is dropped, so that it cannot
 * leave a gap, and so is one that the change would put out of order.
 */
function rearrange(times: Times, chapters: SourceChapter[], change: () => void): void {
  const nextStart = (index: number) => chapters.at(index + 1)?.start ?? Infinity;
  chapters.forEach((chapter, index) => {
    const next = frameOf(times, nextStart(index));
    if (chapter.end !== undefined && frameOf(times, chapter.end) >= next - 1) delete chapter.end;
  });
  change();
  chapters.sort((a, b) => a.start - b.start || (a.showing ?? 1) - (b.showing ?? 1));
  chapters.forEach((chapter, index) => {
    if (chapter.end !== undefined && (chapter.end <= chapter.start || chapter.end > nextStart(index)))
      delete chapter.end;
  });
}

function locate(editions: Edition[], { path }: ChapterMark): { siblings: Chapter[]; chapter: SourceChapter } {
  const top = shownEdition(editions)?.chapters ?? [];
  const siblings = path.slice(0, -1).reduce((list, index) => list[index].children ?? [], top);
  return { siblings, chapter: siblings[path[path.length - 1]] };
}

// These change the editions in place.

export function addChapters(editions: Edition[], times: Times, added: readonly Chapter[]): void {
  if (!shownEdition(editions)) editions.unshift({ chapters: [] });
  const { chapters } = shownEdition(editions) as Edition;
  rearrange(times, chapters, () => chapters.push(...added));
}

export function renameChapter(editions: Edition[], mark: ChapterMark, text: string): void {
  const { names } = locate(editions, mark).chapter;
  names[0] = { ...names[0], text };
}

export function setShowing(editions: Edition[], mark: ChapterMark, showing: number): void {
  locate(editions, mark).chapter.showing = showing > 1 ? showing : undefined;
}

export function moveChapter(editions: Edition[], times: Times, mark: ChapterMark, frame: number): void {
  const { siblings, chapter } = locate(editions, mark);
  rearrange(times, siblings, () => Object.assign(chapter, { start: startOf(times, frame), showing: undefined }));
}

/** Its own chapters take its place. */
export function removeChapter(editions: Edition[], times: Times, mark: ChapterMark): void {
  const { siblings, chapter } = locate(editions, mark);
  const shown = shownEdition(editions) as Edition;
  rearrange(times, siblings, () => siblings.splice(siblings.indexOf(chapter), 1, ...(chapter.children ?? [])));
  if (shown.chapters.length === 0) editions.splice(editions.indexOf(shown), 1);
}
