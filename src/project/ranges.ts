// Ranges of source frames, as recipes write them. The page loads this file, so it imports next to nothing.
import { lastWhere } from '../engine/timeline.ts';
import { UserError } from '../platform/errors.ts';

/** Both ends are included. */
export type FrameRange = [first: number, last: number];

/** An end of null is the last frame, and a negative number counts from the end: -1 is the last frame too. */
export type WrittenRange = [first: number, last: number | null];

/** The frames that a written range means in a source of this length. They may lie outside it. */
export function framesOf([first, last]: Readonly<WrittenRange>, numFrames: number): FrameRange {
  const frameOf = (n: number) => (n < 0 ? numFrames + n : n);
  return [frameOf(first), frameOf(last ?? -1)];
}

/** Throws if a range does not lie within the source. */
export function resolveRanges(ranges: readonly Readonly<WrittenRange>[], numFrames: number): FrameRange[] {
  return ranges.map((range) => {
    const [first, last] = framesOf(range, numFrames);
    const subject = `The range [${range.map(String).join(', ')}]`;
    if (Math.max(first, last) >= numFrames)
      throw new UserError(`${subject} goes past the last frame, which is ${numFrames - 1}.`);
    if (first < 0) throw new UserError(`${subject} starts before the first of the ${numFrames} frames.`);
    if (last < first) throw new UserError(`${subject} ends before it starts, as there are ${numFrames} frames.`);
    return [first, last];
  });
}

export const holds = (range: Readonly<FrameRange>, frame: number): boolean => range[0] <= frame && frame <= range[1];

/** The ranges less these frames, which are in order. A range that loses none stays the same object. */
export function withoutFrames(ranges: readonly FrameRange[], cuts: readonly Readonly<FrameRange>[]): FrameRange[] {
  return ranges.flatMap((range) => {
    const inside = cuts.filter(([first, last]) => first <= range[1] && last >= range[0]);
    if (inside.length === 0) return [range];
    const starts = [range[0], ...inside.map(([, last]) => last + 1)];
    return starts
      .map((first, index): FrameRange => [first, (inside.at(index)?.[0] ?? range[1] + 1) - 1])
      .filter(([first, last]) => first <= last);
  });
}

/** A source frame as it is played. */
export interface Place {
  readonly frame: number;
  /** Where the ranges play that frame more than once, which time is meant, from 1. */
  readonly showing?: number;
}

/** Gives the indices of the ranges that hold a frame, in the order of play, without going through them all. */
export function rangesHolding(ranges: readonly Readonly<FrameRange>[]): (frame: number) => number[] {
  const byStart = [...ranges.keys()].sort((a, b) => ranges[a][0] - ranges[b][0]);
  let furthest = -1;
  const reach = byStart.map((index) => (furthest = Math.max(furthest, ranges[index][1])));
  return (frame) => {
    const found = [];
    for (let at = lastWhere(ranges.length, (n) => ranges[byStart[n]][0] <= frame); reach[at] >= frame; at--) {
      if (holds(ranges[byStart[at]], frame)) found.push(byStart[at]);
    }
    return found.sort((a, b) => a - b);
  };
}

/** The start of each range, with how often that frame has been played by then. */
export function startsOf(ranges: readonly Readonly<FrameRange>[]): Required<Place>[] {
  const holding = rangesHolding(ranges);
  return ranges.map(([frame], index) => ({ frame, showing: holding(frame).indexOf(index) + 1 }));
}
