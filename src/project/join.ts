// The pictures of several files as one source. Frame numbers count through them, and each keeps its own rate.
import { type Clip, deriveClip } from '../engine/clip.ts';
import { equals, fromNanoseconds, nearestRational, rational, type Rational, toNumber } from '../engine/rational.ts';
import {
  concatTimelines,
  constantTimeline,
  SOURCE_NAME,
  sourceTimeline,
  speedTimeline,
  type Timeline,
  variableTimeline,
} from '../engine/timeline.ts';
import { conform, differencesOf } from '../filters/conform.ts';
import { passing } from '../filters/passing.ts';
import { splice } from '../filters/std/splice.ts';
import type { Keyframe, Source } from '../media/source.ts';
import { listed } from '../platform/words.ts';
import type { Timing } from './timing.ts';

export interface JoinedPart {
  readonly source: Source;
  /** The number and the time of its first frame in the whole. */
  readonly firstFrame: number;
  readonly start: Rational;
}

export interface JoinedSource {
  /** In the size and format of the first part. */
  readonly clip: Clip;
  readonly parts: readonly JoinedPart[];
  /** Numbered through the parts, each of which starts with one. */
  readonly keyframes: readonly Keyframe[];
  /** Sentences for the user about what is done to the parts' pictures to make them fit. */
  readonly notes: readonly string[];
}

/** The frames' times once a track's settings have changed them. Its delay is left to the other tracks. */
function retimed(timeline: Timeline, { timeOf, sync }: Timing = {}): Timeline {
  let frames = timeline;
  if (timeOf) {
    const ticks = Float64Array.from({ length: timeline.length + 1 }, (_, n) => timeOf(n));
    const period = (ticks[timeline.length] - ticks[0]) / timeline.length;
    const isSteady = ticks.every((tick, n) => Math.abs(tick - ticks[0] - n * period) <= 1);
    frames = isSteady
      ? constantTimeline(timeline.length, nearestRational(1e9 / period))
      : variableTimeline(ticks, fromNanoseconds(1));
  }
  return sync ? speedTimeline(frames, nearestRational(1 / sync.stretch)) : frames;
}

function notesOn([first, ...others]: readonly Source[]): string[] {
  const rateOf = ({ clip }: Source) => clip.timeline.fps ?? rational(0);
  return others.flatMap((source) => {
    const differences = differencesOf(source.clip, first.clip);
    const converted = `${source.file.name} differs from ${first.file.name} in ${listed(differences)}, so its pictures are converted to fit.`;
    const rate = Number(toNumber(rateOf(source)).toFixed(3));
    const varied = `${source.file.name} keeps its own ${rate ? `${rate} frames a second` : 'frame times'}, so the joined video has a variable frame rate.`;
    return [...(differences.length > 0 ? [converted] : []), ...(equals(rateOf(source), rateOf(first)) ? [] : [varied])];
  });
}

/** `timings` are those of the parts' video tracks. */
export function joinSources(sources: readonly Source[], timings: readonly (Timing | undefined)[] = []): JoinedSource {
  const [first] = sources;
  const timelines = sources.map(({ clip }, index) => retimed(clip.timeline, timings[index]));
  let { clip } = first;
  if (sources.length > 1 || timelines[0] !== clip.timeline) {
    const pictures = splice({ clips: sources.map((source) => conform(source.clip, first.clip)) });
    const timeline = sourceTimeline(SOURCE_NAME, concatTimelines(timelines));
    clip = deriveClip(pictures, { timeline }, ...passing([pictures], (n, job) => job.frame(pictures, n)));
  }
  let frames = 0;
  const parts = sources.map((source) => {
    const firstFrame = (frames += source.clip.numFrames) - source.clip.numFrames;
    return { source, firstFrame, start: clip.timeline.time(firstFrame) };
  });
  const keyframes = parts.flatMap(({ source, firstFrame }) =>
    source.keyframes.map((keyframe, index) =>
      index === 0 && firstFrame > 0
        ? { ...keyframe, frame: firstFrame, leading: 0 }
        : { ...keyframe, frame: firstFrame + keyframe.frame },
    ),
  );
  return { clip, parts, keyframes, notes: notesOn(sources) };
}
