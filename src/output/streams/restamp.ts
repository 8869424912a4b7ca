// New times for a track's frames, by their place in display order.
import type { Packet } from '../../matroska/model.ts';

/** No codec shows a frame further than this from where it is stored. */
const REORDER_DEPTH = 64;

/** Pairs each item, in stored order, with its place in display order. `key` sorts the items for display. */
async function* withDisplayRank<T>(
  items: AsyncIterable<T>,
  key: (item: T) => number,
): AsyncGenerator<[item: T, rank: number]> {
  const waiting: { item: T; key: number; rank?: number }[] = [];
  const unranked: typeof waiting = [];
  let next = 0;

  function* release(keep: number): Generator<[T, number]> {
    unranked.sort((a, b) => a.key - b.key);
    for (const entry of unranked.splice(0, unranked.length - keep)) entry.rank = next++;
    // One frame with a wild time must not hold up all that follow it.
    if (waiting.length > 2 * REORDER_DEPTH && waiting[0].rank === undefined) {
      unranked.splice(unranked.indexOf(waiting[0]), 1)[0].rank = next++;
    }
    for (let first = waiting.at(0); first?.rank !== undefined; first = waiting.at(0)) {
      waiting.shift();
      yield [first.item, first.rank];
    }
  }

  for await (const item of items) {
    const entry = { item, key: key(item) };
    waiting.push(entry);
    unranked.push(entry);
    yield* release(REORDER_DEPTH);
  }
  yield* release(0);
}

/** For the packets of one track. */
export async function* restamp(
  packets: AsyncIterable<Packet>,
  timeOf: (frame: number) => number,
): AsyncGenerator<Packet> {
  for await (const [packet, frame] of withDisplayRank(packets, ({ time }) => time)) {
    yield { ...packet, time: timeOf(frame), duration: timeOf(frame + 1) - timeOf(frame), lace: undefined };
  }
}
