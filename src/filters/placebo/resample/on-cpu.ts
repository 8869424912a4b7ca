import { kernels } from '#kernels/polar';
import type { Job } from '../../../engine/clip.ts';
import { at, fieldOf, type Plane } from '../../../engine/frame.ts';
import { copyPlane } from '../../copy-plane.ts';
import { FLOATS } from '../../resize/coding.ts';
import { bendRows } from '../../resize/colour/convert.ts';
import { CPU_TOOLS } from '../../resize/on-cpu.ts';
import type { ScalingTools } from './plan.ts';
import type { PolarPlan } from './windows.ts';

const part = (plane: Plane, parity: number, fields: number): Plane => (fields === 1 ? plane : fieldOf(plane, parity));

async function scalePolar(job: Job, target: Plane, source: Plane, plan: PolarPlan) {
  const { across, down, bundles, profile, last } = plan;
  const extended = job.plane({ width: across.extent, height: down.extent }, FLOATS.bytes);
  const sizes = [extended.width, extended.height, source.width, source.height] as const;
  await job.run(kernels.extend(...at(extended), ...at(source), ...sizes, across.origin, down.origin));
  const windows = [
    job.address(bundles.table),
    job.address(down.starts),
    bundles.count,
    across.taps,
    down.taps,
  ] as const;
  const kernel = [across.scale, down.scale, job.address(profile), last] as const;
  await job.rows(target.height, (top, bottom) => {
    const weights = job.scratch(FLOATS.bytes * across.taps * down.taps);
    return kernels.polar(...at(target), ...at(extended), top, bottom, weights, ...windows, ...kernel);
  });
}

export const CPU_SCALING: ScalingTools<Job, Plane> = {
  plane: (...how) => CPU_TOOLS.plane(...how),

  async polar(job, source, size, fields) {
    const target = job.plane(size, FLOATS.bytes);
    const { length } = fields;
    await Promise.all(fields.map((plan, i) => scalePolar(job, part(target, i, length), part(source, i, length), plan)));
    return target;
  },

  async limit(job, scaled, source, fields, strength) {
    const runs = fields.map(({ across, down }, parity) => {
      const [target, original] = [scaled, source].map((plane) => part(plane, parity, fields.length));
      const planes = [...at(target), ...at(original), target.width, original.width] as const;
      const how = [job.address(across), job.address(down), strength] as const;
      return job.rows(target.height, (top, bottom) =>
        kernels.limitRinging(...planes, top, bottom, job.scratch(2 * FLOATS.bytes * (original.width + 4)), ...how),
      );
    });
    await Promise.all(runs);
    return scaled;
  },

  async bend(job, source, curve) {
    const target = job.plane(source, FLOATS.bytes);
    await job.run(copyPlane(target, source));
    await job.rows(target.height, (top, bottom) => bendRows(job, target, top, bottom, curve));
    return target;
  },
};
