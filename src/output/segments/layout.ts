// Where an encode is cut. It depends on the clip alone, so any number of threads, or of attempts, gives the same stream.
import type { Clip } from '../../engine/clip.ts';
import type { AnalysisContext } from '../../engine/measurement.ts';
import { compare } from '../../engine/rational.ts';
import { frameAt, nearestFrame, toClipTime } from '../../engine/timeline.ts';
import { sceneChangesOf, sharpestChange } from '../../filters/scene-changes.ts';
import { trim } from '../../filters/std/trim.ts';
import { playsForwards } from '../pieces.ts';

/** Each segment costs a keyframe, a seek and a new encoder, so a clip gets more only as they also grow longer. */
const SHORTEST = 100;
/** What is lost when an export is cut short: a minute or two of x264. */
const LONGEST = 1000;
/** Equal segments in a power of two, up to this many, leave no core idle at the end of a short clip. */
const EVEN_COUNT = 16;
/** How far a cut may move to a chapter or a new shot, as a share of a segment's length. */
const LEEWAY = 1 / 8;
/** Steps that drop or double frames move a cut by up to this many. */
const SLIP = 2;

export function segmentCount(frames: number): number {
  const shortest = frames / SHORTEST;
  const even = 2 ** Math.floor(Math.log2(Math.max(Math.min(shortest, 2 * Math.sqrt(shortest)), 1)));
  return Math.max(Math.min(even, EVEN_COUNT), Math.ceil(frames / LONGEST));
}

export interface Landmarks {
  readonly clip: Clip;
  /** The frames that are keyframes anyway. */
  readonly chapters: readonly number[];
  /** The source, where shots are cheaper to find than after the steps. Undefined if all frames are keyframes. */
  readonly source?: Clip;
}

async function shotsBetween(clip: Clip, source: Clip, low: number, high: number, context: AnalysisContext) {
  const { timeline } = clip;
  const shots: number[] = [];
  for (const span of timeline.spans(timeline.time(low), timeline.time(high))) {
    if (compare(span.start, timeline.time(low)) > 0) shots.push(nearestFrame(timeline, span.start));
    if (span.source !== 'source' || !playsForwards(span)) continue;
    const [first, last] = [span.sourceStart, span.sourceEnd].map((time) => frameAt(source.timeline, time));
    for (const n of await sceneChangesOf(trim({ clip: source, first, last })).read(context)) {
      shots.push(nearestFrame(timeline, toClipTime(span, source.timeline.time(first + n))));
    }
  }
  return shots;
}

/** The first frame of a segment, or the clip's length for the one after the last. */
export async function segmentStart(
  index: number,
  { clip, chapters, source }: Landmarks,
  context: AnalysisContext,
): Promise<number> {
  const count = segmentCount(clip.numFrames);
  const even = Math.round((index * clip.numFrames) / count);
  if (index === 0 || index === count || !source) return even;
  const leeway = Math.floor((LEEWAY * clip.numFrames) / count);
  const nearest = (frames: readonly number[]) =>
    frames
      .filter((frame) => Math.abs(frame - even) <= leeway)
      .sort((a, b) => Math.abs(a - even) - Math.abs(b - even))
      .at(0);
  const chapter = nearest(chapters);
  if (chapter !== undefined) return chapter;
  const shot = nearest(await shotsBetween(clip, source, even - leeway, even + leeway, context));
  return shot === undefined ? even : sharpestChange(clip, shot - SLIP, shot + SLIP, context);
}
