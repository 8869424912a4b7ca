// An edit made after telecine can leave a cycle with two duplicates or with none. Dropping one frame all the same would
// double or lose a frame in the middle of a movement. At the cut itself, neither can be seen.
import { type Cycle, type Neighbours, positionOf } from './cycle.ts';
import type { Change } from './metrics.ts';

/** A duplicate differs by noise alone: less than this share of the motion on either side of it. */
const DUPLICATE_SHARE = 0.6;

/** The repeats that plainly stand still amid motion. */
function plainDuplicates(cycle: Cycle, frames: readonly Change[]): Change[] {
  const moving = frames.filter(({ n, repeat }) => n > 0 && !repeat);
  return cycle.repeats.filter((frame) => {
    const beside = [moving.findLast(({ n }) => n < frame.n), moving.find(({ n }) => n > frame.n)];
    return beside.every((other) => !other || frame.peak < DUPLICATE_SHARE * other.peak);
  });
}

const firstOfNewScene = (frames: readonly Change[]): Change =>
  frames.reduce((most, frame) => (frame.total > most.total ? frame : most));

/** The frame of the middle cycle that will be missed least. The clip's ends are cuts too. */
function frameAtCut([before, cycle, after]: Cycle[]): Change {
  if (before.frames.length === 0) return cycle.frames[0];
  if (after.frames.length === 0) return cycle.frames[cycle.frames.length - 1];
  const cut = firstOfNewScene([...cycle.frames, after.frames[0]]);
  const beside = cycle.frames.filter(({ n }) => n === cut.n - 1 || n === cut.n);
  return beside.find(({ combed }) => combed) ?? beside[0];
}

/** The frames to show from a cycle that the cadence breaks in, or undefined for any other. `dropped` is the usual pick. */
export async function showAcrossCut(cycle: Cycle, around: Neighbours, dropped: Change): Promise<Change[] | undefined> {
  const cycles = [await around(-1), cycle, await around(1)];
  const frames = cycles.flatMap((each) => each.frames);
  const [before, own, after] = cycles.map((each) =>
    plainDuplicates(each, frames).map((frame) => positionOf(each, frame)),
  );
  const carriesOn = before.some((position) => after.includes(position));

  if (own.length > 1 && !carriesOn) {
    const [first, last] = [own[0], own[own.length - 1]].map((position) => cycle.frames[position]);
    const cut = firstOfNewScene(frames.filter(({ n }) => n >= first.n - 1 && n <= last.n + 1));
    const kept = cycle.frames.filter((_, position) => !own.includes(position));
    const held = cut.n < first.n ? first : (cycle.frames.findLast(({ n }) => n < cut.n) ?? first);
    return [...kept, ...own.slice(1).map(() => held)].sort((a, b) => a.n - b.n);
  }
  if (own.length === 1) return cycle.frames.filter((_, position) => position !== own[0]);
  // After an orphan field, the next frame shares a field with it and is new all the same.
  const repeats = dropped.repeat && dropped.n > 1 && !frames.some(({ n, combed }) => combed && n === dropped.n - 1);
  if (own.length > 0 || carriesOn || repeats || before.length + after.length === 0) return undefined;
  const lost = frameAtCut(cycles);
  return cycle.frames.filter((frame) => frame !== lost);
}
