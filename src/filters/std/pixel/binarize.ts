import type { Clip } from '../../../engine/clip.ts';
import { type Arguments, defineFilter } from '../../../engine/define-filter.ts';
import { clip, planes } from '../../../engine/params.ts';
import { exprOnPlanes } from '../expr/expr.ts';
import { asMask, resolveSamples, sampleValues } from './sample-range.ts';

const PARAMS = {
  clip: clip(),
  threshold: sampleValues('Threshold', 'For each plane; the middle of the range by default (128 at 8 bits).'),
  v0: sampleValues('Value below', "What samples below the threshold become; the format's lowest by default."),
  v1: sampleValues('Value above', "What the other samples become; the format's highest by default."),
  planes: planes(),
};

function binarized({ clip, threshold, v0, v1, planes }: Arguments<typeof PARAMS>, format = clip.format): Clip {
  const edge = resolveSamples('threshold', threshold, format, 'middle');
  const below = resolveSamples('v0', v0, format, 'lowest');
  const above = resolveSamples('v1', v1, format, 'highest');
  return exprOnPlanes([clip], planes, (plane) => `x ${edge[plane]} < ${below[plane]} ${above[plane]} ?`);
}

export const binarize = defineFilter({
  id: 'std.Binarize',
  title: 'Make a hard mask',
  summary: 'Turns every sample into one of two values, by whether it reaches a threshold.',
  group: 'Masks and mixing',
  params: PARAMS,
  create: (args) => binarized(args),
});

export const binarizeMask = defineFilter({
  id: 'std.BinarizeMask',
  title: 'Harden a mask',
  summary: 'The same as "Make a hard mask", but the colour planes of a float clip run from 0 to 1 too.',
  group: 'Building blocks',
  params: PARAMS,
  create: (args) => binarized(args, asMask(args.clip.format)),
});
