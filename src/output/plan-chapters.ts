// The chapters of the whole output.
import { fromNanoseconds, toNanoseconds } from '../engine/rational.ts';
import { durationOf, nearestFrame, type Timeline } from '../engine/timeline.ts';
import type { Chapter, Edition } from '../matroska/model.ts';
import { briefDate } from '../sidecars/dates.ts';
import { listed } from '../platform/words.ts';
import { frameChapters, stampOf, storedEditions, withChapters } from '../project/chapters.ts';
import type { Graph } from '../project/graph.ts';
import type { JoinedSource } from '../project/join.ts';
import { isParting } from '../project/settings.ts';
import { partsOf } from './album.ts';
import { moveEdition } from './chapters.ts';
import { CONTAINER_FORMATS, isMp4Like } from './containers.ts';
import { ChapterGenerator, type Join } from './generated-chapters.ts';
import type { Planning } from './model.ts';

function joinsOf({ parts, clip }: JoinedSource, output: Timeline): Join[] {
  const chapters = parts.map(({ source, start }) => ({
    start: toNanoseconds(start),
    names: [{ text: source.file.name }],
  }));
  return moveEdition({ chapters }, clip.timeline, output, () => undefined).chapters.map(({ start, names }) => ({
    time: start,
    file: names[0].text,
  }));
}

/** `whole` says that the output has the source's own timing, in which case no stored chapter changes. */
export async function planChapters(
  planning: Planning,
  pictures: { source: JoinedSource; graph: Graph; output: Timeline },
  whole: boolean,
): Promise<Edition[]> {
  const { project, container, warn, note } = planning;
  const { source, output } = pictures;
  const { recipe } = project;
  const { timeline } = source.clip;
  const stored = await storedEditions(project, warn);
  const added = frameChapters(recipe, timeline);
  const lost: Chapter[] = [];
  const onFrame = (chapter: Chapter) => ({
    ...chapter,
    start: stampOf(output, nearestFrame(output, fromNanoseconds(chapter.start))),
  });
  const editions = whole
    ? withChapters(stored, added.map(onFrame))
    : withChapters(stored, added).flatMap((edition) => {
        if (!edition.ordered) return [moveEdition(edition, timeline, output, (chapter) => lost.push(chapter))];
        warn('An ordered edition cannot follow cuts or a change of speed, and is left out.');
        return [];
      });

  const titleOf = ({ names }: Chapter) => `"${names.at(0)?.text ?? ''}"`;
  for (const chapter of lost.filter((each) => added.includes(each)))
    warn(`The chapter ${titleOf(chapter)} has no frames left after the cuts, and is left out.`);
  const others = lost.filter((each) => !added.includes(each));
  if (others.length > 0)
    note(
      `The cuts take ${others.length > 1 ? 'the chapters' : 'the chapter'} ${listed(others.map(titleOf))} with them.`,
    );
  const [first] = editions;
  if (
    isMp4Like(container) &&
    (editions.length > 1 || first?.ordered || first?.chapters.some(({ children }) => children?.length))
  )
    warn(
      `${CONTAINER_FORMATS[container].name} holds one plain list of chapters, so further editions, their order and sub-chapters are left out.`,
    );

  if (!recipe.generateChapters) return editions;
  const all = { start: 0, end: toNanoseconds(durationOf(output)), shift: 0 };
  const { every, name } = recipe.generateChapters;
  if (!isParting(every)) return new ChapterGenerator(recipe).addTo(editions, [all], joinsOf(source, output));
  const parts = (await partsOf(planning, every, pictures)).filter(({ isBlank }) => !isBlank);
  const starts = parts.map(({ frames: [first], title, date }) => ({
    time: stampOf(output, first),
    file: source.parts[0].source.file.name,
    title: title || (date && every === 'dates' && name === undefined ? briefDate(date) : undefined),
  }));
  return new ChapterGenerator(recipe).addTo(editions, [all], starts);
}
