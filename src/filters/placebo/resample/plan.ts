import type { Size } from '../../../engine/format.ts';
import type { Table } from '../../../engine/kernel.ts';
import { type Coding, FLOATS } from '../../resize/coding.ts';
import { runStages, type Stage } from '../../resize/depth.ts';
import type { Tools } from '../../resize/plan.ts';
import { type Direction, isIdentity, makePass, type Mapping } from '../../resize/taps.ts';
import type { Kernel } from './kernels.ts';
import { nearestSamples, planPolar, type PolarPlan } from './windows.ts';

/** The tables of `nearestSamples`. */
export interface Neighbourhood {
  readonly across: Table;
  readonly down: Table;
}

/** What scaling is made of, on the CPU or the GPU. Planes hold floats, and a list has an entry for each field. */
export interface ScalingTools<J, P> extends Pick<Tools<J, P>, 'plane'> {
  polar(job: J, source: P, size: Size, fields: readonly PolarPlan[]): Promise<P>;
  /** May change `scaled`. */
  limit(job: J, scaled: P, source: P, fields: readonly Neighbourhood[], strength: number): Promise<P>;
  bend(job: J, plane: P, curve: Table): Promise<P>;
}

export interface Scaling {
  readonly kernel: Kernel;
  readonly antiring: number;
  /** The curves into the values that are scaled, and out of them. */
  readonly curves?: readonly [Table, Table];
}

/** Where a plane's outputs fall. Woven fields have a mapping each. */
export interface Geometry {
  readonly across: Mapping;
  readonly down: readonly Mapping[];
}

const unmoved = (count: number): Mapping => ({ inputs: count, outputs: count, start: 0.5, step: 1 });

export const isStill = ({ across, down }: Geometry): boolean => [across, ...down].every(isIdentity);

/** Scales float planes, with no regard to what their values mean. */
export function scalingStages<J, P>(
  { across, down }: Geometry,
  { kernel, antiring }: Scaling,
  tools: ScalingTools<J, P>,
): Stage<J, P>[] {
  function limited(stage: Stage<J, P>, columns: Mapping, rows: readonly Mapping[]): Stage<J, P> {
    if (antiring === 0) return stage;
    const fields = rows.map((field) => ({ across: nearestSamples(columns), down: nearestSamples(field) }));
    return async (job, source) => tools.limit(job, await stage(job, source), source, fields, antiring);
  }
  const size = { width: across.outputs, height: down.reduce((sum, { outputs }) => sum + outputs, 0) };
  if (kernel.polar) {
    const fields = down.map((field) => planPolar(across, field, kernel));
    return [limited((job, source) => tools.polar(job, source, size, fields), across, down)];
  }
  const pass = (direction: Direction, mappings: readonly Mapping[]) =>
    tools.plane([makePass(direction, mappings, kernel)], FLOATS, FLOATS, 'none');
  // The order is libplacebo's, which shows once ringing is limited between the passes.
  return [
    ...(down.every(isIdentity) ? [] : [limited(pass('vertical', down), unmoved(across.inputs), down)]),
    ...(isIdentity(across) ? [] : [limited(pass('horizontal', [across]), across, [unmoved(size.height)])]),
  ];
}

export function planPlane<J, P>(
  geometry: Geometry,
  coding: Coding,
  scaling: Scaling,
  tools: ScalingTools<J, P>,
): Stage<J, P> {
  const [into, back] = (scaling.curves ?? []).map(
    (curve): Stage<J, P> =>
      (job, plane) =>
        tools.bend(job, plane, curve),
  );
  const stages = [
    tools.plane([], coding, FLOATS, 'none'),
    into,
    ...scalingStages(geometry, scaling, tools),
    back,
    tools.plane([], FLOATS, coding, 'none'),
  ].filter(Boolean);
  return (job, source) => runStages(job, source, stages);
}
