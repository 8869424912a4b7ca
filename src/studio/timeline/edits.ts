// Edits of the kept ranges that go beyond marking their ends. No range at all keeps everything.
import { lastWhere } from '../../engine/timeline.ts';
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

/** The nearest of some ascending frames after (1) or before (-1) a frame. */
export function nextOf(frames: readonly number[], frame: number, direction: number): number | undefined {
  return direction > 0 ? frames.find((each) => each > frame) : frames.findLast((each) => each < frame);
}

/** The ascending frames from `first` up to `end`. */
export function between(frames: readonly number[], first: number, end: number): number[] {
  const indexOf = (frame: number) => lastWhere(frames.length + 1, (count) => frames[count - 1] < frame);
  return frames.slice(indexOf(first), indexOf(end));
}
