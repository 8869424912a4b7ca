import type { AdapterFacts } from '../../gpu/adapter.ts';
import type { DeviceChoice } from '../../gpu/placement.ts';
import { placeOfStep, type StepPlace } from '../../gpu/step-place.ts';
import { gpu, session } from './session.ts';

export interface DeviceStatus {
  readonly adapter?: AdapterFacts;
  /** The GPU has failed so often that the CPU has taken over. */
  readonly givenUp: boolean;
  /** For each step of the viewer's graph that is on and has no error. */
  readonly steps: readonly (StepPlace | undefined)[];
}

export function choose(choice: DeviceChoice): void {
  gpu.choose(choice);
}

/** `onLoss` is called whenever a device is lost, after which the status may be different. */
export function watch(onLoss: () => void): void {
  gpu.onLoss = onLoss;
}

export async function status(): Promise<DeviceStatus> {
  const placement = await gpu.placement();
  const steps = session.graph?.steps.map(({ clip, made }) => made && placeOfStep(placement, clip, made.args)) ?? [];
  return {
    adapter: placement.adapter,
    givenUp: gpu.losses.length > 0 && (placement.choice !== gpu.choice || !placement.adapter),
    steps,
  };
}
