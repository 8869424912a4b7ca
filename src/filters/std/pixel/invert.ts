import { defineFilter } from '../../../engine/define-filter.ts';
import { peakOf } from '../../../engine/format.ts';
import { clip, planes } from '../../../engine/params.ts';
import { exprOnPlanes } from '../expr/expr.ts';
import { isChroma, sampleRange } from './sample-range.ts';

export const invert = defineFilter({
  id: 'std.Invert',
  title: 'Invert',
  summary: 'Turns a negative into a positive, or a mask inside out.',
  group: 'Colour',
  params: { clip: clip(), planes: planes() },
  create: ({ clip, planes }) =>
    exprOnPlanes([clip], planes, (plane) => {
      const { lowest, highest } = sampleRange(clip.format, isChroma(clip.format, plane));
      return `${lowest + highest} x -`;
    }),
});

export const invertMask = defineFilter({
  id: 'std.InvertMask',
  title: 'Invert a mask',
  summary: 'The same as "Invert", but the colour planes of a float clip run from 0 to 1 too.',
  group: 'Building blocks',
  params: { clip: clip(), planes: planes() },
  create: ({ clip, planes }) => exprOnPlanes([clip], planes, () => `${peakOf(clip.format)} x -`),
});
