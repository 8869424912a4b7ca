import { MAX_SIDE } from '../../../engine/clip.ts';
import { bool, choice, float, int, noEffect } from '../../../engine/params.ts';
import { SIZE_PARAMS } from '../../resize/params.ts';
import { CUBIC_RANGE } from '../../resize/scalers.ts';
import { CURVES, type TransferKind } from '../transfers.ts';
import { KERNEL_NAMES } from './kinds.ts';

/** By the number that `trc` gives. */
export const NUMBERED_CURVES: readonly (TransferKind | undefined)[] = [undefined, ...Object.values(CURVES)];

const advanced = true;
const rare = { optional: true, advanced } as const;

/** How to scale, for every filter that does. */
// prettier-ignore
export const SCALER_PARAMS = {
  filter: choice(KERNEL_NAMES, { default: 'ewa_lanczos', label: 'Kernel', doc: 'The ewa kernels and haasnsoft are round, and keep slanted lines smooth. The others are faster.' }),
  antiring: float({ default: 0, min: 0, max: 1, label: 'Limit halos', doc: 'Takes back the bright and dark rims that sharp kernels add to edges. From 0.5 to 0.8 is useful.' }),
  radius: float({ ...rare, min: 0.5, max: 16, unit: 'px', doc: "How far the kernel reaches. Splines and cubics have a fixed radius. By default, the kernel's own." }),
  clamp: float({ default: 0, min: 0, max: 1, advanced, doc: 'Shrinks the negative weights, which sharpen. 1 removes them.' }),
  taper: float({ default: 0, min: 0, max: 1, advanced, unit: 'px', doc: "Flattens the kernel's centre out to this distance." }),
  blur: float({ default: 0, min: 0, max: 4, advanced, doc: "Stretches the kernel within its radius: above 1 is softer, and below 1 sharper. 0 is the kernel's own." }),
  param1: float({ ...rare, ...CUBIC_RANGE, doc: "A cubic's softness (b), or the width of gaussian, which is 1 by default." }),
  param2: float({ ...rare, ...CUBIC_RANGE, doc: "A cubic's sharpness (c)." }),
  lut_entries: int({ default: 64, min: 2, max: 256, advanced, label: 'Table size', doc: 'How finely the kernel is tabulated.' }),
  cutoff: float({ default: 0.001, min: 0, max: 1, advanced, doc: 'A round kernel ends where its weights stay below this, which saves time.' }),
  linearize: bool({ ...rare, label: 'Linear light', doc: 'Scales light instead of the signal, so that fine bright detail keeps its brightness. By default, only for RGB.' }),
  sigmoidize: bool({ ...rare, label: 'Sigmoid light', doc: 'Scales through an S-shaped curve, which lessens halos near black and white. By default, whenever light is linear.' }),
  sigmoid_center: float({ default: 0.75, min: 0, max: 1, advanced, doc: 'The middle of the S-shaped curve.' }),
  sigmoid_slope: float({ default: 6.5, min: 1, max: 20, advanced, doc: 'The steepness of the S-shaped curve.' }),
  trc: choice([...NUMBERED_CURVES.keys()], {
    default: 1, advanced, label: 'Transfer', labels: NUMBERED_CURVES.map((curve) => curve?.label ?? 'As tagged'),
    doc: 'The curve that turns the signal into linear light.',
  }),
};

const shift = (doc: string) => float({ default: 0, min: -MAX_SIDE, max: MAX_SIDE, unit: 'px', advanced, doc });

export const RESAMPLE_PARAMS = {
  ...SIZE_PARAMS,
  ...SCALER_PARAMS,
  sx: shift('The left edge of the part to scale. A fraction shifts the picture by part of a pixel.'),
  sy: shift('The top edge of the part to scale.'),
  cplace: choice([0, 1, 2], {
    ...rare,
    label: 'Chroma location',
    labels: ['Left', 'Centre', 'Top left'],
    doc: 'Where subsampled chroma sits, in place of its tag.',
  }),
  device: noEffect(),
};
