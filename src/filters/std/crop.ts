import { deriveClip } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { planeSize } from '../../engine/format.ts';
import { windowOf } from '../../engine/frame.ts';
import { clip, int } from '../../engine/params.ts';
import type { FrameProps } from '../../engine/props.ts';
import { UserError } from '../../platform/errors.ts';

const margin = (doc: string) => int({ default: 0, min: 0, unit: 'px', doc });

const OTHER_ORDER = { tff: 'bff', bff: 'tff', progressive: 'progressive' } as const;

export const crop = defineFilter({
  id: 'std.Crop',
  aliases: ['std.CropRel'],
  title: 'Crop',
  summary: 'Cuts away black bars or dirty edges.',
  group: 'Borders and size',
  params: {
    clip: clip(),
    left: margin('Columns to remove on the left.'),
    right: margin('Columns to remove on the right.'),
    top: margin('Rows to remove at the top.'),
    bottom: margin('Rows to remove at the bottom.'),
  },
  create({ clip, ...margins }) {
    const { format } = clip;
    const { left, right, top, bottom } = margins;
    for (const [side, amount] of Object.entries(margins)) {
      const step = 2 ** (side === 'left' || side === 'right' ? format.subW : format.subH);
      if (amount % step !== 0) {
        throw new UserError(`${side} must be a multiple of ${step} for ${format.name}, got ${amount}.`);
      }
    }
    const shape = { format, width: clip.width - left - right, height: clip.height - top - bottom };
    if (shape.width < 1)
      throw new UserError(`left and right must add up to less than ${clip.width}, got ${left + right}.`);
    if (shape.height < 1)
      throw new UserError(`top and bottom must add up to less than ${clip.height}, got ${top + bottom}.`);
    if (left + right + top + bottom === 0) return clip;

    // Removing an odd number of rows turns the top field into the bottom one.
    const moved = (props: FrameProps) => (top % 2 ? { ...props, fieldOrder: OTHER_ORDER[props.fieldOrder] } : props);
    return deriveClip({ ...clip, props: moved(clip.props) }, shape, async (n, job) => {
      const frame = await job.frame(clip, n);
      const planes = frame.planes.map((plane, index) => {
        const corner = planeSize({ format, width: left, height: top }, index);
        return windowOf(plane, corner.width, corner.height, planeSize(shape, index));
      });
      return { planes, props: moved(frame.props) };
    });
  },
  advise({ clip, top }) {
    const step = 2 << clip.format.subH;
    if (clip.props.fieldOrder === 'progressive' || clip.format.subH === 0 || top % step === 0) return undefined;
    return {
      message: `This swaps the colour of the two fields. Deinterlace first, or make top a multiple of ${step}.`,
      fix: { filter: 'bwdif.Bwdif' },
    };
  },
});
