// For compound filters that treat each plane as a grey picture of its own.
import { type Clip, createClip } from '../engine/clip.ts';
import { planeSize, type Shape } from '../engine/format.ts';
import { windowOf } from '../engine/frame.ts';
import type { FrameProps } from '../engine/props.ts';
import { copyOnGpu } from './copy-plane.wgsl.ts';
import { setFieldBased, shufflePlanes, transpose } from './std/index.ts';

/** The planes as whole progressive pictures, so that no filter on them takes their fields apart. */
export function splitPlanes(clip: Clip): Clip[] {
  const whole = setFieldBased({ clip, value: 0 });
  return Array.from({ length: clip.format.numPlanes }, (_, planes) =>
    shufflePlanes({ clips: whole, planes, colorfamily: 'gray' }),
  );
}

/**
 * Puts grey clips together, with the tags of `source` and the pixel aspect of the first plane.
 * A plane may be larger than `shape` needs, as subsampled chroma of an odd size is after doubling.
 */
export function joinPlanes(source: Clip, planes: readonly Clip[], { format, width, height }: Shape = source): Clip {
  const shape = { format, width, height };
  const tagged = (props: FrameProps, { sar }: FrameProps): FrameProps => ({ ...props, sar });
  return createClip(
    { ...source, ...shape, props: tagged(source.props, planes[0].props), reads: [...planes, source] },
    async (n, job) => {
      const [original, ...frames] = await Promise.all([source, ...planes].map((clip) => job.frame(clip, n)));
      return {
        planes: frames.map((frame, index) => windowOf(frame.planes[0], 0, 0, planeSize(shape, index))),
        props: tagged(original.props, frames[0].props),
      };
    },
    {
      role: 'passive',
      inputs: planes,
      async render(n, job) {
        const [props, ...frames] = await Promise.all([
          job.props(source, n),
          ...planes.map((clip) => job.frame(clip, n)),
        ]);
        const fitted = frames.map(({ planes: [plane] }, index) => {
          const size = planeSize(shape, index);
          return plane.width === size.width && plane.height === size.height ? plane : copyOnGpu(job, plane, size);
        });
        return { planes: fitted, props: tagged(props, frames[0].props) };
      },
    },
  );
}

/** Applies a filter that works on rows to the columns. */
export const onColumns = (clip: Clip, filter: (clip: Clip) => Clip): Clip =>
  transpose({ clip: filter(transpose({ clip })) });
