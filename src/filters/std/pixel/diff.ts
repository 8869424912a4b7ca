import type { Clip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { clip, planes } from '../../../engine/params.ts';
import { requireShape } from '../../checks.ts';
import { exprOnPlanes } from '../expr/expr.ts';
import { sampleRange } from './sample-range.ts';

/** Integer samples cannot be negative, so they store "no difference" as mid-grey. */
const noDifference = ({ format }: Clip): number => sampleRange(format, true).middle;

export const makeDiff = defineFilter({
  id: 'std.MakeDiff',
  title: 'Take the difference',
  summary: 'Subtracts one clip from another, which shows what a step removed. Mid-grey means no difference.',
  group: 'Masks and mixing',
  params: { clipa: clip(), clipb: clip({ label: 'Minus', doc: 'The clip to subtract.' }), planes: planes() },
  create({ clipa, clipb, planes }) {
    requireShape('clipb', clipb, clipa);
    return exprOnPlanes([clipa, clipb], planes, () => `x y - ${noDifference(clipa)} +`);
  },
});

export const mergeDiff = defineFilter({
  id: 'std.MergeDiff',
  title: 'Add a difference back',
  summary: 'Adds what "Take the difference" made to a clip.',
  group: 'Masks and mixing',
  params: { clipa: clip(), clipb: clip({ label: 'Difference', doc: 'The difference to add.' }), planes: planes() },
  create({ clipa, clipb, planes }) {
    requireShape('clipb', clipb, clipa);
    return exprOnPlanes([clipa, clipb], planes, () => `x y ${noDifference(clipa)} - +`);
  },
});
