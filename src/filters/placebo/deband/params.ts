import {
  bool,
  choice,
  clip,
  float,
  int,
  INTEGER_OR_FLOAT,
  noEffect,
  type Param,
  planes,
} from '../../../engine/params.ts';
import { orBoolean } from '../../lenient-params.ts';

const DITHER_NAMES = ['Blue noise', 'Ordered', 'Ordered, 16×16', 'White noise'];

const mask = choice([1, 2, 3, 4, 5, 6, 7], {
  optional: true,
  labels: ['Y', 'U', 'Y and U', 'V', 'Y and V', 'U and V', 'All'],
  doc: 'The planes to work on, as a sum of 1, 2 and 4, or a list of their numbers. By default luma, or all of RGB.',
});

/** AviSynth gives each plane a number, of which this one means "process". */
const PROCESS = 3;

/** VapourSynth's bit mask, which also takes a list of planes and AviSynth's `[3, 2, 2]`. */
const planeMask: Param<number | undefined, number | readonly number[] | undefined> = {
  spec: mask.spec,
  parse(value, name) {
    if (!Array.isArray(value)) return mask.parse(value, name);
    const perPlane = value.length === 3 && value.every((each) => [1, 2, PROCESS].includes(each));
    const chosen = perPlane ? [0, 1, 2].filter((plane) => value[plane] === PROCESS) : planes().parse(value, name);
    return chosen?.reduce((sum, plane) => sum + 2 ** plane, 0);
  },
};

// prettier-ignore
export const DEBAND_PARAMS = {
  clip: clip({ accepts: INTEGER_OR_FLOAT }),
  threshold: float({ default: 4, min: 0, max: 100, label: 'Strength', doc: 'The largest step that counts as banding, in thousandths of the range. From 3 to 10 is useful; more removes faint detail.' }),
  radius: float({ default: 16, min: 0, max: 256, unit: 'px', doc: 'How far the first round looks. Wide bands need more.' }),
  iterations: int({ default: 1, min: 0, max: 16, label: 'Rounds', doc: 'Each further round looks further, with a lower threshold. More than 4 adds little.' }),
  grain: float({ default: 6, min: 0, max: 100, doc: 'Noise that hides what is left, in thousandths of the range. HDR needs little or none.' }),
  planes: planeMask,
  dither: orBoolean(
    choice([0, 1, 2, 3, 4], { default: 1, advanced: true, labels: ['None', ...DITHER_NAMES], doc: 'How the smooth result is rounded to whole numbers. Without dither, 8-bit bands come back. Floats need none.' }),
    1,
    0,
  ),
  dither_algo: choice([0, 1, 2, 3], { optional: true, advanced: true, label: 'Dither method', labels: DITHER_NAMES, doc: "VapourSynth's way to name the method. It takes the place of any dither but none." }),
  lut_size: int({ default: 6, min: 1, max: 8, advanced: true, label: 'Pattern size', doc: 'The side of the blue noise or ordered pattern, as a power of two.' }),
  temporal: bool({ default: false, advanced: true, label: 'Moving dither', doc: 'Changes the dither on every frame.' }),
  device: noEffect(),
};
