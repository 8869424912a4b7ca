import { add, divide, equals, invert, multiply, rational, subtract } from '../../engine/rational.ts';
import { constantTimeline, lastWhere, reframeTimeline, type Timeline } from '../../engine/timeline.ts';

/** From frame `first` of a timeline up to the next stretch, `count` evenly spaced frames are shown. */
export interface Stretch {
  readonly first: number;
  readonly count: number;
}

export interface Stretched {
  readonly timeline: Timeline;
  /** The stretch that a new frame is in, and its place there. */
  locate(n: number): { index: number; offset: number };
}

/** New frames over the same moments. The rate is constant if every stretch comes out at the same one. */
export function stretchTimeline(timeline: Timeline, stretches: readonly Stretch[]): Stretched {
  const starts = [0];
  for (const { count } of stretches) starts.push(starts[starts.length - 1] + count);
  const length = starts[stretches.length];
  const periods = stretches.map(({ first, count }, index) => {
    const end = timeline.time(stretches[index + 1]?.first ?? timeline.length);
    return divide(subtract(end, timeline.time(first)), rational(count));
  });
  function locate(n: number) {
    const index = lastWhere(stretches.length, (each) => starts[each] <= n);
    return { index, offset: n - starts[index] };
  }
  function time(n: number) {
    const { index, offset } = locate(n);
    return add(timeline.time(stretches[index].first), multiply(periods[index], rational(offset)));
  }
  const steady = periods.every((period) => equals(period, periods[0]));
  const frames = steady ? constantTimeline(length, invert(periods[0])) : { length, fps: null, time };
  return { timeline: reframeTimeline(timeline, frames), locate };
}
