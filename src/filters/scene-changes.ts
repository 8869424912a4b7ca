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

/** How much each frame differs from the one before, in 8-bit levels. */
function measureChanges(clip: Clip): Measurement<number> {
  const small = bilinear({
    clip,
    ...MINIATURE,
    format: 'GRAY8',
    ...(clip.format.family === 'rgb' && { matrix_s: '709' }),
  });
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

const changesOf = (clip: Clip) => keptFor(clip, ['picture changes'], () => measureChanges(clip));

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

function cutsAmong(changes: readonly number[]): number[] {
  const change = (n: number) => changes[n] ?? 0;
  // A cut between the two fields of a frame shows in two changes, of which the greater counts.
  const isCut = (n: number) =>
    change(n) >= LEAST_CHANGE &&
    change(n) > change(n - 1) &&
    change(n) >= change(n + 1) &&
    NEIGHBOURS.every((offset) => change(n) > PROMINENCE * change(n + offset));
  return [...changes.keys()].filter(isCut);
}

/** The frames that start a new shot, in order. Frame 0 is not among them. All who ask about one clip share the result. */
export const sceneChangesOf = (clip: Clip): WholeMeasurement<readonly number[]> =>
  keptFor(clip, ['scenes'], () => {
    const changes = changesOf(clip);
    return wholeMeasurement([changes], async (context) => cutsAmong(await changes.read(context)));
  });
