// The two frames that a frame is held against, and from which its holes are filled.
import type { Clip, Job } from '../../engine/clip.ts';
import type { Plane } from '../../engine/frame.ts';
import type { GraphNode } from '../../engine/node.ts';
import { motionOf, vectorsAt } from '../motion/motion.ts';
import { widened } from '../motion/pictures.ts';
import { cutsOf, sceneWithin } from '../repair/scenes.ts';

export interface Neighbour {
  /** How many frames later it is. */
  readonly offset: number;
  /** Working pictures. */
  readonly planes: readonly Plane[];
  /** Missing where the search found nothing to hold on to. */
  readonly vectors?: Plane;
}

export interface Surroundings {
  readonly own: readonly Plane[];
  /** One on each side, or two on one side at the end of a scene. A scene of two frames has the same one twice. */
  readonly neighbours: readonly Neighbour[];
  /** The frame so many later, up to three, if it is of the scene. */
  pictureAt(offset: number): Promise<readonly Plane[] | undefined>;
}

const OFFSETS = [-2, -1, 1, 2];

/** For a progressive clip. `reads` is all that `around` asks for. */
export function surroundingsIn(clip: Clip): {
  reads: GraphNode[];
  around(job: Job, n: number): Promise<Surroundings>;
} {
  const [pictures, cuts] = [widened(clip), cutsOf(clip)];
  const motions = OFFSETS.map((offset) => motionOf(clip, offset, 'rough'));

  async function around(job: Job, n: number): Promise<Surroundings> {
    const [[first, last], own] = await Promise.all([sceneWithin(job, cuts, n, 3), job.frame(pictures, n)]);
    const pictureAt = async (offset: number) =>
      n + offset < first || n + offset > last ? undefined : (await job.frame(pictures, n + offset)).planes;
    async function neighbourAt(offset: number): Promise<Neighbour[]> {
      const planes = await pictureAt(offset);
      return planes ? [{ offset, planes, vectors: await vectorsAt(job, motions[OFFSETS.indexOf(offset)], n) }] : [];
    }
    const next = (await Promise.all([-1, 1].map(neighbourAt))).flat();
    // A side that does not match, while the other does, is a flash or lies beyond a cut that was missed.
    const usable = next.some(({ vectors }) => vectors) ? next.filter(({ vectors }) => vectors) : next;
    if (usable.length === 1) usable.push((await neighbourAt(2 * usable[0].offset)).at(0) ?? usable[0]);
    return { own: own.planes, neighbours: usable, pictureAt };
  }
  return { reads: [pictures, cuts, ...motions.map(({ vectors }) => vectors)], around };
}
