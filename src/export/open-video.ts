import type { Engine } from '../engine/engine.ts';
import type { Packet, Track } from '../matroska/model.ts';
import { copyVideo } from '../media/tracks/copy-video.ts';
import { stampFrame, videoTrack } from '../media/tracks/video-track.ts';
import type { OpenTrack } from './open-track.ts';
import type { VideoPlan } from './plan-video.ts';
import type { ExportPlan } from './plan.ts';
import type { EncodedVideo, EncodeJob } from './video/encoding.ts';
import { encodeWithFfmpeg } from './video/ffmpeg-encoder.ts';
import { isBrowserCodec } from './video/webcodecs-config.ts';
import { encodeWithBrowser } from './video/webcodecs-encoder.ts';

export const encodeVideo = (job: EncodeJob): Promise<EncodedVideo> =>
  isBrowserCodec(job.encoding.codec) ? encodeWithBrowser(job) : encodeWithFfmpeg(job);

export async function openVideo(
  plan: ExportPlan,
  video: Exclude<VideoPlan, { kind: 'raw' }>,
  engine: Engine,
  signal: AbortSignal,
): Promise<OpenTrack> {
  const { source, sourceVideo, keyframes } = plan;
  const { clip } = video;
  const { uid, name, language, flags }: Partial<Track> = sourceVideo ?? {};
  if (video.kind === 'copy') {
    const { track, packets } = await copyVideo(source, {
      ranges: video.ranges,
      timeline: clip.timeline,
      stored: sourceVideo,
      signal,
    });
    return { tracks: [{ ...track, uid, name, language, flags }], packets };
  }

  const frames = engine.frames(clip, { signal });
  const encoded = await encodeVideo({
    clip,
    encoding: video.encoding,
    frames,
    keyframes,
    threads: engine.threads,
    signal,
  });
  async function* packets(): AsyncGenerator<Packet> {
    const seen = new Uint8Array(clip.numFrames);
    for await (const { frame, key, data } of encoded.frames) {
      if (seen[frame]++ !== 0) throw new Error(`The encoder gave frame ${frame} out of turn.`);
      yield { track: 1, ...stampFrame(clip.timeline, frame), key, data };
    }
    if (seen.includes(0)) throw new Error(`The encoder dropped frame ${seen.indexOf(0)}.`);
  }
  return { tracks: [{ ...videoTrack(clip, encoded.codec), uid, name, language, flags }], packets: packets() };
}
