// The frames on either side of a noisy one, moved onto it.
import type { Clip, Job } from '../../engine/clip.ts';
import type { Plane } from '../../engine/frame.ts';
import type { Measurement } from '../../engine/measurement.ts';
import { type GraphNode, keptFor } from '../../engine/node.ts';
import { compensate, gridOf, type Motion, noMotion, refineMotion, roughMotion, vectorsAt } from '../motion/motion.ts';
import { pyramids, workingPlane } from '../motion/pictures.ts';
import { sceneWithin } from '../repair/scenes.ts';

export interface Neighbours {
  readonly reads: readonly GraphNode[];
  /** The planes of the earlier and of the later one, less frame `n`'s own. None from beyond a cut or the clip's end. */
  movedOnto(job: Job, n: number, planeCount?: number): Promise<(Plane[] | undefined)[]>;
}

/** How closely the motion is followed. */
export type Following = 'not' | 'roughly' | 'closely';

/** Noise scatters the vectors, and it would take four times as long to follow each. */
const TOGETHER = 0.75;

function motionThroughNoise(pictures: Clip, offset: number, following: Following): Motion {
  if (following === 'not') return noMotion(pictures, offset);
  const levels = pyramids(pictures);
  const rough = roughMotion(levels, offset, { noisy: true });
  return following === 'roughly' ? rough : refineMotion(rough, levels, ['solve']);
}

/** `pictures` are working pictures. */
export function neighboursOf(
  pictures: Clip,
  cuts: Measurement<boolean>,
  distance: number,
  following: Following,
): Neighbours {
  const motions = [-distance, distance].map((offset) =>
    keptFor(pictures, ['motion through noise', offset, following], () =>
      motionThroughNoise(pictures, offset, following),
    ),
  );
  return {
    reads: [pictures, cuts, ...motions.map(({ vectors }) => vectors)],
    async movedOnto(job, n, planeCount) {
      const [[first, last], centre] = await Promise.all([sceneWithin(job, cuts, n, distance), job.frame(pictures, n)]);
      const planes = centre.planes.slice(0, planeCount);
      const moved = motions.map(async (motion) => {
        const other = n + motion.offset;
        if (other < first || other > last) return undefined;
        const [vectors, frame] = await Promise.all([vectorsAt(job, motion, n), job.frame(pictures, other)]);
        const targets = planes.map((own) => workingPlane(job, own));
        const moves = planes.map((own, index) =>
          compensate(job, targets[index], {
            own,
            other: frame.planes[index],
            vectors,
            grid: gridOf(pictures, index),
            together: TOGETHER,
          }),
        );
        await job.run(moves);
        return targets;
      });
      return Promise.all(moved);
    },
  };
}
