// The options that eedi3_resize and HiAA share.
import type { Clip } from '../../engine/clip.ts';
import type { Arguments } from '../../engine/define-filter.ts';
import type { VideoFormat } from '../../engine/format.ts';
import { bool, choice, int, type Param } from '../../engine/params.ts';
import { anySpelling } from '../lenient-params.ts';
import { bicubic } from '../resize/index.ts';
import { SCALER_NAMES, type ScalerName } from '../resize/scalers.ts';
import { expr } from '../std/index.ts';

export const kernelParam = (
  initial: ScalerName,
  label: string,
  doc: string,
): Param<ScalerName, ScalerName | undefined> =>
  anySpelling(choice(SCALER_NAMES, { default: initial, advanced: true, label, doc }));

/** The value of `y`, `u` or `v` that has a plane processed. */
export const PROCESS = 3;

type PlaneModeParams = Record<'y' | 'u', Param<number, number | undefined>> & { v: Param<number | undefined> };

/** `y`, `u` and `v`, as in MaskTools. `modes` says what the values from 1 up to `max` do. */
export function planeModeParams(max: number, modes: string): PlaneModeParams {
  const range = { min: -255, max, advanced: true } as const;
  const fill = '0 or less fills it with minus that value, on the 8-bit scale.';
  return {
    y: int({ ...range, default: PROCESS, doc: `What happens to luma, or to all of RGB: ${modes} ${fill}` }),
    u: int({ ...range, default: 2, doc: 'The same for the U plane.' }),
    v: int({ ...range, optional: true, doc: 'The same for the V plane. By default it follows u.' }),
  };
}

export const planeModes = (
  { family, numPlanes }: VideoFormat,
  { y, u, v = u }: { y: number; u: number; v?: number },
): number[] => (family === 'rgb' ? [y, y, y] : [y, u, v]).slice(0, numPlanes);

/** One code value of the 8-bit scale. */
export const unitOf = ({ format }: Clip): number => 2 ** (format.bits - 8);

/** The constant plane that a mode of 0 or less asks for. */
export const filled = (plane: Clip, mode: number): Clip =>
  expr({ clips: plane, expr: `${Math.abs(mode) * unitOf(plane)}` });

const MATRICES = { 601: '170m', 709: '709', 240: '240m', 2020: '2020ncl', FCC: 'fcc', YCgCo: 'ycgco' };

// prettier-ignore
export const COLOUR_PARAMS = {
  matrix: anySpelling(choice(Object.keys(MATRICES), { optional: true, advanced: true, doc: 'The matrix for converting between YUV and RGB. By default, the tag or a guess from the size.' })),
  tv_range: bool({ optional: true, advanced: true, label: 'Limited range', doc: "The range of YUV and grey, in place of the clip's tag." }),
  cplace: anySpelling(choice(['MPEG2', 'MPEG1'], { optional: true, advanced: true, label: 'Chroma location', labels: ['Left', 'Centre'], doc: "Where subsampled chroma sits, in place of the clip's tag." })),
  dither: int({ default: 6, min: -1, max: 8, advanced: true, doc: "How the depth is reduced, by DitherPost's numbers: -1 rounds, 0 to 2 are ordered, and 3 to 8 diffuse the error." }),
};

export type ColourArguments = Arguments<typeof COLOUR_PARAMS>;

/** Converts to `format`. The arguments describe whichever side is not RGB. */
export function convert(clip: Clip, format: VideoFormat, { matrix, tv_range, cplace, dither }: ColourArguments): Clip {
  const [fromRgb, toRgb] = [clip.format, format].map(({ family }) => family === 'rgb');
  const stated = {
    matrix: fromRgb === toRgb || !matrix ? undefined : MATRICES[matrix as keyof typeof MATRICES],
    range: tv_range === undefined ? undefined : tv_range ? 'limited' : 'full',
    location: cplace && (cplace === 'MPEG1' ? 'center' : 'left'),
  };
  return bicubic({
    clip,
    format,
    dither_type: dither < 0 ? 'none' : dither <= 2 ? 'ordered' : 'error_diffusion',
    ...(!fromRgb && { matrix_in_s: stated.matrix, range_in_s: stated.range, chromaloc_in_s: stated.location }),
    ...(!toRgb && { matrix_s: stated.matrix, range_s: stated.range, chromaloc_s: stated.location }),
  });
}
