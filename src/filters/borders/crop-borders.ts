import type { Clip } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { choice, clip, int } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { orderOf } from '../repair/repair.ts';
import { unrepaired } from '../repair/scenes.ts';
import { crop } from '../std/crop.ts';
import { addBorders } from '../std/layout/add-borders.ts';
import { eachSide, type Margins, roundedUp } from './crop-rules.ts';
import { bordersIn, marginsOf, sampleEdges } from './measure.ts';

function without(clip: Clip, margins: Margins, mode: 'crop' | 'mask'): Clip {
  const { left, right, top, bottom } = margins;
  if (left + right >= clip.width || top + bottom >= clip.height) return clip;
  const cropped = crop({ clip, ...margins });
  return mode === 'crop' ? cropped : addBorders({ clip: cropped, ...margins });
}

export const cropBorders = defineFilter({
  id: 'reweave.CropBorders',
  title: 'Remove borders',
  summary:
    'Finds black bars, and the torn rows at the bottom of a tape, and cuts or covers them. Nothing is stretched.',
  group: 'Borders and size',
  keywords: [
    'autocrop',
    'head switching',
    'letterbox',
    'pillarbox',
    'overscan',
    'black bars',
    'black borders',
    'mask edges',
    'vhs',
  ],
  credit: 'Reweave',
  params: {
    clip: clip(),
    mode: choice(['crop', 'mask'], {
      default: 'crop',
      label: 'Method',
      labels: ['Crop them off', 'Cover them with black'],
      doc: 'Covering keeps the size of the frame, which a DVD needs.',
    }),
    extra: int({
      default: 0,
      min: -16,
      max: 16,
      unit: 'px',
      label: 'Less or more',
      doc: 'Is added on each side that has a border. The borders are measured anew for each video.',
    }),
  },
  create() {
    throw new UserError('it must look at the pictures first, so it works only in a step or a script.');
  },
  async analyse({ clip, mode, extra }, context) {
    const borders = bordersIn(await sampleEdges(unrepaired(clip), context));
    const found = borders && marginsOf(borders, clip);
    if (!found || !Object.values(found).some(Boolean)) return clip;
    // A capture may be interlaced whatever its flag says, and one that is flagged keeps its flag.
    const isFlagged = clip.props.fieldOrder !== 'progressive' || found.top + found.bottom === 0;
    const props = isFlagged ? clip.props : { ...clip.props, fieldOrder: await orderOf(clip, context) };
    const wanted = eachSide((side) => found[side] && Math.max(0, found[side] + extra));
    // Most exports are 4:2:0, so the size must suit that too.
    const format = { ...clip.format, subW: Math.max(clip.format.subW, 1), subH: Math.max(clip.format.subH, 1) };
    return without(clip, roundedUp(wanted, { format, props }), mode);
  },
});
