// The frames on either side of a noisy one, moved onto it.
import type { Clip, Job } from '../../engine/clip.ts';
import type { Plane } from '../../engine/frame.ts';
import type { Measurement } from '../../engine/measurement.ts';
import { type GraphNode, keptFor } from '../../engine/node.ts';
import { withProps } from '../../engine/props.ts';
import {
  chainedMotion,
  compensate,
  gridOf,
  type Motion,
  noMotion,
  refineMotion,
  reversedMotion,
  roughMotion,
  vectorsAt,
} from '../motion/motion.ts';
import { pyramids, workingClip, workingPlane } from '../motion/pictures.ts';
import { sceneWithin } from '../repair/scenes.ts';

export interface Neighbours {
  readonly reads: readonly GraphNode[];
  /** The planes of the earlier and of the later one, less frame `n`'s own. None from beyond a cut or the clip's end. */
  movedOnto(job: Job, n: number, planeCount?: number): Promise<(readonly Plane[] | undefined)[]>;
}

/** How the motion is followed. `stepwise` goes closely from each frame to the next. */
export type Following = 'not' | 'roughly' | 'closely' | 'stepwise';

const motionThroughNoise = (pictures: Clip, offset: number, following: Following): Motion =>
  keptFor(pictures, ['motion through noise', offset, following], () => {
    if (following === 'not') return noMotion(pictures, offset);
    if (following === 'roughly') return roughMotion(pyramids(pictures), offset, { noisy: true });
    if (following === 'stepwise')
      return chainedMotion(motionThroughNoise(pictures, Math.sign(offset), 'closely'), pictures, Math.abs(offset));
    const start =
      offset > 0
        ? motionThroughNoise(pictures, offset, 'roughly')
        : reversedMotion(motionThroughNoise(pictures, -offset, 'closely'), pictures);
    return refineMotion(start, pyramids(pictures), ['solve']);
  });

interface Side {
  readonly reads: readonly GraphNode[];
  at(job: Job, n: number, planeCount?: number): Promise<readonly Plane[] | undefined>;
}

function sideOf(pictures: Clip, cuts: Measurement<boolean>, motion: Motion, together: number): Side {
  return {
    reads: [pictures, cuts, motion.vectors],
    async at(job, n, planeCount) {
      const other = n + motion.offset;
      const [first, last] = await sceneWithin(job, cuts, n, Math.abs(motion.offset));
      if (other < first || other > last) return undefined;
      const [vectors, centre, frame] = await Promise.all([
        vectorsAt(job, motion, n),
        job.frame(pictures, n),
        job.frame(pictures, other),
      ]);
      const planes = centre.planes.slice(0, planeCount);
      const targets = planes.map((own) => workingPlane(job, own));
      const moves = planes.map((own, index) =>
        compensate(job, targets[index], {
          own,
          other: frame.planes[index],
          vectors,
          grid: gridOf(pictures, index),
          together,
        }),
      );
      await job.run(moves);
      return targets;
    },
  };
}

/** The same side, by way of the cache. */
function cachedSide(pictures: Clip, side: Side): Side {
  const clip = workingClip({ ...pictures, reads: side.reads }, async (n, job) => {
    const moved = await side.at(job, n);
    const { planes, props } = await job.frame(pictures, n);
    return { planes: moved ?? planes, props: withProps(props, { extra: { Cut: !moved } }) };
  });
  return {
    reads: [clip],
    async at(job, n, planeCount) {
      const { planes, props } = await job.frame(clip, n);
      return props.extra?.Cut ? undefined : planes.slice(0, planeCount);
    },
  };
}

export interface Reach {
  /** To the neighbours, in frames. */
  readonly distance: number;
  readonly following: Following;
  /** As for `compensate`. Noise scatters the vectors, and it would take four times as long to follow each. */
  readonly together: number;
  /** Whether they are wanted more than once. */
  readonly cached?: boolean;
}

/** `pictures` are working pictures. They move as `seen` does, from which they were made. */
export function neighboursOf(pictures: Clip, cuts: Measurement<boolean>, reach: Reach, seen = pictures): Neighbours {
  const { distance, following, together, cached } = reach;
  const sides = [-distance, distance].map((offset) => {
    const motion = motionThroughNoise(seen, offset, following);
    const side = sideOf(pictures, cuts, motion, together);
    return cached ? cachedSide(pictures, side) : side;
  });
  return {
    reads: sides.flatMap(({ reads }) => reads),
    movedOnto: (job, n, planeCount) => Promise.all(sides.map((side) => side.at(job, n, planeCount))),
  };
}
