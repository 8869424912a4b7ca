import { type Clip, deriveClip, type Job, type Render, type Work } from '../engine/clip.ts';
import { planeSize, type VideoFormat } from '../engine/format.ts';
import { at, type Plane } from '../engine/frame.ts';
import type { GpuCall, GpuPath, GpuPlane } from '../engine/gpu-path.ts';
import type { FrameProps } from '../engine/props.ts';

/** Rows `top` up to `bottom` of one plane, to be made from the same plane of each input. */
export interface Band {
  readonly job: Job;
  readonly index: number;
  readonly target: Plane;
  readonly sources: readonly Plane[];
  /** The first input's. */
  readonly props: FrameProps;
  readonly top: number;
  readonly bottom: number;
}

type GpuWork = (index: number, target: GpuPlane, sources: readonly GpuPlane[]) => GpuCall;

interface MapOptions {
  readonly format?: VideoFormat;
  readonly banded?: boolean;
  /** The call that makes a whole plane on the GPU, or the reason why there is none. */
  readonly onGpu?: GpuWork | string;
}

function mapOnGpu(clips: readonly Clip[], chosen: readonly boolean[], format: VideoFormat, work: GpuWork): GpuPath {
  return {
    role: 'light',
    inputs: clips,
    async render(n, job) {
      const frames = await Promise.all(clips.map((clip) => job.frame(clip, n)));
      const planes = frames[0].planes.map((plane, index) => {
        if (!chosen[index]) return plane;
        const target = job.plane(plane, format);
        job.run(
          work(
            index,
            target,
            frames.map((frame) => frame.planes[index]),
          ),
        );
        return target;
      });
      return { planes, props: frames[0].props };
    },
  };
}

/**
 * A clip like the first of `clips`, whose `chosen` planes are made by kernels. The others pass through.
 *
 *     mapPlanes([clip], selectPlanes(clip.format, planes), (band) => kernels.blur(...bandArguments(band), bits));
 *
 * With `banded: false` a band is always the whole plane, for kernels whose rows depend on each other.
 */
export function mapPlanes(
  clips: readonly Clip[],
  chosen: readonly boolean[],
  work: (band: Band) => Work,
  { format = clips[0].format, banded = true, onGpu }: MapOptions = {},
): Clip {
  const [first] = clips;
  if (!chosen.includes(true)) return first;
  const render: Render = async (n, job) => {
    const frames = await Promise.all(clips.map((clip) => job.frame(clip, n)));
    const { props } = frames[0];
    const runs: Promise<unknown>[] = [];
    const planes = frames[0].planes.map((plane, index) => {
      if (!chosen[index]) return plane;
      const target = job.plane(planeSize(first, index), format.bytes);
      const sources = frames.map((frame) => frame.planes[index]);
      const band = (top: number, bottom: number) => work({ job, index, target, sources, props, top, bottom });
      runs.push(banded ? job.rows(target.height, band) : job.run(band(0, target.height)));
      return target;
    });
    await Promise.all(runs);
    return { planes, props };
  };
  const gpu = typeof onGpu === 'function' ? mapOnGpu(clips, chosen, format, onGpu) : onGpu;
  return deriveClip(first, { format, reads: clips }, render, gpu);
}

/** The usual first arguments of a kernel: target and stride, first source and stride, width, height, top, bottom. */
export function bandArguments(band: Band): [number, number, number, number, number, number, number, number] {
  const { target, sources, top, bottom } = band;
  return [...at(target), ...at(sources[0]), target.width, target.height, top, bottom];
}

/** The same without the height, for kernels that never look at another row. */
export function pointArguments(band: Band): [number, number, number, number, number, number, number] {
  const { target, sources, top, bottom } = band;
  return [...at(target), ...at(sources[0]), target.width, top, bottom];
}
