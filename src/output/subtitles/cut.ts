import type { Packet, Track } from '../../matroska/model.ts';
import { PacketCursor, type PacketPiece } from '../streams/packet-cursor.ts';
import { cueCutter } from './cues.ts';
import { pgsCutter } from './pgs.ts';
import type { SubtitleCutter } from './cutter.ts';

/**
 * Clips and shifts subtitle tracks. A cue can be on screen from any time before a piece, so the tracks are
 * read from their start, and again whenever a piece goes back in time.
 */
export async function* cutSubtitles(tracks: readonly Track[], pieces: readonly PacketPiece[]): AsyncGenerator<Packet> {
  await using cursor = new PacketCursor();
  const cutters = new Map<number, SubtitleCutter>(
    tracks.map((track) => [track.number, track.codecId === 'S_HDMV/PGS' ? pgsCutter() : cueCutter(track.codecId)]),
  );

  /** Shows the cutters every packet before `time`, and places them in `piece` if there is one. */
  async function* advance(time: number, piece?: PacketPiece): AsyncGenerator<Packet> {
    for (let packet = await cursor.peek(); packet && packet.time < time; packet = await cursor.peek()) {
      cursor.skip();
      const cutter = cutters.get(packet.track) as SubtitleCutter;
      cutter.see(packet);
      if (piece) yield* cutter.place(packet, piece);
    }
  }

  let reached = Infinity;
  for (const piece of pieces) {
    if (cursor.read !== piece.read || piece.sourceStart < reached) {
      await cursor.restart(piece.read, 0);
      for (const cutter of cutters.values()) cutter.rewind();
    }
    yield* advance(piece.sourceStart);
    for (const cutter of cutters.values()) yield* cutter.enter(piece);
    yield* advance(piece.sourceEnd, piece);
    for (const cutter of piece.end < Infinity ? cutters.values() : []) yield* cutter.leave(piece);
    reached = piece.sourceEnd;
  }
}
