// Edits of the kept ranges that go beyond marking their ends. No range at all keeps everything.
import { lastWhere } from '../../engine/timeline.ts';
import { holds, type Place, rangesHolding } from '../../project/ranges.ts';
import type { SharedPart } from '../../project/schema.ts';
import { cutStretches, type Range, rangeAt } from './ranges.ts';

export const orEverything = (ranges: readonly Range[], end: number): readonly Range[] =>
  ranges.length > 0 ? ranges : [[0, end]];

/** Makes `frame` the first of a new range, within the one that it is in. */
export function splitAt(given: readonly Range[], frame: number, end: number): Range[] {
  const ranges = orEverything(given, end);
  const index = rangeAt(ranges, frame);
  if (index < 0 || ranges[index][0] === frame) return [...given];
  return ranges.toSpliced(index, 1, [ranges[index][0], frame - 1], [frame, ranges[index][1]]);
}

/** Keeps what was cut and cuts what was kept, unless that would leave nothing. */
export function inverted(ranges: readonly Range[], end: number): Range[] {
  const gaps = cutStretches(ranges, end);
  return gaps.length > 0 ? gaps : [...ranges];
}

export const moved = <Item>(items: readonly Item[], from: number, to: number): Item[] =>
  items.toSpliced(from, 1).toSpliced(to, 0, items[from]);

/** Moves the first (0) or last (1) frame of a range. The other end gives way if they cross. */
export const withEnd = ([first, last]: Range, end: number, frame: number): Range =>
  end === 0 ? [frame, Math.max(frame, last)] : [Math.min(first, frame), frame];

/** Whether every frame of a range is kept. */
export const isKept = (ranges: readonly Range[], [first, last]: Range): boolean =>
  cutStretches(ranges, last).every((gap) => gap[1] < first);

/**
 * The shared parts once one range has been changed or removed. An end that a part had in common with that range
 * moves with it, and a part that has no frames left goes.
 */
export function sharedAfter(
  parts: readonly SharedPart[],
  before: readonly Range[],
  after: readonly Range[],
): SharedPart[] {
  const missingFrom = (others: Set<Range>, ranges: readonly Range[]) => ranges.filter((range) => !others.has(range));
  const [gone, come] = [missingFrom(new Set(after), before), missingFrom(new Set(before), after)];
  if (gone.length !== 1 || come.length > 1) return [...parts];
  const [[old], [now]] = [gone, come];
  return parts.flatMap((part): SharedPart[] => {
    const [first, last] = part.range;
    if (!holds(old, first) || !holds(old, last)) return [part];
    if (!now) return isKept(after, part.range) ? [part] : [];
    const range: Range = [
      first === old[0] ? now[0] : Math.max(first, now[0]),
      last === old[1] ? now[1] : Math.min(last, now[1]),
    ];
    return range[0] <= range[1] ? [{ ...part, range }] : [];
  });
}

/** Gives the index of the range in which a place is played, or -1. */
export function rangeFinder(ranges: readonly Range[]): (place: Place) => number {
  const holding = rangesHolding(ranges);
  return ({ frame, showing = 1 }) => holding(frame).at(showing - 1) ?? -1;
}

/** The chapters at the starts of ranges that would land in another range after an edit, with what keeps them in place. */
export function movedShowings<Mark extends Place>(
  marks: readonly Mark[],
  before: readonly Range[],
  after: readonly Range[],
): [Mark, showing: number][] {
  const [rangeBefore, holding] = [rangeFinder(before), rangesHolding(after)];
  return marks.flatMap((mark): [Mark, number][] => {
    const range = before[rangeBefore(mark)] as Range | undefined;
    const showing =
      range?.[0] === mark.frame ? holding(mark.frame).findIndex((index) => after[index] === range) + 1 : 0;
    return showing > 0 && showing !== (mark.showing ?? 1) ? [[mark, showing]] : [];
  });
}

/** All of 0 to `end` in its own order, still split at the ends of the ranges. */
export function withGaps(ranges: readonly Range[], end: number): Range[] {
  return [...ranges, ...cutStretches(ranges, end)].sort(([a], [b]) => a - b);
}

/** The nearest of some ascending frames after (1) or before (-1) a frame. */
export function nextOf(frames: readonly number[], frame: number, direction: number): number | undefined {
  return direction > 0 ? frames.find((each) => each > frame) : frames.findLast((each) => each < frame);
}

const indexFrom = (frames: readonly number[], frame: number): number =>
  lastWhere(frames.length + 1, (count) => frames[count - 1] < frame);

/** The ascending frames from `first` up to `end`. */
export const between = (frames: readonly number[], first: number, end: number): number[] =>
  frames.slice(indexFrom(frames, first), indexFrom(frames, end));

/** The pixels, at least `pitch` apart, on which ascending frames fall, where `count` frames from `first` fill `width`. */
export function ticks(
  frames: readonly number[],
  { first, count }: { first: number; count: number },
  width: number,
  pitch = 1,
): number[] {
  const pixels: number[] = [];
  for (let index = indexFrom(frames, first); width > 0 && frames[index] < first + count;) {
    const x = Math.round(((frames[index] - first) / count) * width);
    pixels.push(x);
    index = Math.max(index + 1, indexFrom(frames, first + ((x + pitch - 0.5) / width) * count));
  }
  return pixels;
}
