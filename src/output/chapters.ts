// Chapters move with their frames. One whose first frame is cut starts at the first of its frames that is kept.
import { compare, equals, fromNanoseconds, max, min, toNumber } from '../engine/rational.ts';
import { allSpans, nearestFrame, SOURCE_NAME, type Timeline, toClipTime } from '../engine/timeline.ts';
import { everyChapter } from '../matroska/editions.ts';
import type { Chapter, Edition } from '../matroska/model.ts';
import { stampOf } from '../project/chapters.ts';
import type { SourceChapter } from '../project/metadata.ts';
import type { Place } from '../project/ranges.ts';

/** Source frames from `frame` up to `end`. */
type Stretch = Place & { readonly end: number };

/** Gives the output frames on which the earliest kept moment of a stretch is shown, and on which the latest ends. */
function stretchFinder(source: Timeline, output: Timeline): (stretch: Stretch) => [number, number] | undefined {
  const spans = allSpans(output)
    .filter((span) => span.source === SOURCE_NAME)
    .map((span) => {
      const [low, high] = [min(span.sourceStart, span.sourceEnd), max(span.sourceStart, span.sourceEnd)];
      return { span, low, high, near: [toNumber(low), toNumber(high)] };
    });
  return ({ frame, end, showing = 1 }) => {
    const [from, to] = [source.time(frame), source.time(end)];
    const [nearFrom, nearTo] = [toNumber(from), toNumber(to)];
    // Exact sums are too slow for a thousand chapters against a thousand ranges, so most are ruled out first.
    const parts = spans
      .filter(({ near }) => near[0] <= nearTo && near[1] >= nearFrom)
      .map(({ span, low, high }) => ({ span, first: max(from, low), last: min(to, high) }))
      .filter(({ first, last }) => compare(first, last) < 0);
    if (parts.length === 0) return undefined;
    const opening = parts.map(({ first }) => first).reduce(min);
    const plays = parts.filter(({ first }) => equals(first, opening));
    const earliest = plays[Math.min(showing, plays.length) - 1];
    const ending = parts.slice(showing > 1 ? parts.indexOf(earliest) : 0);
    const latest = ending.reduce((best, part) => (compare(part.last, best.last) > 0 ? part : best));
    return [
      Math.min(nearestFrame(output, toClipTime(earliest.span, earliest.first)), output.length - 1),
      nearestFrame(output, toClipTime(latest.span, latest.last)),
    ];
  };
}

/** The output frames on which stretches of the source start, for those that are kept at all. */
export function framesShowing(stretches: readonly Stretch[], source: Timeline, output: Timeline): number[] {
  const find = stretchFinder(source, output);
  return stretches.flatMap((stretch) => find(stretch)?.[0] ?? []);
}

/** Moves an edition from the source's time to the output's. `onLost` hears of each chapter with no frame left. */
export function moveEdition(
  edition: Edition,
  source: Timeline,
  output: Timeline,
  onLost: (chapter: Chapter) => void,
): Edition {
  const find = stretchFinder(source, output);
  const sourceFrame = (time: number) => nearestFrame(source, fromNanoseconds(time));

  function move(chapters: readonly SourceChapter[], limit: number): Chapter[] {
    const starts = chapters.map(({ start }) => sourceFrame(start)).sort((a, b) => a - b);
    const moved = chapters.flatMap((given): Chapter[] => {
      const { showing, ...chapter } = given;
      const first = sourceFrame(chapter.start);
      const stated = chapter.end === undefined ? first : sourceFrame(chapter.end);
      const end = stated > first ? stated : (starts.find((start) => start > first) ?? limit);
      const kept = find({ frame: first, end, showing });
      if (!kept) {
        onLost(given);
        return [];
      }
      const [startFrame, endFrame] = kept;
      const hasEnd = stated > first && endFrame > startFrame;
      const children = chapter.children && move(chapter.children, end);
      return [
        {
          ...chapter,
          start: stampOf(output, startFrame),
          end: hasEnd ? stampOf(output, endFrame) : undefined,
          children,
        },
      ];
    });
    return moved.sort((a, b) => a.start - b.start);
  }
  return { ...edition, chapters: move(edition.chapters, source.length) };
}

/** The frames on which chapters start, or on which an ordered edition jumps. Each must be a keyframe. */
export function chapterFrames(editions: readonly Edition[], output: Timeline): number[] {
  const own = editions.flatMap(({ chapters }) => everyChapter(chapters)).filter(({ segmentUid }) => !segmentUid);
  const frames = own.map(({ start }) => nearestFrame(output, fromNanoseconds(start)));
  return [...new Set(frames)].filter((frame) => frame < output.length).sort((a, b) => a - b);
}
