import { kernels } from '#kernels/warp';
import { defineFilter } from '../../engine/define-filter.ts';
import { choice, planes, selectPlanes } from '../../engine/params.ts';
import { type Band, bandArguments, mapPlanes } from '../map-planes.ts';
import { BLUR_TYPE, CREDIT, scratchPitch, WARP_PARAMS } from './params.ts';

/** The rows that the wide blur reads beyond a band, and one to work in. */
const EXTRA_ROWS = 13;

const { clip, blur, opt } = WARP_PARAMS;

export const aBlur = defineFilter({
  id: 'warp.ABlur',
  title: 'Blur a mask for a warp',
  summary: 'Spreads an edge mask, so that a warp pulls from further away and more gently.',
  group: 'Masks and mixing',
  credit: CREDIT,
  params: { clip, blur, type: choice([0, 1], { default: 1, ...BLUR_TYPE }), planes: planes(), opt },
  create({ clip, type, blur = type === 0 ? 2 : 3, planes }) {
    function blurOnce(band: Band) {
      const pitch = scratchPitch(band.target);
      const scratch = band.job.scratch((band.bottom - band.top + EXTRA_ROWS) * pitch);
      return kernels.blur(...bandArguments(band), scratch, pitch, type === 0, clip.format.bytes);
    }
    const chosen = selectPlanes(clip.format, planes);
    let blurred = clip;
    for (let pass = 0; pass < blur; pass++) {
      // Chroma gets half the passes.
      const due = chosen.map((isChosen, plane) => isChosen && (plane === 0 || pass < blur / 2));
      blurred = mapPlanes([blurred], due, blurOnce);
    }
    return blurred;
  },
});
