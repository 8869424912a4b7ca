import type { Clip } from '../../../engine/clip.ts';

/** Consecutive frames to look at. */
export interface Run {
  readonly first: number;
  readonly count: number;
}

/** By default about this many pixels are read, within the limits below. */
const PIXEL_BUDGET = 1.5e8;
const MOST_FRAMES = 360;
const FEWEST_FRAMES = 144;
/** No broadcast or disc interlaces more rows than this, so taller video gets a glance. */
const TALLEST_INTERLACED = 1152;
const GLANCE_FRAMES = 36;

/** A run must hold two cycles of pulldown to show it. */
const SHORTEST_RUN = 12;
const LONGEST_RUN = 30;
const USUAL_RUNS = 20;

export function defaultSampleSize({ width, height }: Clip): number {
  if (height > TALLEST_INTERLACED) return GLANCE_FRAMES;
  return Math.round(Math.max(FEWEST_FRAMES, Math.min(PIXEL_BUDGET / (width * height), MOST_FRAMES)));
}

/** Runs of about `size` frames in all, one from each equal part of a clip, and from a keyframe where the part has one. */
export function chooseRuns(numFrames: number, size: number, keyframes: readonly number[] = []): Run[] {
  if (numFrames <= size) return [{ first: 0, count: numFrames }];
  const count = Math.min(size, Math.max(SHORTEST_RUN, Math.min(Math.floor(size / USUAL_RUNS), LONGEST_RUN)));
  return runsAcross(numFrames, Math.floor(size / count), count, keyframes);
}

/** A run of `count` frames from each of so many equal parts. */
export function runsAcross(numFrames: number, parts: number, count: number, keyframes: readonly number[]): Run[] {
  return Array.from({ length: parts }, (_, part) => {
    const [start, end] = [part, part + 1].map((edge) => Math.floor((edge * numFrames) / parts));
    const middle = Math.floor((start + end - count) / 2);
    // A frame is compared with the one before it, so a run is cheapest just after a keyframe.
    const [cheapest = middle] = keyframes
      .map((frame) => frame + 1)
      .filter((first) => first >= start && first + count <= end)
      .sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle));
    return { first: cheapest, count };
  });
}
