import { defineFilter } from '../../../engine/define-filter.ts';
import { clip, planes } from '../../../engine/params.ts';
import { exprOnPlanes } from '../expr/expr.ts';
import { resolveSamples, sampleValues } from './sample-range.ts';

export const binarize = defineFilter({
  id: 'std.Binarize',
  title: 'Make a hard mask',
  summary: 'Turns every sample into one of two values, by whether it reaches a threshold.',
  group: 'Masks and mixing',
  params: {
    clip: clip(),
    threshold: sampleValues('Threshold', 'For each plane; the middle of the range by default (128 at 8 bits).'),
    v0: sampleValues('Value below', "What samples below the threshold become; the format's lowest by default."),
    v1: sampleValues('Value above', "What the other samples become; the format's highest by default."),
    planes: planes(),
  },
  create({ clip, threshold, v0, v1, planes }) {
    const edge = resolveSamples('threshold', threshold, clip.format, 'middle');
    const below = resolveSamples('v0', v0, clip.format, 'lowest');
    const above = resolveSamples('v1', v1, clip.format, 'highest');
    return exprOnPlanes([clip], planes, (plane) => `x ${edge[plane]} < ${below[plane]} ${above[plane]} ?`);
  },
});
