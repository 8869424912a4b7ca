import { host } from '#host';
import { type Clip, MAX_SIDE } from '../engine/clip.ts';
import type { Size } from '../engine/format.ts';
import { formatNamed } from '../engine/format.ts';
import { UserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import { type DecodedClip, decodedClip } from './decode/decoded-clip.ts';
import { findVideoTrack, type VideoTrack } from './demux/video-track.ts';
import { FfmpegError } from './ffmpeg/run.ts';
import { buildIndex } from './index/build-index.ts';
import { cacheKey } from './index/cache-key.ts';
import { bytesOf, EDITED_OUT, type VideoIndex } from './index/video-index.ts';
import { type Look, lookAt } from './look.ts';
import { cutShort, damagedAt } from './messages.ts';
import { codecOf, codedFrames, dataOf, type Indexed } from './packets.ts';
import { withPartStreams } from './part-streams.ts';
import { applyPulldown } from './pulldown.ts';
import type { FileInfo, Source, SourcePart, StreamInfo } from './source.ts';

export interface OpenOptions {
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
  const key = await cacheKey(track.file);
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

/** Opens a file's video and indexes it, which takes one pass over the file. */
export async function openSource(file: InputFile, options: OpenOptions = {}): Promise<Source> {
  const { name = 'source', onFirstPicture } = options;
  const clips: DecodedClip[] = [];
  const close = () => clips.forEach((clip) => clip[Symbol.dispose]());
  try {
    const track = await findVideoTrack(file, options.signal);
    checkSize(file, track.probed);
    const open = ({ index, look }: Survey) => clips[clips.push(decodedClip({ ...track, index }, look, name)) - 1];
    const whole = await cachedSurvey(track, options, (head) => onFirstPicture?.(open(head).clip));
    options.signal?.throwIfAborted();
    options.onProgress?.(1);
    const known = { info: track.info, sections: whole.index.sections };
    const { info, sections } = options.parts
      ? await withPartStreams(file, known.info, known.sections, options.signal)
      : known;
    const video = { ...track, info, index: { ...whole.index, sections } };
    const source = sourceOf(video, whole.look, open(whole), options.applyPulldown ?? false);
    return Object.assign(source, { [Symbol.dispose]: close });
  } catch (error) {
    close();
    throw error instanceof FfmpegError ? new UserError(`${file.name} cannot be read: ${error.message}`) : error;
  }
}
