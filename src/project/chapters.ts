// A project's chapters before any cut: those of its inputs, joined, or those that the recipe has in their place.
import { toTicks } from '../engine/rational.ts';
import type { Timeline } from '../engine/timeline.ts';
import { everyChapter, mergeEditions, retimeEditions } from '../matroska/editions.ts';
import type { Chapter, Edition } from '../matroska/model.ts';
import { randomUid } from '../matroska/uid.ts';
import { type Clock, soundClock } from '../media/media.ts';
import { UserError } from '../platform/errors.ts';
import { readEditions } from './metadata.ts';
import { type Input, inputStarts, type OpenProject } from './project.ts';
import type { Recipe } from './schema.ts';
import { syncOf } from './timing.ts';

export const DEFAULT_CHAPTER_LANGUAGE = 'en';
const LARGEST_COUNT = 2n ** 16n;

/** The chapters that one input gives, on its own clock. */
export interface InputChapters {
  readonly input: Input;
  readonly appended: boolean;
  readonly editions: readonly Edition[];
}

/** A frame's time as the muxer will round it, so that seeking to a chapter cannot land on the frame before. */
export const stampOf = (timeline: Timeline, frame: number): number => toTicks(timeline.time(frame), 1000) * 1e6;

const changed = (editions: readonly Edition[], change: (chapter: Chapter) => Chapter): Edition[] => {
  const changeAll = (chapters: readonly Chapter[]): Chapter[] =>
    chapters.map((chapter) => ({ ...change(chapter), children: chapter.children && changeAll(chapter.children) }));
  return editions.map((edition) => ({ ...edition, chapters: changeAll(edition.chapters) }));
};

/** A chapter that a split cuts in two keeps one UID, by which appending knows to join it again. */
export const identified = (editions: readonly Edition[]): Edition[] =>
  changed(editions, (chapter) => ({ ...chapter, uid: chapter.uid ?? randomUid() })).map((edition) => ({
    ...edition,
    uid: edition.uid ?? randomUid(),
  }));

/** The chapters that are open where a list starts or ends: its first or last, and so on within that. */
function atEdge(chapters: readonly Chapter[], edge: 0 | -1): Chapter[] {
  const chapter = chapters.at(edge);
  return chapter ? [chapter, ...atEdge(chapter.children ?? [], edge)] : [];
}

/**
 * Many programs number each file's chapters 1, 2, 3, so an equal UID alone does not make two chapters halves of one.
 * Those that are not get new UIDs. With `asMkvmerge`, a UID that is too large to be such a number is trusted.
 */
function apartFrom(earlier: readonly InputChapters[], editions: readonly Edition[], asMkvmerge: boolean): Edition[] {
  const chaptersOf = (some: readonly Edition[], pick: (chapters: readonly Chapter[]) => Chapter[]) =>
    some.flatMap(({ chapters }) => pick(chapters));
  const taken = new Set(earlier.flatMap((each) => chaptersOf(each.editions, everyChapter)).map(({ uid }) => uid));
  const endings = chaptersOf(earlier.at(-1)?.editions ?? [], (chapters) => atEdge(chapters, -1));
  const openings = chaptersOf(editions, (chapters) => atEdge(chapters, 0));
  const isTrusted = ({ uid = 0n }: Chapter) => asMkvmerge && uid > LARGEST_COUNT;
  const goesOn = (chapter: Chapter) =>
    chapter.uid !== 1n &&
    openings.includes(chapter) &&
    endings.some(({ uid, names }) => uid === chapter.uid && names.at(0)?.text === chapter.names.at(0)?.text);
  return changed(editions, (chapter) =>
    chapter.uid !== undefined && taken.has(chapter.uid) && !isTrusted(chapter) && !goesOn(chapter)
      ? { ...chapter, uid: randomUid() }
      : chapter,
  );
}

async function editionsOf(recipe: Recipe, { name, media }: Input, clock: Clock): Promise<Edition[]> {
  const settings = recipe.inputs?.[name]?.chapters;
  if (settings === false) return [];
  const { delay = 0, stretch = 1 } = syncOf(settings) ?? {};
  const editions = retimeEditions((await media.on(clock)).editions, (time) => time * stretch + delay);
  const language = recipe.matroska?.chapterLanguage;
  // Other containers give their chapters no language.
  if (!language || media.format === 'matroska' || media.format === 'chapters') return editions;
  return changed(editions, (chapter) => ({
    ...chapter,
    names: chapter.names.map((text) => ({ ...text, languages: [language] })),
  }));
}

/**
 * The inputs' chapters, with those of chapter files first. Chapters from elsewhere replace the main input's, unless
 * `keep.chapters` is true; `warn` hears if they do.
 */
export async function inputChapters(
  { recipe, sequences }: OpenProject,
  clock: Clock,
  warn?: (message: string) => void,
): Promise<InputChapters[]> {
  if (recipe.editions) return [];
  const lists: InputChapters[][] = [];
  for (const [index, sequence] of sequences.entries()) {
    lists.push([]);
    for (const [position, input] of sequence.entries()) {
      const editions = await editionsOf(
        recipe,
        input,
        clock === 'stored' || index === 0 ? clock : soundClock(input.media),
      );
      lists[index].push({
        input,
        appended: position > 0,
        editions: apartFrom(lists[index], editions, recipe.timing === 'stored'),
      });
    }
  }
  const [main = [], ...beside] = lists;
  const hasAny = (list: readonly InputChapters[]) => list.some(({ editions }) => editions.length > 0);
  const replaced = recipe.chapters !== undefined || beside.some(hasAny);
  if (replaced && hasAny(main) && recipe.keep?.chapters === undefined)
    warn?.(`The chapters of ${main[0].input.media.file.name} are replaced by the new ones.`);
  const files = beside.filter(([{ input }]) => input.media.format === 'chapters');
  const kept = (recipe.keep?.chapters ?? !replaced) ? main : [];
  return [...files.flat(), ...kept, ...beside.filter((list) => !files.includes(list)).flat()];
}

/** `shiftOf` says how much later an input's times come in the whole, or undefined if that is not known yet. */
export function joinEditions(
  { editions: written }: Recipe,
  inputs: readonly InputChapters[],
  shiftOf: (input: Input) => number | undefined,
): Edition[] {
  if (written) return readEditions(written);
  return inputs.reduce<Edition[]>((joined, { input, appended, editions }) => {
    const shift = shiftOf(input);
    return shift === undefined
      ? joined
      : mergeEditions(
          joined,
          retimeEditions(editions, (time) => time + shift),
          appended,
        );
  }, []);
}

/** The chapters that a recipe lists by their frames. */
export function frameChapters({ chapters = [] }: Recipe, source: Timeline): Chapter[] {
  const beyond = chapters.find(({ frame }) => frame >= source.length);
  if (beyond) {
    throw new UserError(`The chapter at frame ${beyond.frame} is past the last frame, which is ${source.length - 1}.`);
  }
  return chapters
    .toSorted((a, b) => a.frame - b.frame)
    .map(({ frame, title }, index) => ({
      start: stampOf(source, frame),
      names: [{ text: title ?? `Chapter ${index + 1}` }],
    }));
}

/** Puts chapters into the first plain edition, which then comes first. */
export function withChapters(editions: readonly Edition[], added: readonly Chapter[]): Edition[] {
  if (added.length === 0) return [...editions];
  const host = editions.find(({ ordered }) => !ordered);
  const chapters = [...(host?.chapters ?? []), ...added].sort((a, b) => a.start - b.start);
  return [{ ...host, chapters }, ...editions.filter((edition) => edition !== host)];
}

/** The editions of the inputs or of the recipe, in the time of the joined source. */
export async function storedEditions(project: OpenProject, warn?: (message: string) => void): Promise<Edition[]> {
  const starts = await inputStarts(project);
  return joinEditions(project.recipe, await inputChapters(project, 'picture', warn), (input) => starts.get(input));
}
