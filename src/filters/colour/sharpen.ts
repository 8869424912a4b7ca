import type { Clip } from '../../engine/clip.ts';
import { type Arguments, defineFilter } from '../../engine/define-filter.ts';
import { peakOf } from '../../engine/format.ts';
import { choice, clip, float, INTEGER_OR_FLOAT } from '../../engine/params.ts';
import { orderOf, withSameFields } from '../repair/repair.ts';
import { exprOnPlanes } from '../std/expr/expr.ts';
import { convolution } from '../std/pixel/convolution.ts';
import { maximum, minimum } from '../std/pixel/neighbours.ts';

const BLURS = { fine: [1, 2, 1], broad: [1, 6, 15, 20, 15, 6, 1] };
const BESIDE = [0, 0, 0, 1, 1, 0, 0, 0];
/** In 8-bit steps: detail this faint is half taken for noise, and an edge may pass its neighbours by this much. */
const [NOISE, OVERSHOOT] = [1.5, 2];
const GAIN = 1.5;

const PARAMS = {
  clip: clip({ accepts: INTEGER_OR_FLOAT }),
  amount: float({
    default: 1,
    min: 0,
    max: 3,
    label: 'Less or more',
    doc: 'No setting draws halos. Remove noise first.',
  }),
  detail: choice(['fine', 'broad'], {
    default: 'fine',
    label: 'For',
    labels: ['Fine detail', 'Soft edges, as on tape'],
    doc: 'A soft picture has no fine detail to bring out, but its edges can be made steeper.',
  }),
};

/** An unsharp mask, held between each pixel's neighbours. Interlaced video is sharpened along its rows only. */
export function sharpened({ clip, amount, detail }: Arguments<typeof PARAMS>, alongRows: boolean): Clip {
  if (amount === 0) return clip;
  const planes = clip.format.family === 'yuv' ? [0] : undefined;
  const blurred = convolution({ clip, planes, matrix: BLURS[detail], mode: alongRows ? 'h' : 'hv' });
  const limits = [minimum, maximum].map((extreme) =>
    extreme({ clip, planes, ...(alongRows && { coordinates: BESIDE }) }),
  );
  const step = peakOf(clip.format) / 255;
  const signal = `x y - dup dup * dup ${(NOISE * step) ** 2} + / *`;
  const held = `z ${OVERSHOOT * step} - max a ${OVERSHOOT * step} + min`;
  return exprOnPlanes([clip, blurred, ...limits], planes, () => `${signal} ${GAIN * amount} * x + ${held}`);
}

export const sharpen = defineFilter({
  id: 'reweave.Sharpen',
  title: 'Sharpen',
  summary: 'Makes edges and detail crisper, without bright outlines.',
  group: 'Edges and halos',
  keywords: ['soft', 'blurry', 'unsharp mask', 'cas', 'lsfmod', 'crisp', 'vhs'],
  params: PARAMS,
  create: (args) => sharpened(args, args.clip.props.fieldOrder !== 'progressive'),
  analyse: async (args, context) =>
    withSameFields(sharpened(args, (await orderOf(args.clip, context)) !== 'progressive'), args.clip),
});
