import { defineFilter } from '../../engine/define-filter.ts';
import { choice, list, planes } from '../../engine/params.ts';
import { adviseProgressive } from '../advise-deinterlace.ts';
import { aBlur } from './ablur.ts';
import { aSobel } from './asobel.ts';
import { aWarp } from './awarp.ts';
import { BLUR_TYPE, CREDIT, DEPTH, WARP_PARAMS } from './params.ts';

const { clip, thresh, blur, chroma, opt, cplace } = WARP_PARAMS;

export const aWarpSharp2 = defineFilter({
  id: 'warp.AWarpSharp2',
  title: 'Sharpen and thin lines',
  summary: 'Sharpens by pulling pixels towards edges, which adds no halos and tucks bleeding colour back in.',
  group: 'Edges and halos',
  keywords: ['anime', 'cartoon', 'line thinning'],
  credit: CREDIT,
  params: {
    clip,
    thresh,
    blur,
    type: choice([0, 1], { default: 0, ...BLUR_TYPE }),
    depth: list(DEPTH, { default: [16], maxLength: 3 }),
    chroma,
    planes: planes(),
    opt,
    cplace,
  },
  create({ clip, thresh, blur, type, depth, chroma, planes, cplace }) {
    const maskPlanes = chroma === 0 ? [0] : planes;
    const edges = aSobel({ clip, thresh, planes: maskPlanes });
    const mask = aBlur({ clip: edges, blur, type, planes: maskPlanes });
    return aWarp({ clip, mask, depth, chroma, planes, cplace });
  },
  advise: adviseProgressive,
});
