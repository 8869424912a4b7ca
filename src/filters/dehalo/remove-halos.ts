// DeHalo_alpha's method, which masked_dha and fine_dehalo build on. The clips are grey.
import type { Clip } from '../../engine/clip.ts';
import type { Size } from '../../engine/format.ts';
import { bicubic, lanczos } from '../resize/index.ts';
import { repair } from '../rgvs/index.ts';
import { expr, maskedMerge, maximum, minimum } from '../std/index.ts';
import { contrast, maskExpr, scaled } from './steps.ts';

type Resizer = (clip: Clip, size: Size) => Clip;

const cubic =
  (b: number, c: number): Resizer =>
  (clip, { width, height }) =>
    bicubic({ clip, width, height, filter_param_a: b, filter_param_b: c });

export const catmullRom = cubic(0, 0.5);
export const bSpline = cubic(1, 0);
const mitchell = cubic(1 / 3, 1 / 3);
const sharp: Resizer = (clip, { width, height }) => lanczos({ clip, width, height });

/** The nearest multiple of 4, and at least 16. */
const tidy = (length: number): number => Math.max(16, 4 * Math.round(length / 4));

export const sizeTimes = ({ width, height }: Size, x: number, y: number): Size => ({
  width: tidy(width * x),
  height: tidy(height * y),
});

type Settings = Readonly<Record<'rx' | 'ry' | 'darkstr' | 'brightstr' | 'lowsens' | 'highsens', number>>;

/** White where `to` has much less local contrast than `from`. */
export function lostContrast(from: Clip, to: Clip, { lowsens, highsens }: Settings): Clip {
  const lost = `x y - x 0.000001 max / ${scaled(from, 255)} * ${scaled(from, lowsens)} -`;
  return maskExpr([contrast(from), contrast(to)], `${lost} x ${1 / scaled(from, 512)} * ${0.5 + highsens / 100} + *`);
}

/** Holds each pixel within the range of its neighbours in `guide`, which has no halos. */
export function limitTo(clip: Clip, guide: Clip, ss: number, forPicture: Resizer, forLimits: Resizer): Clip {
  if (ss === 1 && clip.format.sampleType === 'integer') return repair({ clip, repairclip: guide, mode: 1 });
  const size = ss > 1 ? sizeTimes(clip, ss, ss) : clip;
  const limits = [maximum({ clip: guide }), minimum({ clip: guide })].map((limit) => forLimits(limit, size));
  return forPicture(expr({ clips: [forPicture(clip, size), ...limits], expr: 'x y min z max' }), clip);
}

/** Moves towards `limited`, by one strength where that brightens and another where it darkens. */
export const applyStrengths = (clip: Clip, limited: Clip, { darkstr, brightstr }: Settings): Clip =>
  expr({ clips: [clip, limited], expr: `x y x - y x > ${darkstr} ${brightstr} ? * +` });

/** `detail` is the mask of what the blur took that was not a halo. */
export function removeHalos(clip: Clip, settings: Settings, ss: number): { cleaned: Clip; detail: Clip } {
  const soft = bSpline(mitchell(clip, sizeTimes(clip, 1 / settings.rx, 1 / settings.ry)), clip);
  const detail = lostContrast(clip, soft, settings);
  const guide = maskedMerge({ clipa: soft, clipb: clip, mask: detail });
  return { cleaned: applyStrengths(clip, limitTo(clip, guide, ss, sharp, mitchell), settings), detail };
}
