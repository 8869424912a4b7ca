import type { Clip } from '../engine/clip.ts';
import type { Engine } from '../engine/engine.ts';
import type { Packet, Track } from '../matroska/model.ts';
import { copyVideo } from '../media/tracks/copy-video.ts';
import { stampFrame, videoTrack } from '../media/tracks/video-track.ts';
import type { OpenTrack } from './open-track.ts';
import type { EncodePlan, VideoPlan } from './plan-video.ts';
import type { ExportPlan } from './plan.ts';
import type { ProgressMeter } from './progress.ts';
import { encodeVideo } from './video/encode.ts';
import type { EncodedVideo } from './video/encoding.ts';

export interface VideoRun {
  readonly engine: Engine;
  readonly meter: ProgressMeter;
  readonly signal: AbortSignal;
  /** The encode, if it is made in segments. */
  readonly segments?: { open(): Promise<EncodedVideo> };
}

async function encodeWhole(
  { keyframes }: ExportPlan,
  video: EncodePlan,
  { engine, meter, signal }: VideoRun,
): Promise<EncodedVideo> {
  const frames = engine.frames(video.clip, { signal });
  const encoded = await encodeVideo({ ...video, frames, keyframes, threads: engine.threads, signal });
  return { ...encoded, frames: meter.counting(encoded.frames) };
}

/** Goes by time, as a frame may come in two packets. */
async function* countingFrames(
  packets: AsyncIterable<Packet>,
  { timeline }: Clip,
  run: VideoRun,
): AsyncGenerator<Packet> {
  let reached = 0;
  for await (const packet of packets) {
    run.signal.throwIfAborted();
    yield packet;
    for (; reached < timeline.length && stampFrame(timeline, reached).time <= packet.time; reached++) run.meter.add(1);
  }
}

export async function openVideo(
  plan: ExportPlan,
  video: Exclude<VideoPlan, { kind: 'raw' }>,
  run: VideoRun,
): Promise<OpenTrack> {
  const { source, sourceVideo } = plan;
  const { clip } = video;
  const { uid, name, language, flags }: Partial<Track> = sourceVideo ?? {};
  if (video.kind === 'copy') {
    const { track, packets } = await copyVideo(source, {
      ranges: video.ranges,
      timeline: clip.timeline,
      stored: sourceVideo,
      pairFields: plan.container === 'mp4',
      signal: run.signal,
    });
    return { tracks: [{ ...track, uid, name, language, flags }], packets: countingFrames(packets, clip, run) };
  }

  const encoded = await (run.segments?.open() ?? encodeWhole(plan, video, run));
  async function* packets(): AsyncGenerator<Packet> {
    const seen = new Uint8Array(clip.numFrames);
    for await (const { frame, key, data, release } of encoded.frames) {
      if (seen[frame]++ !== 0) throw new Error(`The encoder gave frame ${frame} out of turn.`);
      yield { track: 1, ...stampFrame(clip.timeline, frame), key, data, release };
    }
    if (seen.includes(0)) throw new Error(`The encoder dropped frame ${seen.indexOf(0)}.`);
  }
  return { tracks: [{ ...videoTrack(clip, encoded.codec), uid, name, language, flags }], packets: packets() };
}
