import { multiply, ONE, rational } from '../engine/rational.ts';
import { UserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import { FfmpegError } from './ffmpeg/run.ts';
import { INPUT, parseRatio, type Probed, type ProbedStream, probeJson } from './ffprobe.ts';
import { cacheKey } from './index/cache-key.ts';
import type { FileInfo, StreamInfo } from './source.ts';

const TYPES: Record<string, StreamInfo['type'] | undefined> = {
  video: 'video',
  audio: 'audio',
  subtitle: 'subtitles',
  attachment: 'attachment',
};

/** Containers differ in the case of their tags' names. */
export const tagNamed = (tags: Readonly<Record<string, string>> = {}, name: string): string | undefined =>
  Object.entries(tags).find(([key]) => key.toLowerCase() === name)?.[1];

export function describeStream(stream: ProbedStream): StreamInfo {
  const { disposition, tags } = stream;
  const language = tagNamed(tags, 'language');
  return {
    index: stream.index,
    id: stream.id === undefined ? undefined : Number(stream.id),
    // FFmpeg lists cover art as video.
    type: disposition.attached_pic ? 'attachment' : (TYPES[stream.codec_type ?? ''] ?? 'data'),
    codec: stream.codec_name ?? 'unknown',
    language: language === 'und' ? undefined : language,
    title: tagNamed(tags, 'title'),
    default: disposition.default === 1,
    forced: disposition.forced === 1,
    sampleRate: Number(stream.sample_rate) || undefined,
    channels: stream.channels || undefined,
    channelLayout: stream.channel_layout === 'unknown' ? undefined : stream.channel_layout,
    bitDepth: Number(stream.bits_per_raw_sample) || stream.bits_per_sample || undefined,
  };
}

/** What a user knows a stream by. */
export const streamId = ({ id, index }: StreamInfo): number => id ?? index;

function describeFile({ format, streams = [], programs = [], chapters = [] }: Probed): FileInfo {
  return {
    container: format?.format_name.split(',')[0] ?? '',
    streams: streams.map(describeStream),
    programmes: programs
      .filter((programme) => programme.streams.some(({ width }) => width))
      .map(({ program_num, tags, streams: own }) => ({
        number: program_num,
        name: tagNamed(tags, 'service_name'),
        streams: own.map(({ index }) => index),
      })),
    chapters: chapters.map(({ time_base, start, end, tags }) => {
      const seconds = (ticks: number) => multiply(rational(ticks), parseRatio(time_base) ?? ONE);
      return { start: seconds(start), end: seconds(end), title: tagNamed(tags, 'title') ?? '' };
    }),
    tags: format?.tags ?? {},
  };
}

async function explainFailure(file: InputFile, { message }: FfmpegError): Promise<UserError> {
  const SAMPLE_BYTES = 4096;
  const TAB = 9;
  const sample = await file.read(0, SAMPLE_BYTES);
  const hasByteOrderMark = sample[0] + sample[1] === 0xff + 0xfe;
  if (hasByteOrderMark || sample.every((byte) => byte >= TAB)) {
    return new UserError(`${file.name} is a text file, not a video.`);
  }
  if (message.includes('moov atom not found')) {
    return new UserError(
      `${file.name} is cut short before its index, without which an MP4 or MOV file cannot be read.`,
    );
  }
  return new UserError(`${file.name} is not a video or audio file that Reweave can read, or its start is damaged.`);
}

interface Description {
  readonly info: FileInfo;
  readonly streams: readonly ProbedStream[];
}

const MOST_REMEMBERED = 16;
/** The studio looks at a file to tell its use, and then twice more to open it. Each look is a run of FFmpeg. */
const remembered = new Map<string, Description>();

/** The file's description, with all that ffprobe says of each stream. */
export async function probeStreams(file: InputFile, signal?: AbortSignal): Promise<Description> {
  if (file.size === 0) throw new UserError(`${file.name} is empty.`);
  if (!file.webFile) return runProbe(file, signal);
  const key = await cacheKey(file);
  const description = remembered.get(key) ?? (await runProbe(file, signal));
  remembered.set(key, description);
  if (remembered.size > MOST_REMEMBERED) remembered.delete([...remembered.keys()][0]);
  return description;
}

async function runProbe(file: InputFile, signal?: AbortSignal): Promise<Description> {
  try {
    // Left alone, ffprobe decodes up to twenty pictures to learn what the index tells us anyway.
    const args = ['-skip_frame', 'nokey', '-show_format', '-show_streams', '-show_programs', '-show_chapters'];
    const probed = await probeJson({ args, files: { [INPUT]: file }, signal });
    return { info: describeFile(probed), streams: probed.streams ?? [] };
  } catch (error) {
    throw error instanceof FfmpegError ? await explainFailure(file, error) : error;
  }
}

/** Looks at the start of any video, audio or subtitle file. */
export const probeFile = async (file: InputFile, signal?: AbortSignal): Promise<FileInfo> =>
  (await probeStreams(file, signal)).info;
