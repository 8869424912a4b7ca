import { add, compare, max, rational, type Rational, subtract, toNumber, ZERO } from '../../engine/rational.ts';
import { lastWhere } from '../../engine/timeline.ts';
import type { Packet } from '../../matroska/model.ts';
import type { InputFile } from '../../platform/files.ts';
import { ffmpegPackets } from '../ffmpeg/packets.ts';
import type { FileRange } from '../ffmpeg/flows.ts';
import { FfmpegError } from '../ffmpeg/run.ts';
import { continues } from '../part-streams.ts';
import type { FileInfo, Source, StreamInfo } from '../source.ts';

/** A file whose audio and subtitles can be read in source time. With no index, it is always read from its start. */
export interface TimedFile {
  readonly file: InputFile;
  readonly info: FileInfo;
  readonly index?: Pick<Source, 'sections' | 'keyframes' | 'clip'>;
}

export const timedSource = (source: Source): TimedFile => ({ file: source.file, info: source.info, index: source });

/** One run of FFmpeg over a stretch in which the file's clock runs evenly. */
export interface Passage {
  /** Arguments up to and including the input. */
  readonly input: string[];
  readonly files: { '/in': FileRange };
  /** The seconds that FFmpeg adds to the file's clock. */
  readonly offset: number;
  /** It is only part of the file, so a stream may have nothing in it. */
  readonly partial: boolean;
  /** The source time, in seconds, that the passage is good for. */
  readonly start: number;
  readonly end: number;
  /** What `-map` calls a stream of the file, unless the passage is known to lack it. */
  selector(stream: StreamInfo): string | undefined;
  /** Turns a timestamp of FFmpeg's output into source time. Both count `perSecond` units. */
  toSourceTime(timestamp: number, perSecond: number): number;
}

/** Added to every timestamp, as muxers refuse negative ones. It is longer than an MPEG clock's period. */
const BIAS = 100_000;
const MPEG_CLOCK_PERIOD = 2 ** 33 / 90_000;
/** Reading starts this much early: streams are not stored exactly in step, and decoders need a run-up. */
const RUN_UP = rational(2);

const isMpeg = ({ container }: FileInfo): boolean => container === 'mpegts' || container === 'mpeg';

/** Program streams announce nothing, so the order of their streams depends on where reading starts. */
const streamSelector = ({ container }: FileInfo, stream: StreamInfo): string =>
  container === 'mpeg' && stream.id !== undefined ? `0:i:${stream.id}` : `0:${stream.index}`;

function wholeFile({ file, info }: TimedFile): Passage {
  // These start at an arbitrary time, which FFmpeg takes away unless it is told to copy timestamps.
  const clock = isMpeg(info) || info.container === 'mp3' ? [] : ['-copyts'];
  return {
    input: [...clock, '-itsoffset', String(BIAS), '-f', info.container, '-i', '/in'],
    files: { '/in': { file, start: 0, end: file.size } },
    offset: BIAS,
    partial: false,
    start: -Infinity,
    end: Infinity,
    selector: (stream) => streamSelector(info, stream),
    toSourceTime: (timestamp, perSecond) => timestamp - BIAS * perSecond,
  };
}

/** The passages that cover a file from the source time `from`, or from its very start. */
export function passagesOf(timed: TimedFile, from?: Rational): Passage[] {
  const { file, info, index } = timed;
  if (!index) return [wholeFile(timed)];
  const { sections, keyframes, clip } = index;
  const first = from ? lastWhere(sections.length, (each) => compare(sections[each].start, from) <= 0) : 0;

  return sections.slice(first).map((section, count) => {
    const entry = max(section.start, from ? subtract(from, RUN_UP) : ZERO);
    const midway = compare(entry, section.start) > 0;
    const shift = subtract(section.clock, section.start);
    const keyframe = lastWhere(
      keyframes.length,
      (each) => compare(clip.timeline.time(keyframes[each].frame), entry) <= 0,
    );
    const range = isMpeg(info)
      ? { file, start: Math.max(section.firstByte, midway ? keyframes[keyframe].byte : 0), end: section.endByte }
      : { file, start: 0, end: file.size };
    const seek =
      midway && !isMpeg(info)
        ? ['-seek_timestamp', '1', '-noaccurate_seek', '-ss', toNumber(add(entry, shift)).toFixed(6)]
        : [];
    const offset = BIAS - toNumber(shift);
    const middle = (toNumber(section.start) + toNumber(section.end)) / 2;
    return {
      input: ['-copyts', '-itsoffset', offset.toFixed(6), ...seek, '-f', info.container, '-i', '/in'],
      files: { '/in': range },
      offset,
      partial: midway || sections.length > 1,
      start: first + count === 0 && !section.excerpt ? -Infinity : toNumber(section.start),
      end: first + count === sections.length - 1 && !section.excerpt ? Infinity : toNumber(section.end),
      selector(stream) {
        const own = section.streams ? section.streams.find((other) => continues(other, stream)) : stream;
        return own && streamSelector(info, own);
      },
      toSourceTime(timestamp, perSecond) {
        const time = timestamp - BIAS * perSecond;
        const wraps = isMpeg(info) ? Math.round((time / perSecond - middle) / MPEG_CLOCK_PERIOD) : 0;
        return time - Math.round(wraps * MPEG_CLOCK_PERIOD * perSecond);
      },
    };
  });
}

/** What FFmpeg makes of a passage with the arguments `output`. */
export async function* passagePackets(
  { input, files, partial }: Passage,
  output: string[],
  signal?: AbortSignal,
  read = ffmpegPackets,
): AsyncGenerator<Packet> {
  let started = false;
  try {
    for await (const packet of read({ args: [...input, ...output], files, signal })) {
      started = true;
      yield packet;
    }
  } catch (error) {
    // FFmpeg refuses a stream of which it finds no packet.
    if (started || !partial || !(error instanceof FfmpegError)) throw error;
  }
}
