import { defineFilter } from '../../../engine/define-filter.ts';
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
