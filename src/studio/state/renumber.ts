import { lastWhere } from '../../engine/timeline.ts';
import { framesOf } from '../../project/ranges.ts';
import type { Recipe } from '../../project/schema.ts';
import type { VideoSummary } from '../services/types.ts';
import type { Range } from '../timeline/ranges.ts';

type Timed = Pick<VideoSummary, 'times'>;

/** A recipe's ranges and chapters at the same moments of a video whose frames have other times. */
export function renumbered({ trims, shared, chapters }: Recipe, from: Timed, to: Timed): Partial<Recipe> {
  const frames = to.times.length - 1;
  /** The boundary between frames that is nearest to the start of an old frame. */
  const boundary = (frame: number) =>
    lastWhere(frames + 1, (n) => (to.times[Math.max(0, n - 1)] + to.times[n]) / 2 <= from.times[frame]);
  const start = (frame: number) => Math.min(boundary(frame), frames - 1);
  const range = ([first, last]: Range): Range => [start(first), Math.max(start(first), boundary(last + 1) - 1)];
  return {
    trims: trims?.map((written) => range(framesOf(written, from.times.length - 1))),
    shared: shared?.map((part) => ({ ...part, range: range(part.range) })),
    chapters: chapters?.map((chapter) => ({ ...chapter, frame: start(chapter.frame) })),
  };
}
