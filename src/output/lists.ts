// Lists for other tools that describe an export. They are read from its plan, so that the two cannot disagree.
import { fromNanoseconds, multiply, type Rational, toNanoseconds, toTicks } from '../engine/rational.ts';
import { nearestFrame, type Timeline } from '../engine/timeline.ts';
import { retimeEditions } from '../matroska/editions.ts';
import type { Edition } from '../matroska/model.ts';
import { UserError } from '../platform/errors.ts';
import { type FrameRange, resolveRanges, startsOf } from '../project/ranges.ts';
import { writeTrims } from '../sidecars/avisynth.ts';
import { type ChapterFormat, defaultEdition, writeChapters } from '../sidecars/chapters.ts';
import { joinTrims } from '../sidecars/cut-list.ts';
import { writeQpfile } from '../sidecars/qpfile.ts';
import { constantRate, type FrameTimes, writeTimecodes } from '../sidecars/timecodes.ts';
import { framesShowing } from './chapters.ts';
import type { Plan } from './model.ts';

export type PlanList = 'avs' | 'joined-avs' | ChapterFormat | 'qpfile' | 'v1' | 'v2';

/** For a video that another tool will make from the same frames, with other times than the export's. */
export interface OtherTiming {
  /** The times of the source's frames. */
  readonly sourceTimes?: FrameTimes;
  /** The constant rate that the result is converted to. */
  readonly rate?: Rational;
}

const asTrims = (ranges: readonly FrameRange[]) => ranges.map(([first, last]) => ({ first, last }));
const lengthOf = (ranges: readonly FrameRange[]) => ranges.reduce((sum, [first, last]) => sum + last + 1 - first, 0);

/** When the listed video's frames are shown, and which of them stands for each frame of the export. */
function timingOf(output: Timeline, ranges: readonly FrameRange[], { sourceTimes, rate }: OtherTiming) {
  if (sourceTimes && lengthOf(ranges) !== output.length)
    throw new UserError('The result has other frames than the kept ones, so the imported frame times do not fit it.');
  const own = sourceTimes ? joinTrims(asTrims(ranges), sourceTimes).times : output;
  return {
    times: rate ? constantRate(rate) : own,
    frameFor: (frame: number) => (rate ? toTicks(multiply(own.time(frame), rate), 1) : frame),
  };
}

/** Formats with a single time for each chapter need an ordered edition as a player lays it out. */
function asPlayed(editions: readonly Edition[]): readonly Edition[] {
  const edition = defaultEdition(editions);
  if (!edition?.ordered) return editions;
  let played = 0;
  const chapters = edition.chapters
    .filter(({ enabled }) => enabled !== false)
    .map(({ start, end = start, names, hidden }) => ({
      start: (played += end - start) - (end - start),
      names,
      hidden,
    }));
  return [{ chapters }];
}

/** `plan` must have pictures, and be of one file. */
export function writeList(plan: Plan, format: PlanList, other: OtherTiming = {}): string {
  const { source, video, project } = plan;
  const [{ contents, keyframes }] = plan.outputs;
  if (!source || !video) throw new UserError('The export has no pictures, so it has no frames to list.');
  const { trims } = project.recipe;
  const ranges = video.kind === 'copy' ? video.ranges : resolveRanges(trims ?? [[0, null]], source.clip.numFrames);
  if (format === 'avs') return writeTrims(asTrims(ranges));

  const output = video.clip.timeline;
  const { times, frameFor } = timingOf(output, ranges, other);
  const length = frameFor(output.length);
  if (format === 'v1' || format === 'v2') return writeTimecodes(times, length, format);

  if (format === 'qpfile' || format === 'joined-avs') {
    const stretches = startsOf(ranges).map((start, index) => ({ ...start, end: ranges[index][1] + 1 }));
    const starts = [
      0,
      ...framesShowing(stretches, source.clip.timeline, output),
      ...(format === 'qpfile' ? keyframes : []),
    ];
    const frames = [...new Set(starts.map(frameFor))].filter((frame) => frame < length).sort((a, b) => a - b);
    if (format === 'qpfile') return writeQpfile(frames, 'K');
    return writeTrims(frames.map((first, index) => ({ first, last: (frames.at(index + 1) ?? length) - 1 })));
  }

  if (contents.editions.every(({ chapters }) => chapters.length === 0))
    throw new UserError('The export has no chapters. Add some, or one at each range.');
  const moved = (time: number) => toNanoseconds(times.time(frameFor(nearestFrame(output, fromNanoseconds(time)))));
  const editions = other.rate || other.sourceTimes ? retimeEditions(contents.editions, moved) : contents.editions;
  return writeChapters(format === 'xml' ? editions : asPlayed(editions), format);
}
