import { type Clip, isClip } from '../engine/clip.ts';
import { upstreamOf } from '../engine/node.ts';
import type { Placement } from './placement.ts';

export interface StepPlace {
  readonly where: 'cpu' | 'gpu' | 'both';
  /** A sentence. */
  readonly reason: string;
  /** The reason is one that the user could remove, or would not expect. */
  readonly notable?: boolean;
}

function whyOnCpu(placement: Placement, parts: readonly Clip[]): Omit<StepPlace, 'where'> {
  const { adapter, choice } = placement;
  const able = parts.filter(({ gpu }) => gpu);
  const refusal = parts.find(({ whyNoGpu }) => whyNoGpu)?.whyNoGpu;
  if (able.length === 0 && !refusal) return { reason: 'This step has no GPU version.' };
  if (!adapter) return { reason: 'No GPU is available.' };
  if (choice === 'cpu') return { reason: 'The GPU is not in use.' };
  if (choice === 'auto' && adapter.software) return { reason: 'The CPU is faster than an imitated GPU.' };
  if (refusal) return { reason: refusal, notable: true };
  if (!able.every((part) => placement.fits(part)))
    return { reason: 'The picture is too large for this GPU.', notable: true };
  return { reason: 'This step is too quick to be worth the trip to the GPU and back.' };
}

/** Where the step runs that made `result` from `args`. */
export function placeOfStep(placement: Placement, result: Clip, args: object): StepPlace {
  const parts = upstreamOf(result, Object.values(args).flat().filter(isClip)).filter(isClip);
  const tiling = parts.find((part) => part.tiling)?.tiling;
  if (tiling && placement.usesGpu) {
    const reason = tiling.whyNoGpu();
    return reason
      ? { where: 'cpu', reason, notable: true }
      : { where: 'gpu', reason: 'The model is on the graphics card.' };
  }
  const working = parts.filter(({ gpu }) => gpu?.role !== 'passive');
  if (working.length === 0) {
    return { where: placement.isOnGpu(result) ? 'gpu' : 'cpu', reason: 'This step leaves the frames where they are.' };
  }
  const left = working.filter((part) => !placement.isOnGpu(part));
  if (left.length === working.length) return { where: 'cpu', ...whyOnCpu(placement, left) };
  const forced = working.some(({ gpu }) => gpu?.role === 'only');
  if (forced) {
    const reason = 'This step has no CPU version.';
    return { where: left.length > 0 ? 'both' : 'gpu', reason, notable: placement.choice === 'cpu' };
  }
  if (left.length === 0) return { where: 'gpu', reason: 'All its work is done on the graphics card.' };
  const refusal = left.find(({ whyNoGpu }) => whyNoGpu)?.whyNoGpu;
  return {
    where: 'both',
    reason: refusal ?? 'Only parts of this step are done on the graphics card.',
    notable: Boolean(refusal),
  };
}
