// Keeps a recipe's ranges and chapters on their pictures when the source's frames get other numbers.
import { lastWhere } from '../../engine/timeline.ts';
import { retimeEditions } from '../../matroska/editions.ts';
import type { Chapter, Edition } from '../../matroska/model.ts';
import { readEditions, writeEditions } from '../../project/metadata.ts';
import { type FrameRange, framesOf, type WrittenRange } from '../../project/ranges.ts';
import type { Recipe, Step } from '../../project/schema.ts';
import type { Shift } from '../../sidecars/ivtc/pinned.ts';
import type { VideoSummary } from '../services/types.ts';

type Timed = Pick<VideoSummary, 'times'>;
type Joined = Pick<VideoSummary, 'times' | 'parts'>;

/** Every source frame that a recipe names. */
export function framesNamedIn({
  trims = [],
  shared = [],
  chapters = [],
  events = [],
  steps = [],
  tracks = [],
  video,
}: Recipe): number[] {
  const allSteps = [...steps, ...tracks.flatMap((entry) => entry.steps ?? [])];
  return [
    ...[
      ...trims,
      ...allSteps.flatMap(({ ranges = [] }) => ranges),
      ...(video?.ranges ?? []).map(({ frames }) => frames),
    ]
      .flat()
      .filter((frame) => frame !== null),
    ...shared.flatMap(({ range }) => range),
    ...[...chapters, ...events].map(({ frame }) => frame),
  ];
}

/** `move` gives what is left of a range, which may be nothing or several. */
function withRanges(recipe: Recipe, from: Timed, move: (range: FrameRange) => FrameRange[]): Partial<Recipe> {
  const moveAll = (ranges: readonly WrittenRange[]) =>
    ranges.flatMap((written) => move(framesOf(written, from.times.length - 1)));
  const moveMark = <Mark extends { frame: number }>(mark: Mark) =>
    move([mark.frame, mark.frame]).map(([frame]) => ({ ...mark, frame }));
  function moveStep({ ranges, ...step }: Step): Step {
    const moved = ranges && moveAll(ranges);
    // With no ranges, it would apply to everything.
    return moved?.length === 0 ? { ...step, enabled: false } : { ...step, ...(moved && { ranges: moved }) };
  }
  return {
    trims: recipe.trims && moveAll(recipe.trims),
    shared: recipe.shared?.flatMap((part) =>
      move(part.range)
        .map((range) => ({ ...part, range }))
        .slice(0, 1),
    ),
    chapters: recipe.chapters?.flatMap(moveMark),
    events: recipe.events?.flatMap(moveMark),
    steps: recipe.steps?.map(moveStep),
    ...(recipe.video?.ranges && {
      video: {
        ...recipe.video,
        ranges: recipe.video.ranges.flatMap(({ frames, crf }) =>
          moveAll([frames]).map((each) => ({ frames: each, crf })),
        ),
      },
    }),
    tracks: recipe.tracks?.map((entry) => (entry.steps ? { ...entry, steps: entry.steps.map(moveStep) } : entry)),
  };
}

/** For the same video with frames at other times. */
export function renumbered(recipe: Recipe, from: Timed, to: Timed): Partial<Recipe> {
  const frames = to.times.length - 1;
  /** The boundary between frames that is nearest to the start of an old frame. */
  const boundary = (frame: number) =>
    lastWhere(frames + 1, (n) => (to.times[Math.max(0, n - 1)] + to.times[n]) / 2 <= from.times[frame]);
  const start = (frame: number) => Math.min(boundary(frame), frames - 1);
  return withRanges(recipe, from, ([first, last]) => [[start(first), Math.max(start(first), boundary(last + 1) - 1)]]);
}

const partsOf = ({ parts, times }: Joined) =>
  parts.map(({ name, firstFrame: first }, index) => {
    const last = (parts.at(index + 1)?.firstFrame ?? times.length - 1) - 1;
    // Chapters' times are rounded to the millisecond.
    const [start, end] = [first, last + 1].map((frame) => Math.round(times[frame] * 1e3) * 1e6);
    return { name, first, last, start, end: index + 1 < parts.length ? end : Infinity };
  });

type Part = ReturnType<typeof partsOf>[number];

/** Where the frames of each part that is still there have gone. */
export const shiftsBetween = (from: Joined, to: Joined): Shift[] =>
  partsOf(to).flatMap(({ name, first: start }) => {
    const old = partsOf(from).find((part) => part.name === name);
    return old ? { first: old.first, last: old.last, shift: start - old.first } : [];
  });

function rejoinedEditions(edited: Edition[], own: readonly Edition[], before: Part[], after: Part[]): Edition[] {
  const within = (chapters: readonly Chapter[] = [], { start, end }: Part) =>
    chapters.filter((chapter) => chapter.start >= start && chapter.start < end);
  const plain = edited.find(({ ordered }) => !ordered);
  return edited.map((edition) => {
    // The order of an ordered edition is what it plays, and its times may be those of other files.
    if (edition.ordered) return edition;
    const chapters = after.flatMap((part) => {
      const old = before.find(({ name }) => name === part.name);
      if (!old)
        return edition === plain ? within(own.at(0)?.chapters, part).map((each) => ({ ...each, uid: undefined })) : [];
      const kept = [{ chapters: within(edition.chapters, old) }];
      return retimeEditions(kept, (time) => time + part.start - old.start).flatMap((each) => each.chapters);
    });
    return { ...edition, chapters };
  });
}

/**
 * For a video whose parts have been added to, removed or reordered. A new part is kept whole, with those of the
 * inputs' `own` chapters that lie in it.
 */
export function rejoined(recipe: Recipe, from: Joined, to: Joined, own: readonly Edition[]): Partial<Recipe> {
  const [before, after] = [partsOf(from), partsOf(to)];
  const shifts = shiftsBetween(from, to);
  function move([first, last]: FrameRange): FrameRange[] {
    const moved: FrameRange[] = [];
    for (const old of shifts) {
      if (first > old.last || last < old.first) continue;
      const [start, end] = [Math.max(first, old.first), Math.min(last, old.last)].map((n) => n + old.shift);
      const previous = moved.at(-1);
      if (previous?.[1] === start - 1) previous[1] = end;
      else moved.push([start, end]);
    }
    return moved;
  }
  const changes = withRanges(recipe, from, move);
  const partAt = (frame: number) => after.findLastIndex(({ first }) => first <= frame);
  const isInOrder = (recipe.trims ?? []).every(([first], index, all) => index === 0 || all[index - 1][0] <= first);
  const added = after.filter(({ name }) => !before.some((old) => old.name === name));
  const trims = changes.trims && [...changes.trims, ...added.map(({ first, last }): FrameRange => [first, last])];
  return {
    ...changes,
    // Ranges play in the order of their list, which is the parts' own unless the user has changed it.
    trims: isInOrder ? trims?.toSorted((a, b) => partAt(a[0]) - partAt(b[0])) : trims,
    editions: recipe.editions && writeEditions(rejoinedEditions(readEditions(recipe.editions), own, before, after)),
  };
}
