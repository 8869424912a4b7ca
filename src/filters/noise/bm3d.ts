import type { Clip } from '../../engine/clip.ts';
import { type Arguments, defineFilter } from '../../engine/define-filter.ts';
import { choice, clip, float, int, INTEGER_OR_FLOAT, list } from '../../engine/params.ts';
import { UNSPECIFIED } from '../../engine/props.ts';
import { UserError } from '../../platform/errors.ts';
import { adviseDeinterlace } from '../advise-deinterlace.ts';
import { requireShape } from '../checks.ts';
import { bm3dClip, OPPONENT_CODE } from './bm3d-clip.ts';

/** Block size, block step, group size and search range, for each pass. */
const PROFILES = {
  fast: { basic: [8, 8, 8, 9], final: [8, 7, 8, 9] },
  lc: { basic: [8, 6, 16, 9], final: [8, 5, 16, 9] },
  np: { basic: [8, 4, 16, 16], final: [8, 3, 32, 16] },
  high: { basic: [8, 3, 16, 16], final: [8, 2, 32, 16] },
  vn: { basic: [8, 4, 32, 16], final: [11, 6, 32, 16] },
};

/** The default `th_mse` is a base, plus so much for each unit of sigma. */
const USUAL_MSE = { basic: [400, 80], final: [200, 10] };
const VERY_NOISY_MSE = { basic: [1000, 150], final: [400, 40] };

const MAX_SIGMA = 255;
const CREDIT =
  "Kostadin Dabov, Alessandro Foi, Vladimir Katkovnik and Karen Egiazarian; the profiles follow mawen1250's plugin";

const profile = choice(Object.keys(PROFILES) as (keyof typeof PROFILES)[], {
  default: 'fast',
  advanced: true,
  label: 'Effort',
  labels: ['Fast', 'Light', 'Normal', 'High', 'For very heavy noise'],
  doc: 'Slower profiles compare more blocks, and keep more detail.',
});

const tuning = (min: number, max: number, doc: string) =>
  int({ optional: true, advanced: true, min, max, doc: `${doc} By default the profile says.` });

const SHARED_PARAMS = {
  profile,
  sigma: list(
    float({
      min: 0,
      max: MAX_SIGMA,
      label: 'Strength',
      doc: "The noise's standard deviation in 8-bit RGB, for luma and each chroma plane. From 2 to 15 is useful; 0 skips a plane.",
    }),
    { default: [10], maxLength: 3 },
  ),
  block_size: tuning(1, 16, "A block's side. Larger suits heavier noise."),
  block_step: tuning(1, 16, 'The distance between blocks, up to block_size. Smaller is better and slower.'),
  group_size: tuning(1, 64, 'The most blocks that are filtered together.'),
  bm_range: tuning(1, 64, 'How far to look for similar blocks.'),
  bm_step: int({
    default: 1,
    advanced: true,
    min: 1,
    max: 64,
    doc: 'The distance between the places searched, up to bm_range.',
  }),
  th_mse: float({
    optional: true,
    advanced: true,
    min: 0,
    max: MAX_SIGMA ** 2,
    doc: 'The mean squared difference up to which blocks count as similar. By default it grows with sigma.',
  }),
  matrix: choice([UNSPECIFIED, 1, 4, 5, 6, 7, 8, 9, 10, OPPONENT_CODE], {
    default: UNSPECIFIED,
    advanced: true,
    labels: ['From the file', '709', 'fcc', '470bg', '170m', '240m', 'ycgco', '2020ncl', '2020cl', 'opponent'],
    doc: "The YUV matrix, which says how much of RGB's noise each plane has.",
  }),
};

function runPass(
  pass: 'basic' | 'final',
  input: Clip,
  ref: Clip,
  args: Arguments<typeof SHARED_PARAMS>,
  threshold?: number,
): Clip {
  requireShape('ref', ref, input);
  const usual = PROFILES[args.profile][pass];
  const [base, slope] = (args.profile === 'vn' ? VERY_NOISY_MSE : USUAL_MSE)[pass];
  const {
    sigma,
    matrix,
    block_size: size = usual[0],
    group_size: capacity = usual[2],
    bm_range: range = usual[3],
    bm_step: step,
  } = args;
  const { block_step: spacing = Math.min(usual[1], size), th_mse: mse = base + slope * sigma[0] } = args;
  if (spacing > size) throw new UserError(`block_step must be from 1 to block_size (${size}), got ${spacing}.`);
  if (step > range) throw new UserError(`bm_step must be from 1 to bm_range (${range}), got ${step}.`);
  return bm3dClip(input, ref, { sigma, matrix, threshold, size, spacing, capacity, range, step, mse });
}

export const basic = defineFilter({
  id: 'bm3d.Basic',
  positions: 'input ref profile sigma block_size block_step group_size bm_range bm_step th_mse hard_thr matrix',
  title: 'BM3D, first pass',
  summary: 'Makes a rough estimate of the picture without its noise, for the second pass to refine.',
  group: 'Noise',
  credit: CREDIT,
  params: {
    input: clip({ accepts: INTEGER_OR_FLOAT }),
    ref: clip({
      accepts: INTEGER_OR_FLOAT,
      optional: true,
      advanced: true,
      doc: 'The clip in which to look for similar blocks. By default, the input.',
    }),
    ...SHARED_PARAMS,
    hard_thr: float({
      optional: true,
      advanced: true,
      min: 0,
      max: 100,
      doc: 'Detail weaker than this many sigmas is removed: by default 2.7, or 2.8 in the vn profile.',
    }),
  },
  create: ({ input, ref = input, hard_thr, ...args }) =>
    runPass('basic', input, ref, args, hard_thr ?? (args.profile === 'vn' ? 2.8 : 2.7)),
});

export const final = defineFilter({
  id: 'bm3d.Final',
  title: 'BM3D, second pass',
  summary: 'Removes the noise from the original, guided by an estimate of the clean picture.',
  group: 'Noise',
  credit: CREDIT,
  params: {
    input: clip({ accepts: INTEGER_OR_FLOAT, doc: 'The noisy video.' }),
    ref: clip({
      accepts: INTEGER_OR_FLOAT,
      label: 'Estimate',
      doc: "The first pass's result, or that of another denoiser.",
    }),
    ...SHARED_PARAMS,
  },
  create: ({ input, ref, ...args }) => runPass('final', input, ref, args),
});

export const denoise = defineFilter({
  id: 'bm3d.Denoise',
  title: 'Remove noise with BM3D',
  summary: 'Removes grain and tape noise, and keeps lines and texture. Runs both passes of BM3D.',
  group: 'Noise',
  credit: CREDIT,
  params: {
    clip: clip({ accepts: INTEGER_OR_FLOAT }),
    sigma: float({
      default: 6,
      min: 0,
      max: 100,
      label: 'Strength',
      doc: 'Raise it until the noise goes: about 3 for light grain, and 10 to 20 for a worn tape. Too much looks waxy.',
    }),
    profile,
  },
  create: ({ clip, ...args }) => final({ input: clip, ref: basic({ input: clip, ...args }), ...args }),
  advise: ({ clip }) =>
    adviseDeinterlace(clip, 'This video is interlaced, so removing noise would smear its two fields together.'),
});
