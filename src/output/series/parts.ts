// Shared parts are taken out after the steps, so that filters see the same frames around them as in a whole episode.
import { compare } from '../../engine/rational.ts';
import { allSpans, type Timeline, toClipTime } from '../../engine/timeline.ts';
import { UserError } from '../../platform/errors.ts';
import { applyTrims } from '../../project/graph.ts';
import type { SharedPart } from '../../project/schema.ts';
import { nearestFrame } from '../chapters.ts';
import type { ExportJob } from '../job.ts';
import type { ExportPlan } from '../plan.ts';
import { playsForwards } from '../stretches.ts';
import { type Range, snapToKeyframes } from '../video/snap.ts';

export type Planner = (job: ExportJob) => Promise<ExportPlan>;

/** A shared part, and the frames of the whole episode's output that show it. */
export interface PlacedPart {
  readonly part: SharedPart;
  readonly frames: Range;
}

function framesShowing({ range: [first, last], title }: SharedPart, source: Timeline, output: Timeline): Range {
  const unkept = new UserError(`The shared part "${title}" must lie within the frames that are kept, in one piece.`);
  if (last >= source.length) throw unkept;
  const [from, to] = [source.time(first), source.time(last + 1)];
  const spans = allSpans(output).filter(playsForwards);
  const opening = spans.findIndex((span) => compare(span.sourceStart, from) <= 0 && compare(from, span.sourceEnd) < 0);
  if (opening < 0) throw unkept;
  // Where steps retime single frames, the part is spread over spans that follow on from each other.
  let closing = opening;
  while (spans[closing + 1] && compare(spans[closing].sourceEnd, to) < 0) {
    if (compare(spans[closing + 1].sourceStart, spans[closing].sourceEnd) !== 0) break;
    closing++;
  }
  const [start, end] = [toClipTime(spans[opening], from), toClipTime(spans[closing], to)];
  // Decimation may have dropped the very last frame.
  if (compare(spans[closing].sourceEnd, source.time(Math.max(last - 1, first))) <= 0) throw unkept;
  const limit = nearestFrame(output, spans[closing].end);
  const frames: Range = [nearestFrame(output, start), Math.min(nearestFrame(output, end), limit) - 1];
  if (frames[1] < frames[0]) throw unkept;
  return frames;
}

/** The recipe's shared parts, in the order in which they are played. */
export function placeParts({ recipe, source, container }: ExportJob, whole: ExportPlan): PlacedPart[] {
  if (container !== 'mkv') throw new UserError('Only Matroska can link to shared parts, so export an MKV.');
  const placed = (recipe.shared ?? [])
    .map((part) => ({ part, frames: framesShowing(part, source.clip.timeline, whole.video.clip.timeline) }))
    .sort((a, b) => a.frames[0] - b.frames[0]);
  const clash = placed.findIndex(({ frames }, index) => index > 0 && frames[0] <= placed[index - 1].frames[1]);
  if (clash > 0) {
    throw new UserError(
      `The shared parts "${placed[clash - 1].part.title}" and "${placed[clash].part.title}" overlap.`,
    );
  }
  return placed;
}

/** The source frames behind some output frames of a copy of `ranges`. */
function copiedRanges(ranges: readonly Range[], [first, last]: Range): Range[] {
  let next = 0;
  return ranges.flatMap(([from, to]): Range[] => {
    const shift = from - next;
    next += to + 1 - from;
    const part: Range = [Math.max(from, first + shift), Math.min(to, last + shift)];
    return part[0] <= part[1] ? [part] : [];
  });
}

function copyOf(job: ExportJob, ranges: readonly Range[], frames: readonly Range[]): ExportJob {
  const { keyframes, clip } = job.source;
  const trims = frames.flatMap((range) => copiedRanges(ranges, range));
  const loose = trims.find((range) => String(snapToKeyframes([range], keyframes, clip.numFrames)) !== String(range));
  if (loose) {
    throw new UserError(
      `Frames ${loose.join(' to ')} cannot be copied apart from the rest: put the ends of shared parts on keyframes, or encode the video.`,
    );
  }
  return { ...job, recipe: { ...job.recipe, trims } };
}

/** Plans an export of only some frames of the whole episode's output, with no chapters. */
export async function planFrames(
  job: ExportJob,
  whole: ExportPlan,
  frames: Range[],
  plan: Planner,
): Promise<ExportPlan> {
  const { video, warnings } = whole;
  const cut = await plan(
    video.kind === 'copy'
      ? copyOf(job, video.ranges, frames)
      : { ...job, graph: { ...job.graph, output: applyTrims(job.graph.output, frames) } },
  );
  return { ...cut, keyframes: [], contents: { ...cut.contents, editions: [] }, warnings };
}
