import type { Packet } from './model.ts';

/** The lowest goes first. The frames of a lace stay together, so that they can share a block again. */
export const urgency = ({ time, lace }: Pick<Packet, 'time' | 'lace'>): number => (lace?.index ? -Infinity : time);

/** Merges streams by time, and never reorders within one. On a tie the earlier stream goes first. */
export async function* interleave<T extends Pick<Packet, 'time' | 'lace'>>(
  sources: readonly AsyncIterable<T>[],
): AsyncGenerator<T> {
  const iterators = sources.map((source) => source[Symbol.asyncIterator]());
  const pull = async (i: number): Promise<T | undefined> => {
    const next = await iterators[i].next();
    return next.done ? undefined : next.value;
  };
  try {
    const heads: (T | undefined)[] = await Promise.all(iterators.map((_, i) => pull(i)));
    for (;;) {
      let first: T | undefined;
      let chosen = 0;
      for (const [i, head] of heads.entries()) {
        if (head && (!first || urgency(head) < urgency(first))) [first, chosen] = [head, i];
      }
      if (!first) return;
      yield first;
      heads[chosen] = await pull(chosen);
    }
  } finally {
    await Promise.allSettled(iterators.map(async (iterator) => iterator.return?.()));
  }
}
