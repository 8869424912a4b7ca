// The audio and subtitles of any container but Matroska, as FFmpeg's stream copy stores them in Matroska.
import type { Rational } from '../../engine/rational.ts';
import { interleave } from '../../matroska/interleave.ts';
import { toBcp47 } from '../../matroska/language.ts';
import type { Packet, Track } from '../../matroska/model.ts';
import { UserError } from '../../platform/errors.ts';
import { ffmpegTracks } from '../ffmpeg/packets.ts';
import { FfmpegError } from '../ffmpeg/run.ts';
import type { StreamInfo } from '../source.ts';
import { adtsConfiguration, adtsPackets, isAdts } from './adts.ts';
import { dvdSubpictures } from './dvd-subtitles.ts';
import { type Passage, passagePackets, passagesOf, type TimedFile } from './timed-file.ts';
import { isWholeFrame } from './whole-frames.ts';

const COPIED =
  /^(aac|ac3|eac3|dts|truehd|mlp|mp[123]|flac|alac|opus|vorbis|wavpack|tta|wma.*|pcm_(u8|s16le|s24le|s32le|f32le|f64le)|subrip|ass|webvtt|hdmv_pgs_subtitle|hdmv_text_subtitle|dvd_subtitle|dvb_subtitle)$/;

/** Where two recordings meet, a packet belongs to the side that has most of it. This suits the usual codecs. */
const HALF_PACKET = 16e6;
const HALF_SHORT_PACKETS: Record<string, number | undefined> = { truehd: 0.4e6, pcm_bluray: 2.5e6, dts: 5e6 };

function belongsTo({ start, end }: Passage, { type, codec }: StreamInfo, time: number): boolean {
  const half = HALF_SHORT_PACKETS[codec] ?? HALF_PACKET;
  // A subtitle may be taken down at the very end.
  return time + half >= start * 1e9 && time + (type === 'subtitles' ? -half : half) < end * 1e9;
}

/** FFmpeg's encoder for a stream: `copy`, or the lossless equivalent of a codec that Matroska has no place for. */
export function carrierOf({ type, codec, bitDepth = 16 }: StreamInfo): string | undefined {
  if (COPIED.test(codec)) return 'copy';
  if (type === 'subtitles') return codec === 'mov_text' || codec === 'text' ? 'subrip' : undefined;
  if (/^pcm_f/.test(codec)) return 'pcm_f32le';
  if (/^(ad)?pcm_|^s302m$/.test(codec)) return bitDepth > 24 ? 'pcm_s32le' : bitDepth > 16 ? 'pcm_s24le' : 'pcm_s16le';
  return undefined;
}

const isDvdSubtitle = ({ info, index }: TimedFile, { codec }: StreamInfo): boolean =>
  index !== undefined && info.container === 'mpeg' && codec === 'dvd_subtitle';

/** Raw samples do not say when their rate changes, as DV's does, so they are brought to the track's. */
const copyArguments = (streams: readonly StreamInfo[]): string[] =>
  streams.flatMap((stream, place) =>
    stream.periods && stream.codec.startsWith('pcm_')
      ? [`-c:${place}`, stream.codec, `-ar:${place}`, String(stream.sampleRate)]
      : [`-c:${place}`, carrierOf(stream) ?? 'copy'],
  );

/** A track with what the container says of a stream, and the codec left open. */
export function describeStream(stream: StreamInfo): Track {
  const { sampleRate = 0, channels = 0, bitDepth } = stream;
  return {
    number: stream.index + 1,
    type: stream.type === 'attachment' || stream.type === 'data' ? 'other' : stream.type,
    codecId: '',
    name: stream.title,
    language: stream.language && toBcp47(stream.language),
    flags: { default: stream.default, forced: stream.forced },
    audio: stream.type === 'audio' ? { sampleRate, channels, bitDepth } : undefined,
  };
}

/** The stream as a track numbered one above its index, or undefined if Matroska cannot hold it as it is. */
export async function foreignTrack(
  timed: TimedFile,
  stream: StreamInfo,
  signal?: AbortSignal,
): Promise<Track | undefined> {
  if (!carrierOf(stream)) return undefined;
  if (timed.index && isDvdSubtitle(timed, stream)) {
    // The palette is in the disc's IFO file. Without one, players choose colours that can be read.
    const codecPrivate = new TextEncoder().encode(`size: ${timed.index.clip.width}x${timed.index.clip.height}\n`);
    return { ...describeStream(stream), codecId: 'S_VOBSUB', codecPrivate };
  }
  const size = ({ range }: Passage) => range.end - range.start;
  const passages = passagesOf(timed).filter(({ has }) => has(stream));
  // Streams are numbered by the file's start, unless each section has been looked at.
  const passage = (timed.index?.sections[0].streams ? passages.sort((a, b) => size(b) - size(a)) : passages).at(0);
  if (!passage) return undefined;
  try {
    const run = (...more: string[]) => ({ ...passage.run([stream], [...copyArguments([stream]), ...more]), signal });
    if (isAdts(timed.info, stream)) {
      return {
        ...describeStream(stream),
        codecId: 'A_AAC',
        codecPrivate: await adtsConfiguration(run()),
      };
    }
    const [{ codecId, codecPrivate, codecDelay, seekPreRoll, audio }] = await ffmpegTracks(run('-frames', '0'));
    const settings = audio && { ...audio, bitDepth: stream.bitDepth && audio.bitDepth };
    return {
      ...describeStream(stream),
      codecId,
      codecPrivate,
      codecDelay,
      seekPreRoll,
      audio: settings,
    };
  } catch (error) {
    if (error instanceof FfmpegError) return undefined;
    throw error;
  }
}

/** The streams are all DVD subtitles, or one of ADTS, or all something else. */
async function* packetsOfKind(
  timed: TimedFile,
  streams: readonly StreamInfo[],
  from?: Rational,
  signal?: AbortSignal,
): AsyncGenerator<Packet> {
  try {
    for (const passage of passagesOf(timed, from)) {
      const subpictures = isDvdSubtitle(timed, streams[0]);
      const present = subpictures ? streams : streams.filter(passage.has);
      if (present.length === 0) continue;
      const packets = subpictures
        ? dvdSubpictures(passage, streams, signal)
        : passagePackets(
            passage,
            present,
            copyArguments(present),
            signal,
            isAdts(timed.info, streams[0]) ? adtsPackets : undefined,
          );
      for await (const packet of packets) {
        const time = passage.toSourceTime(packet.time, 1e9);
        const stream = present[packet.track - 1];
        const kept = belongsTo(passage, stream, time) && isWholeFrame(stream.codec, packet.data);
        if (kept) yield { ...packet, track: stream.index + 1, time };
      }
    }
  } catch (error) {
    if (!(error instanceof FfmpegError)) throw error;
    throw new UserError(`The ${streams[0].type} of ${timed.file.name} cannot be copied (${error.message}).`);
  }
}

/** FFmpeg refuses all the streams of a run if it meets no sound of one at the start, as may happen in a broadcast or on tape. */
function mayBeAbsent({ index }: TimedFile, { type, codec, place, periods }: StreamInfo, from?: Rational): boolean {
  const EARLY_BYTES = 2 ** 22;
  if (!index?.programme || type !== 'audio') return periods !== undefined && codec.startsWith('pcm_');
  if (place === undefined || from || index.sections.length > 1) return true;
  const { firstByte = Infinity, pids } = index.programme.streams[place];
  return firstByte > EARLY_BYTES || pids[0].byte > 0;
}

/** The packets of some streams in source time, from a little before `from`. */
export function foreignPackets(
  timed: TimedFile,
  streams: readonly StreamInfo[],
  from?: Rational,
  signal?: AbortSignal,
): AsyncIterable<Packet> {
  const alone = streams.filter((stream) => isAdts(timed.info, stream) || mayBeAbsent(timed, stream, from));
  const subpictures = streams.filter((stream) => isDvdSubtitle(timed, stream));
  const others = streams.filter((stream) => !alone.includes(stream) && !subpictures.includes(stream));
  const kinds = [others, subpictures, ...alone.map((stream) => [stream])];
  return interleave(kinds.filter((kind) => kind.length > 0).map((kind) => packetsOfKind(timed, kind, from, signal)));
}
