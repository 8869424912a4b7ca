import { lastWhere } from '../../engine/timeline.ts';
import type { Keyframe } from '../../media/source.ts';
import type { FrameRange } from '../../project/ranges.ts';

/**
 * Widens ranges to what can be copied without decoding. Each starts on a keyframe and stops short of one,
 * and of the frames just before it that depend on it. One that follows another starts on a keyframe that can be
 * joined to. Ranges that then run into each other are joined.
 */
export function snapToKeyframes(
  ranges: readonly FrameRange[],
  keyframes: readonly Keyframe[],
  numFrames: number,
): FrameRange[] {
  const snapped: FrameRange[] = [];
  let previous: FrameRange | undefined;
  for (const range of ranges) {
    const [first, last] = range;
    let opening = lastWhere(keyframes.length, (index) => keyframes[index].frame <= first);
    while (previous && opening > 0 && keyframes[opening].countsOn) opening--;
    const closing = keyframes.find(({ frame, leading }) => frame - leading > last);
    const start = opening === 0 ? 0 : keyframes[opening].frame;
    const end = closing ? closing.frame - closing.leading - 1 : numFrames - 1;
    const joined = snapped.at(-1);
    if (joined && previous && previous[1] < first && start <= joined[1] + 1) joined[1] = end;
    else snapped.push([start, end]);
    previous = range;
  }
  return snapped;
}

/** The first frame of a copy at which it would go on from other pictures at a keyframe that does not allow that. */
export function unsafeJoin(
  ranges: readonly FrameRange[],
  keyframes: readonly Keyframe[],
  partStarts: readonly number[],
): number | undefined {
  const joins = ranges.flatMap(([first, last], index) => [
    ...(index > 0 ? [first] : []),
    ...partStarts.filter((start) => start > first && start <= last),
  ]);
  return joins.find(
    (frame) => keyframes[lastWhere(keyframes.length, (index) => keyframes[index].frame <= frame)].countsOn,
  );
}
