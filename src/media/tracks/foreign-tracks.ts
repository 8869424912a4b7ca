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
import { passagePackets, passagesOf, streamSelector, type TimedFile } from './timed-file.ts';
import { isWholeFrame } from './whole-frames.ts';

const COPIED =
  /^(aac|ac3|eac3|dts|truehd|mlp|mp[123]|flac|alac|opus|vorbis|wavpack|tta|wma.*|pcm_(u8|s16le|s24le|s32le|f32le|f64le)|subrip|ass|webvtt|hdmv_pgs_subtitle|hdmv_text_subtitle|dvd_subtitle|dvb_subtitle)$/;

/** Where two recordings meet, a packet belongs to the side that has most of it. This suits the usual codecs. */
const HALF_PACKET = 16e6;

/** FFmpeg's encoder for a stream: `copy`, or the lossless equivalent of a codec that Matroska has no place for. */
function carrierOf({ type, codec, bitDepth = 16 }: StreamInfo): string | undefined {
  if (COPIED.test(codec)) return 'copy';
  if (type === 'subtitles') return codec === 'mov_text' || codec === 'text' ? 'subrip' : undefined;
  if (/^pcm_f/.test(codec)) return 'pcm_f32le';
  if (/^(ad)?pcm_|^s302m$/.test(codec)) return bitDepth > 24 ? 'pcm_s32le' : bitDepth > 16 ? 'pcm_s24le' : 'pcm_s16le';
  return undefined;
}

const isDvdSubtitle = ({ info, index }: TimedFile, { codec }: StreamInfo): boolean =>
  index !== undefined && info.container === 'mpeg' && codec === 'dvd_subtitle';

function copyArguments({ info }: TimedFile, streams: readonly StreamInfo[]): string[] {
  return streams.flatMap((stream, place) => [
    ...['-map', streamSelector(info, stream)],
    ...[`-c:${place}`, carrierOf(stream) ?? 'copy'],
  ]);
}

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
  const [{ input, files }] = passagesOf(timed);
  try {
    const args = [...input, ...copyArguments(timed, [stream])];
    if (isAdts(timed.info, stream)) {
      return {
        ...describeStream(stream),
        codecId: 'A_AAC',
        codecPrivate: await adtsConfiguration({ args, files, signal }),
      };
    }
    const [{ codecId, codecPrivate, codecDelay, seekPreRoll, audio }] = await ffmpegTracks({
      args: [...args, '-frames', '0'],
      files,
      signal,
    });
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
      const { start, end, toSourceTime } = passage;
      const packets = isDvdSubtitle(timed, streams[0])
        ? dvdSubpictures(passage, streams, signal)
        : passagePackets(
            passage,
            copyArguments(timed, streams),
            signal,
            isAdts(timed.info, streams[0]) ? adtsPackets : undefined,
          );
      for await (const packet of packets) {
        const time = toSourceTime(packet.time, 1e9);
        const { index, codec } = streams[packet.track - 1];
        const belongs = time + HALF_PACKET >= start * 1e9 && time + HALF_PACKET < end * 1e9;
        if (belongs && isWholeFrame(codec, packet.data)) yield { ...packet, track: index + 1, time };
      }
    }
  } catch (error) {
    if (!(error instanceof FfmpegError)) throw error;
    throw new UserError(`The ${streams[0].type} of ${timed.file.name} cannot be copied (${error.message}).`);
  }
}

/** The packets of some streams in source time, from a little before `from`. */
export function foreignPackets(
  timed: TimedFile,
  streams: readonly StreamInfo[],
  from?: Rational,
  signal?: AbortSignal,
): AsyncIterable<Packet> {
  const alone = streams.filter((stream) => isAdts(timed.info, stream));
  const subpictures = streams.filter((stream) => isDvdSubtitle(timed, stream));
  const others = streams.filter((stream) => !alone.includes(stream) && !subpictures.includes(stream));
  const kinds = [others, subpictures, ...alone.map((stream) => [stream])];
  return interleave(kinds.filter((kind) => kind.length > 0).map((kind) => packetsOfKind(timed, kind, from, signal)));
}
