// A round averages each picture with two others along the motion. Run on its own result, it reaches many frames.
import type { Clip, Job } from '../../engine/clip.ts';
import type { GraphNode } from '../../engine/node.ts';
import { widened, workingClip } from '../motion/pictures.ts';
import { cutsOf } from '../repair/scenes.ts';
import { type Neighbours, neighboursOf, type Reach } from './neighbours.ts';
import type { Spectrum } from './spectra.ts';
import { merge, type Merging } from './wiener.ts';

export interface Round extends Merging, Reach {
  readonly lumaOnly?: boolean;
  /** Whether it reckons only with the noise that the round before left. */
  readonly followsUp: boolean;
}

/** Subsampled chroma has little detail to lose, so its blocks may overlap less. */
const forPlane = (rule: Merging, { format }: Clip, plane: number): Merging =>
  plane > 0 && format.subW > 0 ? { ...rule, step: 8 } : rule;

export interface Target {
  readonly reads: readonly GraphNode[];
  /** The noise to take out of each plane of frame `n`: none for a plane that is left alone. */
  noiseAt(job: Job, n: number): Promise<(Spectrum | undefined)[]>;
}

/** `pictures` are the working pictures of `clip`, or what the round before made of them. */
export function averaged(
  clip: Clip,
  pictures: Clip,
  round: Round,
  { reads, noiseAt }: Target,
  neighbours: Neighbours = neighboursOf(pictures, cutsOf(clip), round, widened(clip)),
): Clip {
  return workingClip({ ...pictures, reads: [pictures, ...neighbours.reads, ...reads] }, async (n, job) => {
    const [frame, sides, noises] = await Promise.all([
      job.frame(pictures, n),
      neighbours.movedOnto(job, n, round.lumaOnly ? 1 : undefined),
      noiseAt(job, n),
    ]);
    const planes = frame.planes.map(async (picture, index) => {
      const [noise, moved] = [noises[index], sides.map((side) => side?.[index])];
      return noise && !(round.lumaOnly && index > 0)
        ? merge(job, { picture, noise, isMerged: round.followsUp }, moved, forPlane(round, clip, index))
        : picture;
    });
    return { planes: await Promise.all(planes) };
  });
}
