import { add, compare, max, rational, type Rational, subtract, toNumber, ZERO } from '../../engine/rational.ts';
import { lastWhere } from '../../engine/timeline.ts';
import type { Packet } from '../../matroska/model.ts';
import type { InputFile } from '../../platform/files.ts';
import { MPEG_CLOCK_PERIOD } from '../demux/pes.ts';
import { BY_TABLE, seekArguments } from '../demux/listed.ts';
import type { Programme } from '../demux/programme.ts';
import { ffmpegPackets } from '../ffmpeg/packets.ts';
import type { FileRange } from '../ffmpeg/flows.ts';
import { FfmpegError, type RunOptions } from '../ffmpeg/run.ts';
import { continues } from '../part-streams.ts';
import type { FileInfo, SoundPeriod, Source, StreamInfo } from '../source.ts';
import { FEED_INPUT, programmeFeed } from './programme-feed.ts';

/** A file whose audio and subtitles can be read in source time. With no index, it is always read from its start. */
export interface TimedFile {
  readonly file: InputFile;
  readonly info: FileInfo;
  readonly index?: Pick<Source, 'sections' | 'keyframes' | 'clip' | 'programme'>;
}

export const timedSource = (source: Source): TimedFile => ({ file: source.file, info: source.info, index: source });

/** One run of FFmpeg over a stretch in which the file's clock runs evenly. */
export interface Passage {
  readonly range: FileRange;
  /** The seconds that FFmpeg adds to the file's clock. */
  readonly offset: number;
  /** It is only part of the file, so a stream may have nothing in it. */
  readonly partial: boolean;
  /** The source time, in seconds, that the passage is good for. */
  readonly start: number;
  readonly end: number;
  /** False if the passage is known to lack a stream. */
  has(stream: StreamInfo): boolean;
  /** A run that takes some streams in their order, and does with them what `output` says. */
  run(streams: readonly StreamInfo[], output: readonly string[]): RunOptions;
  /** Turns a timestamp of FFmpeg's output into source time. Both count `perSecond` units. */
  toSourceTime(timestamp: number, perSecond: number): number;
}

/** Added to every timestamp, as muxers refuse negative ones. It is longer than an MPEG clock's period. */
const BIAS = 100_000;
/** Reading starts this much early: streams are not stored exactly in step, and decoders need a run-up. */
const RUN_UP = rational(2);

const isMpeg = ({ container }: FileInfo): boolean => container === 'mpegts' || container === 'mpeg';

/** What is read ahead of FFmpeg is wasted on a short stretch, and this much sound takes many times as much file. */
const FEED_AHEAD = 2 ** 17;

type Reading = Pick<Passage, 'range' | 'has' | 'run'>;

/** FFmpeg reads a range of the file itself. `own` are the streams as it finds them there, if that was looked at. */
function directReading(info: FileInfo, range: FileRange, input: string[], own?: readonly StreamInfo[]): Reading {
  const find = (stream: StreamInfo) => (own ? own.find((other) => continues(other, stream)) : stream);
  // The order of MPEG's streams depends on where reading starts. Only TrueHD shares its id, with its core.
  const selector = ({ id, index }: StreamInfo) =>
    isMpeg(info) && id !== undefined && (own ?? info.streams).filter((other) => other.id === id).length === 1
      ? `0:i:${id}`
      : `0:${index}`;
  return {
    range,
    has: (stream) => find(stream) !== undefined,
    run(streams, output) {
      const maps = streams.flatMap((stream) => ['-map', selector(find(stream) ?? stream)]);
      return { args: [...input, '-f', info.container, '-i', '/in', ...maps, ...output], files: { '/in': range } };
    },
  };
}

function programmeReading(info: FileInfo, programme: Programme, range: FileRange, input: string[]): Reading {
  const direct = directReading(info, range, input);
  const firstByte = (place: number) => programme.streams[place].firstByte ?? Infinity;
  return {
    range,
    has: ({ place, type }) => place === undefined || type !== 'audio' || firstByte(place) < range.end,
    run(streams, output) {
      const places = [...new Set(streams.map(({ place }) => place ?? -1))];
      if (places.includes(-1)) return direct.run(streams, output);
      const fed = places.flatMap((place) => info.streams.filter((stream) => stream.place === place));
      const maps = streams.flatMap(({ index }) => ['-map', `0:${fed.findIndex((each) => each.index === index)}`]);
      const feed = programmeFeed(
        range,
        programme,
        places.map((place) => programme.streams[place]),
      );
      const args = [...input, ...FEED_INPUT, '-i', '/in', ...maps, ...output];
      return { args, files: { '/in': feed }, feedAhead: FEED_AHEAD };
    },
  };
}

function wholeFile({ file, info }: TimedFile): Passage {
  // These start at an arbitrary time, which FFmpeg takes away unless it is told to copy timestamps.
  const clock = isMpeg(info) || info.container === 'mp3' ? [] : ['-copyts'];
  return {
    ...directReading(info, { file, start: 0, end: file.size }, [...clock, '-itsoffset', String(BIAS)]),
    offset: BIAS,
    partial: false,
    start: -Infinity,
    end: Infinity,
    toSourceTime: (timestamp, perSecond) => timestamp - BIAS * perSecond,
  };
}

/** FFmpeg keeps to the rate that DV's sound starts with, so the frames of each rate are a file of their own to it. */
function dvPassages(timed: Required<TimedFile>, periods: readonly SoundPeriod[], from?: Rational): Passage[] {
  const { file, info, index } = timed;
  const { keyframes, clip } = index;
  const frameBytes = clip.height === 576 ? 144_000 : 120_000;
  const frameAt = (seconds: number) =>
    lastWhere(clip.numFrames, (n) => toNumber(clip.timeline.time(n)) <= seconds + 1e-6);
  const earliest = from ? frameAt(toNumber(from)) : 0;
  const sounds = info.streams.filter(({ type }) => type === 'audio').map((stream) => stream.index);
  return periods.flatMap(({ start }, place) => {
    const end = periods[place + 1]?.start ?? Infinity;
    const [first, after] = [Math.max(frameAt(start), earliest), end === Infinity ? clip.numFrames : frameAt(end)];
    if (first >= after) return [];
    async function* frames(): AsyncGenerator<Uint8Array> {
      for (let n = first; n < after; n++) {
        yield file.read(keyframes[lastWhere(keyframes.length, (each) => keyframes[each].frame <= n)].byte, frameBytes);
      }
    }
    const offset = BIAS + toNumber(clip.timeline.time(first));
    const run: Passage['run'] = (streams, output) => {
      const maps = streams.flatMap((stream) => ['-map', `0:a:${sounds.indexOf(stream.index)}`]);
      const input = ['-copyts', '-itsoffset', offset.toFixed(6), '-f', 'dv', '-i', '/in'];
      return { args: [...input, ...maps, ...output], files: { '/in': frames() } };
    };
    return [{ ...wholeFile(timed), run, offset, partial: true, start, end }];
  });
}

/** The passages that cover a file from the source time `from`, or from its very start. */
export function passagesOf(timed: TimedFile, from?: Rational): Passage[] {
  const { file, info, index } = timed;
  if (!index) return [wholeFile(timed)];
  const { sections, keyframes, clip, programme } = index;
  const dvRates = programme
    ? undefined
    : info.streams.find(({ periods, codec }) => periods && codec.startsWith('pcm_'))?.periods;
  if (dvRates) return dvPassages({ file, info, index }, dvRates, from);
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
    const seek = midway && !isMpeg(info) ? seekArguments(toNumber(add(entry, shift))) : [];
    const offset = BIAS - toNumber(shift);
    const middle = (toNumber(section.start) + toNumber(section.end)) / 2;
    const input = [
      '-copyts',
      '-itsoffset',
      offset.toFixed(6),
      ...seek,
      ...(section.byTable ? ['-fflags', BY_TABLE] : []),
    ];
    return {
      ...(programme
        ? programmeReading(info, programme, range, input)
        : directReading(info, range, input, section.streams)),
      offset,
      partial: midway || sections.length > 1,
      start: first + count === 0 && !section.excerpt ? -Infinity : toNumber(section.start),
      end: first + count === sections.length - 1 && !section.excerpt ? Infinity : toNumber(section.end),
      toSourceTime(timestamp, perSecond) {
        const time = timestamp - BIAS * perSecond;
        const wraps = isMpeg(info) ? Math.round((time / perSecond - middle) / MPEG_CLOCK_PERIOD) : 0;
        return time - Math.round(wraps * MPEG_CLOCK_PERIOD * perSecond);
      },
    };
  });
}

/** What FFmpeg makes of some streams of a passage with the arguments `output`. */
export async function* passagePackets(
  { run, partial }: Passage,
  streams: readonly StreamInfo[],
  output: string[],
  signal?: AbortSignal,
  read = ffmpegPackets,
): AsyncGenerator<Packet> {
  let started = false;
  try {
    for await (const packet of read({ ...run(streams, output), signal })) {
      started = true;
      yield packet;
    }
  } catch (error) {
    // FFmpeg refuses a stream of which it finds no packet.
    if (started || !partial || !(error instanceof FfmpegError)) throw error;
  }
}
