// A round averages each picture with two others along the motion. Run on its own result, it reaches many frames.
import type { Clip, Job } from '../../engine/clip.ts';
import type { GraphNode } from '../../engine/node.ts';
import { workingClip } from '../motion/pictures.ts';
import { cutsOf } from '../repair/scenes.ts';
import { type Following, neighboursOf } from './neighbours.ts';
import type { Spectrum } from './spectra.ts';
import { merge, type Merging, type Shrinking } from './wiener.ts';

export interface Round extends Merging {
  /** To the neighbours, in frames. */
  readonly distance: number;
  readonly following: Following;
  /** Whether it reckons only with the noise that the round before left. */
  readonly followsUp: boolean;
}

/** Subsampled chroma has little detail to lose, so its blocks may overlap less. */
export const forPlane = <T extends Merging | Shrinking>(rule: T, { format }: Clip, plane: number): T =>
  plane > 0 && format.subW > 0 ? { ...rule, step: 8 } : rule;

export interface Target {
  readonly reads: readonly GraphNode[];
  /** The noise to take out of each plane of frame `n`: none for a plane that is left alone. */
  noiseAt(job: Job, n: number): Promise<(Spectrum | undefined)[]>;
}

/** `pictures` are the working pictures of `clip`, or what the round before made of them. */
export function averaged(clip: Clip, pictures: Clip, round: Round, { reads, noiseAt }: Target): Clip {
  const neighbours = neighboursOf(pictures, cutsOf(clip), round.distance, round.following);
  return workingClip({ ...pictures, reads: [...neighbours.reads, ...reads] }, async (n, job) => {
    const [frame, sides, noises] = await Promise.all([
      job.frame(pictures, n),
      neighbours.movedOnto(job, n),
      noiseAt(job, n),
    ]);
    const planes = frame.planes.map(async (picture, index) => {
      const [noise, moved] = [noises[index], sides.map((side) => side?.[index])];
      return noise
        ? merge(job, { picture, noise, isMerged: round.followsUp }, moved, forPlane(round, clip, index))
        : picture;
    });
    return { planes: await Promise.all(planes) };
  });
}
