import type { ClipInfo } from '../../engine/clip.ts';
import { compare, rational, toNanoseconds, toNumber } from '../../engine/rational.ts';
import { durationOf, frameDuration, lastWhere, type Timeline } from '../../engine/timeline.ts';
import type { Packet, Track } from '../../matroska/model.ts';
import { UserError } from '../../platform/errors.ts';
import { asBrokenLink } from '../bitstream/hevc.ts';
import { readSetup } from '../bitstream/syntax.ts';
import { joinUnits, unitsOf } from '../bitstream/units.ts';
import { mirroredProjection } from '../display.ts';
import { openFfmpegOutput } from '../ffmpeg/packets.ts';
import { FfmpegError } from '../ffmpeg/run.ts';
import { type NutPacket, nutStream } from '../nut.ts';
import type { Source } from '../source.ts';
import { dolbyVisionMapping, realVideoFields } from './stored-forms.ts';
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
  /** Other pictures come before the first range. */
  readonly follows?: boolean;
  readonly signal?: AbortSignal;
}

/** As FFmpeg and mkvmerge store them. FFmpeg's H.264 decoder gives slightly different pixels for a joined pair. */
export function fieldPackets(
  { data, time, ...first }: Packet,
  secondField: number,
  timeline: Timeline,
  n: number,
): Packet[] {
  const duration = Math.round(toNanoseconds(frameDuration(timeline, n)) / 2);
  return [
    { ...first, time, duration, data: data.subarray(0, secondField) },
    { track: 1, key: false, time: time + duration, duration, data: data.subarray(secondField) },
  ];
}

function withBrokenLink(keyframe: Uint8Array, extradata: Uint8Array): Uint8Array {
  const { framing } = readSetup('hevc', extradata);
  return joinUnits(unitsOf(keyframe, framing).map(asBrokenLink), framing, true);
}

async function* keptPackets(source: Source, options: CopyOptions): AsyncGenerator<Packet> {
  const { ranges, timeline, pairFields, signal } = options;
  const { keyframes } = source;
  let placed = 0;
  for (const [first, last] of ranges) {
    const opening = lastWhere(keyframes.length, (index) => keyframes[index].frame <= first);
    let latest = placed;
    let isJoin = source.codec.name === 'hevc' && (placed > 0 || options.follows);
    for await (const { frame, secondField, ...packet } of source.videoPackets(opening, signal)) {
      if (isJoin) [packet.data, isJoin] = [withBrokenLink(packet.data, source.codec.extradata), false];
      if (frame === null)
        yield { ...packet, track: 1, time: stampFrame(timeline, latest).time, duration: 0, invisible: true };
      else if (packet.key && frame > last) break;
      else if (frame >= first && frame <= last) {
        const n = placed + frame - first;
        latest = Math.max(latest, n);
        const stamped = { ...packet, track: 1, ...stampFrame(timeline, n) };
        if (!secondField || pairFields || source.codec.name !== 'h264') yield stamped;
        else yield* fieldPackets(stamped, secondField, timeline, n);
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

/**
 * Players take the times of a Video for Windows track for those of decoding. So each packet gets the time of the frame
 * that comes out when it goes in, which is `delay` frames behind.
 */
async function* inStoredOrder(packets: AsyncIterable<Packet>, delay: number): AsyncGenerator<Packet> {
  const REORDER_DEPTH = 16;
  const waiting: Packet[] = [];
  const stamps: Pick<Packet, 'time' | 'duration'>[] = [];
  function next(): Packet {
    stamps.sort((a, b) => a.time - b.time);
    return { ...(waiting.shift() as Packet), ...(delay-- > 0 ? stamps[0] : stamps.shift()) };
  }
  for await (const packet of packets) {
    waiting.push(packet);
    stamps.push({ time: packet.time, duration: packet.duration });
    if (waiting.length > REORDER_DEPTH) yield next();
  }
  while (waiting.length > 0) yield next();
}

/** The track of a Matroska source, for frames that may have another size or shape than its first. */
function keptTrack(source: Source, stored: Track, clip: ClipInfo): Track {
  const { defaultDuration, video } = videoTrack(clip, stored);
  const { width, height, props } = source.clip;
  const isAlike = clip.width === width && clip.height === height && compare(clip.props.sar, props.sar) === 0;
  if (isAlike || !video) return { ...stored, number: 1, defaultDuration };
  const { pixelWidth, pixelHeight, displayWidth, displayHeight } = video;
  const shape = { pixelWidth, pixelHeight, displayWidth, displayHeight, displayUnit: undefined, crop: undefined };
  return { ...stored, number: 1, defaultDuration, video: { ...stored.video, ...shape } };
}

/** A source's compressed frames as a Matroska track, numbered 1. */
export async function copyVideo(
  source: Source,
  options: CopyOptions,
): Promise<{ track: Track; packets: AsyncIterable<Packet> }> {
  const { stored, timeline, signal } = options;
  const { codec, display } = source;
  const clip = { ...source.clipFor(options.ranges), timeline };
  const kept = keptPackets(source, options);
  const timed = ({ codecId }: Track, packets: AsyncIterable<Packet>) =>
    codecId === 'V_MS/VFW/FOURCC' && codec.reorderDepth > 0 ? inStoredOrder(packets, codec.reorderDepth) : packets;
  if (stored?.codecId) return { track: keptTrack(source, stored, clip), packets: timed(stored, kept) };
  const real = realVideoFields(codec, timeline.length / toNumber(durationOf(timeline)));
  if (real) return { track: videoTrack(clip, real), packets: kept };
  try {
    const { track, packets } = await repack(source, kept, signal);
    const described = videoTrack(clip, track);
    // Uncompressed video names its layout in an element that our model only carries along.
    const carried = { extra: track.video?.extra, projection: display.mirrored ? mirroredProjection() : undefined };
    const extra = codec.dolbyVision && [dolbyVisionMapping(codec.dolbyVision)];
    return {
      track: { ...described, extra, video: described.video && { ...described.video, ...carried } },
      packets: timed(track, packets),
    };
  } catch (error) {
    if (!(error instanceof FfmpegError)) throw error;
    throw new UserError(
      `The ${source.codec.name} video of ${source.file.name} cannot be copied (${error.message}); choose a codec.`,
    );
  }
}
