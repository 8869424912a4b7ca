import { MAX_SIDE } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { clip, int } from '../../../engine/params.ts';
import { UserError } from '../../../platform/errors.ts';
import { adviseShift, croppedClip, margin, requireWholeChroma } from './margins.ts';

const side = (doc: string) => int({ min: 1, max: MAX_SIDE, unit: 'px', doc });

export const cropAbs = defineFilter({
  id: 'std.CropAbs',
  title: 'Crop to a size',
  summary: 'Keeps a rectangle of a given size.',
  group: 'Borders and size',
  params: {
    clip: clip(),
    width: side('The width to keep.'),
    height: side('The height to keep.'),
    left: margin('The first column to keep.'),
    top: margin('The first row to keep.'),
    x: int({ optional: true, min: 0, max: MAX_SIDE, advanced: true, doc: 'An older name for left.' }),
    y: int({ optional: true, min: 0, max: MAX_SIDE, advanced: true, doc: 'An older name for top.' }),
  },
  create({ clip, width, height, x, y, ...corner }) {
    if ((x && corner.left) || (y && corner.top)) throw new UserError('give left and top, or x and y, not both.');
    const [left, top] = [x || corner.left, y || corner.top];
    if (left + width > clip.width) {
      throw new UserError(`left and width must add up to at most ${clip.width}, got ${left + width}.`);
    }
    if (top + height > clip.height) {
      throw new UserError(`top and height must add up to at most ${clip.height}, got ${top + height}.`);
    }
    requireWholeChroma(clip, 'subW', 'left', left);
    requireWholeChroma(clip, 'subH', 'top', top);
    if (left + width < clip.width) requireWholeChroma(clip, 'subW', 'width', width);
    if (top + height < clip.height) requireWholeChroma(clip, 'subH', 'height', height);
    return croppedClip(clip, left, top, { format: clip.format, width, height });
  },
  advise: (args) => adviseShift({ ...args, top: args.y || args.top }),
});
