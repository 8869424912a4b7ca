// Chooses the pictures at which decoding can start.
import type { Coded, Run } from './order.ts';

/** Some broadcasts never mark a key. After this many pictures without one, intra pictures have to do. */
const KEYLESS_PICTURES = 1000;
/** The reference pictures to decode after such an intra picture, for what came before it to fade out. */
const KEYLESS_RECOVERY = 100;

/** Decoding from `start` gives `firstRight` and every picture shown after it. */
export interface Start {
  readonly start: Coded;
  readonly firstRight: Coded;
}

function afterReferences(stored: readonly Coded[], from: number, count: number): Coded | undefined {
  let at = from;
  while (count > 0 && ++at < stored.length) if (!stored[at].header.disposable) count--;
  return stored[at];
}

function afterOpenLeaders({ first, pictures }: Run): Coded {
  const leaders = pictures.slice(0, pictures.indexOf(first));
  // Where only timestamps tell the order, any picture shown before its key may look behind it.
  return pictures[leaders.findLastIndex(({ header }) => header.open ?? true) + 1];
}

/** `stored` starts with a key. */
export function findStarts(stored: readonly Coded[], runs: readonly Run[]): Start[] {
  const runOf = new Map(runs.map((run) => [run.first, run]));
  const keys = stored.flatMap(({ key }, at) => (key ? [at] : []));
  const starts: Start[] = [];
  keys.forEach((at, i) => {
    const key = stored[at];
    const { recovery } = key.header;
    const right = recovery ? afterReferences(stored, at, recovery) : afterOpenLeaders(runOf.get(key) as Run);
    // A damaged key is patched from the pictures before it, so it must always be reached through them.
    if (i === 0 || (right && !key.damaged)) starts.push({ start: key, firstRight: right ?? key });
    const end = keys[i + 1] ?? stored.length;
    if (end - at <= KEYLESS_PICTURES) return;
    for (let next = at + 1; next < end; next++) {
      const firstRight = stored[next].header.intra && afterReferences(stored, next, KEYLESS_RECOVERY);
      if (firstRight) starts.push({ start: stored[next], firstRight });
    }
  });
  return starts;
}
