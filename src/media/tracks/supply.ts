import { fromNanoseconds, subtract, toNanoseconds } from '../../engine/rational.ts';
import { lastWhere } from '../../engine/timeline.ts';
import type { Contents, Edition, Packet, PacketOptions, Tag, Track } from '../../matroska/model.ts';
import { openMatroska } from '../../matroska/reader.ts';
import type { FileInfo, Source } from '../source.ts';
import { describeStream, foreignPackets, foreignTrack } from './foreign-tracks.ts';
import { type TimedFile, timedSource } from './timed-file.ts';

/** A file's tracks, chapters, tags and attachments, in source time. A track with no `codecId` cannot be copied. */
export interface Supply extends Contents {
  /** Audio and subtitles, from the very start or from a little before the time `from`. */
  packets(options: PacketOptions & { tracks: readonly number[]; from?: number }): AsyncIterable<Packet>;
}

/** Says how the file was made, rather than what it holds. */
const TECHNICAL_TAGS = /^(title|major_brand|minor_version|compatible_brands|encoder|software)$/i;
/** Blocks are stored up to about this far from their place in time. */
const MUX_SKEW = 2e9;

function editionsOf({ chapters }: FileInfo, offset: number): Edition[] {
  const timeOf = (time: (typeof chapters)[number]['start']) => Math.max(0, toNanoseconds(time) - offset);
  const moved = chapters.map(({ start, end, title }) => ({
    start: timeOf(start),
    end: timeOf(end),
    names: [{ text: title }],
  }));
  return moved.length > 0 ? [{ chapters: moved }] : [];
}

function tagsOf({ tags }: FileInfo): Tag[] {
  const kept = Object.entries(tags).filter(([name]) => !TECHNICAL_TAGS.test(name));
  return kept.length > 0
    ? [{ targets: {}, simple: kept.map(([name, value]) => ({ name: name.toUpperCase(), value })) }]
    : [];
}

/** For any container but Matroska. Tracks are numbered one above their stream's index. */
export async function foreignSupply(timed: TimedFile, signal?: AbortSignal): Promise<Supply> {
  const { info, index } = timed;
  const tracks: Track[] = [];
  for (const stream of info.streams) {
    const copyable = stream.type === 'audio' || stream.type === 'subtitles';
    tracks.push((copyable && (await foreignTrack(timed, stream, signal))) || describeStream(stream));
  }
  return {
    info: { title: info.tags.title },
    tracks,
    editions: editionsOf(info, index ? toNanoseconds(index.sections[0].clock) : 0),
    tags: tagsOf(info),
    attachments: [],
    packets({ tracks: numbers, from, signal: stop }) {
      const streams = info.streams.filter((stream) => numbers.includes(stream.index + 1));
      return foreignPackets(timed, streams, from ? fromNanoseconds(from) : undefined, stop);
    },
  };
}

async function matroskaSupply({ file, sections }: Source): Promise<Supply> {
  const matroska = await openMatroska(file);
  const clocks = sections.map(({ clock }) => toNanoseconds(clock));
  const shifts = sections.map(({ clock, start }) => toNanoseconds(subtract(clock, start)));
  const toSourceTime = (time: number) => time - shifts[lastWhere(clocks.length, (index) => clocks[index] <= time)];
  const moved = (chapters: Edition['chapters']): Edition['chapters'] =>
    chapters.map((chapter) => {
      if (chapter.segmentUid) return chapter;
      const [start, end] = [chapter.start, chapter.end].map((time) => time && Math.max(0, toSourceTime(time)));
      return { ...chapter, start: start ?? 0, end, children: chapter.children && moved(chapter.children) };
    });
  return {
    ...matroska,
    editions: matroska.editions.map((edition) => ({ ...edition, chapters: moved(edition.chapters) })),
    async *packets({ from = 0, ...options }) {
      const start = from > MUX_SKEW ? { time: from + Math.min(...shifts) - MUX_SKEW } : undefined;
      for await (const packet of matroska.packets({ ...options, from: start }))
        yield { ...packet, time: toSourceTime(packet.time) };
    },
  };
}

const supplies = new WeakMap<Source, Promise<Supply>>();

/** Everything in a source but its pictures. It is read once for each source. */
export function supplyOf(source: Source): Promise<Supply> {
  const open = async () =>
    source.info.container === 'matroska' ? matroskaSupply(source) : foreignSupply(timedSource(source));
  const supply = supplies.get(source) ?? open();
  supplies.set(source, supply);
  supply.catch(() => supplies.delete(source));
  return supply;
}
