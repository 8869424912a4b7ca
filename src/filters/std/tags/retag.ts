import { type Clip, createClip } from '../../../engine/clip.ts';
import type { ColourFamily } from '../../../engine/format.ts';
import { type FieldOrder, type FrameProps, UNSPECIFIED } from '../../../engine/props.ts';
import { passing } from '../../passing.ts';
import { RGB_MATRIX } from '../../resize/colour/space.ts';

/** In the order of VapourSynth's `_FieldBased`. */
export const FIELD_ORDERS: readonly FieldOrder[] = ['progressive', 'bff', 'tff'];
export const FIELD_ORDER_LABELS = ['Progressive', 'Interlaced, bottom field first', 'Interlaced, top field first'];

/** The same pixels with other properties. */
export function retag(clip: Clip, change: (props: FrameProps) => FrameProps): Clip {
  return createClip(
    { ...clip, props: change(clip.props) },
    ...passing([clip], async (n, job) => {
      const { planes, props } = await job.frame(clip, n);
      return { planes, props: change(props) };
    }),
  );
}

/** The properties of a whole frame, which is not one field of another. */
export function asFrame(props: FrameProps, fieldOrder: FieldOrder): FrameProps {
  const kept = Object.entries(props.extra ?? {}).filter(([name]) => name !== '_Field');
  return { ...props, fieldOrder, extra: kept.length > 0 ? Object.fromEntries(kept) : undefined };
}

/** The properties with a matrix that is possible for a colour family. */
export function asFamily(props: FrameProps, family: ColourFamily): FrameProps {
  if (family === 'rgb') return { ...props, matrix: RGB_MATRIX };
  return props.matrix === RGB_MATRIX ? { ...props, matrix: UNSPECIFIED } : props;
}

const OTHER_ORDER = { tff: 'bff', bff: 'tff', progressive: 'progressive' } as const;

export const otherFieldOrder = (props: FrameProps): FrameProps => ({
  ...props,
  fieldOrder: OTHER_ORDER[props.fieldOrder],
});
