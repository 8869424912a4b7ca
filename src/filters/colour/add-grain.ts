import { kernels } from '#kernels/grade';
import { type Clip, createClip, deriveClip } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { formatNamed, planeSize, replaceFormat } from '../../engine/format.ts';
import { at, windowOf } from '../../engine/frame.ts';
import { clip, float } from '../../engine/params.ts';
import { DEFAULT_PROPS } from '../../engine/props.ts';
import { withSameFields } from '../repair/repair.ts';
import { codingOf, rangeOf } from '../resize/coding.ts';
import { spline36 } from '../resize/index.ts';
import { exprOnPlanes } from '../std/expr/expr.ts';

/** Grain fades away over this share of the range at black and at white, so borders stay black and nothing clips. */
const FADE = 0.2;
const LUMA_STEPS = 219;
/** Between its samples, enlarged noise is weaker. */
const KEPT_BY_ENLARGING = 0.88;

/** Noise with a deviation of about 1, laid out like `clip`. All planes have the same. */
function grainFor(clip: Clip, size: number): Clip {
  const [width, height] = [clip.width, clip.height].map((side) => Math.ceil(side / size));
  const info = { format: formatNamed('GRAYS'), width, height, timeline: clip.timeline, props: DEFAULT_PROPS };
  const fine = createClip(info, async (n, job) => {
    const planes = job.planes(info);
    await job.rows(height, (top, bottom) => kernels.grain(...at(planes[0]), width, top, bottom, n));
    return { planes };
  });
  const grain = spline36({ clip: fine, width: clip.width, height: clip.height });
  const format = replaceFormat(clip.format, { sampleType: 'float', bits: 32 });
  return deriveClip(grain, { format }, async (n, job) => {
    const [plane] = (await job.frame(grain, n)).planes;
    return {
      planes: Array.from({ length: format.numPlanes }, (_, index) => windowOf(plane, 0, 0, planeSize(clip, index))),
    };
  });
}

export const addGrain = defineFilter({
  id: 'reweave.AddGrain',
  title: 'Add grain',
  summary: 'Gives a picture that looks like plastic its texture back, and hides banding. The file gets larger.',
  group: 'Noise',
  keywords: ['film grain', 'add noise', 'regrain', 'grainfactory', 'texture'],
  params: {
    clip: clip(),
    strength: float({
      default: 3,
      min: 0,
      max: 12,
      label: 'Less or more',
      doc: 'The deviation in the middle tones, in 8-bit steps. 2 to 5 looks like film.',
    }),
    size: float({
      default: 1.5,
      min: 1,
      max: 4,
      unit: 'px',
      doc: 'How coarse the grain is. Coarse grain survives encoding better.',
    }),
  },
  create({ clip, strength, size }) {
    if (strength === 0) return clip;
    const { format, props } = clip;
    const { zero, scale } = codingOf(format, rangeOf(format, props.range), 'luma');
    const weight = `x ${zero} - ${zero + scale} x - min ${FADE * scale} / 0 max 1 min`;
    const formula = `${weight} y * ${(strength * scale) / LUMA_STEPS / (size > 1 ? KEPT_BY_ENLARGING : 1)} * x +`;
    const planes = format.family === 'yuv' ? [0] : undefined;
    return withSameFields(
      exprOnPlanes([clip, grainFor(clip, size)], planes, () => formula),
      clip,
    );
  },
});
