// Sound and subtitles that follow the cut, piece by piece.
import { Engine } from '../../engine/engine.ts';
import type { Packet, Track } from '../../matroska/model.ts';
import { cutAudioPackets } from '../audio/cut-packets.ts';
import { encodeAudio } from '../audio/encode.ts';
import { trackSamples } from '../audio/track-sound.ts';
import { adapterFor } from '../joins.ts';
import type { PlannedTrack, Tell } from '../model.ts';
import { type Cut, inNanoseconds, type Piece, type PlannedPart } from '../pieces.ts';
import type { ProgressMeter } from '../progress.ts';
import { cutSubtitles } from '../subtitles/cut.ts';
import type { PacketPiece, PacketReader } from './packet-cursor.ts';
import { restamp } from './restamp.ts';

/** Packets in output time, numbered for the output. */
export interface OpenStream {
  /** Of a track whose codec is only known once its encoder has started. */
  readonly header?: Track;
  readonly packets: AsyncIterable<Packet>;
}

interface Reading {
  readonly signal: AbortSignal;
  readonly warn: Tell;
}

/** Reads the parts that several tracks have in one input, in one pass. */
function readerOf(tracks: readonly PlannedTrack[], index: number, { signal, warn }: Reading): PacketReader {
  const { part: first, clock } = tracks[0].pieces[index];
  const routes = new Map(
    tracks.map(({ header, pieces, placements }) => {
      const { part } = pieces[index];
      return [
        part.track.number,
        {
          to: header.number,
          adapt: adapterFor(
            part,
            placements.map((each) => each.part.track),
          ),
        },
      ];
    }),
  );
  const { timeOf } = first.timing;
  return async function* (from) {
    const timed = await first.input.media.on(clock);
    const stored = timed.packets({ tracks: [...routes.keys()], from: timeOf ? 0 : Math.max(from, 0), signal, warn });
    for await (const packet of timeOf ? restamp(stored, timeOf) : stored) {
      const route = routes.get(packet.track);
      if (route) yield { ...packet, track: route.to, data: route.adapt?.(packet) ?? packet.data };
    }
  };
}

/** The tracks have pieces at the same times of the same inputs. */
export function packetPieces(tracks: readonly PlannedTrack[], reading: Reading): PacketPiece[] {
  const readers = new Map<PlannedPart, PacketReader>();
  return tracks[0].pieces.map((piece, index) => {
    const read = readers.get(piece.part) ?? readerOf(tracks, index, reading);
    readers.set(piece.part, read);
    return { ...inNanoseconds(piece), read };
  });
}

/** Waits for the first item. Measuring a track can take longer than FFmpeg is allowed to be idle. */
async function started<T>(items: AsyncGenerator<T>, signal: AbortSignal): Promise<AsyncIterable<T>> {
  const first = await items.next();
  signal.addEventListener('abort', () => void items.return(undefined).catch(() => undefined));
  return (async function* () {
    if (!first.done) yield first.value;
    yield* items;
  })();
}

export async function openSound(
  track: PlannedTrack,
  cut: Cut,
  reading: Reading & { engine?: Engine; meter: ProgressMeter },
): Promise<OpenStream> {
  const { header, pieces, sound } = track;
  const { signal, engine, meter } = reading;
  if (!sound) {
    const isExact = pieces.at(0)?.part.timing.sync !== undefined;
    return { packets: cutAudioPackets(header, packetPieces([track], reading), isExact) };
  }
  const encoded = { ...track, sound };
  async function* samples(): AsyncGenerator<Uint8Array> {
    // A caller that copies its pictures has no reason to bring an engine.
    using own = engine ? undefined : new Engine({ threads: 1 });
    const onProgress = (fraction: number) => meter.measuring(fraction);
    yield* trackSamples(encoded, cut, { engine: engine ?? (own as Engine), signal, onProgress });
  }
  return encodeAudio(await started(samples(), signal), sound.format, sound.encoding, header, signal);
}

const timesOf = (piece: Piece): string => Object.values({ ...inNanoseconds(piece), toOutput: 0 }).join();

function canShare(a: PlannedTrack, b: PlannedTrack): boolean {
  const isAlike = ({ part, ...span }: Piece, index: number) => {
    const other = b.pieces[index];
    const isOwn = part.track === other.part.track || part.timing.timeOf || other.part.timing.timeOf;
    return !isOwn && part.input === other.part.input && timesOf({ part, ...span }) === timesOf(other);
  };
  return a.pieces.length === b.pieces.length && a.pieces.every(isAlike);
}

/** Subtitles are read from their start, so the tracks of one file share that pass. */
export function openSubtitles(tracks: readonly PlannedTrack[], reading: Reading): OpenStream[] {
  const groups: PlannedTrack[][] = [];
  for (const track of tracks) {
    const group = groups.find((others) => others.every((other) => canShare(track, other)));
    if (group) group.push(track);
    else groups.push([track]);
  }
  return groups.map((group) => ({
    packets: cutSubtitles(
      group.map(({ header }) => header),
      packetPieces(group, reading),
    ),
  }));
}
