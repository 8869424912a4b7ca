import type { Packet } from '../../matroska/model.ts';
import { urgency } from '../../matroska/interleave.ts';

/** How far apart in a file the tracks may be stored and still be brought level. */
const WINDOW = 3e9;
const MAX_HELD_BYTES = 32 * 2 ** 20;
const MAX_HELD_PACKETS = 20_000;

/**
 * Interleaves the tracks of one file by time, without reordering within a track. Muxers differ in how they store
 * tracks side by side, and a split must not depend on that. On a tie, the track that `tracks` lists first wins.
 */
export async function* orderByTime(packets: AsyncIterable<Packet>, tracks: readonly number[]): AsyncGenerator<Packet> {
  const queues = new Map(tracks.map((track) => [track, [] as Packet[]]));
  let latest = -Infinity;
  let bytes = 0;
  let count = 0;

  function next(ended: boolean): Packet | undefined {
    let first: Packet[] | undefined;
    let everyTrackWaits = true;
    for (const queue of queues.values()) {
      if (queue.length === 0) everyTrackWaits = false;
      else if (!first || urgency(queue[0]) < urgency(first[0])) first = queue;
    }
    if (!first) return undefined;
    const due = latest - urgency(first[0]) > WINDOW || bytes > MAX_HELD_BYTES || count > MAX_HELD_PACKETS;
    if (!ended && !everyTrackWaits && !due) return undefined;
    bytes -= first[0].data.length;
    count--;
    return first.shift();
  }

  for await (const packet of packets) {
    queues.get(packet.track)?.push(packet);
    latest = packet.time;
    bytes += packet.data.length;
    count++;
    for (let ready = next(false); ready; ready = next(false)) yield ready;
  }
  for (let ready = next(true); ready; ready = next(true)) yield ready;
}
