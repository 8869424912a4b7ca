import { type Clip, createClip, MAX_SIDE } from '../engine/clip.ts';
import type { Size } from '../engine/format.ts';
import { toNumber } from '../engine/rational.ts';
import { UserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import { fieldRuns, listChanges, type Period, tally, usualFieldOrder } from './changes.ts';
import { type DecodedClip, decodedClip } from './decode/decoded-clip.ts';
import { isZeroed } from './demux/demuxer.ts';
import { type VideoChoice, type VideoTrack, videoTracks } from './demux/video-track.ts';
import { displayed } from './display.ts';
import { FfmpegError } from './ffmpeg/run.ts';
import { copyableRuns } from './index/copyable.ts';
import { closedHoles, damageRanges } from './index/holes.ts';
import { DISPOSABLE, EDITED_OUT } from './index/video-index.ts';
import type { Look } from './look.ts';
import {
  changesCodec,
  cutShort,
  damagedAt,
  lacksSound,
  lacksTime,
  NoPictureError,
  otherProgrammes,
} from './messages.ts';
import { codecOf, codedFrames, dataOf, type Indexed } from './packets.ts';
import { withPartStreams } from './part-streams.ts';
import { withProgrammeStreams, withSoundForms } from './programme-streams.ts';
import { applyPulldown } from './pulldown.ts';
import type { FileInfo, FrameRange, Source, SourcePart, StreamInfo } from './source.ts';
import { cachedSurvey } from './survey.ts';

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

/** Codecs that we do not parse, and in which zeros can only be a hole. */
const COMPRESSED = /^(mjpegb?|jpeg2000|png|prores|dvvideo|dnxhd|cfhd|magicyuv)$/;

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

/** The sound that comes out of DV's own frames has their rate. That of a track beside them has its own. */
function withDvRates(info: FileInfo, { index, probed }: Indexed, { timeline }: Clip): FileInfo {
  const { dvRates = [] } = index;
  const isInterleaved = info.container === 'dv' || (info.container === 'avi' && Number(probed.codec_tag) === 0);
  if (!isInterleaved || dvRates.length < 2) return info;
  const periods = dvRates.map(({ frame, sampleRate }) => ({
    start: toNumber(timeline.time(frame)),
    format: { sampleRate, channels: 2, layout: 'stereo' },
  }));
  return { ...info, streams: info.streams.map((each) => (each.type === 'audio' ? { ...each, periods } : each)) };
}

/** `decode` gives the stored pictures in one of the looks. */
function clipsOf(
  { index, display }: Indexed,
  looks: readonly Period<Look>[],
  decode: (look: Look, stretch: boolean) => Clip,
  pulldown: boolean,
) {
  function show(look: Look, stretch = false) {
    const clip = displayed(decode(look, stretch), display);
    return pulldown ? applyPulldown(clip, index) : { clip, frameOf: (n: number) => n };
  }
  const { clip, frameOf } = show(looks[0].value);
  const moved = <T>(runs: readonly Period<T>[]) => runs.map(({ frame, value }) => ({ frame: frameOf(frame), value }));
  const [shapes, fields] = [moved(looks), index.knowsFieldOrder ? moved(fieldRuns(index)) : []];
  const [padded, stretched] = [new Map([[looks[0].value, [clip]]]), new Map<Look, Clip[]>()];

  function clipFor(ranges: readonly FrameRange[], stretch = false): Clip {
    const made = stretch && looks.length > 1 ? stretched : padded;
    const [[look] = [looks[0].value]] = [...tally(shapes, ranges)].sort((a, b) => b[1] - a[1]);
    const kin = made.get(look) ?? [show(look, stretch).clip];
    made.set(look, kin);
    const [whole] = kin;
    // Repeat flags that are followed give every frame fields.
    if (fields.length < 2 || (pulldown && index.fields.includes(3)) || ranges.length === 0) return whole;
    const fieldOrder = usualFieldOrder(tally(fields, ranges));
    const props = { ...whole.props, fieldOrder };
    const retagged = () => createClip({ ...whole, props, reads: [whole] }, (n, job) => job.frame(whole, n));
    return kin.find((each) => each.props.fieldOrder === fieldOrder) ?? kin[kin.push(retagged()) - 1];
  }
  const stored = new Map<Look, Clip>();
  function storedAt(frame: number): Clip {
    const { value: look } = looks.findLast((run) => run.frame <= frame) ?? looks[0];
    const known = stored.get(look) ?? decode(look, false);
    stored.set(look, known);
    return known;
  }
  return { clip, frameOf, clipFor, storedAt, shapes, fields };
}

function sourceOf(video: Indexed, clips: ReturnType<typeof clipsOf>, damaged: Set<number>): Omit<Source, symbol> {
  const { file, index, stream, display } = video;
  const { clip, frameOf, clipFor, shapes, fields } = clips;
  const [{ value: look }] = shapes;
  const info = withDvRates(withLateStreams(video), video, clip);
  const indexed = damageRanges(index.damaged.map(frameOf));
  const isNew = ([first, last]: FrameRange) => !indexed.some(([start]) => start >= first && start <= last);
  const damage = () => damageRanges([...damaged].map(frameOf));
  const keys = index.entries.filter(({ gradual }, i) => i === 0 || !gradual);
  return {
    file,
    info,
    programme: index.programme,
    stream,
    codec: { ...codecOf(video), width: look.width, height: look.height },
    clip,
    clipFor,
    storedAt: clips.storedAt,
    display,
    captions: index.captions.map((value, at) => (at % 2 === 0 ? frameOf(value) : value)),
    changes: listChanges(shapes, fields, info.streams, clip.timeline),
    get damage() {
      return damage();
    },
    isRepeat: (frame) => frame > 0 && index.packetOf[frame] === index.packetOf[frame - 1],
    hasPulldown: index.fields.some((count) => count > 2),
    hiddenFrames: index.flags.subarray(keys[0].packet).filter((flags) => flags & EDITED_OUT).length,
    keyframes: keys.map(({ firstFrame, byte, leading, countsOn }) => ({
      frame: frameOf(firstFrame),
      byte,
      leading,
      ...(countsOn && { countsOn }),
    })),
    copyable: (range) => copyableRuns(index, range),
    sections: index.sections,
    get warnings() {
      return [
        ...otherProgrammes(file, video.info, stream),
        ...changesCodec(file, index.programme),
        ...(index.cutShort ? [cutShort(file, clip.numFrames)] : []),
        // What indexing found stays a sentence of its own, so that it is not said twice as decoding widens it.
        ...damagedAt(file, indexed, clip.timeline.time),
        ...damagedAt(file, damage().filter(isNew), clip.timeline.time),
        ...lacksSound(file, index.soundHoles ?? [], indexed, clip.timeline.time),
        ...lacksTime(file, index.programme ? closedHoles(index.sections) : []),
      ];
    },
    async *videoPackets(keyframe, signal) {
      for await (const coded of codedFrames(video, keys[keyframe], signal)) {
        const picture = index.frameOf[coded.packet];
        // It leans on a picture from before the recording, and after a join it would be decoded from a wrong one.
        if (picture < 0 && (index.flags[coded.packet] & (DISPOSABLE | EDITED_OUT)) === DISPOSABLE) continue;
        const { key, parts, additions } = coded;
        if (picture >= 0 && COMPRESSED.test(stream.codec) && isZeroed(parts[0])) damaged.add(picture);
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
  if (index.soundForms) return { ...video, info: withSoundForms(video.info, index.soundForms, index.sections) };
  if (!programme) return video;
  return { ...video, info: await withProgrammeStreams(file, video.info, stream, { ...index, programme }, signal) };
}

async function openTrack(track: VideoTrack, options: OpenOptions): Promise<Source> {
  const { name = 'source', onFirstPicture } = options;
  const clips: DecodedClip[] = [];
  const close = () => clips.forEach((clip) => clip[Symbol.dispose]());
  try {
    checkSize(track.file, track.probed);
    const decode = (
      video: Indexed,
      looks: readonly Period<Look>[],
      look: Look,
      damaged: Set<number>,
      stretch = false,
    ) => clips[clips.push(decodedClip(video, looks, look, name, damaged, stretch)) - 1].clip;
    const { index, looks } = await cachedSurvey(track, options, (head) =>
      onFirstPicture?.(
        displayed(decode({ ...track, index: head.index }, head.looks, head.looks[0].value, new Set()), track.display),
      ),
    );
    options.signal?.throwIfAborted();
    options.onProgress?.(1);
    const video = await withStreams({ ...track, index }, options);
    const damaged = new Set(index.damaged);
    const shown = clipsOf(
      video,
      looks,
      (look, stretch) => decode(video, looks, look, damaged, stretch),
      options.applyPulldown ?? false,
    );
    const source = sourceOf(video, shown, damaged);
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
