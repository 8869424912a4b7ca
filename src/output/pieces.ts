// The one mapping from the inputs' time to the output's. Sound and subtitles follow the spans of the pictures.
import {
  add,
  compare,
  divide,
  equals,
  fromNanoseconds,
  max,
  min,
  nearestRational,
  ONE,
  type Rational,
  subtract,
  toNanoseconds,
  toNumber,
  ZERO,
} from '../engine/rational.ts';
import { allSpans, durationOf, SOURCE_NAME, type Span, type Timeline, toClipTime } from '../engine/timeline.ts';
import type { Clock, InputTrack } from '../media/media.ts';
import type { Input } from '../project/project.ts';
import type { Timing } from '../project/timing.ts';
import type { PlacedPart } from '../project/track-source.ts';

/** A span that plays forwards. */
export interface KeptSpan extends Span {
  /** What the source holds after its last frame is kept too. */
  readonly openEnded?: boolean;
}

/** What one output file keeps of its sources. */
export interface Cut {
  readonly spans: readonly KeptSpan[];
  readonly duration: Rational;
}

/** One input's share of an output track. */
export interface PlannedPart {
  readonly input: Input;
  readonly track: InputTrack;
  readonly timing: Timing;
  /** New names for its ASS styles. */
  readonly styles?: ReadonlyMap<string, string>;
}

export interface Placement extends PlacedPart {
  readonly part: PlannedPart;
}

/** A span of an output track, with its source times on the clock of the part that it comes from. */
export interface Piece extends KeptSpan, Pick<Placement, 'part' | 'clock'> {}

/** Sound may stray this many seconds from frames whose speed changes from one to the next. */
const DRIFT = 0.01;

const length = (from: Rational, to: Rational): number => toNumber(subtract(to, from));

/** Joins spans that continue each other at nearly one speed, as those of a variable rate made constant do. */
function smoothed(spans: readonly Span[]): Span[] {
  const joined: Span[] = [];
  // The speeds that would keep every joint of the last span within the drift.
  let [slowest, fastest] = [0, Infinity];
  for (const span of spans) {
    const last = joined.at(-1);
    if (last?.source === span.source && equals(last.end, span.start) && equals(last.sourceEnd, span.sourceStart)) {
      const [shown, taken] = [length(last.start, last.end), length(last.sourceStart, last.sourceEnd)];
      slowest = Math.max(slowest, (taken - DRIFT) / shown);
      fastest = Math.min(fastest, (taken + DRIFT) / shown);
      const speed = length(last.sourceStart, span.sourceEnd) / length(last.start, span.end);
      if (speed >= slowest && speed <= fastest) {
        joined[joined.length - 1] = { ...last, end: span.end, sourceEnd: span.sourceEnd };
        continue;
      }
    }
    [slowest, fastest] = [0, Infinity];
    joined.push(span);
  }
  return joined;
}

export const isForwards = ({ sourceStart, sourceEnd }: Span): boolean => compare(sourceStart, sourceEnd) < 0;

/** Whether a span plays the project's own source forwards. */
export const playsForwards = (span: Span): boolean => span.source === SOURCE_NAME && isForwards(span);

export const keepsSpeed = ({ start, end, sourceStart, sourceEnd }: Span): boolean =>
  equals(add(start, sourceEnd), add(end, sourceStart));

/** Whether the spans are all of a source, at any one speed. */
export function coversAll({ spans, duration }: Cut, source: Timeline): boolean {
  const [only] = spans;
  const fromStart =
    spans.length === 1 && playsForwards(only) && equals(only.start, ZERO) && equals(only.sourceStart, ZERO);
  return fromStart && equals(only.sourceEnd, durationOf(source)) && equals(only.end, duration);
}

/** Sound may outlast the pictures, as on a DVD's still menu. It is kept if the output ends with `uncutSource`. */
export function cutOf(output: Timeline, uncutSource?: Timeline): Cut {
  const spans: KeptSpan[] = smoothed(allSpans(output).filter(isForwards));
  const duration = durationOf(output);
  const last = spans.at(-1);
  const isAtEnd = uncutSource && last && playsForwards(last) && equals(last.sourceEnd, durationOf(uncutSource));
  if (isAtEnd && equals(last.end, duration)) spans[spans.length - 1] = { ...last, openEnded: true };
  return { spans, duration };
}

/** For an output with no pictures, whose ranges are in seconds. */
export function cutByTime(ranges: readonly (readonly [from: number, to: number | null])[], speed = ONE): Cut {
  const timeOf = (seconds: number) => fromNanoseconds(seconds * 1e9);
  let end = ZERO;
  const spans = ranges.map(([from, to]): KeptSpan => {
    const [start, sourceStart] = [end, timeOf(from)];
    // An open end has no length that matters, but a span needs one to have a speed.
    const sourceEnd = to === null ? add(sourceStart, ONE) : timeOf(to);
    end = add(start, divide(subtract(sourceEnd, sourceStart), speed));
    return { start, end, source: SOURCE_NAME, sourceStart, sourceEnd, openEnded: to === null };
  });
  return { spans, duration: end };
}

/**
 * Lays the parts of a track along the source. `starts` are those of all the inputs of its sequence, in nanoseconds.
 * With `movesWhole`, the first part's delay moves the joins too, so that nothing is lost at them.
 */
export function placeParts(
  parts: readonly (PlannedPart | undefined)[],
  starts: readonly number[],
  { clockOf, movesWhole, earlier }: { clockOf(input: Input): Clock; movesWhole: boolean; earlier: number },
): Placement[] {
  return parts.flatMap((part, index): Placement[] => {
    if (!part) return [];
    const { delay = 0, stretch = 1 } = part.timing.sync ?? {};
    const joinAt = (start: number) => fromNanoseconds(movesWhole ? start * stretch + delay - earlier : start);
    return [
      {
        ...{ part, clock: clockOf(part.input), source: SOURCE_NAME, stretch: nearestRational(stretch) },
        offset: movesWhole ? joinAt(starts[index]) : fromNanoseconds(starts[index] + delay - earlier),
        from: index > 0 ? joinAt(starts[index]) : undefined,
        until: index + 1 < starts.length ? joinAt(starts[index + 1]) : undefined,
      },
    ];
  });
}

/** The pieces of a track, in the order of the output. */
export function piecesOf({ spans }: Cut, placements: readonly Placement[]): Piece[] {
  return spans.flatMap((span) =>
    placements.flatMap(({ part, clock, source, offset, stretch, from, until }): Piece[] => {
      const first = max(span.sourceStart, from ?? span.sourceStart);
      const limit = span.openEnded ? (until ?? max(span.sourceEnd, add(first, ONE))) : span.sourceEnd;
      const last = min(limit, until ?? limit);
      if (source !== span.source || compare(first, last) >= 0) return [];
      const ownTime = (time: Rational) => divide(subtract(time, offset), stretch);
      const [start, end] = [toClipTime(span, first), toClipTime(span, last)];
      const openEnded = span.openEnded && !until;
      return [{ part, clock, source, start, end, sourceStart: ownTime(first), sourceEnd: ownTime(last), openEnded }];
    }),
  );
}

/** A piece in nanoseconds, as packets count time. */
export interface PacketSpan {
  readonly start: number;
  readonly end: number;
  readonly sourceStart: number;
  readonly sourceEnd: number;
  toOutput(sourceTime: number): number;
}

export function inNanoseconds(span: KeptSpan): PacketSpan {
  const [start, end, sourceStart, sourceEnd] = [span.start, span.end, span.sourceStart, span.sourceEnd].map(
    toNanoseconds,
  );
  const scale = keepsSpeed(span) ? 1 : (end - start) / (sourceEnd - sourceStart);
  const toOutput = (time: number) => Math.round(start + (time - sourceStart) * scale);
  return span.openEnded
    ? { start, end: Infinity, sourceStart, sourceEnd: Infinity, toOutput }
    : { start, end, sourceStart, sourceEnd, toOutput };
}
