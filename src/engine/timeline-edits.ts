// Timelines for clips that reorder, repeat or respace frames. All are lazy: making one costs nothing for its length.
import {
  add,
  compare,
  divide,
  equals,
  multiply,
  rational,
  type Rational,
  subtract,
  toNumber,
  ZERO,
} from './rational.ts';
import {
  concatTimelines,
  constantTimeline,
  durationOf,
  frameAt,
  frameDuration,
  movedSpans,
  sliceTimeline,
  type Span,
  speedTimeline,
  type Timeline,
} from './timeline.ts';

export function reverseTimeline(timeline: Timeline): Timeline {
  const { length, fps } = timeline;
  const duration = durationOf(timeline);
  const mirror = (time: Rational) => subtract(duration, time);
  const turned = ({ start, end, source, sourceStart, sourceEnd }: Span): Span => ({
    start: mirror(end),
    end: mirror(start),
    source,
    sourceStart: sourceEnd,
    sourceEnd: sourceStart,
  });
  return {
    length,
    fps,
    time: (n) => mirror(timeline.time(length - n)),
    spans: (start, end) => timeline.spans(mirror(end), mirror(start)).map(turned).reverse(),
  };
}

/** Spans of a timeline made of `count` pieces, where `startOf` gives each one's start and `first` holds `start`. */
function spansOfPieces(
  first: number,
  count: number,
  startOf: (piece: number) => Rational,
  pieceAt: (piece: number) => Timeline,
  start: Rational,
  end: Rational,
): Span[] {
  const spans: Span[] = [];
  for (let piece = first; piece < count && compare(startOf(piece), end) < 0; piece++) {
    for (const span of movedSpans(pieceAt(piece), startOf(piece), start, end)) spans.push(span);
  }
  return spans;
}

export function loopTimeline(timeline: Timeline, times: number): Timeline {
  const { length, fps } = timeline;
  const duration = durationOf(timeline);
  const startOf = (round: number) => multiply(duration, rational(round));
  return {
    length: length * times,
    fps,
    time: (n) => add(startOf(Math.floor(n / length)), timeline.time(n % length)),
    spans(start, end) {
      const first = Math.max(0, Math.floor(toNumber(divide(start, duration))));
      return spansOfPieces(first, times, startOf, () => timeline, start, end);
    },
  };
}

/** Frames picked from other timelines, each with its own duration and sound. `fps` is the rate that they all have, if any. */
export function pickTimeline(
  length: number,
  fps: Rational | null,
  pick: (n: number) => [Timeline, frame: number],
): Timeline {
  const starts = [ZERO];
  function summed(n: number): Rational {
    for (let last = starts.length - 1; last < n; last++) starts.push(add(starts[last], frameDuration(...pick(last))));
    return starts[n];
  }
  const time = fps ? constantTimeline(length, fps).time : summed;
  const picked: Timeline = {
    length,
    fps,
    time,
    spans: (start, end) =>
      spansOfPieces(frameAt(picked, start), length, time, (n) => sliceTimeline(...pick(n), 1), start, end),
  };
  return picked;
}

/** Frame numbers that cut a timeline into runs, in each of which no frame is `slack` frames from where a steady rate would put it. */
export function steadyRuns(timeline: Timeline, slack = 1 / 2): number[] {
  const times = Float64Array.from({ length: timeline.length + 1 }, (_, n) => toNumber(timeline.time(n)));
  const cuts = [0];
  for (const ends = [timeline.length]; ends.length > 0;) {
    const [first, end] = [cuts[cuts.length - 1], ends[ends.length - 1]];
    const period = (times[end] - times[first]) / (end - first);
    let [worst, error] = [first, period * slack];
    for (let n = first + 1; n < end; n++) {
      const drift = Math.abs(times[n] - times[first] - (n - first) * period);
      if (drift > error) [worst, error] = [n, drift];
    }
    if (worst === first) cuts.push(ends.pop() as number);
    else ends.push(worst);
  }
  return cuts;
}

/**
 * Shows the same frames at a constant rate. Where the old rate varied, the sound changes speed run by run,
 * not frame by frame, so that jitter in the timestamps does not cut it into thousands of pieces.
 */
export function retimeTimeline(timeline: Timeline, fps: Rational): Timeline {
  if (timeline.fps) return speedTimeline(timeline, divide(fps, timeline.fps));
  function retimedRun(first: number, length: number): Timeline {
    const [run, frames] = [sliceTimeline(timeline, first, length), constantTimeline(length, fps)];
    if (equals(durationOf(run), ZERO)) return frames;
    return { ...frames, spans: speedTimeline(run, divide(durationOf(run), durationOf(frames))).spans };
  }
  let runs: Timeline | undefined;
  function spans(start: Rational, end: Rational): Span[] {
    runs ??= concatTimelines(
      steadyRuns(timeline).flatMap((cut, i, cuts) => (i === 0 ? [] : [retimedRun(cuts[i - 1], cut - cuts[i - 1])])),
    );
    return runs.spans(start, end);
  }
  return { ...constantTimeline(timeline.length, fps), spans };
}

/** The timeline for a clip made of several at once: the longest, and among those the first that shows a source. */
export function leadingTimeline(timelines: readonly Timeline[]): Timeline {
  const length = Math.max(...timelines.map((each) => each.length));
  const longest = [...new Set(timelines)].filter((each) => each.length === length);
  if (longest.length === 1) return longest[0];
  return longest.find((each) => each.spans(ZERO, durationOf(each)).length > 0) ?? longest[0];
}
