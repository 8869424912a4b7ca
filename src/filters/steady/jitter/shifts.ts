// How far each row of a frame is out of place, from all that is known of it.
import type { Clip, Job } from '../../../engine/clip.ts';
import type { GraphNode } from '../../../engine/node.ts';
import { cutsOf, sceneWithin } from '../../repair/scenes.ts';
import { tapePixel } from '../slide.ts';
import { jitterAlong, outlinesIn, rowsFollowed } from './across-frames.ts';
import { leftByEdge } from './black-edge.ts';
import { isUnrelated, movesOf, placesOf } from './measure.ts';
import { addTo, powerOf, type Rows, rowsAt, sampledAt } from './rows.ts';
import { signsOf, strengthOf } from './strength.ts';

/** Jitter of fewer pixels than this is left, and from twice as many it is taken out in full. */
const HARMLESS = 0.08;

const each = <T>(from: number, to: number, get: (frame: number) => Promise<T>): Promise<T[]> =>
  Promise.all(Array.from({ length: to - from }, (_, index) => get(from + index)));

export interface RowShifts {
  readonly reads: readonly GraphNode[];
  /** How far each row of frame `n` lies to the right. Undefined in a scene with no jitter. */
  at(job: Job, n: number): Promise<Rows | undefined>;
}

/** For a progressive clip, looking `reach` frames each way. */
export function rowShiftsOf(clip: Clip, reach: number): RowShifts {
  const [places, moves, signs, cuts] = [placesOf(clip), movesOf(clip), signsOf(clip), cutsOf(clip)];

  /** The first of the frames that can be followed from frame `n`, and the moves from each to the next. */
  async function movesAround(job: Job, n: number) {
    const [first, last] = await sceneWithin(job, cuts, n, reach);
    const found = await each(first, last, (frame) => rowsAt(job, moves, frame));
    const lost = found.map(isUnrelated);
    const [start, end] = [lost.slice(0, n - first).lastIndexOf(true) + 1, [...lost, true].indexOf(true, n - first)];
    return { first: first + start, steps: found.slice(start, end).map(([down, right]) => ({ down, right })) };
  }

  async function at(job: Job, n: number): Promise<Rows | undefined> {
    const { first, steps } = await movesAround(job, n);
    const [own, last] = [n - first, first + steps.length];
    const [found, around] = await Promise.all([
      each(first, last + 1, (frame) => rowsAt(job, places, frame)),
      each(first + 1, last, (frame) => signs.get(job, frame)),
    ]);
    const shifts = found[own][0].slice();
    const { pixels, variances, side } = strengthOf(around);
    const share = Math.min(
      1,
      (around.length > 0 ? pixels : Math.sqrt(powerOf(shifts))) / (HARMLESS * tapePixel(clip)) - 1,
    );
    if (share <= 0) return undefined;

    const rows = rowsFollowed(steps, own, clip.height);
    const paths: Rows[] = [new Float32Array(clip.height)];
    steps.forEach(({ right }, k) => paths.push(addTo(sampledAt(right, rows[k]), paths[k])));
    addTo(shifts, jitterAlong(paths, own, variances));
    addTo(
      shifts,
      outlinesIn(
        found.map(([quick], k) => sampledAt(quick, rows[k])),
        own,
      ),
      -1,
    );
    if (side !== undefined)
      addTo(
        shifts,
        leftByEdge(
          found.map((series) => series[1 + side]),
          own,
          shifts,
        ),
      );
    return shifts.map((shift) => share * shift);
  }

  return { reads: [places, moves, signs, cuts], at };
}
