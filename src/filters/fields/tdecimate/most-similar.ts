// Mode 0: the frame that changes least is dropped, unless TFM's matches point to another.
import { crossoverRepeat, type Cycle, hasNeighbourAmong, isRegularAt, type Neighbours, positionOf } from './cycle.ts';
import type { Change } from './metrics.ts';

const NEARLY_LOWEST_RATIO = 0.9;
const NEARLY_LOWEST_PERCENT = 0.2;
const RIVAL_PERCENT = 1;

async function loneRepeat(cycle: Cycle, around: Neighbours): Promise<Change | undefined> {
  const [repeat] = cycle.repeats;
  const [lowest] = cycle.ranking;
  const position = positionOf(cycle, repeat);
  const fits =
    NEARLY_LOWEST_RATIO * repeat.peak <= lowest.peak ||
    repeat.percent - lowest.percent < NEARLY_LOWEST_PERCENT ||
    (isRegularAt(await around(-1), position) && isRegularAt(await around(1), position));
  return fits ? repeat : undefined;
}

/** Of several repeats, the one that stands alone between the most motion. */
async function isolatedRepeat(cycle: Cycle, around: Neighbours): Promise<Change | undefined> {
  const frames = [await around(-1), cycle, await around(1)].flatMap((each) => each.frames);
  const repeats = frames.filter(({ repeat }) => repeat);
  const beside = (frame: Change) => [-1, 1].map((step) => frames.find(({ n }) => n === frame.n + step)?.peak ?? 0);
  const motionAround = (frame: Change) => beside(frame).reduce((before, after) => before + after);
  const eligible = cycle.repeats.filter((frame) => !hasNeighbourAmong(frame, repeats));
  let favourite = eligible[0];
  for (const rival of eligible.slice(1)) {
    const plausible =
      Math.min(...beside(rival)) > rival.peak && rival.percent - cycle.ranking[0].percent <= RIVAL_PERCENT;
    if (plausible && motionAround(rival) > motionAround(favourite)) favourite = rival;
  }
  return cycle.ranking.slice(0, eligible.length).find((frame) => frame === favourite);
}

/** The frames that the rules pick, which may be fewer than `count`. */
export async function pickMostSimilar(cycle: Cycle, around: Neighbours, count: number): Promise<Change[]> {
  if (count !== 1 || cycle.repeats.length === 0) return [];
  const pick =
    cycle.repeats.length === 1
      ? await loneRepeat(cycle, around)
      : ((await crossoverRepeat(cycle, around)) ?? (await isolatedRepeat(cycle, around)));
  return pick ? [pick] : [];
}
