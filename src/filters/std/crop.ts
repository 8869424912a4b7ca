import { defineFilter } from '../../engine/define-filter.ts';
import { clip } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { adviseShift, checkMargins, croppedClip, margin } from './layout/margins.ts';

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
    const { left, right, top, bottom } = margins;
    const shape = { format: clip.format, width: clip.width - left - right, height: clip.height - top - bottom };
    checkMargins(shape, margins);
    if (shape.width < 1) {
      throw new UserError(`left and right must add up to less than ${clip.width}, got ${left + right}.`);
    }
    if (shape.height < 1) {
      throw new UserError(`top and bottom must add up to less than ${clip.height}, got ${top + bottom}.`);
    }
    return croppedClip(clip, left, top, shape);
  },
  advise: adviseShift,
});
