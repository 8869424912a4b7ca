// Ranges of source frames, as recipes write them. The page loads this file, so it imports next to nothing.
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

/** A source frame as it is played. */
export interface Place {
  readonly frame: number;
  /** Where the ranges play that frame more than once, which time is meant, from 1. */
  readonly showing?: number;
}

/** The start of each range, with how often that frame has been played by then. */
export const startsOf = (ranges: readonly Readonly<FrameRange>[]): { frame: number; showing: number }[] =>
  ranges.map(([frame], index) => {
    let showing = 1;
    for (let earlier = 0; earlier < index; earlier++) if (holds(ranges[earlier], frame)) showing++;
    return { frame, showing };
  });
