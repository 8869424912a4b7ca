// Tracks that are passed through whole, as mkvmerge does. Those of one file share a pass over it, appended inputs play
// one after another, and all the sequences play side by side.
import { interleave } from '../../matroska/interleave.ts';
import type { Packet, PacketOptions } from '../../matroska/model.ts';
import { TrackStatistics } from '../../matroska/statistics.ts';
import type { Input, Sequence } from '../../project/project.ts';
import { adapterFor } from '../joins.ts';
import type { PlannedTrack } from '../model.ts';
import type { PlannedPart } from '../pieces.ts';
import { orderByTime } from './order-by-time.ts';
import { restamp } from './restamp.ts';

/** Where an appended input landed: its time `origin` plays at `offset`. */
export interface Landing {
  readonly origin: number;
  readonly offset: number;
}

export interface WholeSettings extends Pick<PacketOptions, 'signal' | 'warn'> {
  readonly sequences: readonly Sequence[];
  readonly tracks: readonly PlannedTrack[];
  /** Each track goes on from its own end, rather than from the end of the longest. */
  readonly byTrack: boolean;
  /** Lets frames part from those that they were laced with. */
  readonly unlace: boolean;
  /** Filled in as each input starts. */
  readonly landings: Map<Input, Landing>;
}

/** One part on its way to its output track. */
interface Route {
  readonly part: PlannedPart;
  readonly to: PlannedTrack;
  /** Added to its times. */
  readonly shift: number;
  /** What a delay moves before this time is dropped. */
  readonly floor: number;
}

/** The earliest packet is among the first few, but seldom the very first. */
const OPENING_PACKETS = 64;
/** A track that is moved further than this is read in a pass of its own, as holding it back would take memory. */
const SHARED_PASS_DELAY = 1e9;
/** Timestamps are rounded to this. */
const ROUNDING = 1e6;

const partsIn = (input: Input, tracks: readonly PlannedTrack[]): [PlannedPart, PlannedTrack][] =>
  tracks.flatMap((to) =>
    to.parts.flatMap((part) => (part?.input === input ? [[part, to] as [PlannedPart, PlannedTrack]] : [])),
  );

const hasMedia = (input: Input, tracks: readonly PlannedTrack[]): boolean =>
  partsIn(input, tracks).some(([{ track }]) => track.type === 'video' || track.type === 'audio');

/** The later files of a linked split keep the times of the whole. */
async function originOf(input: Input, tracks: readonly PlannedTrack[]): Promise<number> {
  if (input.media.format !== 'matroska' || !hasMedia(input, tracks)) return 0;
  const times: number[] = [];
  for await (const { time } of (await input.media.on('stored')).packets())
    if (times.push(time) === OPENING_PACKETS) break;
  return times.length > 0 ? Math.min(...times) : 0;
}

/** Decides which packets of a delayed track are too early. Pictures that need a dropped one go with it. */
function earlyFilter({ part, to, floor }: Route, warn: WholeSettings['warn']): (packet: Packet) => boolean {
  let firstShown: number | undefined;
  let hasDropped = false;
  return ({ time, key }) => {
    if (part.track.type !== 'video') return time < floor;
    if (firstShown === undefined && time >= floor && (key || !hasDropped)) {
      firstShown = hasDropped ? time : floor;
      if (hasDropped)
        warn?.(
          `The delay takes the start off ${to.label}, so it begins at its next keyframe, ${(time / 1e9).toFixed(3)} s in.`,
        );
    }
    hasDropped ||= firstShown === undefined;
    return time < (firstShown ?? Infinity);
  };
}

async function* readPass(
  input: Input,
  pass: readonly Route[],
  origin: number,
  settings: WholeSettings,
): AsyncGenerator<Packet> {
  const { unlace, signal, warn } = settings;
  const routes = new Map(
    pass.map((route) => [
      route.part.track.number,
      { ...route, sync: route.part.timing.sync, isEarly: earlyFilter(route, warn) },
    ]),
  );
  const stored = (await input.media.on('stored')).packets({ tracks: [...routes.keys()], signal, warn, lend: true });
  const { timeOf } = pass[0].part.timing;
  for await (const original of timeOf ? restamp(stored, timeOf) : stored) {
    const route = routes.get(original.track);
    if (!route) continue;
    const { sync, shift } = route;
    const packet = {
      ...original,
      track: route.to.header.number,
      time: timeOf ? original.time : original.time - origin,
    };
    if (packet.lace && (unlace || sync)) packet.lace = undefined;
    if (sync) {
      packet.time = Math.round(packet.time * sync.stretch + sync.delay);
      packet.duration &&= Math.round(packet.duration * sync.stretch);
    }
    packet.time += shift;
    if (sync && route.isEarly(packet)) packet.release?.();
    else yield packet;
  }
}

/** `origin` is the time in the input that becomes 0. */
function inputPackets(
  input: Input,
  routes: readonly Route[],
  origin: number,
  settings: WholeSettings,
): AsyncIterable<Packet> {
  const sharesPass = ({ part: { track, timing } }: Route, index: number) =>
    !timing.timeOf &&
    (!timing.sync || (timing.sync.stretch === 1 && Math.abs(timing.sync.delay) <= SHARED_PASS_DELAY)) &&
    // A packet is lent, so it can be written only once.
    routes.findIndex(({ part }) => part.track === track) === index;
  const shared = routes
    .filter(sharesPass)
    .sort((a, b) => input.media.tracks.indexOf(a.part.track) - input.media.tracks.indexOf(b.part.track));
  const passes = [shared, ...routes.filter((route) => !shared.includes(route)).map((route) => [route])];
  const streams = passes
    .filter((pass) => pass.length > 0)
    .map((pass) => {
      const packets = readPass(input, pass, origin, settings);
      return pass.length > 1
        ? orderByTime(
            packets,
            pass.map(({ to }) => to.header.number),
          )
        : packets;
    });
  return streams.length === 1 ? streams[0] : interleave(streams);
}

async function* sequencePackets(
  sequence: Sequence,
  settings: WholeSettings,
  guide: Sequence = [],
): AsyncGenerator<Packet> {
  const { tracks, landings, byTrack } = settings;
  const played = new Map(tracks.map((track) => [track, new TrackStatistics(track.header)]));
  // A delay of the whole track moves its joins along with it, so it does not count towards where the next file starts.
  const wholeDelay = ({ entry }: PlannedTrack) => (entry.parts ? 0 : (entry.delay ?? 0) * 1e6);
  const endOf = ([track, { end, frames }]: [PlannedTrack, TrackStatistics]) =>
    frames > 0 ? end - wholeDelay(track) : 0;
  for (const [position, input] of sequence.entries()) {
    const origin = position > 0 ? await originOf(input, tracks) : 0;
    const offset = landings.get(guide[position])?.offset ?? Math.max(0, ...[...played].map(endOf));
    landings.set(input, { origin, offset });
    const routes = partsIn(input, tracks).map(([part, to]) => {
      const statistics = played.get(to) as TrackStatistics;
      const shift =
        byTrack && to.header.type !== 'subtitles' && statistics.frames > 0 ? endOf([to, statistics]) : offset;
      const floor = to.entry.parts ? Math.max(Math.min(shift, statistics.end - ROUNDING), 0) : 0;
      const headers = to.parts.flatMap((each) => each?.track ?? []);
      return { part, to, shift, floor, statistics, adapt: adapterFor(part, headers, statistics.frames) };
    });
    const byNumber = new Map(routes.map((route) => [route.to.header.number, route]));
    for await (const packet of inputPackets(input, routes, origin, settings)) {
      const route = byNumber.get(packet.track);
      if (route?.adapt) packet.data = route.adapt(packet);
      route?.statistics.add(packet);
      yield packet;
    }
  }
}

/** Reads a sequence through once, only to learn where its inputs land. */
export async function measureSequence(sequence: Sequence, settings: WholeSettings): Promise<void> {
  const last = sequence[sequence.length - 1];
  const packets = sequencePackets(sequence, { ...settings, warn: undefined });
  while (!settings.landings.has(last) && !(await packets.next()).done);
  await packets.return(undefined);
}

/** A stream for each sequence. */
export async function wholeStreams(settings: WholeSettings): Promise<AsyncIterable<Packet>[]> {
  const { sequences, tracks } = settings;
  const joined = sequences.filter((sequence) => sequence.length > 1);
  const isFilm = (sequence: Sequence) => sequence.some((input) => hasMedia(input, tracks));
  // Subtitle files do not say how long their film is, so they follow the sequence that has the film.
  const guide = joined.find(isFilm);
  if (guide && !joined.every(isFilm)) await measureSequence(guide, settings);
  return sequences.flatMap((sequence) => {
    if (sequence.length > 1) return sequencePackets(sequence, settings, isFilm(sequence) ? undefined : guide);
    const routes = partsIn(sequence[0], tracks).map(([part, to]) => ({ part, to, shift: 0, floor: 0 }));
    return routes.length > 0 ? inputPackets(sequence[0], routes, 0, settings) : [];
  });
}
