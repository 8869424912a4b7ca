import { kernels } from '#kernels/tivtc';
import type { Job } from '../../engine/clip.ts';
import { at, type Frame, type Plane } from '../../engine/frame.ts';

/** Ways to deinterlace from one frame alone, in the kernel's order. All but the first keep one field as it is. */
export const INTERPOLATIONS = ['blend', 'cubic', 'edges', 'linear'] as const;
export type Interpolation = (typeof INTERPOLATIONS)[number];

/** `kept` is the parity of the rows to keep. Every plane must have two rows or more. */
export async function interpolateFrame(job: Job, frame: Frame, method: Interpolation, kept: number): Promise<Plane[]> {
  const planes = job.planes(frame);
  const { bits, family } = frame.format;
  await Promise.all(
    planes.map((target, index) => {
      const mode = [bits, INTERPOLATIONS.indexOf(method), kept, index === 0 || family === 'rgb'] as const;
      return job.run(
        kernels.interpolate(...at(target), ...at(frame.planes[index]), target.width, target.height, ...mode),
      );
    }),
  );
  return planes;
}
