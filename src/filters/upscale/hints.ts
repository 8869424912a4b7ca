// What the neighbouring frames add. Detail that is too fine for the pixels folds into false, coarser detail, which
// changes as the picture moves by parts of a pixel. So a neighbour, moved back into place, differs by just that, and
// by its noise.
import { kernels } from '#kernels/upscale';
import { type Clip, createClip } from '../../engine/clip.ts';
import { formatNamed } from '../../engine/format.ts';
import { at } from '../../engine/frame.ts';
import { compensate, gridOf, motionOf, vectorsAt } from '../motion/motion.ts';
import { widened, workingPlane } from '../motion/pictures.ts';

/**
 * For a grey integer clip. Each plane holds a pair of signed 16-bit values for each pixel, as wasm/upscale/hints.ts
 * describes them. At a cut one neighbour stands for both, and a lone frame's hints are zero.
 */
export function hintsOf(clip: Clip): Clip {
  const pictures = widened(clip);
  const motions = [-1, 1].map((offset) => motionOf(clip, offset));
  const shape = { format: formatNamed('YUV444P16'), width: 2 * clip.width, height: clip.height };
  const reads = [pictures, ...motions.map(({ vectors }) => vectors)];
  return createClip({ ...clip, ...shape, reads }, async (n, job) => {
    const pictureAt = async (frame: number) => (await job.frame(pictures, frame)).planes[0];
    const [own, ...neighbours] = await Promise.all([
      pictureAt(n),
      ...motions.map(async (motion) => {
        const [vectors, other] = await Promise.all([vectorsAt(job, motion, n), pictureAt(n + motion.offset)]);
        return { vectors, other, moved: workingPlane(job, clip), mismatch: workingPlane(job, clip) };
      }),
    ]);
    const related = neighbours.filter(({ vectors }) => vectors);
    const used = related.length > 0 ? related : neighbours.slice(1);
    const [back, on] = [used[0], used[used.length - 1]].map(
      ({ moved, mismatch, vectors }) => [moved.address, mismatch.address, vectors?.address ?? 0] as const,
    );
    const planes = job.planes(shape);
    const targets = [planes[0].address, planes[1].address, ...at(planes[2])] as const;
    const details = workingPlane(job, clip).address;
    const size = [own.stride, clip.width, clip.height] as const;
    await job.run([
      ...used.flatMap(({ vectors, other, moved, mismatch }) => [
        compensate(job, moved, { own, other, vectors, grid: gridOf(clip, 0) }),
        kernels.sizes(mismatch.address, moved.address, ...size, false),
      ]),
      kernels.sizes(details, own.address, ...size, true),
      kernels.hint(...targets, details, ...back, ...on, ...size),
    ]);
    return { planes };
  });
}
