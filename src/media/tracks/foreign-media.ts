// Any container but Matroska, or a raw stream, as an input. Tracks are numbered one above their stream's index.
import { fromNanoseconds, type Rational, toNanoseconds } from '../../engine/rational.ts';
import { durationOf } from '../../engine/timeline.ts';
import { interleave } from '../../matroska/interleave.ts';
import type { Edition, Packet, Tag } from '../../matroska/model.ts';
import { isUserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import { ffmpegCodecName } from '../codec-names.ts';
import { type InputTrack, inputTrack, lazily, type Media, soundStream, type TimedMedia } from '../media.ts';
import { type OpenOptions, openSource } from '../open-source.ts';
import { probeFile } from '../probe.ts';
import type { FileInfo, Source, StreamInfo } from '../source.ts';
import { captionPackets, captionTrack } from './closed-captions.ts';
import { copyVideo } from './copy-video.ts';
import { coversOf, recordingDate } from './foreign-extras.ts';
import { describeStream, foreignPackets, foreignTrack } from './foreign-tracks.ts';
import { type TimedFile, timedSource } from './timed-file.ts';

type ForeignOptions = OpenOptions & { readonly storedOnly?: boolean };

/** Says how the file was made, rather than what it holds. */
const TECHNICAL_TAGS = /^(title|major_brand|minor_version|compatible_brands|encoder|software)$/i;

function editionsOf({ chapters }: FileInfo, offset: number): Edition[] {
  const timeOf = (time: Rational) => Math.max(0, toNanoseconds(time) - offset);
  const moved = chapters.map(({ start, end, title }) => ({
    start: timeOf(start),
    end: timeOf(end),
    names: [{ text: title }],
  }));
  return moved.length > 0 ? [{ chapters: moved }] : [];
}

/** Where the date is kept as such, a tag that repeats it would contradict a date that the user sets. */
function tagsOf({ tags }: FileInfo, isDated: boolean): Tag[] {
  const kept = Object.entries(tags).filter(
    ([name]) => !TECHNICAL_TAGS.test(name) && !(isDated && name === 'creation_time'),
  );
  return kept.length > 0
    ? [{ targets: {}, simple: kept.map(([name, value]) => ({ name: name.toUpperCase(), value })) }]
    : [];
}

const wholeVideo = (source: Source, signal?: AbortSignal): ReturnType<typeof copyVideo> =>
  copyVideo(source, { ranges: [[0, source.clip.numFrames - 1]], timeline: source.clip.timeline, signal });

const uncopied = (stream: StreamInfo): InputTrack => ({
  ...describeStream(stream),
  codec: ffmpegCodecName(stream.codec),
});

async function videoTrackOf(source: Source): Promise<InputTrack> {
  const { stream } = source;
  const stop = new AbortController();
  try {
    const { track } = await wholeVideo(source, stop.signal);
    return inputTrack({ ...describeStream(stream), ...track, number: stream.index + 1 });
  } catch (error) {
    if (!isUserError(error)) throw error;
    return { ...uncopied(stream), obstacle: error.message };
  } finally {
    stop.abort();
  }
}

async function tracksOf(timed: TimedFile, source: Source | undefined, signal?: AbortSignal): Promise<InputTrack[]> {
  const { streams, chapters } = timed.info;
  const tracks: InputTrack[] = [];
  // MP4 keeps its chapters in a data stream, so nothing is lost with that.
  for (const stream of streams.filter(({ type }) => type !== 'data' || chapters.length === 0)) {
    const copied = ['audio', 'subtitles'].includes(stream.type) && (await foreignTrack(timed, stream, signal));
    const track = stream.index === source?.stream.index ? await videoTrackOf(source) : copied && inputTrack(copied);
    tracks.push({ ...(track || uncopied(stream)), streamId: stream.id });
  }
  // Raw streams and broadcasts have no default flag, which is not the same as having it cleared.
  const flagged = tracks.some(({ flags }) => flags?.default);
  return flagged ? tracks : tracks.map((track) => ({ ...track, flags: { ...track.flags, default: undefined } }));
}

/** How long before the first picture the sound starts, which Matroska cannot express with times below zero. */
async function leadOf({ tracks, packets }: TimedMedia): Promise<number> {
  const audio = tracks.filter(({ type, codecId }) => type === 'audio' && codecId).map(({ number }) => number);
  let lead = 0;
  for await (const { time } of audio.length > 0 ? packets({ tracks: audio }) : []) {
    if (time >= 0) break;
    lead = Math.max(lead, -time);
  }
  return lead;
}

function onStoredClock(timed: TimedMedia, source: Source | undefined, lead: number): TimedMedia {
  async function* pictures(from: Source, signal?: AbortSignal): AsyncGenerator<Packet> {
    for await (const packet of (await wholeVideo(from, signal)).packets)
      yield { ...packet, track: from.stream.index + 1 };
  }
  return {
    ...timed,
    info: { ...timed.info, duration: timed.info.duration && timed.info.duration + lead },
    editions: timed.editions.map(({ chapters }) => ({
      chapters: chapters.map(({ start, end, ...rest }) => ({
        ...rest,
        start: start && start + lead,
        end: end && end + lead,
      })),
    })),
    async *packets({ tracks, from, signal } = {}) {
      const wanted = timed.tracks.filter(({ number, codecId }) => codecId && (tracks?.includes(number) ?? true));
      const others = wanted.filter(({ type }) => type !== 'video').map(({ number }) => number);
      const streams: AsyncIterable<Packet>[] =
        source && others.length < wanted.length ? [pictures(source, signal)] : [];
      if (others.length > 0)
        streams.push(timed.packets({ tracks: others, from: from && Math.max(from - lead, 0), signal }));
      for await (const packet of interleave(streams)) yield { ...packet, time: Math.max(0, packet.time + lead) };
    },
  };
}

/** Of an indexed video, or of a file with no pictures. */
export async function foreignMedia(
  opened: Source | TimedFile,
  { signal, storedOnly }: ForeignOptions = {},
): Promise<Media> {
  const source = 'clip' in opened ? opened : undefined;
  const timed = source ? timedSource(source) : opened;
  const { file, info } = timed;
  const covers = await coversOf(timed, signal);
  const stored = (await tracksOf(timed, source, signal)).filter(({ number }) => !covers.has(number - 1));
  const captionNumber = 2 + Math.max(...info.streams.map(({ index }) => index));
  const captioned = source?.captions.length && !storedOnly ? source : undefined;
  const duration = source && toNanoseconds(durationOf(source.clip.timeline));
  const date = await recordingDate(info, source, signal);
  const contents = {
    info: { title: info.tags.title, duration, date },
    tracks: captioned ? [...stored, { ...inputTrack(captionTrack(captionNumber)), fromCaptions: true }] : stored,
    tags: tagsOf(info, date !== undefined && !storedOnly),
    attachments: [...covers.values()],
  };
  const onPictures: TimedMedia = {
    ...contents,
    editions: editionsOf(info, source ? toNanoseconds(source.sections[0].clock) : 0),
    packets({ tracks, from, signal: stop } = {}) {
      const streams = info.streams.filter((stream) => tracks?.includes(stream.index + 1));
      const packets = foreignPackets(timed, streams, from ? fromNanoseconds(from) : undefined, stop);
      if (!captioned || !tracks?.includes(captionNumber)) return packets;
      return interleave([packets, captionPackets(captioned, captionNumber, stop)]);
    },
  };
  const origin = lazily(() => leadOf(onPictures));
  return {
    ...{ file, format: info.container, ...contents, origin },
    get warnings() {
      return source?.warnings ?? [];
    },
    source: async () => source,
    on: async (clock) => (clock === 'picture' ? onPictures : onStoredClock(onPictures, source, await origin())),
    sound: async ({ number }) =>
      soundStream(
        timed,
        info.streams.find(({ index }) => index === number - 1),
      ),
    [Symbol.dispose]() {},
  };
}

export async function openForeign(file: InputFile, options: ForeignOptions): Promise<Media> {
  const { signal } = options;
  const info = await probeFile(file, signal);
  if (!info.streams.some(({ type }) => type === 'video')) return foreignMedia({ file, info }, options);
  const source = await openSource(file, options);
  const close = () => source[Symbol.dispose]();
  try {
    return Object.assign(await foreignMedia(source, options), { [Symbol.dispose]: close });
  } catch (error) {
    close();
    throw error;
  }
}
