// Chapters move with their frames. One whose first frame is cut starts at the first of its frames that is kept.
import { compare, fromNanoseconds, max, min, type Rational } from '../engine/rational.ts';
import { allSpans, nearestFrame, type Span, type Timeline, toClipTime } from '../engine/timeline.ts';
import { everyChapter } from '../matroska/editions.ts';
import type { Chapter, Edition } from '../matroska/model.ts';
import { stampOf } from '../project/chapters.ts';

/** The output times at which the earliest and the latest kept moments of a stretch of the source are shown. */
function keptPart(spans: readonly Span[], from: Rational, to: Rational): [Rational, Rational] | undefined {
  const parts = spans
    .map((span) => ({
      span,
      first: max(from, min(span.sourceStart, span.sourceEnd)),
      last: min(to, max(span.sourceStart, span.sourceEnd)),
    }))
    .filter(({ first, last }) => compare(first, last) < 0);
  if (parts.length === 0) return undefined;
  const earliest = parts.reduce((best, part) => (compare(part.first, best.first) < 0 ? part : best));
  const latest = parts.reduce((best, part) => (compare(part.last, best.last) > 0 ? part : best));
  return [toClipTime(earliest.span, earliest.first), toClipTime(latest.span, latest.last)];
}

/** Moves an edition from the source's time to the output's. `onLost` hears of each chapter with no frame left. */
export function moveEdition(
  edition: Edition,
  source: Timeline,
  output: Timeline,
  onLost: (chapter: Chapter) => void,
): Edition {
  const spans = allSpans(output).filter((span) => span.source === 'source');
  const sourceFrame = (time: number) => nearestFrame(source, fromNanoseconds(time));

  function move(chapters: readonly Chapter[], limit: number): Chapter[] {
    const starts = chapters.map(({ start }) => sourceFrame(start)).sort((a, b) => a - b);
    const moved = chapters.flatMap((chapter): Chapter[] => {
      const first = sourceFrame(chapter.start);
      const stated = chapter.end === undefined ? first : sourceFrame(chapter.end);
      const end = stated > first ? stated : (starts.find((start) => start > first) ?? limit);
      const kept = keptPart(spans, source.time(first), source.time(end));
      if (!kept) {
        onLost(chapter);
        return [];
      }
      const startFrame = Math.min(nearestFrame(output, kept[0]), output.length - 1);
      const endFrame = nearestFrame(output, kept[1]);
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
