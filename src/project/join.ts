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
import type { FrameRange } from './ranges.ts';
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
  /** All of `clip`, in the shape of the first part that these frames lie in, as most of them have it there. */
  clipFor(ranges: readonly FrameRange[], stretch?: boolean): Clip;
  readonly parts: readonly JoinedPart[];
  /** Numbered through the parts, each of which starts with one. */
  readonly keyframes: readonly Keyframe[];
  /** Sentences for the user about what is done to the parts' pictures to make them fit. */
  readonly notes: readonly string[];
}

/** The frames of one part that lie within ranges of the whole, by the part's own numbers. */
export const rangesWithin = ({ source, firstFrame }: JoinedPart, ranges: readonly FrameRange[]): FrameRange[] =>
  ranges
    .map(([first, last]): FrameRange => [
      Math.max(first - firstFrame, 0),
      Math.min(last - firstFrame, source.clip.numFrames - 1),
    ])
    .filter(([first, last]) => first <= last);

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
  const timelines = sources.map(({ clip }, index) => retimed(clip.timeline, timings[index]));
  const isPlain = sources.length === 1 && timelines[0] === sources[0].clip.timeline;
  const timeline = isPlain ? timelines[0] : sourceTimeline(SOURCE_NAME, concatTimelines(timelines));
  let frames = 0;
  const parts = sources.map((source) => {
    const firstFrame = (frames += source.clip.numFrames) - source.clip.numFrames;
    return { source, firstFrame, start: timeline.time(firstFrame) };
  });

  // The same clip must come back for the same shapes, or every edit of a cut would lose the frames that are cached.
  const made: { clips: readonly Clip[]; like: Clip; stretch: boolean; whole: Clip }[] = [];
  function join(clips: readonly Clip[], like: Clip, stretch: boolean): Clip {
    if (isPlain) return like;
    const known = made.find(
      (each) =>
        each.like === like && each.stretch === stretch && each.clips.every((clip, index) => clip === clips[index]),
    );
    if (known) return known.whole;
    const pictures = splice({ clips: clips.map((clip) => conform(clip, like, stretch)) });
    const whole = deriveClip(pictures, { timeline }, ...passing([pictures], (n, job) => job.frame(pictures, n)));
    made.push({ clips, like, stretch, whole });
    return whole;
  }
  function clipFor(ranges: readonly FrameRange[], stretch = false): Clip {
    const kept = parts.map((part) => rangesWithin(part, ranges));
    const clips = sources.map((source, index) => source.clipFor(kept[index], stretch));
    return join(
      clips,
      clips[
        Math.max(
          kept.findIndex(({ length }) => length > 0),
          0,
        )
      ],
      stretch,
    );
  }
  const clip = join(
    sources.map((source) => source.clip),
    sources[0].clip,
    false,
  );
  const keyframes = parts.flatMap(({ source, firstFrame }) =>
    source.keyframes.map((keyframe, index) =>
      index === 0 && firstFrame > 0
        ? { ...keyframe, frame: firstFrame, leading: 0 }
        : { ...keyframe, frame: firstFrame + keyframe.frame },
    ),
  );
  return { clip, clipFor, parts, keyframes, notes: notesOn(sources) };
}
