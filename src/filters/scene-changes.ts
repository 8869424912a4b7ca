import { kernels } from '#kernels/overview';
import type { Clip } from '../engine/clip.ts';
import { at } from '../engine/frame.ts';
import {
  type AnalysisContext,
  type Measurement,
  measurement,
  wholeMeasurement,
  type WholeMeasurement,
} from '../engine/measurement.ts';
import { keptFor } from '../engine/node.ts';
import { bilinear } from './resize/index.ts';

/** Small enough for noise, combing and slight motion to average out. */
const MINIATURE = { width: 64, height: 36 };
/** The least mean change at a cut, in 8-bit levels. */
const LEAST_CHANGE = 6;
/** How far a cut must stand out from the motion around it. */
const PROMINENCE = 2.2;
/** Wide enough to see the motion of animation that holds each drawing for three frames. */
const NEIGHBOURS = [-4, -3, -2, 2, 3, 4];
const MARGIN = Math.max(...NEIGHBOURS);

/** Each frame's luma, tiny and at 8 bits. */
export const miniaturesOf = (clip: Clip): Clip =>
  keptFor(clip, ['miniatures'], () =>
    bilinear({ clip, ...MINIATURE, format: 'GRAY8', ...(clip.format.family === 'rgb' && { matrix_s: '709' }) }),
  );

/** How much each frame differs from the one before, in 8-bit levels. */
function measureChanges(clip: Clip): Measurement<number> {
  const small = miniaturesOf(clip);
  return measurement({ inputs: [small], length: small.numFrames }, async (n, job) => {
    const frames = await Promise.all([-2, -1, 0, 1].map((offset) => job.frame(small, n + offset)));
    const [earlier, before, first, second] = frames.map(({ planes }) => at(planes[0]));
    // A flash changes one frame only, so the pictures on either side of it still match.
    const pairs = [
      [before, first],
      [earlier, first],
      [before, second],
    ];
    const sums = await Promise.all(
      pairs.map(([a, b]) => job.run(kernels.difference(...a, ...b, MINIATURE.width, MINIATURE.height))),
    );
    return Math.min(...sums) / (MINIATURE.width * MINIATURE.height);
  });
}

export const changesOf = (clip: Clip): Measurement<number> =>
  keptFor(clip, ['picture changes'], () => measureChanges(clip));

/** The frame from `first` to `last` that is most like the start of a shot. */
export async function sharpestChange(
  clip: Clip,
  first: number,
  last: number,
  context: AnalysisContext,
): Promise<number> {
  const changes = await changesOf(clip).read(context, first, last - first + 1);
  return first + changes.indexOf(Math.max(...changes));
}

function isCut(changes: readonly number[], n: number): boolean {
  const change = (offset: number) => changes[n + offset] ?? 0;
  // A cut between the two fields of a frame shows in two changes, of which the greater counts.
  return (
    change(0) >= LEAST_CHANGE &&
    change(0) > change(-1) &&
    change(0) >= change(1) &&
    NEIGHBOURS.every((offset) => change(0) > PROMINENCE * change(offset))
  );
}

const cutsAmong = (changes: readonly number[]): number[] => [...changes.keys()].filter((n) => isCut(changes, n));

/** Whether each frame starts a new shot. A value takes only the few frames around it. */
export const sceneStartsOf = (clip: Clip): Measurement<boolean> =>
  keptFor(clip, ['scene starts'], () => {
    const changes = changesOf(clip);
    return measurement({ inputs: [changes], length: changes.length }, async (n, job) => {
      if ((await changes.get(job, n)) < LEAST_CHANGE) return false;
      const [first, end] = [Math.max(0, n - MARGIN), Math.min(changes.length, n + MARGIN + 1)];
      const around = Array.from({ length: end - first }, (_, index) => changes.get(job, first + index));
      return isCut(await Promise.all(around), n - first);
    });
  });

/** Frames that are read at first on either side, in search of the ends of one shot. */
const FIRST_REACH = 120;

/** The first and last frame of the shot that frame `n` is in. It reads little more than that shot. */
export async function sceneAround(clip: Clip, n: number, context: AnalysisContext): Promise<[number, number]> {
  const end = clip.numFrames;
  async function cutsBetween(from: number, to: number): Promise<number[]> {
    const first = Math.max(0, from - MARGIN);
    const changes = await changesOf(clip).read(context, first, to + MARGIN - first);
    return cutsAmong(changes)
      .map((offset) => first + offset)
      .filter((cut) => cut >= from && cut < to);
  }
  let [start, next]: (number | undefined)[] = [];
  for (let reach = FIRST_REACH; start === undefined || next === undefined; reach *= 2) {
    start ??= (await cutsBetween(n - reach, n + 1)).at(-1) ?? (n - reach <= 0 ? 0 : undefined);
    next ??= (await cutsBetween(n + 1, n + reach)).at(0) ?? (n + reach >= end ? end : undefined);
  }
  return [start, next - 1];
}

/** The frames that start a new shot, in order. Frame 0 is not among them. All who ask about one clip share the result. */
export const sceneChangesOf = (clip: Clip): WholeMeasurement<readonly number[]> =>
  keptFor(clip, ['scenes'], () => {
    const changes = changesOf(clip);
    return wholeMeasurement([changes], async (context) => cutsAmong(await changes.read(context)));
  });
