import type { Size } from '../engine/format.ts';
import type { GpuJob, GpuPlane } from '../engine/gpu-path.ts';
import { gpuKernel } from '../gpu/kernel.ts';

const copy = gpuKernel(
  'copy',
  { result: 'output', source: 'plane', corner: 'vec2i', turned: 'i32', rowRepeats: 'i32' },
  /* wgsl */ `
fn pixel(at: vec2i) {
  write_result(at, read(source, args.corner + select(at, at.yx, args.turned == 1) / vec2i(1, args.rowRepeats)));
}`,
);

/** A plane of `size` from `source`: from a corner on, with rows and columns swapped, or with each row repeated. */
export function copyOnGpu(
  job: GpuJob,
  source: GpuPlane,
  size: Size,
  { corner = [0, 0], turned = false, rowRepeats = 1 } = {},
): GpuPlane {
  const result = job.plane(size, source.depth);
  job.run(copy({ result, source, corner, turned, rowRepeats }));
  return result;
}
