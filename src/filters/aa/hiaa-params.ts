import type { Arguments } from '../../engine/define-filter.ts';
import { bool, choice, clip, float, format, int, INTEGER, noEffect } from '../../engine/params.ts';
import { SEARCH } from '../fields/eedi3.ts';
import { etypeParam, nnsParam, nsizeParam, pscrnParam, qualParam, weightsParam } from '../fields/nnedi3/params.ts';
import { anySpelling, orBoolean } from '../lenient-params.ts';
import { SCALER_NAMES } from '../resize/scalers.ts';
import { MASK_PRESETS } from './masks.ts';
import { COLOUR_PARAMS, kernelParam, planeModeParams } from './params.ts';
import { SEARCH_DEFAULTS } from './scale.ts';
import { LIMITED_PRESETS } from './sharpen.ts';

export const SANGNOM_STRENGTH = 48;

const sangNomParam = (doc: string) =>
  orBoolean(int({ optional: true, min: 0, max: 128, advanced: true, doc }), SANGNOM_STRENGTH, 0);

// prettier-ignore
export const HIAA_PARAMS = {
  clip: clip({ accepts: INTEGER }),
  aa: choice(['sangnom2', 'nnedi3', 'eedi3', 'eedi3+sangnom2'], {
    default: 'sangnom2', label: 'Method', labels: ['SangNom (strong)', 'NNEDI3 (gentle)', 'EEDI3 (joins long lines)', 'EEDI3, then SangNom (strongest)'],
    doc: 'What redraws the lines. Stronger methods lose more fine detail.',
  }),
  ss: anySpelling(choice(['nnedi3', ...SCALER_NAMES], { default: 'nnedi3', advanced: true, label: 'Supersample with', doc: 'What enlarges the picture before the method runs.' })),
  ssf: float({ optional: true, min: 1, max: 8, label: 'Supersampling', doc: 'How much it is enlarged: by default 2 for SangNom alone, and 1 otherwise. More is gentler and slower.' }),
  preaa: orBoolean(choice(['none', 'hor', 'ver', 'both'], {
    default: 'none', advanced: true, label: 'Blend the fields first', labels: ['No', 'Columns', 'Rows', 'Both'],
    doc: "Averages NNEDI3's pictures of the two fields. It blurs, but joins lines that bad deinterlacing broke.",
  }), 'both', 'none'),
  mask: orBoolean(choice(['none', ...MASK_PRESETS], {
    optional: true, label: 'Edge mask', labels: ['None', 'Simple', 'Simple, all planes together', 'Without specks', 'Lines only'],
    doc: 'Where the picture may change. By default it is simple, unless mclip is given.',
  }), 'simple', 'none'),
  mthr: int({ default: 30, min: 0, max: 254, label: 'Mask threshold', doc: 'Lower it if jagged edges are missed, and raise it if clean detail is touched.' }),
  mclip: clip({ optional: true, advanced: true, label: 'Own mask', doc: 'A mask of the same size, in place of the built-in ones. A grey one serves for every plane.' }),
  show: bool({ default: false, label: 'Show the mask', doc: 'Tints what the mask covers, and changes nothing else.' }),
  sharp: orBoolean(choice(['none', 'csmod', 'lsfmod', 'awarpsharp2', 'awarp4', 'msharpen'], {
    default: 'none', label: 'Sharpen', labels: ['No', 'Give back what was lost', 'Limited sharpening', 'Warp', 'Warp at four times the size', 'Edges only'],
    doc: 'Sharpens before the picture is scaled back.',
  }), 'csmod', 'none'),
  cs_strength: int({ default: 75, min: 0, max: 400, advanced: true, doc: 'The strength of csmod.' }),
  cs_limit: orBoolean(choice(['auto', 'ss', 'src', 'none'], {
    default: 'auto', advanced: true, labels: ['Automatic', 'The supersampled picture', 'The input', 'Nothing'],
    doc: 'What csmod may not get sharper than. Automatic is the input with preaa, and the supersampled picture without.',
  }), 'auto', 'none'),
  aw_thresh: int({ default: 128, min: 0, max: 255, advanced: true, doc: "The cap on the warp's edge mask." }),
  aw_blur: int({ default: 2, min: 0, max: 32, advanced: true, doc: 'How often that mask is blurred.' }),
  aw_depth: int({ optional: true, min: -128, max: 127, advanced: true, doc: 'How far to warp: by default 4 for awarpsharp2, and 2 for awarp4.' }),
  lsf_strength: int({ default: 60, min: 0, max: 400, advanced: true, doc: 'The strength of lsfmod.' }),
  lsf_defaults: choice(LIMITED_PRESETS, { default: 'fast', advanced: true, doc: 'The manner of lsfmod: old allows a fixed overshoot, and slow favours faint detail.' }),
  ms_strength: int({ default: 50, min: 0, max: 255, advanced: true, doc: 'The strength of msharpen.' }),
  ms_threshold: int({ default: 10, min: 0, max: 254, advanced: true, doc: 'The least contrast that msharpen takes for an edge.' }),
  sa_aa: sangNomParam("SangNom's strength for luma, where 0 leaves it out. By default 48 with a method that has SangNom, else 0."),
  sa_aac: sangNomParam("SangNom's strength for chroma. By default 0, which leaves it out."),
  ee_fac: float({ default: 2, min: 1, max: 8, advanced: true, doc: 'How much EEDI3 enlarges. Powers of two are the fastest.' }),
  ee_alpha: float({ ...SEARCH.alpha, advanced: true, default: SEARCH_DEFAULTS.alpha }),
  ee_beta: float({ ...SEARCH.beta, advanced: true, default: SEARCH_DEFAULTS.beta }),
  ee_gamma: float({ ...SEARCH.gamma, advanced: true, default: SEARCH_DEFAULTS.gamma }),
  ee_nrad: int({ ...SEARCH.nrad, default: SEARCH_DEFAULTS.nrad }),
  ee_mdis: int({ ...SEARCH.mdis, advanced: true, default: SEARCH_DEFAULTS.mdis }),
  ee_hp: bool({ ...SEARCH.hp, default: false }),
  nn_nsize: nsizeParam(0),
  nn_nns: nnsParam(1),
  nn_qual: qualParam,
  nn_etype: etypeParam,
  nn_pscrn: pscrnParam,
  weights: weightsParam,
  kernel_d: kernelParam('spline36', 'Kernel to reduce', 'Scales back to the size of the input.'),
  noring: bool({ default: false, advanced: true, label: 'No halos', doc: 'Clips the overshoot of a kernel that supersamples.' }),
  ...planeModeParams(4, '3 smooths it within the mask, 4 all over, 1 and 2 leave it alone, and'),
  fmt_out: format({ optional: true, advanced: true, doc: "The pixel format of the result. By default, the input's." }),
  ...COLOUR_PARAMS,
  threads: noEffect(),
};

export type HiaaArguments = Arguments<typeof HIAA_PARAMS>;
