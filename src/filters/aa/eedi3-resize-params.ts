import { MAX_SIDE } from '../../engine/clip.ts';
import type { Arguments } from '../../engine/define-filter.ts';
import { bool, choice, clip, float, format, int, INTEGER, noEffect } from '../../engine/params.ts';
import { SEARCH } from '../fields/eedi3.ts';
import { anySpelling } from '../lenient-params.ts';
import { CONVERSION_PARAMS, SIZE_PARAMS } from '../resize/params.ts';
import { COLOUR_PARAMS, kernelParam, planeModeParams } from './params.ts';
import { SEARCH_DEFAULTS } from './scale.ts';

/** Dither's name for each transfer curve, and the resizers'. */
export const CURVES: Record<string, string> = {
  linear: 'linear',
  709: '709',
  601: '601',
  170: '601',
  240: '240m',
  sRGB: 'srgb',
  2020: '2020_10',
};

const extent = (what: string, edge: string) =>
  float({
    optional: true,
    min: -MAX_SIDE,
    max: MAX_SIDE,
    unit: 'px',
    advanced: true,
    doc: `The ${what} of the part to scale. 0 or less counts from the ${edge} edge. By default, that of the input.`,
  });

// prettier-ignore
export const EEDI3_RESIZE_PARAMS = {
  clip: clip({ accepts: INTEGER }),
  target_width: SIZE_PARAMS.width,
  target_height: SIZE_PARAMS.height,
  src_left: CONVERSION_PARAMS.src_left,
  src_top: CONVERSION_PARAMS.src_top,
  src_width: extent('width', 'right'),
  src_height: extent('height', 'bottom'),
  kernel_d: kernelParam('spline36', 'Kernel to reduce', 'Scales down, also from a doubled size that is too large.'),
  kernel_u: kernelParam('spline64', 'Kernel to enlarge', 'Scales up whatever EEDI3 does not.'),
  noring: bool({ default: false, advanced: true, label: 'No halos', doc: 'Clips the overshoot of both kernels, which may leave edges softer.' }),
  alpha: float({ ...SEARCH.alpha, advanced: true, default: SEARCH_DEFAULTS.alpha }),
  beta: float({ ...SEARCH.beta, advanced: true, default: SEARCH_DEFAULTS.beta }),
  gamma: float({ ...SEARCH.gamma, advanced: true, default: SEARCH_DEFAULTS.gamma }),
  nrad: int({ ...SEARCH.nrad, default: SEARCH_DEFAULTS.nrad }),
  mdis: int({ ...SEARCH.mdis, advanced: true, default: SEARCH_DEFAULTS.mdis }),
  hp: bool({ ...SEARCH.hp, default: false }),
  vcheck: choice([0, 1, 2, 3], { ...SEARCH.vcheck, default: 2 }),
  vthreshmul: float({ default: 1, min: 0.01, max: 10, advanced: true, doc: "Multiplies EEDI3's vthresh0 and vthresh1. More trusts its directions more." }),
  vthresh2: float({ ...SEARCH.vthresh2, default: 4 }),
  splinesclip: bool({ default: true, advanced: true, doc: 'Has the vertical check fall back on Spline36 without halos, not on cubic interpolation.' }),
  ratiothr: float({ default: 1.125, min: 1, max: 16, advanced: true, doc: 'An enlargement of up to this many times is left to the kernel alone.' }),
  sharp: float({ default: 0, min: 0, max: 400, label: 'Sharpen', doc: 'Gives back the sharpness that an ordinary resize would have. From 50 to 100 is useful.' }),
  mixed: bool({ default: true, advanced: true, doc: "Takes an ordinary resize wherever EEDI3's result is close to it." }),
  thr: float({ default: 1, min: 0, max: 255, advanced: true, doc: 'How close that is, on the 8-bit scale.' }),
  elast: float({ default: 1.5, min: 1, max: 10, advanced: true, doc: "From thr to this many times thr, the two are blended." }),
  output: format({ optional: true, advanced: true, doc: "The pixel format of the result. By default, the input's." }),
  curve: anySpelling(choice(Object.keys(CURVES), { default: 'linear', advanced: true, doc: "The input's transfer curve. Any but linear has the kernels scale luma, or RGB, in linear light." })),
  gcor: float({ default: 1, min: 0.1, max: 10, advanced: true, doc: 'A further gamma on the linear light. Needs curve.' }),
  ...COLOUR_PARAMS,
  ...planeModeParams(3, '3 enlarges it with EEDI3, 1 and 2 with the kernel alone, and'),
  mclip: clip({ optional: true, advanced: true, label: 'Edge mask', doc: 'Saves time: EEDI3 works only near pixels that are not 0 in this clip, which has the size of the input.' }),
  threads: noEffect(),
};

export type Eedi3ResizeArguments = Arguments<typeof EEDI3_RESIZE_PARAMS>;
