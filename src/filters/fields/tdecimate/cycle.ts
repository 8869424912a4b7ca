import type { Change } from './metrics.ts';

/** A group of frames to drop from. Beyond the clip's ends it is empty. */
export interface Cycle {
  readonly first: number;
  readonly frames: readonly Change[];
  /** From the most like a duplicate to the least. The clip's first frame repeats nothing, and comes last. */
  readonly ranking: readonly Change[];
  readonly repeats: readonly Change[];
  /** The frames that differ too little to be new. */
  readonly duplicates: readonly Change[];
}

/** Gives the cycle so many after the one in hand. They are measured only if a rule needs them. */
export type Neighbours = (offset: number) => Promise<Cycle>;

export function cycleOf(first: number, frames: readonly Change[], dupThresh: number): Cycle {
  return {
    first,
    frames,
    ranking: frames.toSorted((a, b) => Number(a.n === 0) - Number(b.n === 0) || a.peak - b.peak),
    repeats: frames.filter(({ repeat }) => repeat),
    duplicates: frames.filter(({ n, percent }) => n > 0 && percent <= dupThresh),
  };
}

export const positionOf = (cycle: Cycle, frame: Change): number => frame.n - cycle.first;

export const hasNeighbourAmong = (frame: Change, frames: readonly Change[]): boolean =>
  frames.some(({ n }) => Math.abs(n - frame.n) === 1);

/** Whether a cycle's only repeat is at `position`, and is also the frame that changes least. */
export function isRegularAt(cycle: Cycle, position: number): boolean {
  const [repeat, ...more] = cycle.repeats;
  return more.length === 0 && repeat?.n === cycle.first + position && repeat.peak <= cycle.ranking[0].peak;
}

/** Where the cadence moves, a cycle can hold a repeat of the old one and of the new. Gives the likelier of the two. */
export async function crossoverRepeat(cycle: Cycle, around: Neighbours): Promise<Change | undefined> {
  const { repeats, ranking } = cycle;
  if (repeats.length !== 2 || hasNeighbourAmong(repeats[0], repeats)) return undefined;
  if (!ranking.slice(0, 2).every(({ repeat }) => repeat)) return undefined;
  const [old, coming] = repeats.map((frame) => positionOf(cycle, frame));
  return isRegularAt(await around(-1), old) && isRegularAt(await around(1), coming) ? ranking[0] : undefined;
}
