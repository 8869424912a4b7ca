import { add, compare, equals, type Rational, subtract, toNanoseconds, toNumber } from '../engine/rational.ts';
import { allSpans, type Span, type Timeline } from '../engine/timeline.ts';

/** A stretch of the output that plays a stretch of the source forwards. Sound and subtitles follow these. */
export interface Stretch extends Span {
  /** What the source holds after its last frame is kept too. */
  readonly openEnded?: boolean;
}

/** Sound may stray this many seconds from frames whose speed changes from one to the next. */
const DRIFT = 0.01;

const length = (from: Rational, to: Rational): number => toNumber(subtract(to, from));

/** Joins spans that continue each other at nearly one speed, as those of a variable rate made constant do. */
function smoothed(spans: readonly Span[]): Span[] {
  const joined: Span[] = [];
  // The speeds that would keep every joint of the last stretch within the drift.
  let [slowest, fastest] = [0, Infinity];
  for (const span of spans) {
    const last = joined.at(-1);
    if (last && equals(last.end, span.start) && equals(last.sourceEnd, span.sourceStart)) {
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

export const playsForwards = (span: Span): boolean =>
  span.source === 'source' && compare(span.sourceStart, span.sourceEnd) < 0;

export const stretchesOf = (timeline: Timeline): Stretch[] => smoothed(allSpans(timeline).filter(playsForwards));

export const keepsSpeed = ({ start, end, sourceStart, sourceEnd }: Span): boolean =>
  equals(add(start, sourceEnd), add(end, sourceStart));

/** A stretch in nanoseconds, as packets count time. */
export interface PacketStretch {
  readonly start: number;
  readonly end: number;
  readonly sourceStart: number;
  readonly sourceEnd: number;
  toOutput(sourceTime: number): number;
}

export function inNanoseconds(stretch: Stretch): PacketStretch {
  const [start, end, sourceStart, sourceEnd] = [stretch.start, stretch.end, stretch.sourceStart, stretch.sourceEnd].map(
    toNanoseconds,
  );
  const scale = keepsSpeed(stretch) ? 1 : (end - start) / (sourceEnd - sourceStart);
  const toOutput = (time: number) => Math.round(start + (time - sourceStart) * scale);
  return stretch.openEnded
    ? { start, end: Infinity, sourceStart, sourceEnd: Infinity, toOutput }
    : { start, end, sourceStart, sourceEnd, toOutput };
}
