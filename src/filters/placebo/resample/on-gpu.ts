import type { Size } from '../../../engine/format.ts';
import type { GpuJob, GpuPlane } from '../../../engine/gpu-path.ts';
import { GPU_TOOLS } from '../../resize/on-gpu.ts';
import { bend } from '../../resize/resize.wgsl.ts';
import type { ScalingTools } from './plan.ts';
import { limitRinging, polar } from './resample.wgsl.ts';

const fieldSize = ({ width, height }: Size, parity: number, fields: number): Size => ({
  width,
  height: Math.ceil((height - parity) / fields),
});

export const GPU_SCALING: ScalingTools<GpuJob, GpuPlane> = {
  plane: (...how) => GPU_TOOLS.plane(...how),

  async polar(job, source, size, plans) {
    const [result, fields] = [job.plane(size), plans.length];
    plans.forEach(({ across, down, profile, last }, parity) => {
      const both = (name: 'origin' | 'taps' | 'scale') => [across[name], down[name]];
      const windows = { across: across.starts, down: down.starts, origin: both('origin'), taps: both('taps') };
      const kernel = { profile, last, scale: both('scale') };
      job.run(polar({ result, source, fields, parity, ...windows, ...kernel }, fieldSize(size, parity, fields)));
    });
    return result;
  },

  async limit(job, scaled, source, neighbourhoods, strength) {
    const [result, fields] = [job.plane(scaled), neighbourhoods.length];
    neighbourhoods.forEach((tables, parity) => {
      const values = { result, source, scaled, fields, parity, strength, ...tables };
      job.run(limitRinging(values, fieldSize(scaled, parity, fields)));
    });
    return result;
  },

  async bend(job, source, curve) {
    const result = job.plane(source);
    job.run(bend({ result, source, curve }));
    return result;
  },
};
