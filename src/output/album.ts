// A tape in parts, by its dates or its blank stretches, and the title and the date of each file.
import { compare, max, min, subtract, toNanoseconds } from '../engine/rational.ts';
import { frameAt, nearestFrame, type Timeline, toClipTime } from '../engine/timeline.ts';
import { blankStretchesOf } from '../filters/blank-stretches.ts';
import type { Tag } from '../matroska/model.ts';
import { formatDate, type ShotDate, taggedDate } from '../sidecars/dates.ts';
import { UserError } from '../platform/errors.ts';
import { type Events, eventsOf, type TapeEvent } from '../project/events.ts';
import type { Graph } from '../project/graph.ts';
import type { JoinedSource } from '../project/join.ts';
import type { FrameRange } from '../project/ranges.ts';
import { isParting, type Parting, partingOf, writesSeveralFiles } from '../project/settings.ts';
import { briefClock } from '../sidecars/clock.ts';
import type { Draft, FilePlan, Planning } from './model.ts';
import { cutOf, playsForwards } from './pieces.ts';

/** Frames of the output that belong together. */
export interface Part extends Omit<TapeEvent, 'frame'> {
  readonly frames: FrameRange;
  readonly isBlank: boolean;
}

/** The source frames at which parts start, each with whether it is blank. */
async function sourceParts(by: Parting, events: Events, { source, context }: Graph): Promise<Map<number, boolean>> {
  if (by === 'dates') return new Map(events.all.map(({ frame }) => [frame, false]));
  const edges = (await blankStretchesOf(source).read(context)).flatMap(({ first, last }) => [
    [first, true] as const,
    [last + 1, false] as const,
  ]);
  return new Map([[0, false], ...edges.filter(([frame]) => frame < source.numFrames)]);
}

/** The parts of an output, wherever the cuts and the steps have put them. Generated pictures go with those before. */
export async function partsOf(
  { project, warn, note }: Planning,
  by: Parting,
  { source, graph, output }: { source: JoinedSource; graph: Graph; output: Timeline },
): Promise<Part[]> {
  const { timeline, numFrames } = source.clip;
  const events = await eventsOf(project, source, graph.context.signal);
  const parts = [...(await sourceParts(by, events, graph))];
  const starts: { first: number; index: number; frame: number; last: number }[] = [];
  for (const span of cutOf(output).spans.filter(playsForwards)) {
    for (const [index, [start]] of parts.entries()) {
      const end = parts.at(index + 1)?.[0] ?? numFrames;
      const [from, to] = [max(timeline.time(start), span.sourceStart), min(timeline.time(end), span.sourceEnd)];
      if (compare(from, to) >= 0) continue;
      const [first, next] = [from, to].map((time) => nearestFrame(output, toClipTime(span, time)));
      if (first < next && starts.at(-1)?.index !== index)
        starts.push({ first: starts.length > 0 ? first : 0, index, frame: frameAt(timeline, from), last: end - 1 });
    }
  }
  const { name } = source.parts[0].source.file;
  if (parts.length === 1 && by === 'blanks') note(`${name} has no blank stretches, so it is all one part.`);
  if (parts.length === 1 && by === 'dates') {
    if (events.all[0].date) note(`The date of ${name} does not jump, so it is all one part.`);
    else
      warn(`${name} has no recording dates, so it is all one part. An analogue tape can be parted where it is blank.`);
  }
  if (starts.length === 0) return [{ frames: [0, output.length - 1], isBlank: false }];
  return starts.map(({ first, index, frame, last }, place) => ({
    ...events.at(frame, last),
    frames: [first, (starts.at(place + 1)?.first ?? output.length) - 1],
    isBlank: parts[index][1],
  }));
}

/** The frames of the parts that are not blank. */
export function recordedFrames({ note }: Planning, parts: readonly Part[], output: Timeline): FrameRange[] {
  const blank = parts.filter(({ isBlank }) => isBlank);
  if (blank.length === parts.length) throw new UserError('Nothing would be written: all that is kept is blank.');
  const lengthOf = ({ frames: [first, last] }: Part) =>
    toNanoseconds(subtract(output.time(last + 1), output.time(first)));
  if (blank.length > 0)
    note(
      `The blank stretches are left out: ${briefClock(blank.reduce((sum, part) => sum + lengthOf(part), 0))} in all.`,
    );
  return parts.filter(({ isBlank }) => !isBlank).map(({ frames }) => frames);
}

/** The event that a file starts with. */
export function eventOf({ cut }: FilePlan, events: Events, { timeline }: JoinedSource['clip']): TapeEvent {
  const span = cut?.spans.find(playsForwards);
  const ends = span ? [span.sourceStart, span.sourceEnd] : [timeline.time(0), timeline.time(1)];
  const [first, next] = [frameAt(timeline, ends[0]), nearestFrame(timeline, ends[1])];
  return events.at(first, next - 1);
}

/** Tags that repeat an input's date must not contradict the output's. */
const redated = (tags: readonly Tag[], date: ShotDate): Tag[] =>
  tags.map((tag) => ({
    ...tag,
    simple: tag.simple.map((each) => {
      const said = /^(date|date_recorded|creation_time|.*\.creationdate)$/i.test(each.name) && taggedDate(each.value);
      return said && said.time !== date.time ? { ...each, value: formatDate(date) } : each;
    }),
  }));

/** Gives each file the date of its first picture and, unless it holds several, the title of its event. */
export async function withEvents(
  { project }: Planning,
  { outputs, source, graph }: Draft,
): Promise<readonly FilePlan[]> {
  const { recipe } = project;
  const isSeries = writesSeveralFiles(recipe);
  // mkvmerge gives the time of writing.
  const isUndated = recipe.timing === 'stored' && !recipe.date && !recipe.events && !partingOf(recipe);
  if (!source || isUndated) return outputs;
  const events = await eventsOf(project, source, graph?.context.signal);
  const hasUnnamedChapters = isParting(recipe.generateChapters?.every) && !recipe.generateChapters.name;
  return outputs.map((file) => {
    const { date, title } = eventOf(file, events, source.clip);
    const { info, tags } = file.contents;
    const isOwn = isSeries ? !file.split : events.all.length === 1 && !recipe.title;
    const eventTitle = (isOwn && title) || (hasUnnamedChapters ? '' : undefined);
    const dated = { date: date && new Date(date.time), zone: date?.zone };
    const contents = {
      ...file.contents,
      eventTitle,
      info: { ...info, ...dated, title: eventTitle || info.title },
      tags: date && !recipe.tags ? redated(tags, date) : tags,
    };
    return { ...file, contents };
  });
}
