import { kernels } from '#kernels/warp';
import { defineFilter } from '../../engine/define-filter.ts';
import { planes, selectPlanes } from '../../engine/params.ts';
import { bandArguments, mapPlanes } from '../map-planes.ts';
import { CREDIT, WARP_PARAMS } from './params.ts';

const { clip, thresh, opt } = WARP_PARAMS;

export const aSobel = defineFilter({
  id: 'warp.ASobel',
  title: 'Find edges for a warp',
  summary: 'Makes the edge mask that "Warp along a mask" follows.',
  group: 'Masks and mixing',
  credit: CREDIT,
  params: { clip, thresh, planes: planes(), opt },
  create({ clip, thresh, planes }) {
    const { bits, bytes } = clip.format;
    return mapPlanes([clip], selectPlanes(clip.format, planes), (band) =>
      kernels.sobel(...bandArguments(band), thresh << (bits - 8), bytes),
    );
  },
});
