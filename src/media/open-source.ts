import { host } from '#host';
import { type Clip, MAX_SIDE } from '../engine/clip.ts';
import type { Size } from '../engine/format.ts';
import { formatNamed } from '../engine/format.ts';
import { UserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import { type DecodedClip, decodedClip } from './decode/decoded-clip.ts';
import { type VideoChoice, type VideoTrack, videoTracks } from './demux/video-track.ts';
import { FfmpegError } from './ffmpeg/run.ts';
import { buildIndex } from './index/build-index.ts';
import { cacheKey } from './index/cache-key.ts';
import { bytesOf, EDITED_OUT, type VideoIndex } from './index/video-index.ts';
import { type Look, lookAt } from './look.ts';
import { changesCodec, cutShort, damagedAt, NoPictureError, otherProgrammes } from './messages.ts';
import { codecOf, codedFrames, dataOf, type Indexed } from './packets.ts';
import { withPartStreams } from './part-streams.ts';
import { withProgrammeStreams } from './programme-streams.ts';
import { applyPulldown } from './pulldown.ts';
import type { FileInfo, Source, SourcePart, StreamInfo } from './source.ts';

export interface OpenOptions extends VideoChoice {
  /** What the clip's timeline calls this source. */
  readonly name?: string;
  /** Follows the repeat flags of soft telecine, giving the video that a player shows in place of the film. */
  readonly applyPulldown?: boolean;
  /** What the file was joined from. The first starts at byte 0. */
  readonly parts?: readonly SourcePart[];
  readonly signal?: AbortSignal;
  onProgress?(fraction: number): void;
  /**
   * Gets a clip whose frame 0 is the first picture, while indexing goes on. It lives as long as the source.
   * Not called if the index was cached.
   */
  onFirstPicture?(clip: Clip): void;
}

/** All that it takes a pass over the file, or a decoder, to learn. */
interface Survey {
  readonly index: VideoIndex;
  readonly look: Look;
}

type OnHead = (head: Survey) => void;

async function survey(track: VideoTrack, { parts, signal, onProgress }: OpenOptions, onHead: OnHead): Promise<Survey> {
  // Either half may fail first, and then stops the other.
  const failure = new AbortController();
  const stop = signal ? AbortSignal.any([signal, failure.signal]) : failure.signal;
  let resolveHead: (head: VideoIndex) => void = () => undefined;
  const looking = new Promise<VideoIndex>((resolve) => (resolveHead = resolve)).then(async (index) => {
    const look = await lookAt({ ...track, index }, stop);
    stop.throwIfAborted();
    onHead({ index, look });
    return look;
  });
  try {
    const indexing = buildIndex(track, { parts, signal: stop, onProgress, onHead: resolveHead });
    const [index, look] = await Promise.all([indexing, looking]);
    return { index, look };
  } finally {
    failure.abort();
  }
}

async function cachedSurvey(track: VideoTrack, options: OpenOptions, onHead: OnHead): Promise<Survey> {
  const { cache } = host;
  if (!cache || options.parts) return survey(track, options, onHead);
  const key = `${await cacheKey(track.file)}/${track.stream.index}`;
  const cached = (await cache.get(key)) as Survey | undefined;
  // Formats are compared by identity, which storage does not keep.
  if (cached) return { ...cached, look: { ...cached.look, format: formatNamed(cached.look.format.name) } };
  const made = await survey(track, options, onHead);
  await cache.put(key, made, bytesOf(made.index));
  return made;
}

/** A DVD's subtitle streams show only with their first subtitle, which may come long after the probe has stopped. */
function withLateStreams({ info, index }: Indexed): FileInfo {
  const late = index.subtitleIds.filter((id) => !info.streams.some((stream) => stream.id === id));
  const describe = (id: number, i: number): StreamInfo => ({
    index: info.streams.length + i,
    id,
    type: 'subtitles',
    codec: 'dvd_subtitle',
    default: false,
    forced: false,
  });
  return { ...info, streams: [...info.streams, ...late.map(describe)] };
}

function sourceOf(video: Indexed, look: Look, decoded: DecodedClip, pulldown: boolean): Omit<Source, symbol> {
  const { file, index, stream } = video;
  const { clip, frameOf } = pulldown ? applyPulldown(decoded.clip, index) : { ...decoded, frameOf: (n: number) => n };
  const keys = index.entries.filter(({ gradual }, i) => i === 0 || !gradual);
  return {
    file,
    info: withLateStreams(video),
    programme: index.programme,
    stream,
    codec: { ...codecOf(video), width: look.width, height: look.height },
    clip,
    hasPulldown: index.fields.some((count) => count > 2),
    hiddenFrames: index.flags.subarray(keys[0].packet).filter((flags) => flags & EDITED_OUT).length,
    keyframes: keys.map(({ firstFrame, byte, leading }) => ({ frame: frameOf(firstFrame), byte, leading })),
    sections: index.sections,
    get warnings() {
      const damaged = [...decoded.damaged].map(frameOf);
      return [
        ...otherProgrammes(file, video.info, stream),
        ...changesCodec(file, index.programme),
        ...(index.cutShort ? [cutShort(file, clip.numFrames)] : []),
        ...(damaged.length > 0 ? [damagedAt(file, damaged, clip.timeline.time)] : []),
      ];
    },
    async *videoPackets(keyframe, signal) {
      for await (const coded of codedFrames(video, keys[keyframe], signal)) {
        const picture = index.frameOf[coded.packet];
        const { key, parts, additions } = coded;
        const secondField = parts.length === 2 ? parts[0].length : undefined;
        yield { frame: picture < 0 ? null : frameOf(picture), key, data: dataOf(coded), secondField, additions };
      }
    },
  };
}

function checkSize({ name }: InputFile, { width = 0, height = 0 }: Partial<Size>): void {
  if (Math.max(width, height) > MAX_SIDE) {
    throw new UserError(`${name} has pictures of ${width}x${height}, and a side can be ${MAX_SIDE} at most.`);
  }
}

/** Adds what the scan has learnt of the file's other streams. */
async function withStreams(video: Indexed, { parts, signal }: OpenOptions): Promise<Indexed> {
  const { file, stream, index } = video;
  const { programme } = index;
  if (parts) {
    const { info, sections } = await withPartStreams(file, video.info, index.sections, signal);
    return { ...video, info, index: { ...index, sections, programme: undefined } };
  }
  if (!programme) return video;
  return { ...video, info: await withProgrammeStreams(file, video.info, stream, { ...index, programme }, signal) };
}

async function openTrack(track: VideoTrack, options: OpenOptions): Promise<Source> {
  const { name = 'source', onFirstPicture } = options;
  const clips: DecodedClip[] = [];
  const close = () => clips.forEach((clip) => clip[Symbol.dispose]());
  try {
    checkSize(track.file, track.probed);
    const open = ({ index, look }: Survey) => clips[clips.push(decodedClip({ ...track, index }, look, name)) - 1];
    const whole = await cachedSurvey(track, options, (head) => onFirstPicture?.(open(head).clip));
    options.signal?.throwIfAborted();
    options.onProgress?.(1);
    const video = await withStreams({ ...track, index: whole.index }, options);
    const source = sourceOf(video, whole.look, open(whole), options.applyPulldown ?? false);
    return Object.assign(source, { [Symbol.dispose]: close });
  } catch (error) {
    close();
    throw error;
  }
}

/** Opens a file's video and indexes it, which takes one pass over the file. */
export async function openSource(file: InputFile, options: OpenOptions = {}): Promise<Source> {
  let empty: unknown;
  try {
    for await (const track of videoTracks(file, options, options.signal)) {
      try {
        return await openTrack(track, options);
      } catch (error) {
        if (!(error instanceof NoPictureError)) throw error;
        empty = error;
      }
    }
    throw empty;
  } catch (error) {
    throw error instanceof FfmpegError ? new UserError(`${file.name} cannot be read: ${error.message}`) : error;
  }
}
