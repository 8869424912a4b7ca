import { createClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { clip } from '../../../engine/params.ts';
import { copyPlane } from '../../copy-plane.ts';
import { fillPlane } from '../../fill-plane.ts';
import { checkColour, colourParam, samplesFor } from './colour-param.ts';
import { adviseShift, afterShift, checkMargins, margin, windowsOf } from './margins.ts';

export const addBorders = defineFilter({
  id: 'std.AddBorders',
  title: 'Add borders',
  summary: 'Pads the picture with black or another colour.',
  group: 'Borders and size',
  keywords: ['pad', 'padding'],
  params: {
    clip: clip(),
    left: margin('Columns to add on the left.'),
    right: margin('Columns to add on the right.'),
    top: margin('Rows to add at the top.'),
    bottom: margin('Rows to add at the bottom.'),
    color: colourParam,
  },
  create({ clip, color, ...margins }) {
    const { format } = clip;
    const { left, right, top, bottom } = margins;
    const shape = { format, width: clip.width + left + right, height: clip.height + top + bottom };
    checkMargins(shape, margins);
    checkColour(color, format);
    if (left + right + top + bottom === 0) return clip;
    const shows = { left: -left, top: -top, width: shape.width, height: shape.height };
    return createClip(
      { ...clip, ...shape, props: afterShift(clip.props, top), reads: [clip], shows },
      async (n, job) => {
        const frame = await job.frame(clip, n);
        const planes = job.planes(shape);
        const samples = samplesFor(color, format, frame.props);
        await job.run(
          windowsOf(planes, left, top, clip).flatMap((inner, index) => [
            fillPlane(planes[index], format, samples[index]),
            copyPlane(inner, frame.planes[index]),
          ]),
        );
        return { planes, props: afterShift(frame.props, top) };
      },
    );
  },
  advise: adviseShift,
});
