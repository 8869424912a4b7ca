import type { Job } from '../../engine/clip.ts';
import type { Plane } from '../../engine/frame.ts';
import { fillPlane } from '../fill-plane.ts';
import { colourStage } from './colour/convert.ts';
import { runStages } from './depth.ts';
import type { Tools } from './plan.ts';
import { planeStages } from './resample.ts';

export const CPU_TOOLS: Tools<Job, Plane> = {
  plane(passes, from, to, dither) {
    const stages = planeStages(passes, from, to, dither);
    return (job, source) => runStages(job, source, stages);
  },
  colours: colourStage,
  async flat(job, size, format, value) {
    const plane = job.plane(size, format.bytes);
    await job.run(fillPlane(plane, format, value));
    return plane;
  },
};
