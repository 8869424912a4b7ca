// Shared parts are taken out after the steps, so that filters see the same frames around them as in a whole episode.
import { compare } from '../../engine/rational.ts';
import { allSpans, nearestFrame, type Span, type Timeline, toClipTime } from '../../engine/timeline.ts';
import type { Edition } from '../../matroska/model.ts';
import { UserError } from '../../platform/errors.ts';
import type { FrameRange } from '../../project/ranges.ts';
import type { SharedPart } from '../../project/schema.ts';
import type { FilePlan, Planning, VideoPlan, WholePlan } from '../model.ts';
import { playsForwards } from '../pieces.ts';
import { copiedRanges } from '../plan-video.ts';
import { snapToKeyframes } from '../video/snap.ts';

/** A shared part, and the frames of the whole episode's output that show it. */
export interface PlacedPart {
  readonly part: SharedPart;
  readonly frames: FrameRange;
}

/** The output frames that show all of a range of the source, if they do so from the span at `opening` on. */
function framesFrom(
  spans: readonly Span[],
  opening: number,
  [first, last]: FrameRange,
  source: Timeline,
  output: Timeline,
) {
  const [from, to] = [source.time(first), source.time(last + 1)];
  if (compare(spans[opening].sourceStart, from) > 0 || compare(from, spans[opening].sourceEnd) >= 0) return undefined;
  // Where steps retime single frames, the part is spread over spans that follow on from each other.
  let closing = opening;
  while (spans[closing + 1] && compare(spans[closing].sourceEnd, to) < 0) {
    if (compare(spans[closing + 1].sourceStart, spans[closing].sourceEnd) !== 0) break;
    closing++;
  }
  const [start, end] = [toClipTime(spans[opening], from), toClipTime(spans[closing], to)];
  // Decimation may have dropped the very last frame.
  if (compare(spans[closing].sourceEnd, source.time(Math.max(last - 1, first))) <= 0) return undefined;
  const limit = nearestFrame(output, spans[closing].end);
  const frames: FrameRange = [nearestFrame(output, start), Math.min(nearestFrame(output, end), limit) - 1];
  return frames[0] <= frames[1] ? frames : undefined;
}

function framesShowing({ range, title }: SharedPart, source: Timeline, output: Timeline): FrameRange {
  const spans = range[1] < source.length ? allSpans(output).filter(playsForwards) : [];
  // Its first frames may also be played at the end of the range before it.
  for (const opening of spans.keys()) {
    const frames = framesFrom(spans, opening, range, source, output);
    if (frames) return frames;
  }
  throw new UserError(`The shared part "${title}" must lie within the frames that are kept, in one piece.`);
}

/** Shared parts, in the order in which they are played. */
export function placeShared(
  shared: readonly SharedPart[],
  { container }: Planning,
  { source, video }: WholePlan,
): PlacedPart[] {
  if (!video) throw new UserError('Shared parts need the video track.');
  if (container !== 'mkv') throw new UserError('Only Matroska can link to shared parts, so export an MKV.');
  const placed = shared
    .map((part) => ({ part, frames: framesShowing(part, source.clip.timeline, video.clip.timeline) }))
    .sort((a, b) => a.frames[0] - b.frames[0]);
  const clash = placed.findIndex(({ frames }, index) => index > 0 && frames[0] <= placed[index - 1].frames[1]);
  if (clash > 0) {
    throw new UserError(
      `The shared parts "${placed[clash - 1].part.title}" and "${placed[clash].part.title}" overlap.`,
    );
  }
  return placed;
}

/** Plans a file of only some frames of the whole episode's output. */
export function planFramesOf(
  { video, source, slice }: WholePlan,
  frames: readonly FrameRange[],
  editions: (video: VideoPlan) => Edition[] = () => [],
): FilePlan {
  const ranges =
    video?.kind === 'copy' && !video.smart ? frames.flatMap((range) => copiedRanges(video.ranges, range)) : [];
  const loose = ranges.find(
    (range) => String(snapToKeyframes([range], source.keyframes, source.clip.numFrames)) !== String(range),
  );
  if (loose) {
    throw new UserError(
      `Frames ${loose.join(' to ')} cannot be copied apart from the rest: put the ends of shared parts on keyframes, or encode the video.`,
    );
  }
  return slice(frames, editions);
}
