import type { Plane } from '../../engine/frame.ts';
import { alignUp } from '../../engine/heap.ts';
import { bool, choice, clip, type FormatRule, int, noEffect } from '../../engine/params.ts';

export const CREDIT = "Marc FD's aWarpSharp, as rewritten by SEt and dubhater";

const INTEGER_YUV: FormatRule = {
  words: '8 to 16-bit integer YUV or grey',
  test: ({ sampleType, family }) => sampleType === 'integer' && family !== 'rgb',
};

/** The parameters that several filters of the family have. */
export const WARP_PARAMS = {
  clip: clip({ accepts: INTEGER_YUV }),
  thresh: int({
    default: 128,
    min: 0,
    max: 255,
    label: 'Edge limit',
    doc: 'The brightest that the edge mask gets, on the 8-bit scale. Lower it for weaker sharpening.',
  }),
  blur: int({
    optional: true,
    min: 0,
    max: 100,
    label: 'Blur passes',
    doc: 'How often the edge mask is blurred: 2 for type 0 and 3 for type 1 by default. More is gentler and reaches further.',
  }),
  chroma: choice([0, 1], {
    default: 0,
    advanced: true,
    labels: ['Follows the luma', 'Follows its own edges'],
    doc: "Which mask moves the colour planes: the luma's, which keeps colour inside its lines, or their own.",
  }),
  opt: bool({ optional: true, advanced: true, noEffect: true, doc: noEffect().spec.doc }),
  cplace: choice(['mpeg1', 'mpeg2'], {
    default: 'mpeg1',
    advanced: true,
    label: 'Chroma placement',
    labels: ['Centre (MPEG-1)', 'Left (MPEG-2)'],
    doc: 'Where subsampled chroma sits, for when it follows the luma.',
  }),
};

export const BLUR_TYPE = {
  advanced: true,
  label: 'Blur type',
  labels: ['Wide (13×13)', 'Fine (5×5)'],
  doc: 'The fine blur is more even, and needs more passes to reach as far.',
} as const;

export const DEPTH = int({
  min: -128,
  max: 127,
  label: 'Strength',
  doc: "How far to warp each plane; 4 to 24 is usual, and negative values blur. Chroma defaults to half of luma's.",
});

/** The distance between the kernels' scratch rows for a plane. */
export const scratchPitch = ({ width, bytesPerSample }: Plane): number => alignUp(width * bytesPerSample + 64);
