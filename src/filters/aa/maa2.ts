import type { Clip } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { bool, choice, clip, float, int, INTEGER, noEffect } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { adviseProgressive } from '../advise-deinterlace.ts';
import { joinPlanes, onColumns, splitPlanes } from '../each-plane.ts';
import { sangNom } from '../fields/sangnom.ts';
import { maskedMerge } from '../std/index.ts';
import { maaMask, overlayMask } from './masks.ts';
import { scale } from './scale.ts';

const LUMA_THRESHOLD = 7;
const CHROMA_THRESHOLD = 6;

/** Redraws every other column, and then every other row. */
export const sangNomBothWays = (plane: Clip, aa: number): Clip =>
  sangNom({ clip: onColumns(plane, (clip) => sangNom({ clip, aa })), aa });

// prettier-ignore
const PARAMS = {
  clip: clip({ accepts: INTEGER }),
  mask: int({ default: 1, min: -255, max: 1, label: 'Edge mask', doc: '1 changes edges only, and 0 the whole picture. A negative number is minus the edge threshold; up to 30 is useful.' }),
  chroma: bool({ default: false, label: 'Chroma too', doc: 'Also smooths the colour planes.' }),
  ss: float({ default: 2, min: 1, max: 8, label: 'Supersampling', doc: 'How much larger the picture is while it is worked on. More is gentler and slower; 2 to 4 is useful.' }),
  aa: int({ default: 48, min: 0, max: 128, label: 'Strength', doc: "SangNom's strength for luma, or for all of RGB." }),
  aac: int({ optional: true, min: 0, max: 128, advanced: true, doc: "SangNom's strength for chroma. By default, 8 less than aa." }),
  show: choice([0, 1, 2], { default: 0, advanced: true, label: 'Show the mask', labels: ['No', 'On the input', 'On the result'], doc: 'Tints what the mask covers.' }),
  threads: noEffect(),
};

export const maa2 = defineFilter({
  id: 'aa.MAA2',
  title: 'Smooth jagged lines (MAA2)',
  summary:
    'Redraws the edges with SangNom at a larger size. Fast and strong; made for cartoons, and hard on small text.',
  group: 'Edges and halos',
  credit: 'line0, after the MAA of AnimeIVTC',
  params: PARAMS,
  create({ clip, mask, chroma, ss, aa, aac = Math.max(aa - 8, 0), show }) {
    if (show && !mask) throw new UserError('show needs a mask, but mask is 0.');
    const supersampled = (side: number) => 4 * Math.max(1, Math.round((side * ss) / 4));
    const maskOf = (plane: Clip, usual: number) => maaMask(plane, mask < 0 ? -mask : usual);
    const planes = splitPlanes(clip);

    const smoothed = planes.map((plane, index) => {
      const isChroma = index > 0 && clip.format.family === 'yuv';
      if (show === 1 || (isChroma && !chroma)) return plane;
      const large = scale(plane, 'spline36', { width: supersampled(plane.width), height: supersampled(plane.height) });
      const redrawn = scale(sangNomBothWays(large, isChroma ? aac : aa), 'spline36', plane);
      if (!mask) return redrawn;
      return maskedMerge({
        clipa: plane,
        clipb: redrawn,
        mask: maskOf(plane, isChroma ? CHROMA_THRESHOLD : LUMA_THRESHOLD),
      });
    });
    const result = joinPlanes(clip, smoothed);
    return show ? overlayMask(result, maskOf(planes[0], LUMA_THRESHOLD)) : result;
  },
  advise: adviseProgressive,
});
