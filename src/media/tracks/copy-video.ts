import { rational, toNanoseconds } from '../../engine/rational.ts';
import { frameDuration, lastWhere, type Timeline } from '../../engine/timeline.ts';
import type { Packet, Track } from '../../matroska/model.ts';
import { UserError } from '../../platform/errors.ts';
import { openFfmpegOutput } from '../ffmpeg/packets.ts';
import { FfmpegError } from '../ffmpeg/run.ts';
import { type NutPacket, nutStream } from '../nut.ts';
import type { Source } from '../source.ts';
import { stampFrame, videoTrack } from './video-track.ts';

export interface CopyOptions {
  /** First and last frames. Each range starts on a keyframe, and needs nothing after its end. */
  readonly ranges: readonly (readonly [first: number, last: number])[];
  /** That of the ranges, one after another. */
  readonly timeline: Timeline;
  /** The source's own track, if it is Matroska. */
  readonly stored?: Track;
  /** Keeps the two field pictures of a frame in one packet, as MP4 needs to work out decoding times. */
  readonly pairFields?: boolean;
  readonly signal?: AbortSignal;
}

/** As FFmpeg and mkvmerge store them. FFmpeg's H.264 decoder gives slightly different pixels for a joined pair. */
function fieldPackets({ data, time, ...first }: Packet, secondField: number, duration: number): Packet[] {
  return [
    { ...first, time, duration, data: data.subarray(0, secondField) },
    { track: 1, key: false, time: time + duration, duration, data: data.subarray(secondField) },
  ];
}

async function* keptPackets(source: Source, options: CopyOptions): AsyncGenerator<Packet> {
  const { ranges, timeline, pairFields, signal } = options;
  const { keyframes } = source;
  let placed = 0;
  for (const [first, last] of ranges) {
    const opening = lastWhere(keyframes.length, (index) => keyframes[index].frame <= first);
    let latest = placed;
    for await (const { frame, secondField, ...packet } of source.videoPackets(opening, signal)) {
      if (frame === null)
        yield { ...packet, track: 1, time: stampFrame(timeline, latest).time, duration: 0, invisible: true };
      else if (packet.key && frame > last) break;
      else if (frame >= first && frame <= last) {
        const n = placed + frame - first;
        latest = Math.max(latest, n);
        const stamped = { ...packet, track: 1, ...stampFrame(timeline, n) };
        if (!secondField || pairFields || source.codec.name !== 'h264') yield stamped;
        else yield* fieldPackets(stamped, secondField, Math.round(toNanoseconds(frameDuration(timeline, n)) / 2));
      }
    }
    placed += last - first + 1;
  }
}

/** Has FFmpeg give the codec its Matroska form, which for H.264 and HEVC rewrites each packet. Times stay ours. */
async function repack(
  source: Source,
  kept: AsyncIterable<Packet>,
  signal?: AbortSignal,
): Promise<{ track: Track; packets: AsyncIterable<Packet> }> {
  const waiting = new Map<number, Omit<Packet, 'data'>>();
  async function* numbered(): AsyncGenerator<NutPacket> {
    let pts = 0;
    for await (const { data, ...rest } of kept) {
      waiting.set(pts, rest);
      yield { pts: pts++, key: rest.key, data };
    }
  }
  const input = ['-f', 'nut', '-nofind_stream_info', '-fflags', '+noparse', '-c:v', source.codec.name, '-i', '/in'];
  const args = [...input, '-c', 'copy', '-copyinkf', '-allow_raw_vfw', '1', '-cluster_size_limit', String(2 ** 20)];
  const files = { '/in': nutStream({ ...source.codec, reorderDepth: 0 }, rational(1, 1000), numbered()) };
  const { tracks, packets } = await openFfmpegOutput({ args, files, signal });
  async function* restamped(): AsyncGenerator<Packet> {
    for await (const { time, data } of packets) {
      yield { ...(waiting.get(time / 1e6) as Omit<Packet, 'data'>), data };
      waiting.delete(time / 1e6);
    }
  }
  return { track: tracks[0], packets: restamped() };
}

/** A source's compressed frames as a Matroska track, numbered 1. */
export async function copyVideo(
  source: Source,
  options: CopyOptions,
): Promise<{ track: Track; packets: AsyncIterable<Packet> }> {
  const { stored, timeline, signal } = options;
  const clip = { ...source.clip, timeline };
  const kept = keptPackets(source, options);
  if (stored?.codecId)
    return {
      track: { ...stored, number: 1, defaultDuration: videoTrack(clip, stored).defaultDuration },
      packets: kept,
    };
  try {
    const { track, packets } = await repack(source, kept, signal);
    const described = videoTrack(clip, track);
    // Uncompressed video names its layout in an element that our model only carries along.
    return {
      track: { ...described, video: described.video && { ...described.video, extra: track.video?.extra } },
      packets,
    };
  } catch (error) {
    if (!(error instanceof FfmpegError)) throw error;
    throw new UserError(
      `The ${source.codec.name} video of ${source.file.name} cannot be copied (${error.message}); choose a codec.`,
    );
  }
}
