// Opens a title for muxing, with just the tracks that are wanted of it.
import { toNanoseconds } from '../../engine/rational.ts';
import { durationOf } from '../../engine/timeline.ts';
import type { Edition, Packet, PacketOptions, Track } from '../../matroska/model.ts';
import type { Source, StreamInfo } from '../../media/source.ts';
import { type ForeignFile, foreignFile } from '../../media/tracks/open-foreign.ts';
import type { OpenedSource } from '../../dialects/mkvmerge/open-tracks.ts';
import { defaultChapterName } from '../../sidecars/chapters.ts';
import { formatClock, SECOND } from '../../sidecars/clock.ts';
import type { OpenContext } from '../kind.ts';
import { blurayPieces } from './bluray/join-clips.ts';
import { coreOnly, coreTrack } from './cores.ts';
import type { Title } from './disc.ts';
import { dvdPieces } from './dvd/join-cells.ts';
import { forcedOnly, type PacketFilter } from './forced.ts';
import { joinPieces } from './pieces.ts';
import type { TitleInput, WantedTrack } from './plan-title.ts';

/** A track to write, under the number that it has in the stream. Two may come from the same one. */
interface Tap {
  readonly track: Track;
  filter?(): PacketFilter;
}

function streamOf({ info, stream }: Source, title: Title, { kind, index, core }: WantedTrack): StreamInfo | undefined {
  if (kind === 'video') return stream;
  const { id, codec } = title.tracks[kind][index];
  const found = info.streams.filter((each) => each.id === id && (kind === 'subtitle' || each.channels));
  // TrueHD's core is a stream of its own, under the same PID.
  return codec === 'TrueHD' ? found.find((each) => each.codec === (core ? 'ac3' : 'truehd')) : found[0];
}

async function tapOf(
  file: ForeignFile,
  track: Track,
  wanted: WantedTrack,
  title: Title,
  signal?: AbortSignal,
): Promise<Tap | undefined> {
  if (wanted.core && track.codecId !== 'A_AC3') {
    const core = await coreTrack(file, track, signal);
    return core && { track: core, filter: () => coreOnly(track) };
  }
  const palette = 'palette' in title.layout && track.codecId === 'S_VOBSUB' ? title.layout.palette : undefined;
  const settings = palette && `${new TextDecoder().decode(track.codecPrivate)}palette: ${palette.join(', ')}\n`;
  return {
    track: settings ? { ...track, codecPrivate: new TextEncoder().encode(settings) } : track,
    filter: wanted.forced ? () => forcedOnly(track.codecId) : undefined,
  };
}

async function* tappedPackets(
  file: ForeignFile,
  taps: readonly (Tap | undefined)[],
  delay: number,
  options: PacketOptions,
): AsyncGenerator<Packet> {
  const routes = taps.flatMap((tap, place) =>
    tap && (options.tracks?.includes(place + 1) ?? true)
      ? [{ from: tap.track.number, to: place + 1, filter: tap.filter?.() }]
      : [],
  );
  // A packet may be written twice, so it cannot be lent.
  for await (const packet of file.packets({ ...options, lend: false, tracks: routes.map(({ from }) => from) })) {
    for (const { from, to, filter } of routes) {
      const data = from !== packet.track ? undefined : filter ? filter(packet.data) : packet.data;
      if (data) yield { ...packet, track: to, time: packet.time + delay, data };
    }
  }
}

function editionsOf(starts: readonly number[], lead: number): Edition[] {
  const chapters = [...new Set(starts)].map((start, index) => ({
    start: start && Math.round((start + lead) / 1e6) * 1e6,
    names: [{ text: defaultChapterName(index) }],
  }));
  return chapters.length > 0 ? [{ chapters }] : [];
}

function warningsOf({ file, clip, hiddenFrames, warnings }: Source, { duration }: Title): string[] {
  const found = toNanoseconds(durationOf(clip.timeline));
  // A DVD's tables round the length of each cell, and some count it without NTSC's thousandth.
  const isShort = found < duration - Math.max(2 * SECOND, duration / 500);
  return [
    ...warnings,
    ...(isShort
      ? [`${file.name} should last ${formatClock(duration)}, but its video ends at ${formatClock(found)}.`]
      : []),
    ...(hiddenFrames > 0
      ? [`${file.name} starts or stops inside a group of pictures. A copy may flash the hidden ones.`]
      : []),
  ];
}

interface OpenTitle {
  /** How long before the first picture its sound starts. */
  readonly lead: number;
  /** Its tracks, with the first picture at `start`. */
  from(start: number): OpenedSource;
}

async function openTitle(
  { name, title, wanted }: TitleInput,
  { folder, signal, sourceOptions }: OpenContext,
): Promise<OpenTitle> {
  const { layout } = title;
  const pieces = await ('items' in layout ? blurayPieces(layout, folder) : dvdPieces(layout, folder, signal));
  const { source, timeOf } = await joinPieces(name, pieces, { signal, onProgress: sourceOptions.onProgress });
  const streams = wanted.map((track) => streamOf(source, title, track));
  const used = source.info.streams.filter((stream) => stream.index === source.stream.index || streams.includes(stream));
  const file = await foreignFile({ ...source, info: { ...source.info, streams: used } }, signal);
  const warnings = warningsOf(source, title);
  const taps: (Tap | undefined)[] = [];
  for (const [place, { kind, index, core }] of wanted.entries()) {
    const track = file.tracks.find(({ number }) => number - 1 === streams[place]?.index);
    taps.push(track && (await tapOf(file, track, wanted[place], title, signal)));
    if (!taps[place])
      warnings.push(`${name} has nothing in ${core ? 'the core of ' : ''}${kind} track ${index}, so that is left out.`);
  }
  const starts = title.chapters.flatMap((chapter) => timeOf(chapter) ?? []);
  return {
    lead: file.lead,
    from: (start) => ({
      ...file,
      tracks: taps.map((tap, place) => ({ ...(tap?.track ?? { type: 'other', codecId: '' }), number: place + 1 })),
      editions: editionsOf(starts, start),
      warnings,
      packets: (options = {}) => tappedPackets(file, taps, start - file.lead, options),
    }),
  };
}

/** The inputs of one job, by name, with their first pictures level. */
export async function openTitles(
  inputs: readonly TitleInput[],
  context: OpenContext,
): Promise<Map<string, OpenedSource>> {
  const opened: OpenTitle[] = [];
  for (const input of inputs) opened.push(await openTitle(input, context));
  const start = Math.max(...opened.map(({ lead }) => lead));
  return new Map(inputs.map(({ name }, place) => [name, opened[place].from(start)]));
}
