import { kernels } from '#kernels/merge';
import { defineFilter } from '../../../engine/define-filter.ts';
import { at } from '../../../engine/frame.ts';
import { clip, float, list } from '../../../engine/params.ts';
import { perPlane, requireShape } from '../../checks.ts';
import { pointArguments, mapPlanes } from '../../map-planes.ts';
import { expr } from '../expr/expr.ts';

const WHOLE_WEIGHT = 2 ** 15;

export const merge = defineFilter({
  id: 'std.Merge',
  title: 'Blend two clips',
  summary: 'Mixes two clips evenly over the picture, for example to weaken the step before.',
  group: 'Masks and mixing',
  params: {
    clipa: clip(),
    clipb: clip({ label: 'Blend with', doc: 'The clip to mix in.' }),
    weight: list(float({ min: 0, max: 1, doc: 'For each plane, from 0 (all clipa) to 1 (all clipb).' }), {
      default: [0.5],
      maxLength: 3,
    }),
  },
  create({ clipa, clipb, weight }) {
    requireShape('clipb', clipb, clipa);
    const { format } = clipa;
    const clips = [clipa, clipb];
    const weights = perPlane('weight', weight, format);
    if (format.sampleType === 'float') {
      return expr({ clips, expr: weights.map((share) => (share ? `x ${1 - share} * y ${share} * +` : '')) });
    }
    const fixed = weights.map((share) => Math.round(share * WHOLE_WEIGHT));
    return mapPlanes(clips, fixed.map(Boolean), (band) =>
      kernels.merge(...pointArguments(band), ...at(band.sources[1]), fixed[band.index], format.bits),
    );
  },
});
