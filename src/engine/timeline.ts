import {
  add,
  compare,
  divide,
  equals,
  max,
  min,
  multiply,
  ONE,
  rational,
  type Rational,
  subtract,
  toNumber,
  ZERO,
} from './rational.ts';

/** A stretch of a clip that shows a stretch of a source at a steady speed. Times are in seconds. */
export interface Span {
  readonly start: Rational;
  readonly end: Rational;
  /** The name of the source clip. */
  readonly source: string;
  /** Counted from the source's first frame. In a stretch that plays backwards, the start is the later time. */
  readonly sourceStart: Rational;
  readonly sourceEnd: Rational;
}

/**
 * When each frame is shown, and which moments of the sources the clip covers. The two are kept apart so that
 * doubling or decimating frames, which moves no moment, leaves audio, subtitles and chapters untouched.
 */
export interface Timeline {
  readonly length: number;
  /** Null if the rate varies. */
  readonly fps: Rational | null;
  /** The start of frame `n`. `time(0)` is zero and `time(length)` is the clip's duration. */
  time(n: number): Rational;
  /** The spans between two times, cut to them and in order. Generated pictures leave gaps. */
  spans(start: Rational, end: Rational): Span[];
}

export const durationOf = (timeline: Timeline): Rational => timeline.time(timeline.length);

export const frameDuration = (timeline: Timeline, n: number): Rational =>
  subtract(timeline.time(n + 1), timeline.time(n));

/** The last index below `count` that passes a test which holds up to some point, or 0. */
export function lastWhere(count: number, passes: (index: number) => boolean): number {
  let low = 0;
  for (let high = count - 1; low < high;) {
    const middle = Math.ceil((low + high) / 2);
    if (passes(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The frame on show at `time`, or the nearest one outside the clip. */
export const frameAt = (timeline: Timeline, time: Rational): number =>
  lastWhere(timeline.length, (n) => compare(timeline.time(n), time) <= 0);

/** Source seconds for each second of the clip. Negative when it plays backwards. */
export const speedOf = (span: Span): Rational =>
  divide(subtract(span.sourceEnd, span.sourceStart), subtract(span.end, span.start));

export const toSourceTime = (span: Span, time: Rational): Rational =>
  add(span.sourceStart, multiply(subtract(time, span.start), speedOf(span)));

export const toClipTime = (span: Span, sourceTime: Rational): Rational =>
  add(span.start, divide(subtract(sourceTime, span.sourceStart), speedOf(span)));

/** All of a timeline's spans, with neighbours that continue each other joined. */
export function allSpans(timeline: Timeline): Span[] {
  const joined: Span[] = [];
  for (const span of timeline.spans(ZERO, durationOf(timeline))) {
    const last = joined.at(-1);
    const continues =
      last?.source === span.source &&
      equals(last.end, span.start) &&
      equals(last.sourceEnd, span.sourceStart) &&
      equals(speedOf(last), speedOf(span));
    if (continues) joined[joined.length - 1] = { ...last, end: span.end, sourceEnd: span.sourceEnd };
    else joined.push(span);
  }
  return joined;
}

/** Frames at a constant rate that show no source. */
export function constantTimeline(length: number, fps: Rational): Timeline {
  return { length, fps, time: (n) => divide(rational(n), fps), spans: () => [] };
}

/** Frames that start at the given ticks, and show no source. One more entry gives the end of the last. */
export function variableTimeline(ticks: ArrayLike<number>, secondsPerTick: Rational): Timeline {
  const time = (n: number) => multiply(rational(ticks[n] - ticks[0]), secondsPerTick);
  return { length: ticks.length - 1, fps: null, time, spans: () => [] };
}

/** What spans call a project's own source. Further videos have names of their own. */
export const SOURCE_NAME = 'source';

/** Marks a timeline as that of the source called `source`. */
export function sourceTimeline(source: string, timeline: Timeline): Timeline {
  return {
    ...timeline,
    spans(from, to) {
      const start = max(from, ZERO);
      const end = min(to, durationOf(timeline));
      return compare(start, end) < 0 ? [{ start, end, source, sourceStart: start, sourceEnd: end }] : [];
    },
  };
}

/** The spans of `timeline` that fall between two times once it is moved to start at `offset`. */
export function movedSpans(timeline: Timeline, offset: Rational, start: Rational, end: Rational): Span[] {
  return timeline
    .spans(subtract(start, offset), subtract(end, offset))
    .map((span) => ({ ...span, start: add(span.start, offset), end: add(span.end, offset) }));
}

export function sliceTimeline(timeline: Timeline, first: number, length: number): Timeline {
  const offset = subtract(ZERO, timeline.time(first));
  const time = (n: number) => add(timeline.time(first + n), offset);
  const spans: Timeline['spans'] = (start, end) =>
    movedSpans(timeline, offset, max(start, ZERO), min(end, time(length)));
  return { length, fps: timeline.fps, time, spans };
}

export function concatTimelines(parts: readonly Timeline[]): Timeline {
  const firsts = [0];
  const offsets = [ZERO];
  parts.forEach((part, index) => {
    firsts.push(firsts[index] + part.length);
    offsets.push(add(offsets[index], durationOf(part)));
  });
  const { fps } = parts[0];
  return {
    length: firsts[parts.length],
    fps: fps && parts.every((part) => part.fps && equals(part.fps, fps)) ? fps : null,
    time(n) {
      const index = lastWhere(parts.length, (part) => firsts[part] <= n);
      return add(offsets[index], parts[index].time(n - firsts[index]));
    },
    spans(start, end) {
      const first = lastWhere(parts.length, (part) => compare(offsets[part], start) <= 0);
      const last = lastWhere(parts.length, (part) => compare(offsets[part], end) < 0);
      return parts
        .slice(first, last + 1)
        .flatMap((part, index) => movedSpans(part, offsets[first + index], start, end));
    },
  };
}

/** New frame times over the same moments, so that the sound stays as it is. */
export function reframeTimeline(timeline: Timeline, frames: Omit<Timeline, 'spans'>): Timeline {
  return { ...frames, spans: (start, end) => timeline.spans(start, min(end, frames.time(frames.length))) };
}

/** Shows `outCycle` evenly spaced frames in the time of every `inCycle`: 1 to 2 doubles the rate, 5 to 4 decimates. */
export function resampleTimeline(timeline: Timeline, inCycle: number, outCycle: number, length: number): Timeline {
  if (timeline.fps) {
    return reframeTimeline(timeline, constantTimeline(length, multiply(timeline.fps, rational(outCycle, inCycle))));
  }
  function time(n: number): Rational {
    const frame = Math.min(Math.floor((n * inCycle) / outCycle), timeline.length - 1);
    const fraction = rational(n * inCycle - frame * outCycle, outCycle);
    return add(timeline.time(frame), multiply(frameDuration(timeline, frame), fraction));
  }
  return reframeTimeline(timeline, { length, fps: null, time });
}

/** Plays the same frames `speed` times as fast. */
export function speedTimeline(timeline: Timeline, speed: Rational): Timeline {
  if (equals(speed, ONE)) return timeline;
  return {
    length: timeline.length,
    fps: timeline.fps && multiply(timeline.fps, speed),
    time: (n) => divide(timeline.time(n), speed),
    spans: (start, end) =>
      timeline
        .spans(multiply(start, speed), multiply(end, speed))
        .map((span) => ({ ...span, start: divide(span.start, speed), end: divide(span.end, speed) })),
  };
}

/** The frame boundary that is nearest to a time, from 0 to the clip's length. */
export function nearestFrame(timeline: Timeline, time: Rational): number {
  const frame = frameAt(timeline, time);
  return toNumber(add(timeline.time(frame), timeline.time(frame + 1))) / 2 < toNumber(time) ? frame + 1 : frame;
}
