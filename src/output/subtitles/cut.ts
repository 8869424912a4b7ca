import type { Packet, Track } from '../../matroska/model.ts';
import { PacketCursor } from '../packet-cursor.ts';
import type { PacketStretch } from '../stretches.ts';
import { cueCutter } from './cues.ts';
import { pgsCutter } from './pgs.ts';
import type { SubtitleCutter } from './cutter.ts';

/**
 * Clips and shifts subtitle tracks. A cue can be on screen from any time before a stretch, so the tracks are
 * read from their start, and again whenever a stretch goes back in time.
 */
export async function* cutSubtitles(
  tracks: readonly Track[],
  read: () => AsyncIterable<Packet>,
  stretches: readonly PacketStretch[],
): AsyncGenerator<Packet> {
  await using cursor = new PacketCursor(read);
  const cutters = new Map<number, SubtitleCutter>(
    tracks.map((track) => [track.number, track.codecId === 'S_HDMV/PGS' ? pgsCutter() : cueCutter(track.codecId)]),
  );

  /** Shows the cutters every packet before `time`, and places them in `stretch` if there is one. */
  async function* advance(time: number, stretch?: PacketStretch): AsyncGenerator<Packet> {
    for (let packet = await cursor.peek(); packet && packet.time < time; packet = await cursor.peek()) {
      cursor.skip();
      const cutter = cutters.get(packet.track) as SubtitleCutter;
      cutter.see(packet);
      if (stretch) yield* cutter.place(packet, stretch);
    }
  }

  let reached = Infinity;
  for (const stretch of stretches) {
    if (stretch.sourceStart < reached) {
      await cursor.restart(0);
      for (const cutter of cutters.values()) cutter.rewind();
    }
    yield* advance(stretch.sourceStart);
    for (const cutter of cutters.values()) yield* cutter.enter(stretch);
    yield* advance(stretch.sourceEnd, stretch);
    for (const cutter of stretch.end < Infinity ? cutters.values() : []) yield* cutter.leave(stretch);
    reached = stretch.sourceEnd;
  }
}
