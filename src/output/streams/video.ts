// The video that the plan numbers by frame: copied from keyframe to keyframe, or encoded.
import type { Engine } from '../../engine/engine.ts';
import { toNanoseconds } from '../../engine/rational.ts';
import { sliceTimeline } from '../../engine/timeline.ts';
import type { Packet, Track } from '../../matroska/model.ts';
import { copyVideo } from '../../media/tracks/copy-video.ts';
import { stampFrame, videoTrack } from '../../media/tracks/video-track.ts';
import { type JoinedSource, rangesWithin } from '../../project/join.ts';
import type { FrameRange } from '../../project/ranges.ts';
import { applyTrackHeader } from '../../project/track-header.ts';
import { isMp4Like } from '../containers.ts';
import { adapterFor } from '../joins.ts';
import type { CopyPlan, EncodePlan, Plan, PlannedTrack } from '../model.ts';
import { pictureTrack } from '../plan-video.ts';
import type { ProgressMeter } from '../progress.ts';
import { captionWriter } from '../video/captions.ts';
import { encodeVideo } from '../video/encode.ts';
import type { EncodedVideo } from '../video/encoding.ts';
import type { OpenStream } from './pieces.ts';

export interface VideoRun {
  readonly engine: Engine;
  readonly meter: ProgressMeter;
  readonly signal: AbortSignal;
}

/** A header that describes the pictures, with the name, language, flags and settings that the plan gives the track. */
export function labelled(
  described: Track,
  { header: { number, uid, name, language, flags }, entry }: PlannedTrack,
): Track {
  return applyTrackHeader({ ...described, number, uid, name, language, flags }, entry);
}

/** The ranges by the part that they lie in, with neighbours in one part together. */
function runsOf({ parts }: JoinedSource, ranges: readonly FrameRange[]): { part: number; ranges: FrameRange[] }[] {
  const runs: { part: number; ranges: FrameRange[] }[] = [];
  for (const range of ranges) {
    for (const [index, part] of parts.entries()) {
      const own = rangesWithin(part, [range]).at(0);
      if (own && runs.at(-1)?.part === index) runs[runs.length - 1].ranges.push(own);
      else if (own) runs.push({ part: index, ranges: [own] });
    }
  }
  return runs;
}

export async function copyPictures(
  plan: Plan & { source: JoinedSource },
  { clip, ranges }: CopyPlan,
  track: PlannedTrack,
  { meter, signal }: Omit<VideoRun, 'engine'>,
): Promise<OpenStream> {
  const { source, project, container } = plan;
  const { timeline } = clip;
  let placed = 0;
  const runs = runsOf(source, ranges).map((run) => {
    const length = run.ranges.reduce((sum, [first, last]) => sum + last + 1 - first, 0);
    return { ...run, length, first: (placed += length) - length, header: pictureTrack(plan, source, run.part) };
  });
  const open = ({ part, ranges: own, first, length, header }: (typeof runs)[number]) =>
    copyVideo(source.parts[part].source, {
      ...{
        ranges: own,
        signal,
        follows: first > 0,
        timeline: sliceTimeline(timeline, first, length),
        pairFields: isMp4Like(container),
      },
      stored: project.sequences[0][part].media.format === 'matroska' ? header : undefined,
    });
  const opening = await open(runs[0]);

  async function* packets(): AsyncGenerator<Packet> {
    let reached = 0;
    for (const run of runs) {
      const offset = toNanoseconds(timeline.time(run.first));
      const adapt = adapterFor(
        { track: run.header },
        runs.map(({ header }) => header),
      );
      for await (const packet of (run === runs[0] ? opening : await open(run)).packets) {
        signal.throwIfAborted();
        const time = packet.time + offset;
        yield { ...packet, track: track.header.number, time, data: adapt?.(packet) ?? packet.data };
        // This goes by time, as a frame may come in two packets.
        for (; reached < timeline.length && stampFrame(timeline, reached).time <= time + 1; reached++) meter.add(1);
      }
    }
  }
  return { header: labelled(opening.track, track), packets: packets() };
}

/** `segments` is the encode, if it is made in segments. */
export async function encodePictures(
  source: JoinedSource | undefined,
  video: EncodePlan,
  keyframes: readonly number[],
  track: PlannedTrack,
  { engine, meter, signal }: VideoRun,
  segments?: { open(): Promise<EncodedVideo> },
): Promise<OpenStream> {
  const { clip } = video;
  async function encodeWhole(): Promise<EncodedVideo> {
    const frames = engine.frames(clip, { signal });
    const whole = await encodeVideo({ ...video, frames, keyframes, threads: engine.threads, signal });
    return { ...whole, frames: meter.counting(whole.frames) };
  }
  const encoded = await (segments?.open() ?? encodeWhole());
  async function* packets(): AsyncGenerator<Packet> {
    const seen = new Uint8Array(clip.numFrames);
    const withCaptions = source && captionWriter(encoded, video.encoding, clip.timeline, source);
    for await (const coded of encoded.frames) {
      const { frame, key, release } = coded;
      const data = withCaptions?.(coded) ?? coded.data;
      if (seen[frame]++ !== 0) throw new Error(`The encoder gave frame ${frame} out of turn.`);
      yield { track: track.header.number, ...stampFrame(clip.timeline, frame), key, data, release };
    }
    if (seen.includes(0)) throw new Error(`The encoder dropped frame ${seen.indexOf(0)}.`);
  }
  return { header: labelled(videoTrack(clip, encoded.codec), track), packets: packets() };
}
