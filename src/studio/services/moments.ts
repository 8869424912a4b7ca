// Between moments of the source and frames of a clip made from it.
import type { Clip } from '../../engine/clip.ts';
import { add, compare, divide, max, min, multiply, rational, subtract, toNumber } from '../../engine/rational.ts';
import { allSpans, frameAt, frameDuration, type Span, type Timeline, toClipTime } from '../../engine/timeline.ts';
import type { Moment } from './types.ts';

const PHASE_STEPS = 1024;
/** A moment is taken just inside its frame: on the very edge, a reversed clip would give the neighbour. */
const NUDGE = 4;

const spanLists = new WeakMap<Timeline, Span[]>();

function spansOf(timeline: Timeline): Span[] {
  const spans = spanLists.get(timeline) ?? allSpans(timeline).filter(({ source }) => source === 'source');
  spanLists.set(timeline, spans);
  return spans;
}

const earliest = (span: Span) => min(span.sourceStart, span.sourceEnd);
const latest = (span: Span) => max(span.sourceStart, span.sourceEnd);

/** The frame of `clip` that shows a moment of `source`, or undefined if that moment is cut. */
export function locate(clip: Clip, source: Clip, { frame, phase }: Moment): number | undefined {
  if (clip === source) return frame;
  const share = rational(Math.min(Math.round(phase * PHASE_STEPS) + NUDGE, PHASE_STEPS - 1), PHASE_STEPS);
  const time = add(source.timeline.time(frame), multiply(frameDuration(source.timeline, frame), share));
  const spans = spansOf(clip.timeline);
  // A generated picture shows no source, so it runs alongside.
  if (spans.length === 0) return frameAt(clip.timeline, time);
  const span = spans.find((each) => compare(earliest(each), time) <= 0 && compare(time, latest(each)) < 0);
  return span && frameAt(clip.timeline, toClipTime(span, time));
}

/** A moment of `source` that frame `n` of `clip` shows, if it shows any. */
export function momentOf({ timeline }: Clip, source: Clip, n: number): Moment | undefined {
  const span = timeline.spans(timeline.time(n), timeline.time(n + 1)).find((each) => each.source === 'source');
  if (!span) return undefined;
  const frame = frameAt(source.timeline, earliest(span));
  const into = subtract(earliest(span), source.timeline.time(frame));
  return { frame, phase: toNumber(divide(into, frameDuration(source.timeline, frame))) };
}
