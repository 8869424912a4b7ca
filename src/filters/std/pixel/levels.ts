import { defineFilter } from '../../../engine/define-filter.ts';
import { clip, float, list, planes, selectPlanes } from '../../../engine/params.ts';
import { UserError } from '../../../platform/errors.ts';
import { perPlane } from '../../checks.ts';
import { exprOnPlanes } from '../expr/expr.ts';
import { lookUp } from './lut.ts';
import { resolveSamples, sampleValues } from './sample-range.ts';

const clamp = (value: number): number => Math.min(Math.max(value, 0), 1);

export const levels = defineFilter({
  id: 'std.Levels',
  title: 'Remap levels',
  summary:
    'Stretches one range of sample values to another, on each plane alike. For everyday corrections use Adjust colour.',
  group: 'Building blocks',
  params: {
    clip: clip(),
    min_in: sampleValues('Black in', 'This level and all below it become min_out. The lowest level by default.'),
    max_in: sampleValues('White in', 'This level and all above it become max_out. The highest level by default.'),
    gamma: list(float({ min: 0.01, max: 100, doc: 'Above 1 brightens the middle tones; 0.7 to 1.5 is usual.' }), {
      default: [1],
      maxLength: 3,
    }),
    min_out: sampleValues('Black out', 'The darkest level of the result. The lowest level by default.'),
    max_out: sampleValues('White out', 'The brightest level of the result. The highest level by default.'),
    planes: planes({
      advanced: false,
      doc: 'The planes to work on, all by default. For YUV video choose plane 0 alone, or the colours shift.',
    }),
  },
  create({ clip, planes, ...args }) {
    const { format } = clip;
    const [minIn, minOut] = (['min_in', 'min_out'] as const).map((name) =>
      resolveSamples(name, args[name], format, 'lowest'),
    );
    const [maxIn, maxOut] = (['max_in', 'max_out'] as const).map((name) =>
      resolveSamples(name, args[name], format, 'highest'),
    );
    const powers = perPlane('gamma', args.gamma, format).map((gamma) => 1 / gamma);
    const chosen = selectPlanes(format, planes);
    const flat = chosen.findIndex((isChosen, plane) => isChosen && minIn[plane] >= maxIn[plane]);
    if (flat >= 0) throw new UserError(`min_in must be below max_in (${maxIn[flat]}), got ${minIn[flat]}.`);

    if (format.sampleType === 'float') {
      return exprOnPlanes([clip], planes, (plane) => {
        const share = `x ${minIn[plane]} - ${maxIn[plane] - minIn[plane]} / 0 max 1 min`;
        return `${share} ${powers[plane]} pow ${maxOut[plane] - minOut[plane]} * ${minOut[plane]} +`;
      });
    }
    return lookUp(clip, chosen, (sample, plane) => {
      const share = clamp((sample - minIn[plane]) / (maxIn[plane] - minIn[plane]));
      return Math.round(minOut[plane] + share ** powers[plane] * (maxOut[plane] - minOut[plane]));
    });
  },
  advise({ clip, planes, min_in, max_in, min_out, max_out, gamma }) {
    const lists = [min_in, max_in, min_out, max_out, gamma];
    const isPerPlane = planes !== undefined || lists.some((values) => values && values.length > 1);
    const changes = gamma[0] !== 1 || [min_in, max_in, min_out, max_out].some(Boolean);
    if (clip.format.family !== 'yuv' || isPerPlane || !changes) return undefined;
    return {
      message: 'This changes the colour planes too, which tints the picture. Set planes to 0.',
      change: { label: 'Change the brightness only', args: { planes: [0] } },
    };
  },
});
