// Decides how a file's video is read.
import { ONE, rational, type Rational, toNumber } from '../../engine/rational.ts';
import { UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import { hasParser, hasStartCodes, isFalseSetup } from '../bitstream/syntax.ts';
import { type Display, displayOf } from '../display.ts';
import { INPUT, parseDump, parseRatio, type ProbedStream, probeJson } from '../ffprobe.ts';
import { programmeName } from '../messages.ts';
import { probeStreams, streamId } from '../probe.ts';
import type { FileInfo, StreamInfo } from '../source.ts';
import { rawDemuxer } from './blocks.ts';
import type { Demuxer } from './demuxer.ts';
import { opaqueDemuxer, tableDemuxer } from './listed.ts';
import { matroskaDemuxer } from './matroska.ts';
import { pipedDemuxer } from './piped.ts';
import { programStreamDemuxer } from './program-stream.ts';
import { firstPids, transportStreamDemuxer } from './transport-stream.ts';

const RAW_STREAMS = ['mpegvideo', 'h264', 'hevc', 'm4v', 'vc1'];
const TABLE_CONTAINERS = ['mov', 'avi', 'dv', 'ivf'];
/** MXF has an exact index, and the sound of MPEG's containers is found by the true places of the packets. */
const LEFT_TO_FFMPEG = ['mxf', 'mpeg', 'mpegts'];
/** Besides those that we parse, the codecs that need nothing of their container but a tag and set-up data. */
const SELF_CONTAINED = ['prores', 'dvvideo', 'ffv1', 'dnxhd', 'utvideo', 'magicyuv', 'msmpeg4v2', 'msmpeg4v3'];
const LAST_VIDEO_STREAM_ID = 0x1ef;
const DEFAULT_RATE = rational(25);
/** A higher rate is a clock's. */
const HIGHEST_RATE = 1000;

/** The video of a file, before it is indexed. */
export interface VideoTrack {
  readonly file: InputFile;
  readonly info: FileInfo;
  readonly stream: StreamInfo;
  readonly probed: ProbedStream;
  readonly demuxer: Demuxer;
  /** Only FFmpeg can take the packets out, so it reads the file itself. Otherwise we feed the decoder. */
  readonly opaque: boolean;
  readonly extradata: Uint8Array;
  readonly declaredRate: Rational;
  readonly display: Display;
}

/** Which of a file's videos to open. */
export interface VideoChoice {
  /** The number of a broadcast's programme. */
  readonly programme?: number;
  /** The stream's PID or track id, or its index where the container has no ids. */
  readonly videoStream?: number;
}

function chosenStreams(file: InputFile, info: FileInfo, { programme, videoStream }: VideoChoice): StreamInfo[] {
  const videos = info.streams.filter(({ type }) => type === 'video');
  if (videos.length === 0) {
    const has = (type: StreamInfo['type']) => info.streams.some((stream) => stream.type === type);
    const content = has('audio') ? ', only sound' : has('subtitles') ? ', only subtitles' : '';
    throw new UserError(`${file.name} has no video${content}.`);
  }
  const within = info.programmes.find(({ number }) => number === programme);
  if (programme !== undefined && !within) {
    const others = info.programmes.length > 0 ? `, only ${info.programmes.map(programmeName).join(', ')}` : '';
    throw new UserError(`${file.name} has no programme ${programme}${others}.`);
  }
  const offered = videos.filter(({ index }) => within?.streams.includes(index) ?? true);
  const chosen = offered.filter((stream) => videoStream === undefined || streamId(stream) === videoStream);
  if (chosen.length > 0) return chosen;
  throw new UserError(`${file.name} has no video stream ${videoStream}, only ${offered.map(streamId).join(', ')}.`);
}

/** A file may list streams that it does not carry, or carries only later, and a phone's has a small preview. */
async function bestFirst(file: InputFile, info: FileInfo, videos: StreamInfo[], probed: readonly ProbedStream[]) {
  const early =
    info.container === 'mpegts' && videos.length > 1
      ? await firstPids(
          file,
          videos.map(({ id = 0 }) => id),
        )
      : undefined;
  const merits = ({ index, id = 0, default: isDefault }: StreamInfo) => {
    const { width = 0, height = 0, avg_frame_rate } = probed[index];
    return [width > 0, early?.has(id) ?? false, isDefault, Boolean(parseRatio(avg_frame_rate)), width * height];
  };
  const compare = (a: StreamInfo, b: StreamInfo) =>
    merits(b)
      .map((merit, i) => Number(merit) - Number(merits(a)[i]))
      .find(Boolean) ?? 0;
  return videos.sort(compare);
}

async function streamDemuxer(file: InputFile, container: string, { codec, id = 0 }: StreamInfo) {
  if (!hasStartCodes(codec)) return undefined;
  if (container === 'mpegts') return transportStreamDemuxer(file, id);
  if (container === 'mpeg' && id <= LAST_VIDEO_STREAM_ID) return programStreamDemuxer(file, id);
  return RAW_STREAMS.includes(container) ? rawDemuxer(file) : undefined;
}

/** Asked for apart from the other facts, which would otherwise come with a dump of every attached font. */
async function readExtradata(file: InputFile, { index, codec }: StreamInfo, signal?: AbortSignal): Promise<Uint8Array> {
  const args = ['-skip_frame', 'all', '-select_streams', `${index}`, '-show_entries', 'stream=extradata', '-show_data'];
  const { streams } = await probeJson({ args, files: { [INPUT]: file }, signal });
  const extradata = parseDump(streams?.[0]?.extradata);
  return isFalseSetup(codec, extradata) ? new Uint8Array() : extradata;
}

function declaredRate({ r_frame_rate, avg_frame_rate }: ProbedStream): Rational {
  const [base, average] = [r_frame_rate, avg_frame_rate].map(parseRatio);
  // The base rate counts fields if any picture is one, or is shown for three.
  const countsFields = base && average && toNumber(base) > 1.5 * toNumber(average);
  return [countsFields ? average : base, average].find((rate) => rate && toNumber(rate) < HIGHEST_RATE) ?? DEFAULT_RATE;
}

/** The videos that a choice allows, best first. */
export async function* videoTracks(
  file: InputFile,
  choice: VideoChoice,
  signal?: AbortSignal,
): AsyncGenerator<VideoTrack> {
  const { info, streams } = await probeStreams(file, signal);
  for (const stream of await bestFirst(file, info, chosenStreams(file, info, choice), streams)) {
    yield trackOf(file, info, stream, streams, signal);
  }
}

async function trackOf(
  file: InputFile,
  info: FileInfo,
  stream: StreamInfo,
  streams: readonly ProbedStream[],
  signal?: AbortSignal,
): Promise<VideoTrack> {
  const probed = streams[stream.index];
  const known = { file, info, stream, probed, declaredRate: declaredRate(probed), display: displayOf(probed) };
  const own = await streamDemuxer(file, info.container, stream);
  if (own) return { ...known, demuxer: own, opaque: false, extradata: new Uint8Array() };

  const extradata = await readExtradata(file, stream, signal);
  // Sorenson's decoder is better left with its container, unless there is an order to work out.
  const parsed = hasParser(stream.codec) && (stream.codec !== 'svq3' || Boolean(probed.has_b_frames));
  // DV's own sound is in its frames, and has no chunks.
  const sounds = streams.filter(({ codec_type, codec_tag }) => codec_type === 'audio' && Number(codec_tag) !== 0);
  const listed = { file, ...info, index: stream.index, secondsPerTick: parseRatio(probed.time_base) ?? ONE, sounds };
  const feedable = parsed || SELF_CONTAINED.includes(stream.codec);
  const place = info.streams.filter(({ type }) => type === 'video').indexOf(stream);
  const matroska = info.container === 'matroska' ? await matroskaDemuxer(file, place) : undefined;
  const hasTable = TABLE_CONTAINERS.includes(info.container) || (info.container === 'flv' && stream.codec === 'h264');
  // Outside MPEG's containers, VC-1 may lack the start codes that its parser goes by.
  const piped = parsed && stream.codec !== 'vc1' && !LEFT_TO_FFMPEG.includes(info.container) && pipedDemuxer(listed);
  const direct = matroska?.demuxer ?? (hasTable ? tableDemuxer(listed, parsed) : piped);
  const demuxer = (feedable && direct) || opaqueDemuxer(listed);
  return { ...known, demuxer, opaque: demuxer !== direct, extradata, display: displayOf(probed, matroska?.settings) };
}
