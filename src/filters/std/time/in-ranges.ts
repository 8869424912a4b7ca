import { type Clip, deriveClip } from '../../../engine/clip.ts';
import { type Arguments, defineFilter } from '../../../engine/define-filter.ts';
import { clip, int, list } from '../../../engine/params.ts';
import { add, compare, divide, equals, max, min, multiply, type Rational, rational } from '../../../engine/rational.ts';
import {
  allSpans,
  concatTimelines,
  durationOf,
  lastWhere,
  reframeTimeline,
  sliceTimeline,
  type Span,
  speedOf,
  speedTimeline,
  type Timeline,
  toClipTime,
} from '../../../engine/timeline.ts';
import { UserError } from '../../../platform/errors.ts';
import { describeShape } from '../../checks.ts';
import { passing } from '../../passing.ts';

/** From frame `first` up to, but without, frame `end`. */
type Run = [first: number, end: number];

const PARAMS = {
  clip: clip({ doc: 'The video for all other frames.' }),
  changed: clip({ doc: 'A filtered version of it. Its frame rate may differ, but not its size, format or cuts.' }),
  ranges: list(
    int({
      label: 'Source frames',
      doc: 'The first and the last frame of each range, counted in the source before any cut. -1 is its last frame.',
    }),
    { optional: true },
  ),
};

/** How many frames have their middle at or before `time`. */
function framesBefore(timeline: Timeline, time: Rational): number {
  const twice = multiply(time, rational(2));
  return lastWhere(
    timeline.length + 1,
    (n) => n === 0 || compare(add(timeline.time(n - 1), timeline.time(n)), twice) <= 0,
  );
}

function merged(runs: readonly Run[]): Run[] {
  const result: Run[] = [];
  for (const [first, end] of runs.toSorted(([a], [b]) => a - b)) {
    const last = result.at(-1);
    if (last && first <= last[1]) last[1] = Math.max(last[1], end);
    else if (first < end) result.push([first, end]);
  }
  return result;
}

/** The frames of `timeline` that show these frames of the source, wherever cuts and changes of rate have put them. */
function runsShowing(timeline: Timeline, source: Timeline, wanted: readonly Run[]): Run[] {
  if (timeline === source) return merged(wanted);
  const moments = merged(wanted).flatMap(([first, end]) => source.spans(source.time(first), source.time(end)));
  const runs = allSpans(timeline).flatMap((span) => {
    const [earliest, latest] = [min, max].map((pick) => pick(span.sourceStart, span.sourceEnd));
    return moments.flatMap(({ source, sourceStart, sourceEnd }): Run[] => {
      if (source !== span.source || compare(sourceStart, latest) >= 0 || compare(sourceEnd, earliest) <= 0) return [];
      const ends = [max(earliest, sourceStart), min(latest, sourceEnd)];
      const [a, b] = ends.map((time) => framesBefore(timeline, toClipTime(span, time)));
      return [a < b ? [a, b] : [b, a]];
    });
  });
  return merged(runs);
}

function runsOf(ends: readonly number[], numFrames: number): Run[] {
  if (ends.length % 2 === 1) throw new UserError('ranges must have a first and a last frame for each range.');
  return Array.from({ length: ends.length / 2 }, (_, index) => {
    const written = ends.slice(2 * index, 2 * index + 2);
    const [first, last] = written.map((n) => (n < 0 ? numFrames + n : n));
    if (first >= 0 && first <= last && last < numFrames) return [first, last + 1];
    throw new UserError(`ranges must lie within frames 0 to ${numFrames - 1}, got ${written.join(' to ')}.`);
  });
}

/** Whether every moment of the source comes at the same time in both. Dropping frames may shorten the very end. */
function keepsTime(before: Timeline, after: Timeline): boolean {
  if (before === after) return true;
  const [spans, others] = [before, after].map(allSpans);
  const isSame = (span: Span, other?: Span) =>
    span.source === other?.source &&
    equals(span.start, other.start) &&
    equals(span.sourceStart, other.sourceStart) &&
    equals(speedOf(span), speedOf(other));
  if (others.length === 0) return before.length === after.length;
  return (
    others.every((span, index) => isSame(span, spans[index])) &&
    framesBefore(before, durationOf(after)) >= before.length - 2
  );
}

/** Says why `changed` cannot stand in for some of the frames of `clip`. It completes "This step ...". */
export function whyNotInRanges(clip: Clip, changed: Clip): string | undefined {
  const [from, to] = [clip, changed].map(describeShape);
  if (from !== to) return `turns ${from} into ${to}`;
  return keepsTime(clip.timeline, changed.timeline) ? undefined : 'cuts, moves or slows frames';
}

interface Piece {
  readonly from: Clip;
  readonly first: number;
  readonly timeline: Timeline;
}

/** The frames of `changed` in the time of a run of `clip`. They fill it exactly, so that the sound stays as it is. */
function changedPiece(clip: Clip, changed: Clip, [first, end]: Run): Piece {
  const own = sliceTimeline(clip.timeline, first, end - first);
  if (changed.numFrames === clip.numFrames) return { from: changed, first, timeline: own };
  const [start, stop] = [first, end].map((n) => framesBefore(changed.timeline, clip.timeline.time(n)));
  const from = Math.min(start, changed.numFrames - 1);
  const frames = sliceTimeline(changed.timeline, from, Math.max(1, stop - from));
  const fitted = speedTimeline(frames, divide(durationOf(frames), durationOf(own)));
  return { from: changed, first: from, timeline: reframeTimeline(own, fitted) };
}

function mix({ clip, changed, ranges = [] }: Arguments<typeof PARAMS>, source: Clip): Clip {
  const obstacle = whyNotInRanges(clip, changed);
  if (obstacle) throw new UserError(`changed ${obstacle}, so it cannot stand in for some frames only.`);
  const runs = runsShowing(clip.timeline, source.timeline, runsOf(ranges, source.numFrames));
  if (runs.length === 0 || changed === clip) return clip;
  if (runs[0][1] - runs[0][0] === clip.numFrames) return changed;

  const edges = [0, ...runs.flat(), clip.numFrames];
  const pieces = edges.slice(1).flatMap((end, index): Piece[] => {
    const first = edges[index];
    if (index % 2 === 1) return [changedPiece(clip, changed, [first, end])];
    return first < end ? [{ from: clip, first, timeline: sliceTimeline(clip.timeline, first, end - first) }] : [];
  });
  const starts = [0];
  for (const { timeline } of pieces) starts.push(starts[starts.length - 1] + timeline.length);
  const sameRate = changed.numFrames === clip.numFrames;
  return deriveClip(
    clip,
    { timeline: sameRate ? clip.timeline : concatTimelines(pieces.map(({ timeline }) => timeline)) },
    ...passing([clip, changed], (n, job) => {
      const index = lastWhere(pieces.length, (each) => starts[each] <= n);
      return job.frame(pieces[index].from, pieces[index].first + n - starts[index]);
    }),
  );
}

export const inRanges = defineFilter({
  id: 'reweave.InRanges',
  title: 'Use another clip in ranges',
  summary: "Takes chosen frames of the source from a filtered clip. It is what a step's own ranges are in a script.",
  group: 'Building blocks',
  params: PARAMS,
  create: (args) => mix(args, args.clip),
  analyse: async (args, { footage }) => mix(args, footage?.source ?? args.clip),
  advise({ clip, changed }) {
    const tags = ['matrix', 'transfer', 'primaries', 'range', 'sar'] as const;
    if (tags.every((tag) => JSON.stringify(clip.props[tag]) === JSON.stringify(changed.props[tag]))) return undefined;
    return {
      message: 'The ranges get other colour tags or another pixel shape, but a file has one for all its frames.',
    };
  },
});
