import { type Clip, createClip, MAX_SIDE } from '../../../engine/clip.ts';
import type { Advice } from '../../../engine/define-filter.ts';
import { planeSize, type Shape } from '../../../engine/format.ts';
import { type Plane, windowOf } from '../../../engine/frame.ts';
import { int, type Param } from '../../../engine/params.ts';
import type { FrameProps } from '../../../engine/props.ts';
import { UserError } from '../../../platform/errors.ts';
import { copyOnGpu } from '../../copy-plane.wgsl.ts';
import { otherFieldOrder } from '../tags/retag.ts';

export const margin = (doc: string): Param<number, number | undefined> =>
  int({ default: 0, min: 0, max: MAX_SIDE, unit: 'px', doc });

/** The properties once the rows have moved up or down. An odd number turns the top field into the bottom one. */
export const afterShift = (props: FrameProps, rows: number): FrameProps => (rows % 2 ? otherFieldOrder(props) : props);

/**
 * Checks that lengths are whole numbers of chroma samples. With `size`, the side of the resulting picture,
 * a length may instead be one that makes that side whole.
 */
export function requireWholeChroma(
  { format }: Shape,
  direction: 'subW' | 'subH',
  name: string,
  length: number,
  size = length,
): void {
  const step = 2 ** format[direction];
  if (length % step !== 0 && size % step !== 0) {
    throw new UserError(`${name} must be a multiple of ${step} for ${format.name}, got ${length}.`);
  }
}

/** Checks the margins that were cut from or added to a picture to give it `shape`. */
export function checkMargins(shape: Shape, margins: Record<'left' | 'right' | 'top' | 'bottom', number>): void {
  requireWholeChroma(shape, 'subW', 'left', margins.left);
  requireWholeChroma(shape, 'subW', 'right', margins.right, shape.width);
  requireWholeChroma(shape, 'subH', 'top', margins.top);
  requireWholeChroma(shape, 'subH', 'bottom', margins.bottom, shape.height);
}

/** The part of a picture's planes that has `shape` and starts at a luma position. */
export function windowsOf(planes: readonly Plane[], left: number, top: number, shape: Shape): Plane[] {
  return planes.map((plane, index) => {
    const corner = planeSize({ format: shape.format, width: left, height: top }, index);
    return windowOf(plane, corner.width, corner.height, planeSize(shape, index));
  });
}

export function croppedClip(clip: Clip, left: number, top: number, shape: Shape): Clip {
  if (shape.width === clip.width && shape.height === clip.height) return clip;
  return createClip(
    {
      ...clip,
      ...shape,
      props: afterShift(clip.props, top),
      shows: { left, top, width: shape.width, height: shape.height },
    },
    async (n, job) => {
      const { planes, props } = await job.frame(clip, n);
      return { planes: windowsOf(planes, left, top, shape), props: afterShift(props, top) };
    },
    {
      role: 'passive',
      inputs: [clip],
      async render(n, job) {
        const frame = await job.frame(clip, n);
        const planes = frame.planes.map((source, index) => {
          const { width: x, height: y } = planeSize({ format: shape.format, width: left, height: top }, index);
          return copyOnGpu(job, source, planeSize(shape, index), { corner: [x, y] });
        });
        return { planes, props: afterShift(frame.props, top) };
      },
    },
  );
}

export function adviseShift({ clip, top }: { readonly clip: Clip; readonly top: number }): Advice | undefined {
  const step = 2 << clip.format.subH;
  if (clip.props.fieldOrder === 'progressive' || clip.format.subH === 0 || top % step === 0) return undefined;
  return {
    message: `This swaps the colour of the two fields. Deinterlace first, or make top a multiple of ${step}.`,
    fix: { filter: 'reweave.Deinterlace' },
  };
}
