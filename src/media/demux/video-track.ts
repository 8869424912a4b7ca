// Decides how a file's video is read.
import { ONE, rational, type Rational, toNumber } from '../../engine/rational.ts';
import { UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import { hasParser, hasStartCodes } from '../bitstream/syntax.ts';
import { INPUT, parseDump, parseRatio, type ProbedStream, probeJson } from '../ffprobe.ts';
import { probeStreams } from '../probe.ts';
import type { FileInfo, StreamInfo } from '../source.ts';
import { rawDemuxer } from './blocks.ts';
import type { Demuxer } from './demuxer.ts';
import { opaqueDemuxer, tableDemuxer } from './listed.ts';
import { matroskaDemuxer } from './matroska.ts';
import { programStreamDemuxer } from './program-stream.ts';
import { transportStreamDemuxer } from './transport-stream.ts';

const RAW_STREAMS = ['mpegvideo', 'h264', 'hevc', 'm4v', 'vc1'];
const TABLE_CONTAINERS = ['mov', 'avi', 'dv', 'ivf'];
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
  /** Matroska's, which this version of FFmpeg does not read. */
  readonly rotation?: number;
}

/** A broadcast may list streams that it does not carry, and a phone's file a small preview. */
function chooseStream(file: InputFile, info: FileInfo, streams: readonly ProbedStream[]): StreamInfo {
  const area = ({ index }: StreamInfo) => (streams[index].width ?? 0) * (streams[index].height ?? 0);
  const rank = (stream: StreamInfo) => Number(stream.default && area(stream) > 0);
  const videos = info.streams.filter(({ type }) => type === 'video');
  const [best] = videos.sort((a, b) => rank(b) - rank(a) || area(b) - area(a));
  if (best) return best;
  const has = (type: StreamInfo['type']) => info.streams.some((stream) => stream.type === type);
  const content = has('audio') ? ', only sound' : has('subtitles') ? ', only subtitles' : '';
  throw new UserError(`${file.name} has no video${content}.`);
}

async function streamDemuxer(file: InputFile, container: string, { codec, id = 0 }: StreamInfo) {
  if (!hasStartCodes(codec)) return undefined;
  if (container === 'mpegts') return transportStreamDemuxer(file, id);
  if (container === 'mpeg' && id <= LAST_VIDEO_STREAM_ID) return programStreamDemuxer(file, id);
  return RAW_STREAMS.includes(container) ? rawDemuxer(file) : undefined;
}

/** Asked for apart from the other facts, which would otherwise come with a dump of every attached font. */
async function readExtradata(file: InputFile, { index }: StreamInfo, signal?: AbortSignal): Promise<Uint8Array> {
  const args = ['-skip_frame', 'all', '-select_streams', `${index}`, '-show_entries', 'stream=extradata', '-show_data'];
  const { streams } = await probeJson({ args, files: { [INPUT]: file }, signal });
  return parseDump(streams?.[0]?.extradata);
}

function declaredRate({ r_frame_rate, avg_frame_rate }: ProbedStream): Rational {
  const [base, average] = [r_frame_rate, avg_frame_rate].map(parseRatio);
  // The base rate counts fields if any picture is one, or is shown for three.
  const countsFields = base && average && toNumber(base) > 1.5 * toNumber(average);
  return [countsFields ? average : base, average].find((rate) => rate && toNumber(rate) < HIGHEST_RATE) ?? DEFAULT_RATE;
}

export async function findVideoTrack(file: InputFile, signal?: AbortSignal): Promise<VideoTrack> {
  const { info, streams } = await probeStreams(file, signal);
  const stream = chooseStream(file, info, streams);
  const probed = streams[stream.index];
  const known = { file, info, stream, probed, declaredRate: declaredRate(probed) };
  const own = await streamDemuxer(file, info.container, stream);
  if (own) return { ...known, demuxer: own, opaque: false, extradata: new Uint8Array() };

  const extradata = await readExtradata(file, stream, signal);
  const parsed = hasParser(stream.codec);
  const listed = { file, ...info, index: stream.index, secondsPerTick: parseRatio(probed.time_base) ?? ONE };
  const feedable = parsed || SELF_CONTAINED.includes(stream.codec);
  const place = info.streams.filter(({ type }) => type === 'video').indexOf(stream);
  const matroska = info.container === 'matroska' ? await matroskaDemuxer(file, place) : undefined;
  const direct = matroska?.demuxer ?? (TABLE_CONTAINERS.includes(info.container) && tableDemuxer(listed, parsed));
  const demuxer = (feedable && direct) || opaqueDemuxer(listed);
  return { ...known, demuxer, opaque: demuxer !== direct, extradata, rotation: matroska?.settings?.rotation };
}
