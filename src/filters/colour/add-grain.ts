import { kernels } from '#kernels/grade';
import { type Clip, createClip, deriveClip } from '../../engine/clip.ts';
import { type Arguments, defineFilter } from '../../engine/define-filter.ts';
import { formatNamed, planeSize, replaceFormat } from '../../engine/format.ts';
import { at, windowOf } from '../../engine/frame.ts';
import { upstreamOf } from '../../engine/node.ts';
import { bool, clip, float, int, noEffect } from '../../engine/params.ts';
import { DEFAULT_PROPS } from '../../engine/props.ts';
import { withSameFields } from '../repair/repair.ts';
import { codingOf, rangeOf } from '../resize/coding.ts';
import { spline36 } from '../resize/index.ts';
import { exprOnPlanes } from '../std/expr/expr.ts';
import { isChroma } from '../std/pixel/sample-range.ts';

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

const variance = { min: 0, max: 10000 } as const;
const correlation = (doc: string) => float({ default: 0, min: 0, max: 1, advanced: true, doc });

const NOISE_PARAMS = {
  clip: clip(),
  var: float({
    default: 1,
    ...variance,
    label: 'Strength',
    doc: 'The variance in luma or RGB, in 8-bit steps squared.',
  }),
  uvar: float({ default: 0, ...variance, label: 'In colour', doc: 'The same for the chroma of YUV.' }),
  hcorr: correlation('Draws the noise out sideways, which also weakens it.'),
  vcorr: correlation('Draws it out downwards.'),
  seed: int({ default: -1, advanced: true, doc: 'Picks the pattern. Below 0, it is unlike that of any earlier step.' }),
  constant: bool({ default: false, doc: 'Gives every frame the same pattern.' }),
  opt: noEffect(),
};

const noises = new WeakSet<object>();
/** Large odd numbers, which keep the frames of different seeds and planes apart. */
const [SEED_STEP, PLANE_STEP] = [0x9e3779b1, 0x85ebca6b];

/** Noise for the chosen planes, with a deviation of 1 before it is drawn out. */
function noiseFor(
  { clip, hcorr, vcorr, seed, constant }: Arguments<typeof NOISE_PARAMS>,
  chosen: readonly number[],
): Clip {
  const shape = { ...clip, format: replaceFormat(clip.format, { sampleType: 'float', bits: 32 }) };
  const pattern = seed >= 0 ? seed : -1 - upstreamOf(clip).filter((node) => noises.has(node)).length;
  const noise = createClip(shape, async (n, job) => {
    const planes = job.planes(shape);
    const filling = chosen.map((index) => {
      const { width, height } = planes[index];
      const key = (Math.imul(pattern, SEED_STEP) + Math.imul(index, PLANE_STEP) + n) | 0;
      const streaks = hcorr + vcorr > 0 ? [kernels.streak(...at(planes[index]), width, height, hcorr, vcorr)] : [];
      return job.run([kernels.grain(...at(planes[index]), width, 0, height, key), ...streaks]);
    });
    await Promise.all(filling);
    return { planes };
  });
  noises.add(noise);
  return constant ? deriveClip(noise, {}, (_, job) => job.frame(noise, 0)) : noise;
}

export const addNoise = defineFilter({
  id: 'grain.Add',
  title: 'Add even noise',
  summary: 'Adds noise of one strength from black to white, as AddGrainC does. "Add grain" looks more like film.',
  group: 'Building blocks',
  credit: 'Tom Barry',
  params: NOISE_PARAMS,
  create(args) {
    const { format } = args.clip;
    const step =
      format.sampleType === 'integer' ? 2 ** (format.bits - 8) : 1 / (format.family === 'rgb' ? 255 : LUMA_STEPS);
    const deviationOf = (plane: number) => step * Math.sqrt(isChroma(format, plane) ? args.uvar : args.var);
    const chosen = [0, 1, 2].filter((plane) => plane < format.numPlanes && deviationOf(plane) > 0);
    return exprOnPlanes([args.clip, noiseFor(args, chosen)], chosen, (plane) => `y ${deviationOf(plane)} * x +`);
  },
});
