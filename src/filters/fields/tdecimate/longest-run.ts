// Mode 1, for animation: drawings are held on purpose, so the longest hold is the one to shorten.
import { crossoverRepeat, type Cycle, hasNeighbourAmong, isRegularAt, type Neighbours, positionOf } from './cycle.ts';
import type { Change } from './metrics.ts';

const byPeak = (a: Change, b: Change) => a.peak - b.peak;

/** A duplicate on its own at either end of the cycle's duplicates, which carries on the cadence of that side. */
function cadenceDuplicate(cycle: Cycle, sides: Cycle[], nearby: Change[]): Change | undefined {
  const ends = [cycle.duplicates[0], cycle.duplicates[cycle.duplicates.length - 1]];
  const candidates = ends
    .map((frame, side) => ({ frame, backing: sides[side].duplicates.map((each) => positionOf(sides[side], each)) }))
    .filter(({ frame }, side) => sides[side].frames.length > 0 && !hasNeighbourAmong(frame, nearby))
    .filter(({ frame, backing }) => backing.every((position) => position === positionOf(cycle, frame)));
  return candidates.sort((a, b) => b.backing.length - a.backing.length || byPeak(a.frame, b.frame))[0]?.frame;
}

async function pickByCadence(cycle: Cycle, around: Neighbours): Promise<Change | undefined> {
  const sides = [await around(-1), await around(1)];
  const regular = cycle.repeats.find((frame) => isRegularAt(cycle, positionOf(cycle, frame)));
  if (regular && sides.some((side) => isRegularAt(side, positionOf(cycle, regular)))) return regular;
  const nearby = [cycle, ...sides].flatMap(({ duplicates }) => duplicates);
  const onlyRepeats = cycle.duplicates.every(({ repeat }) => repeat);
  if (onlyRepeats && !cycle.repeats.some((frame) => hasNeighbourAmong(frame, nearby))) {
    const crossing = await crossoverRepeat(cycle, around);
    if (crossing) return crossing;
  }
  return cycle.duplicates.length > 1 ? cadenceDuplicate(cycle, sides, nearby) : undefined;
}

function runsOf(frames: readonly Change[]): Change[][] {
  const runs: Change[][] = [];
  frames.forEach((frame, index) => {
    if (frames[index - 1]?.n === frame.n - 1) runs[runs.length - 1].push(frame);
    else runs.push([frame]);
  });
  return runs;
}

/** `droppedBefore` gives the frames that the cycle before loses. The result may be fewer than `count`. */
export async function pickFromLongestRun(
  cycle: Cycle,
  around: Neighbours,
  count: number,
  droppedBefore: () => Promise<readonly Change[]>,
): Promise<Change[]> {
  if (cycle.duplicates.length === 0) return [];
  const byCadence = count === 1 && (await pickByCadence(cycle, around));
  if (byCadence) return [byCadence];

  const reachesBack = cycle.duplicates[0].n === cycle.first && runsOf(cycle.duplicates).length > 1;
  const gone = reachesBack ? await droppedBefore() : [];
  const earlier = (await around(-1)).duplicates.filter((frame) => !gone.includes(frame));
  const runs = runsOf([...earlier, ...cycle.duplicates, ...(await around(1)).duplicates]).map((run) => ({
    length: run.length,
    own: run.filter((frame) => cycle.frames.includes(frame)).sort(byPeak),
  }));
  const picks: Change[] = [];
  while (picks.length < Math.min(count, cycle.duplicates.length)) {
    const longest = runs
      .filter(({ own }) => own.length > 0)
      .reduce((best, run) => (run.length > best.length ? run : best));
    picks.push(...longest.own.splice(0, 1));
    longest.length--;
  }
  return picks;
}
