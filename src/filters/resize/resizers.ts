import { defineFilter } from '../../engine/define-filter.ts';
import { float, int } from '../../engine/params.ts';
import { CONVERSION_PARAMS, CONVERSION_POSITIONS, type ResizeArguments, SIZE_PARAMS } from './params.ts';
import { adviseResize, resize } from './resize.ts';
import { CUBIC_RANGE, GAUSS_RANGE, LANCZOS_RANGE, type ScalerName } from './scalers.ts';

/** What the eight declarations share. */
const resizer = (name: ScalerName) =>
  ({
    id: `resize.${name[0].toUpperCase()}${name.slice(1)}`,
    positions: `clip width height ${CONVERSION_POSITIONS}`,
    group: 'Borders and size',
    params: { ...SIZE_PARAMS, ...CONVERSION_PARAMS },
    create: (args: ResizeArguments) => resize(name, args),
    advise: adviseResize,
  }) as const;

const DERSCH = 'Helmut Dersch';

export const spline36 = defineFilter({
  ...resizer('spline36'),
  title: 'Resize',
  summary:
    'Changes the size, the pixel format or the colour space. Spline36 is sharp with few halos, and suits most video.',
  credit: DERSCH,
});

export const spline16 = defineFilter({
  ...resizer('spline16'),
  title: 'Resize (Spline16)',
  summary: 'Resizes a little more softly than Spline36, with fewer halos.',
  credit: DERSCH,
});

export const spline64 = defineFilter({
  ...resizer('spline64'),
  title: 'Resize (Spline64)',
  summary: 'Resizes a little more sharply than Spline36, with more halos.',
  credit: DERSCH,
});

export const point = defineFilter({
  ...resizer('point'),
  title: 'Resize (nearest pixel)',
  summary: 'Repeats or drops whole pixels. Suits pixel art, and changes of depth alone.',
});

export const bilinear = defineFilter({
  ...resizer('bilinear'),
  title: 'Resize (bilinear)',
  summary: 'Resizes softly, and never adds halos.',
});

export const bicubic = defineFilter({
  ...resizer('bicubic'),
  title: 'Resize (bicubic)',
  summary: 'Resizes with adjustable softness and sharpening. The usual choice for converting formats.',
  credit: 'Don Mitchell and Arun Netravali',
  params: {
    ...SIZE_PARAMS,
    filter_param_a: float({ default: 0, ...CUBIC_RANGE, label: 'Softness (b)', doc: 'Blurs. From 0 to 1 is useful.' }),
    filter_param_b: float({
      default: 0.5,
      ...CUBIC_RANGE,
      label: 'Sharpness (c)',
      doc: 'Sharpens, and adds halos above 0.6. Keep b + 2c near 1.',
    }),
    ...CONVERSION_PARAMS,
  },
});

export const lanczos = defineFilter({
  ...resizer('lanczos'),
  title: 'Resize (Lanczos)',
  summary: 'Keeps the most fine detail, at the price of halos beside hard edges.',
  credit: 'Claude Duchon, after Cornelius Lanczos',
  params: {
    ...SIZE_PARAMS,
    filter_param_a: int({
      default: 3,
      ...LANCZOS_RANGE,
      label: 'Taps',
      doc: 'More is sharper and rings more. From 2 to 4 is useful.',
    }),
    ...CONVERSION_PARAMS,
  },
});

export const gauss = defineFilter({
  ...resizer('gauss'),
  title: 'Resize (Gaussian)',
  summary: 'Resizes with a smooth blur, free of halos and jagged edges.',
  params: {
    ...SIZE_PARAMS,
    filter_param_a: float({
      default: 30,
      ...GAUSS_RANGE,
      label: 'Sharpness',
      doc: "AviSynth's p: 10 is very soft, and 100 is close to the nearest pixel.",
    }),
    ...CONVERSION_PARAMS,
  },
});
