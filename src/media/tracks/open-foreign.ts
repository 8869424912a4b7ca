import { toNanoseconds } from '../../engine/rational.ts';
import { interleave } from '../../matroska/interleave.ts';
import type { Packet, PacketOptions, PacketSource, Track } from '../../matroska/model.ts';
import type { InputFile } from '../../platform/files.ts';
import { openSource } from '../open-source.ts';
import { probeFile } from '../probe.ts';
import type { Source } from '../source.ts';
import { copyVideo } from './copy-video.ts';
import { describeStream } from './foreign-tracks.ts';
import { foreignSupply, type Supply } from './supply.ts';
import { type TimedFile, timedSource } from './timed-file.ts';

export interface ForeignFile extends PacketSource {
  /** The name of FFmpeg's demuxer. */
  readonly format: string;
  /** One sentence for each stream that is left out, and for any damage. */
  readonly warnings: readonly string[];
  /** When the first picture is shown, which is after 0 if the sound starts before it. */
  readonly lead: number;
}

const wholeVideo = (source: Source, signal?: AbortSignal): ReturnType<typeof copyVideo> =>
  copyVideo(source, { ranges: [[0, source.clip.numFrames - 1]], timeline: source.clip.timeline, signal });

async function videoTrackOf(source: Source): Promise<Track> {
  const stop = new AbortController();
  try {
    return {
      ...describeStream(source.stream),
      ...(await wholeVideo(source, stop.signal)).track,
      number: source.stream.index + 1,
    };
  } finally {
    stop.abort();
  }
}

/** How long before the first picture the sound starts, which Matroska cannot express with times below zero. */
async function leadOf(supply: Supply, tracks: readonly Track[], signal?: AbortSignal): Promise<number> {
  const audio = tracks.filter(({ type }) => type === 'audio').map(({ number }) => number);
  let lead = 0;
  for await (const { time } of audio.length > 0 ? supply.packets({ tracks: audio, signal }) : []) {
    if (time >= 0) break;
    lead = Math.max(lead, -time);
  }
  return lead;
}

/** An indexed video, or a file with no pictures, for muxing. Tracks are numbered one above their stream's index. */
export async function foreignFile(opened: Source | TimedFile, signal?: AbortSignal): Promise<ForeignFile> {
  const { file, info } = opened;
  const source = 'clip' in opened ? opened : undefined;
  const supply = await foreignSupply(source ? timedSource(source) : opened, signal);
  const video = source && (await videoTrackOf(source));
  const all = supply.tracks.map((track) => (track.number === video?.number ? video : track));
  // Raw streams and broadcasts have no default flag, which is not the same as having it cleared.
  const flagged = all.some(({ flags }) => flags?.default);
  const tracks = all
    .filter(({ codecId }) => codecId)
    .map((track) => (flagged ? track : { ...track, flags: { ...track.flags, default: undefined } }));
  const lead = await leadOf(supply, tracks, signal);

  async function* packets({ tracks: wanted, signal: stop }: PacketOptions = {}): AsyncGenerator<Packet> {
    const numbers = tracks.map(({ number }) => number).filter((number) => wanted?.includes(number) ?? true);
    const others = numbers.filter((number) => number !== video?.number);
    async function* pictures(from: Source): AsyncGenerator<Packet> {
      for await (const packet of (await wholeVideo(from, stop)).packets)
        yield { ...packet, track: from.stream.index + 1 };
    }
    const streams: AsyncIterable<Packet>[] = source && others.length < numbers.length ? [pictures(source)] : [];
    if (others.length > 0) streams.push(supply.packets({ tracks: others, signal: stop }));
    for await (const packet of interleave(streams)) yield { ...packet, time: Math.max(0, packet.time + lead) };
  }

  // MP4 keeps its chapters in a data stream, so nothing is lost with that.
  const left = all
    .filter(({ codecId, type }) => !codecId && (type !== 'other' || info.chapters.length === 0))
    .map(({ number }) => `Stream ${number - 1} of ${file.name} cannot be stored in Matroska.`);
  const duration = source && toNanoseconds(source.clip.timeline.time(source.clip.numFrames)) + lead;
  const editions = supply.editions.map(({ chapters }) => ({
    chapters: chapters.map((chapter) => ({
      ...chapter,
      start: chapter.start && chapter.start + lead,
      end: chapter.end && chapter.end + lead,
    })),
  }));
  return {
    ...supply,
    format: info.container,
    info: { ...supply.info, duration },
    editions,
    tracks,
    packets,
    lead,
    warnings: [...(source?.warnings ?? []), ...left],
  };
}

/** Opens any container but Matroska, or a raw stream. */
export async function openForeign(file: InputFile, signal?: AbortSignal): Promise<ForeignFile> {
  const info = await probeFile(file, signal);
  // Only the index is used, so there is no decoder to dispose of.
  const hasVideo = info.streams.some(({ type }) => type === 'video');
  return foreignFile(hasVideo ? await openSource(file, { signal }) : { file, info }, signal);
}
