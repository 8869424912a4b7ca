import { kernels } from '#kernels/copy';
import type { Job } from '../engine/clip.ts';
import { at, type Plane } from '../engine/frame.ts';
import type { KernelCall } from '../engine/kernel.ts';

/** Copies all of `source` to the top left of `target`, and touches nothing beside it. */
export const copyPlane = (target: Plane, source: Plane): KernelCall =>
  kernels.copyRows(...at(target), ...at(source), source.width * source.bytesPerSample, source.height);

/** The same planes with one stride, for kernels that walk several at once. They are copied only if they differ. */
export async function withOneStride(job: Job, planes: readonly Plane[]): Promise<readonly Plane[]> {
  if (planes.every(({ stride }) => stride === planes[0].stride)) return planes;
  const copies = planes.map((plane) => job.plane(plane, plane.bytesPerSample));
  await job.run(planes.map((plane, index) => copyPlane(copies[index], plane)));
  return copies;
}
