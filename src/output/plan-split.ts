// Where one output file ends and the next starts, as far as that can be known before writing.
import { compare, fromNanoseconds, max, type Rational, toNumber, ZERO } from '../engine/rational.ts';
import { durationOf, nearestFrame, type Timeline, toClipTime } from '../engine/timeline.ts';
import type { Edition } from '../matroska/model.ts';
import { UserError } from '../platform/errors.ts';
import type { Graph } from '../project/graph.ts';
import type { JoinedSource } from '../project/join.ts';
import { type FrameRange, resolveRanges } from '../project/ranges.ts';
import { isParting } from '../project/settings.ts';
import { partsOf, recordedFrames } from './album.ts';
import type { Planning, VideoPlan } from './model.ts';
import { cutOf, playsForwards } from './pieces.ts';
import { chapterStarts, type StreamSplit } from './splitter.ts';

const MAX_FILES = 10_000;

/** The output frame at which each kept range starts, wherever the steps have put it. */
function rangeStarts(ranges: readonly FrameRange[], source: Timeline, output: Timeline): number[] {
  const spans = cutOf(output).spans.filter(playsForwards);
  let reached = ZERO;
  return ranges.flatMap(([first, last]) => {
    const [from, to] = [source.time(first), source.time(last + 1)];
    const entryOf = (span: (typeof spans)[number]): Rational => toClipTime(span, max(from, span.sourceStart));
    const shows = spans.filter((span) => compare(span.sourceStart, to) < 0 && compare(from, span.sourceEnd) < 0);
    const opening = shows.find((span) => compare(entryOf(span), reached) >= 0);
    if (!opening) return [];
    reached = compare(to, opening.sourceEnd) < 0 ? toClipTime(opening, to) : opening.end;
    return [nearestFrame(output, entryOf(opening))];
  });
}

/** Undefined for a split that only shows while writing. */
function wantedStarts(split: StreamSplit, editions: readonly Edition[], output: Timeline): number[] | undefined {
  const framesAt = (times: readonly number[]) => times.map((time) => nearestFrame(output, fromNanoseconds(time)));
  if (split.by === 'frames') return split.at.map((frame) => frame - 1);
  if (split.by === 'timestamps') return framesAt(split.at);
  if (split.by === 'chapters') return framesAt(chapterStarts(editions, split.at));
  if (split.by !== 'duration') return undefined;
  const length = Math.ceil((toNumber(durationOf(output)) * 1e9) / split.every);
  if (length > MAX_FILES) throw new UserError(`That split would make more than ${MAX_FILES} files.`);
  return framesAt(Array.from({ length }, (_, index) => index * split.every));
}

/** The keyframes of a copy, by the output's frame numbers. */
function copiedKeyframes(
  ranges: readonly FrameRange[],
  { keyframes }: JoinedSource,
): { frame: number; leading: number }[] {
  let placed = 0;
  return ranges.flatMap(([first, last]) => {
    const shift = (placed += last + 1 - first) - last - 1;
    return keyframes
      .filter(({ frame }) => frame >= first && frame <= last)
      .map(({ frame, leading }) => ({ frame: frame + shift, leading: frame === first ? 0 : leading }));
  });
}

/** A copy takes in some of what lies around each range, rather than lose any of it. */
const outToKeyframes = (
  ranges: readonly FrameRange[],
  keyframes: ReturnType<typeof copiedKeyframes>,
  length: number,
): FrameRange[] =>
  ranges.map(([first, last]) => {
    const next = keyframes.find(({ frame }) => frame > last) ?? { frame: length, leading: 0 };
    return [
      keyframes.findLast(({ frame }) => frame <= first)?.frame ?? 0,
      next.leading > 0 ? next.frame : next.frame - 1,
    ];
  });

/** The frames of each output file, or undefined if `split` is left to the writer. */
export async function planSplit(
  planning: Planning,
  split: StreamSplit | 'ranges',
  {
    video,
    source,
    graph,
    editions,
  }: { video: VideoPlan; source: JoinedSource; graph: Graph; editions: readonly Edition[] },
): Promise<FrameRange[] | undefined> {
  const { timeline, numFrames } = video.clip;
  const asked = resolveRanges(planning.project.recipe.trims ?? [], source.clip.numFrames);
  const keyframes = video.kind === 'copy' && !video.smart ? copiedKeyframes(video.ranges, source) : undefined;
  const { split: by } = planning.project.recipe;
  const parts = isParting(by) ? await partsOf(planning, by, { source, graph, output: timeline }) : undefined;
  if (parts && by === 'blanks') {
    const recorded = recordedFrames(planning, parts, timeline);
    return keyframes ? outToKeyframes(recorded, keyframes, numFrames) : recorded;
  }
  let starts = parts
    ? parts.map(({ frames }) => frames[0])
    : split === 'ranges'
      ? rangeStarts(video.kind === 'copy' ? video.ranges : asked, source.clip.timeline, timeline)
      : wantedStarts(split, editions, timeline);
  if (!starts) return undefined;
  if (keyframes) {
    const moved = starts.map((start) =>
      start <= 0 ? 0 : (keyframes.find(({ frame }) => frame >= start)?.frame ?? numFrames),
    );
    if (String(moved) !== String(starts))
      planning.warn('Copied video can only be split at keyframes, so some files start later than was asked.');
    starts = moved;
  }
  const firsts = [...new Set([0, ...starts])]
    .filter((frame) => frame >= 0 && frame < numFrames)
    .sort((a, b) => a - b)
    .slice(0, split === 'ranges' ? undefined : split.maxFiles);
  return firsts.map((first, index) => {
    const next = firsts.at(index + 1) ?? numFrames;
    // The frames just before an open keyframe need it, so it ends one file as well as starting the next.
    const isOpen = keyframes?.some(({ frame, leading }) => frame === next && leading > 0);
    if (isOpen)
      planning.note('Where the video has open groups of pictures, a file ends with the frame that starts the next.');
    return [first, isOpen ? next : next - 1];
  });
}
