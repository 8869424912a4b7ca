import { defineFilter } from '../../engine/define-filter.ts';
import { replaceFormat, type VideoFormat } from '../../engine/format.ts';
import { choice, clip, int } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { DITHERS } from '../resize/depth.ts';
import { point } from '../resize/index.ts';
import { isFullRange } from '../std/pixel/sample-range.ts';
import { CREDIT } from './credit.ts';
import { Dither, Range } from './values.ts';

const rangeParam = (label: string, doc: string) =>
  choice([Range.LIMITED, Range.FULL], { optional: true, advanced: true, label, labels: ['Limited', 'Full'], doc });

/** Whether the conversion has to round. Limited range goes up by a plain shift, and full range does not. */
function losesPrecision(from: VideoFormat, to: VideoFormat, rangeIn: number, range: number): boolean {
  if (to.sampleType === 'float') return false;
  if (from.sampleType === 'float' || range !== rangeIn || from.bits > to.bits) return true;
  return range === Range.FULL && to.bits % from.bits !== 0;
}

export const depth = defineFilter({
  id: 'vsutil.depth',
  title: 'Change the bit depth',
  summary: 'Converts to another depth or range, and dithers where that hides banding.',
  group: 'Colour',
  credit: CREDIT,
  params: {
    clip: clip(),
    bitdepth: int({
      min: 8,
      max: 32,
      label: 'Bits',
      doc: 'From 8 to 16, or 32 for floats. 10 encodes with less banding than 8.',
    }),
    sample_type: choice([0, 1], {
      optional: true,
      advanced: true,
      labels: ['Integer', 'Float'],
      doc: 'By default floats at 32 bits, and integers otherwise.',
    }),
    range: rangeParam('New range', "The result's range. By default, the input's."),
    range_in: rangeParam('Input range', "The input's range, in place of its tag."),
    dither_type: choice(DITHERS, {
      optional: true,
      advanced: true,
      label: 'Dither',
      labels: ['None', 'Ordered', 'Random', 'Error diffusion'],
      doc: 'By default error diffusion where values have to be rounded, and none otherwise.',
    }),
  },
  create({ clip, bitdepth: bits, sample_type = bits === 32 ? 1 : 0, range_in, range = range_in, dither_type }) {
    const sampleType = sample_type ? 'float' : 'integer';
    if (sample_type ? bits !== 16 && bits !== 32 : bits > 16) {
      throw new UserError(
        `bitdepth must be ${sample_type ? '16 or 32' : 'from 8 to 16'} for ${sampleType}s, got ${bits}.`,
      );
    }
    const format = replaceFormat(clip.format, { sampleType, bits });
    const from = range_in ?? (isFullRange(clip) ? Range.FULL : Range.LIMITED);
    const usual = losesPrecision(clip.format, format, from, range ?? from) ? Dither.ERROR_DIFFUSION : Dither.NONE;
    return point({ clip, format, range, range_in, dither_type: dither_type ?? usual });
  },
});
