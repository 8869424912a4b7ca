// Running a repair that is written for whole pictures on interlaced video.
import { type Clip, createClip, deriveClip } from '../../engine/clip.ts';
import { fieldOf } from '../../engine/frame.ts';
import { keptFor } from '../../engine/node.ts';
import { type FieldOrder, withProps } from '../../engine/props.ts';
import { copyPlane } from '../copy-plane.ts';
import { markAsRepaired } from './scenes.ts';

const PROGRESSIVE = { fieldOrder: 'progressive' } as const;

/** The rows that can be shared out evenly between two fields, in every plane. */
const pairedRows = ({ height, format }: Clip): number => height - (height % (2 << format.subH));

/** The top (0) or bottom (1) field of each frame, without a copy. It has the scenes of `clip`. */
export const fieldClip = (clip: Clip, parity: number): Clip =>
  keptFor(clip, ['field', parity], () => {
    const height = pairedRows(clip) / 2;
    const info = { ...clip, height, props: withProps(clip.props, PROGRESSIVE), reads: [clip] };
    const field = createClip(info, async (n, job) => {
      const { planes, props } = await job.frame(clip, n);
      const rows = (index: number) => height >> (index === 0 ? 0 : clip.format.subH);
      return {
        planes: planes.map((plane, index) => ({ ...fieldOf(plane, parity), height: rows(index) })),
        props: withProps(props, PROGRESSIVE),
      };
    });
    return markAsRepaired(field, clip);
  });

/** `repair` of the clip, or of its top fields and its bottom fields as two clips. A last row that is left over stays. */
export function byField(clip: Clip, order: FieldOrder, repair: (pictures: Clip, parity?: number) => Clip): Clip {
  if (order === 'progressive' || pairedRows(clip) === 0) return repair(clip);
  const fields = [0, 1].map((parity) => repair(fieldClip(clip, parity), parity));
  return deriveClip(clip, { reads: [clip, ...fields] }, async (n, job) => {
    const [frame, ...repaired] = await Promise.all([clip, ...fields].map((each) => job.frame(each, n)));
    const planes = job.planes(clip);
    await job.run(
      planes.flatMap((plane, index) => [
        ...(pairedRows(clip) < clip.height ? [copyPlane(plane, frame.planes[index])] : []),
        ...repaired.map((field, parity) => copyPlane(fieldOf(plane, parity), field.planes[index])),
      ]),
    );
    return { planes, props: frame.props };
  });
}
