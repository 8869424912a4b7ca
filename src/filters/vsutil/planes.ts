import { defineFilter } from '../../engine/define-filter.ts';
import type { ColourFamily } from '../../engine/format.ts';
import { clip, type FormatRule, int, list, type Param } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { familyParam, shufflePlanes } from '../std/layout/shuffle-planes.ts';
import { CREDIT } from './credit.ts';

const HAS_LUMA: FormatRule = { words: 'YUV or grey', test: ({ family }) => family !== 'rgb' };
const GREY: FormatRule = { words: 'grey', test: ({ family }) => family === 'gray' };

export const plane = defineFilter({
  id: 'vsutil.plane',
  title: 'Take one plane',
  summary: 'Gives one plane of a clip as a grey clip.',
  group: 'Building blocks',
  credit: CREDIT,
  params: {
    clip: clip(),
    planeno: int({ min: 0, max: 2, label: 'Plane', doc: 'Y, U and V, or R, G and B, are 0, 1 and 2.' }),
  },
  create({ clip, planeno }) {
    if (clip.format.numPlanes > 1) return shufflePlanes({ clips: clip, planes: planeno, colorfamily: 'gray' });
    if (planeno > 0) throw new UserError(`planeno must be 0 for ${clip.format.name}, got ${planeno}.`);
    return clip;
  },
});

export const get_y = defineFilter({
  id: 'vsutil.get_y',
  title: 'Take the luma',
  summary: 'Drops the colour planes, which leaves a grey clip to make masks from.',
  group: 'Building blocks',
  credit: CREDIT,
  params: { clip: clip({ accepts: HAS_LUMA }) },
  create: ({ clip }) => plane({ clip, planeno: 0 }),
});

const family: Param<ColourFamily, ColourFamily | undefined> = {
  parse: familyParam.parse,
  spec: { ...familyParam.spec, default: 'yuv' },
};

export const join = defineFilter({
  id: 'vsutil.join',
  title: 'Join planes',
  summary: 'Builds a picture from grey clips, one for each plane.',
  group: 'Building blocks',
  credit: CREDIT,
  params: {
    planes: list(clip({ accepts: GREY, doc: 'A grey clip for each plane, in order.' }), { maxLength: 3 }),
    family,
  },
  create({ planes, family }) {
    const count = family === 'gray' ? 1 : 3;
    if (planes.length !== count) throw new UserError(`planes must have ${count} for ${family}, got ${planes.length}.`);
    return count === 1 ? planes[0] : shufflePlanes({ clips: planes, planes: [0, 0, 0], colorfamily: family });
  },
});
