import { defineFilter } from '../../../engine/define-filter.ts';
import { clip, planes } from '../../../engine/params.ts';
import { UserError } from '../../../platform/errors.ts';
import { exprOnPlanes } from '../expr/expr.ts';
import { resolveSamples, sampleValues } from './sample-range.ts';

export const limiter = defineFilter({
  id: 'std.Limiter',
  title: 'Clip illegal levels',
  summary: 'Keeps every sample between a lowest and a highest value.',
  group: 'Colour',
  params: {
    clip: clip(),
    min: sampleValues('Lowest', "For each plane; the format's lowest by default. Broadcast video uses 16 at 8 bits."),
    max: sampleValues(
      'Highest',
      "For each plane; the format's highest by default. Broadcast video uses 235, 240 at 8 bits.",
    ),
    planes: planes(),
  },
  create({ clip, min, max, planes }) {
    const low = resolveSamples('min', min, clip.format, 'lowest');
    const high = resolveSamples('max', max, clip.format, 'highest');
    return exprOnPlanes([clip], planes, (plane) => {
      if (low[plane] > high[plane]) throw new UserError(`min must be at most max (${high[plane]}), got ${low[plane]}.`);
      return `x ${low[plane]} max ${high[plane]} min`;
    });
  },
});
