import type { Clip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { replaceFormat, type VideoFormat } from '../../../engine/format.ts';
import { clip, planes } from '../../../engine/params.ts';
import { UserError } from '../../../platform/errors.ts';
import { describeShape, requireShape } from '../../checks.ts';
import { expr, exprOnPlanes } from '../expr/expr.ts';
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

/** A whole difference takes one bit more. No format has 17, so floats hold those numbers. */
function fullDifference({ format }: Clip): { format: VideoFormat; zero: number } {
  if (format.sampleType === 'float') return { format, zero: 0 };
  const depth = format.bits < 16 ? { bits: format.bits + 1 } : ({ sampleType: 'float', bits: 32 } as const);
  return { format: replaceFormat(format, depth), zero: 2 ** format.bits };
}

export const makeFullDiff = defineFilter({
  id: 'std.MakeFullDiff',
  title: 'Take the whole difference',
  summary: 'Subtracts one clip from another, in a format with one bit more, so that nothing is clipped.',
  group: 'Building blocks',
  params: { clipa: clip(), clipb: clip({ label: 'Minus', doc: 'The clip to subtract.' }) },
  create({ clipa, clipb }) {
    requireShape('clipb', clipb, clipa);
    const { format, zero } = fullDifference(clipa);
    return expr({ clips: [clipa, clipb], expr: `x y - ${zero} +`, format });
  },
});

export const mergeFullDiff = defineFilter({
  id: 'std.MergeFullDiff',
  title: 'Add a whole difference back',
  summary: 'Adds what "Take the whole difference" made to a clip.',
  group: 'Building blocks',
  params: { clipa: clip(), clipb: clip({ label: 'Difference', doc: 'The difference to add.' }) },
  create({ clipa, clipb }) {
    const { format, zero } = fullDifference(clipa);
    const [wanted, given] = [{ ...clipa, format }, clipb].map(describeShape);
    if (given !== wanted) throw new UserError(`clipb must be ${wanted}, as MakeFullDiff gives, got ${given}.`);
    return expr({ clips: [clipa, clipb], expr: `x y ${zero} - +` });
  },
});
