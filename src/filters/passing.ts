import type { Clip, Render } from '../engine/clip.ts';
import type { GpuPath } from '../engine/gpu-path.ts';
import type { FrameProps } from '../engine/props.ts';

/** What a job on the CPU and one on the GPU have in common. */
export interface Supply<P> {
  frame(clip: Clip, n: number): Promise<{ readonly planes: readonly P[]; readonly props: FrameProps }>;
}

/**
 * Both paths of a clip that only picks frames and planes of `inputs`, so that it does not take them off the GPU.
 *
 *     deriveClip(clip, { timeline }, ...passing([clip], (n, job) => job.frame(clip, first + n)));
 */
export function passing(
  inputs: readonly Clip[],
  render: <P>(n: number, job: Supply<P>) => Promise<{ readonly planes: readonly P[]; readonly props?: FrameProps }>,
): [Render, GpuPath] {
  return [render, { role: 'passive', inputs, render }];
}
