import { kernels } from '#kernels/tivtc';
import type { Job } from '../../../engine/clip.ts';
import { at, type Frame, type Plane } from '../../../engine/frame.ts';

/** Room for the columns that `markMoving` sets past the end of a row. */
const MASK_PADDING = 32;

/** Takes `rebuilt` where `frame` differs from its one or two clean neighbours, and `frame` where it is still. */
export async function keepStillParts(
  job: Job,
  frame: Frame,
  rebuilt: readonly Plane[],
  neighbours: readonly Frame[],
  mthresh: number,
): Promise<Plane[]> {
  const { bits, subW, subH } = frame.format;
  const newMask = ({ width, height }: Plane) => job.plane({ width: width + MASK_PADDING, height }, 1);
  const masks = frame.planes.map(newMask);
  const planes = job.planes(frame);
  const work = frame.planes.flatMap((plane, index) => {
    const size = [plane.width, plane.height] as const;
    const mask = masks[index];
    const changes = neighbours.map(() => newMask(plane));
    const [first, second = first] = changes;
    return [
      ...neighbours.map((other, which) =>
        kernels.markChanged(...at(changes[which]), ...at(plane), ...at(other.planes[index]), ...size, bits, mthresh),
      ),
      kernels.markMoving(mask.address, first.address, ...at(second), ...size),
      ...(index > 0 ? [kernels.markOverLuma(...at(mask), ...at(masks[0]), ...size, subW, subH)] : []),
      kernels.mergeMoving(...at(planes[index]), ...at(plane), ...at(rebuilt[index]), ...at(mask), ...size, bits),
    ];
  });
  await job.run(work);
  return planes;
}
