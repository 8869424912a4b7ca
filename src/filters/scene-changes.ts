import { kernels } from '#kernels/overview';
import type { Clip } from '../engine/clip.ts';
import { at } from '../engine/frame.ts';
import { type AnalysisContext, type Measurement, measurement } from '../engine/measurement.ts';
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
function changesOf(clip: Clip): Measurement<number> {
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

/** The frames that start a new shot. */
export async function findSceneChanges(clip: Clip, context: AnalysisContext): Promise<number[]> {
  const changes = await changesOf(clip).read(context);
  const change = (n: number) => changes[n] ?? 0;
  // A cut between the two fields of a frame shows in two changes, of which the greater counts.
  const isCut = (n: number) =>
    change(n) >= LEAST_CHANGE &&
    change(n) > change(n - 1) &&
    change(n) >= change(n + 1) &&
    NEIGHBOURS.every((offset) => change(n) > PROMINENCE * change(n + offset));
  return [...changes.keys()].filter(isCut);
}
