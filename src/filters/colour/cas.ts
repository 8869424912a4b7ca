import { defineFilter } from '../../engine/define-filter.ts';
import { clip, float, INTEGER_OR_FLOAT, noEffect, planes } from '../../engine/params.ts';
import { adviseProgressive } from '../advise-deinterlace.ts';
import { filterWindows } from '../std/pixel/neighbours.ts';

/** What the neighbours' weight is divided by, at the least and the most sharpness. */
const [GENTLEST, STRONGEST] = [16, 5];

export const cas = defineFilter({
  id: 'cas.CAS',
  title: 'Sharpen faint detail (CAS)',
  summary: 'Sharpens most where there is little contrast, and least at edges that are hard already.',
  group: 'Edges and halos',
  keywords: ['contrast adaptive sharpening', 'fidelityfx'],
  credit: 'Timothy Lottes at AMD',
  params: {
    clip: clip({ accepts: INTEGER_OR_FLOAT }),
    sharpness: float({ default: 0.5, min: 0, max: 1, doc: 'Even 0 sharpens a little. Above 0.8 it brings out noise.' }),
    planes: planes({ doc: 'The planes to work on: by default luma, or all of RGB.' }),
    opt: noEffect(),
  },
  create: ({ clip, sharpness, planes = clip.format.family === 'rgb' ? undefined : [0] }) =>
    filterWindows(clip, 'Sharpen', { planes, amount: -1 / (GENTLEST + (STRONGEST - GENTLEST) * sharpness) }),
  advise: adviseProgressive,
});
