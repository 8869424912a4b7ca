// A title as an input, read in place, with just the tracks that are wanted of it.
import { toNanoseconds } from '../../engine/rational.ts';
import { durationOf } from '../../engine/timeline.ts';
import type { Edition, Packet } from '../../matroska/model.ts';
import { type InputTrack, inputTrack, type Media, type ReadOptions, type TimedMedia } from '../media.ts';
import type { Source, StreamInfo } from '../source.ts';
import { foreignMedia } from '../tracks/foreign-media.ts';
import { defaultChapterName } from '../../sidecars/chapters.ts';
import { formatClock, SECOND } from '../../sidecars/clock.ts';
import type { Folder } from '../../platform/folders.ts';
import type { OpenOptions } from '../open-source.ts';
import { blurayPieces } from './bluray/join-clips.ts';
import { coreOnly, coreTrack } from './cores.ts';
import { type Title, TRACK_TYPES, type TrackKind } from './disc.ts';
import { dvdPieces } from './dvd/join-cells.ts';
import { forcedOnly, type PacketFilter } from './forced.ts';
import { joinPieces } from './pieces.ts';

export interface WantedTrack {
  readonly kind: TrackKind;
  /** Its place among the title's tracks of that kind. */
  readonly index: number;
  /** Only its core, or only its forced lines. */
  readonly core?: boolean;
  readonly forced?: boolean;
  /** The stream id that it is to have. */
  readonly id: number;
  readonly codec: string;
}

export interface TitleInput {
  readonly name: string;
  readonly title: Title;
  readonly wanted: WantedTrack[];
}

/** A title's tracks as its tables describe them, without opening it. */
export const listedTracks = ({ wanted }: TitleInput): InputTrack[] =>
  wanted.map(({ kind, id, codec }, place) => ({
    number: place + 1,
    type: TRACK_TYPES[kind],
    codecId: '',
    codec,
    streamId: id,
  }));

/** A track of the title, and the stream's track that it is made of. A track and its core come from the same one. */
interface Tap {
  readonly track: InputTrack;
  readonly from: InputTrack;
  filter?(): PacketFilter;
}

function streamOf({ info, stream }: Source, title: Title, { kind, index, core }: WantedTrack): StreamInfo | undefined {
  if (kind === 'video') return stream;
  const { id, codec } = title.tracks[kind][index];
  const found = info.streams.filter((each) => each.id === id && (kind === 'subtitle' || each.channels));
  // TrueHD's core is a stream of its own, under the same PID.
  return codec === 'TrueHD' ? found.find((each) => each.codec === (core ? 'ac3' : 'truehd')) : found[0];
}

/** A DVD's subtitles have their colours in its tables, and not in the stream. */
function withPalette(track: InputTrack, { layout }: Title): InputTrack {
  if (!('palette' in layout) || track.codecId !== 'S_VOBSUB') return track;
  const settings = `${new TextDecoder().decode(track.codecPrivate)}palette: ${layout.palette.join(', ')}\n`;
  return { ...track, codecPrivate: new TextEncoder().encode(settings) };
}

async function tapOf(
  stream: TimedMedia,
  from: InputTrack,
  { core, forced }: WantedTrack,
  title: Title,
  signal?: AbortSignal,
): Promise<Tap | undefined> {
  if (!core || from.codecId === 'A_AC3') {
    return { from, track: withPalette(from, title), filter: forced ? () => forcedOnly(from.codecId) : undefined };
  }
  const track = await coreTrack(stream, from, signal);
  return track && { from, track: inputTrack(track), filter: () => coreOnly(from) };
}

async function* tappedPackets(
  stream: TimedMedia,
  taps: readonly Tap[],
  delay: number,
  { tracks, from, ...options }: ReadOptions,
): AsyncGenerator<Packet> {
  const routes = taps
    .filter(({ track }) => tracks?.includes(track.number) ?? true)
    .map((tap) => ({ from: tap.from.number, to: tap.track.number, filter: tap.filter?.() }));
  // A packet may be written twice, so it cannot be lent.
  const reading = { ...options, lend: false, tracks: routes.map((route) => route.from) };
  for await (const packet of stream.packets({ ...reading, from: from && Math.max(from - delay, 0) })) {
    for (const route of routes) {
      const data = route.from !== packet.track ? undefined : route.filter ? route.filter(packet.data) : packet.data;
      if (data) yield { ...packet, track: route.to, time: packet.time + delay, data };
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

/** As in "AC-3 audio track (de)". A number would count from 0 in media.json and from 1 in the studio. */
function describeWanted({ kind, index, codec, core }: WantedTrack, { tracks }: Title): string {
  const { language } = tracks[kind][index];
  return `${codec} ${core ? 'core' : `${kind} track`}${language ? ` (${language})` : ''}`;
}

function warningsOf({ file, clip, hiddenFrames }: Source, { duration }: Title): string[] {
  const found = toNanoseconds(durationOf(clip.timeline));
  // A DVD's tables round the length of each cell, and some count it without NTSC's thousandth.
  const isShort = found < duration - Math.max(2 * SECOND, duration / 500);
  return [
    ...(isShort
      ? [`${file.name} should last ${formatClock(duration)}, but its video ends at ${formatClock(found)}.`]
      : []),
    ...(hiddenFrames > 0
      ? [`${file.name} starts or stops inside a group of pictures. A copy may flash the hidden ones.`]
      : []),
  ];
}

/** The titles of a project have a `shared` stored clock, on which the earliest sound of any of them is at zero. */
async function openTitle(
  { name, title, wanted }: TitleInput,
  folder: Folder,
  options: OpenOptions,
  shared: { origin: number },
): Promise<Media> {
  const [{ layout }, { signal }] = [title, options];
  const pieces = await ('items' in layout ? blurayPieces(layout, folder) : dvdPieces(layout, folder, signal));
  const { source, timeOf } = await joinPieces(name, pieces, options);
  const streams = wanted.map((track) => streamOf(source, title, track));
  const used = source.info.streams.filter((stream) => stream.index === source.stream.index || streams.includes(stream));
  const whole = await foreignMedia(
    { ...source, info: { ...source.info, streams: used } },
    { signal, storedOnly: true },
  );
  const warnings = warningsOf(source, title);
  const taps: Tap[] = [];
  for (const [place, each] of wanted.entries()) {
    const from = whole.tracks.find(({ number, codecId }) => codecId && number - 1 === streams[place]?.index);
    const tap = from && (await tapOf(await whole.on('picture'), from, each, title, signal));
    // The streams' own numbers stay with the whole tracks.
    const number = each.core || each.forced ? source.info.streams.length + place + 1 : (from?.number ?? 0);
    if (tap) taps.push({ ...tap, track: { ...tap.track, number, streamId: each.id } });
    else warnings.push(`${name} has nothing in its ${describeWanted(each, title)}, so that is left out.`);
  }
  const tracks = taps.map(({ track }) => track);
  const starts = title.chapters.flatMap((chapter) => timeOf(chapter) ?? []);
  const lead = await whole.origin();
  shared.origin = Math.max(shared.origin, lead);
  return {
    ...{ ...whole, tracks },
    get warnings() {
      return [...source.warnings, ...warnings];
    },
    source: async () => source,
    origin: async () => shared.origin,
    async on(clock) {
      const stream = await whole.on(clock);
      const [start, delay] = clock === 'stored' ? [shared.origin, shared.origin - lead] : [0, 0];
      const packets = (reading: ReadOptions = {}) => tappedPackets(stream, taps, delay, reading);
      return { ...stream, tracks, editions: editionsOf(starts, start), packets };
    },
    sound: (track, clock) => whole.sound(taps.find((tap) => tap.track.number === track.number)?.from ?? track, clock),
    [Symbol.dispose]: () => source[Symbol.dispose](),
  };
}

/** The inputs of one project, by name. Their first pictures are level on either clock. */
export async function openTitles(
  inputs: readonly TitleInput[],
  folder: Folder,
  options: OpenOptions,
): Promise<Map<string, Media>> {
  const opened = new Map<string, Media>();
  const clock = { origin: 0 };
  for (const input of inputs) opened.set(input.name, await openTitle(input, folder, options, clock));
  return opened;
}
