import { kernels } from '#kernels/fillborders';
import { defineFilter } from '../../engine/define-filter.ts';
import { at } from '../../engine/frame.ts';
import { choice, clip, int, INTEGER_OR_FLOAT, selectPlanes } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { copyPlane } from '../copy-plane.ts';
import { type Band, mapPlanes } from '../map-planes.ts';

/** In the order of the kernel's enum. */
const MODES = ['repeat', 'mirror', 'fillmargins', 'fixborders'] as const;

const border = (doc: string) => int({ default: 0, min: 0, unit: 'px', doc });

export const fillBorders = defineFilter({
  id: 'fb.FillBorders',
  title: 'Fill borders',
  summary: 'Covers dirty edges with nearby pixels and keeps the frame size.',
  group: 'Borders and size',
  keywords: ['dirty lines', 'edge fixer'],
  credit: "dubhater, after Tom Barry's FillMargins",
  params: {
    clip: clip({ accepts: INTEGER_OR_FLOAT }),
    left: border('Columns to fill on the left.'),
    right: border('Columns to fill on the right.'),
    top: border('Rows to fill at the top.'),
    bottom: border('Rows to fill at the bottom.'),
    mode: choice(MODES, {
      default: 'repeat',
      labels: ['Repeat the last good line', 'Mirror the picture', 'Repeat and soften', 'Follow slanted lines'],
      doc: 'How to invent the pixels. fixborders hides one or two bad lines best.',
    }),
    interlaced: choice([0, 1, -1], {
      default: 0,
      labels: ['No', 'Yes', 'As each frame is tagged'],
      doc: 'Fills each row from its own field.',
    }),
  },
  create({ clip, left, right, top, bottom, mode, interlaced }) {
    const { format, width, height } = clip;
    if (left + right >= width)
      throw new UserError(`left and right must add up to less than ${width}, got ${left + right}.`);
    if (top + bottom >= height)
      throw new UserError(`top and bottom must add up to less than ${height}, got ${top + bottom}.`);
    if (left + right + top + bottom === 0) return clip;

    function fill({ job, index, target, sources, props }: Band) {
      const [subW, subH] = index === 0 ? [0, 0] : [format.subW, format.subH];
      const [above, below] = [top >> subH, bottom >> subH];
      const isInterlaced = interlaced === -1 ? props.fieldOrder !== 'progressive' : interlaced === 1;
      // With a single good row, one field has nothing of its own to be filled from.
      const fields = isInterlaced && target.height - above - below > 1 ? 2 : 1;
      const scratch = job.scratch(12 * (Math.max(target.width, target.height) + 16));
      const region = [target.width, target.height, left >> subW, right >> subW, above, below] as const;
      return [
        copyPlane(target, sources[0]),
        kernels.fillBorders(...at(target), ...region, MODES.indexOf(mode), fields, scratch, format.bytes),
      ];
    }
    return mapPlanes([clip], selectPlanes(format, undefined), fill, { banded: false });
  },
  advise({ clip, top, bottom, interlaced }) {
    if (clip.props.fieldOrder === 'progressive' || interlaced !== 0 || top + bottom === 0) return undefined;
    return { message: 'This video is interlaced, so the filled rows will flicker. Turn "interlaced" on.' };
  },
});
