// Plays appended inputs one after another, and all the sequences side by side.
import { concat } from '../../matroska/bytes.ts';
import { interleave } from '../../matroska/interleave.ts';
import type { Packet, Track } from '../../matroska/model.ts';
import { TrackStatistics } from '../../matroska/statistics.ts';
import { inputPackets, type ReadSettings } from './input-packets.ts';
import type { KeptTrack, OpenInput } from './inputs.ts';
import { nalSyntax, selfContained } from '../../media/bitstream/parameter-sets.ts';

/** Where an appended input landed: its time `origin` plays at `offset`. */
export interface Placement {
  readonly origin: number;
  readonly offset: number;
}

export interface AppendSettings extends ReadSettings {
  /** Each track goes on from its own end, rather than from the end of the longest. */
  readonly byTrack: boolean;
  /** Filled in as each input starts. */
  readonly placements: Map<OpenInput, Placement>;
}

const COMMA = 0x2c;
/** The earliest packet is among the first few, but seldom the very first. */
const OPENING_PACKETS = 64;

const hasMedia = ({ kept }: OpenInput): boolean =>
  kept.some(({ track }) => track.type === 'video' || track.type === 'audio');

/** The later files of a linked split keep the times of the whole. */
async function originOf(input: OpenInput): Promise<number> {
  if (!input.plan.appended || input.source.format !== 'matroska' || !hasMedia(input)) return 0;
  const times: number[] = [];
  for await (const { time } of input.source.packets()) if (times.push(time) === OPENING_PACKETS) break;
  return times.length > 0 ? Math.min(...times) : 0;
}

/** Renderers drop an ASS line whose number they have seen before, so the numbers must go on rising. */
function renumbered(line: Uint8Array, by: number): Uint8Array {
  const comma = line.indexOf(COMMA);
  const number = Number(new TextDecoder().decode(line.subarray(0, comma)));
  return comma > 0 && Number.isInteger(number)
    ? concat([new TextEncoder().encode(String(number + by)), line.subarray(comma)])
    : line;
}

/** What a part's frames need in order to play within the joined track. */
function adapter(
  { track: own }: KeptTrack,
  joined: Track,
  earlierFrames: number,
  mixed: boolean,
): (packet: Packet) => Uint8Array {
  if (/^S_TEXT\/(ASS|SSA)$/.test(own.codecId)) return ({ data }) => renumbered(data, earlierFrames);
  // The header has room for one set of parameters, so where the parts differ each keyframe brings its own.
  const framing = mixed && nalSyntax(joined)?.framing;
  return (framing && selfContained(own, framing)) || (({ data }) => data);
}

async function* sequencePackets(
  sequence: readonly OpenInput[],
  settings: AppendSettings,
  guide: readonly OpenInput[] = [],
): AsyncGenerator<Packet> {
  const { layout, placements, byTrack } = settings;
  const played = new Map(layout.tracks.map((track) => [track, new TrackStatistics(track)]));
  for (const [position, input] of sequence.entries()) {
    const origin = await originOf(input);
    const offset =
      placements.get(guide[position])?.offset ?? Math.max(0, ...[...played.values()].map(({ end }) => end));
    placements.set(input, { origin, offset });
    const routes = new Map<
      number,
      { shift: number; statistics: TrackStatistics; adapt: (packet: Packet) => Uint8Array }
    >();
    for (const kept of input.kept) {
      const track = layout.destinations.get(kept);
      const statistics = track && played.get(track);
      if (!statistics) continue;
      const shift = byTrack && track.type !== 'subtitles' && statistics.frames > 0 ? statistics.end : offset;
      routes.set(track.number, {
        shift,
        statistics,
        adapt: adapter(kept, track, statistics.frames, layout.mixed.has(track)),
      });
    }
    for await (const packet of inputPackets(input, origin, settings)) {
      const route = routes.get(packet.track);
      if (!route) continue;
      packet.time += route.shift;
      packet.data = route.adapt(packet);
      route.statistics.add(packet);
      yield packet;
    }
  }
}

/** Reads a sequence through once, only to learn where its inputs land. */
export async function measureSequence(sequence: readonly OpenInput[], settings: AppendSettings): Promise<void> {
  const last = sequence[sequence.length - 1];
  const packets = sequencePackets(sequence, { ...settings, warn: undefined });
  while (!settings.placements.has(last) && !(await packets.next()).done);
  await packets.return(undefined);
}

export async function allPackets(settings: AppendSettings): Promise<AsyncIterable<Packet>> {
  const { sequences } = settings.layout;
  const joined = sequences.filter((sequence) => sequence.length > 1);
  // Subtitle files do not say how long their film is, so they follow the sequence that has the film.
  const followers = joined.filter((sequence) => !sequence.some(hasMedia));
  const guide = joined.find((sequence) => sequence.some(hasMedia));
  if (guide && followers.length > 0) await measureSequence(guide, settings);
  const streams = sequences.map((sequence) =>
    sequence.length > 1
      ? sequencePackets(sequence, settings, followers.includes(sequence) ? guide : undefined)
      : inputPackets(sequence[0], 0, settings),
  );
  return streams.length === 1 ? streams[0] : interleave(streams);
}
